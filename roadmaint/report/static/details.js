// The panel under the map: about the work that is picked, or else the date.
"use strict";

const titled = (title, ...parts) => [element("h4", {}, title), ...parts];
const remark = (...parts) => element("p", { className: "note" }, ...parts);

function startsTable(starts) {
  const priced = starts.some((each) => each.money !== null);
  const rows = starts.map((each) => {
    const untried = each.rule ? "–" : "not costed";
    const figures = [each.delay ?? untried, ...(priced ? [each.money ?? ""] : [])];
    const mark = each.planned ? " (planned)" : each.booked ? " (booked)" : "";
    const why = each.rule || (each.meets ? `With ${each.meets}` : "");
    return {
      className: each.planned ? "planned" : "",
      cells: [element("div", {}, each.start + mark, why && element("div", { className: "note" }, why)), ...figures],
    };
  });
  return tableOf(["Start", `#Extra ${DATA.unit}`, ...(priced ? ["#In all"] : [])], rows);
}

function otherStarts(work) {
  if (work.held) return [element("p", {}, work.held)];
  const command = remark("For every start, run: ", element("code", {}, `roadmaint why ${DATA.plan} ${work.id}`));
  const options = [...new Set([work.option, ...work.starts.map((each) => each.option)])];
  const tables = options.map((option) => {
    const starts = work.starts.filter((each) => each.option === option);
    const title = option === null ? "Each start, with the other works held still" : `Each start of option “${option}”`;
    return starts.length > (option === work.option)
      && element("details", { open: option === work.option }, element("summary", {}, title), startsTable(starts));
  });
  const lacking = work.starts.length < 2 || work.starts.some((each) => each.delay === null && !each.rule);
  return [...tables, lacking && command];
}

function clashes(work) {
  const own = work.number - 1;
  const pairs = DATA.pairs.filter(([a, b]) => a === own || b === own);
  const telling = pairs
    .filter(([, , value]) => value !== 0)
    .sort((a, b) => Math.abs(b[2] ?? 1e300) - Math.abs(a[2] ?? 1e300))
    .slice(0, 5)
    .map(([a, b, value]) => {
      const other = DATA.works[a + b - own];
      return [linkTo(other), together(work, other) ? "They overlap" : "Kept apart", value === null ? "cuts trips off" : signed(value)];
    });
  if (!telling.length) return titled("Clashes", remark(pairs.length ? "None among the pairs that were costed." : "No pair with this work was costed."));
  return titled("Clashes", remark(`What a ${DATA.step} together adds, against the same two works apart. A minus means that they are cheaper together.`), tableOf(["With", "In this plan", `#Extra ${DATA.unit}`], telling));
}

function aboutWork(work, close) {
  const option = [null, work.doing.toLowerCase()].includes(work.option) ? "" : `Option “${work.option}”. `;
  return [
    element("button", { className: "close", onclick: close }, "Close"),
    element("h3", {}, `${work.number}. ${work.name}`),
    element("p", {}, `${work.place}. ${option}${work.doing}.`),
    element("p", {}, element("b", {}, work.dates.replace(/^s/, "S")), work.change && `. ${work.change}.`),
    remark([["Reference", work.id], ...work.facts].map(([label, text]) => `${label}: ${text}`).join(" · ")),
    ...(work.nearby.length ? titled("Why not earlier or later?", ...work.nearby.map((text) => element("p", {}, text))) : []),
    ...clashes(work),
    ...otherStarts(work),
  ];
}

function aboutStage(stage, works) {
  const when = stage.period ? ` (${stage.period})` : "";
  const names = works.flatMap((work, at) => [at > 0 && ", ", linkTo(work)]);
  return [
    element("h3", {}, `${stage.title}: ${stage.delay} ${DATA.unit} of delay`),
    element("p", {}, ...(works.length ? names : ["No works."])),
    ...(stage.gains.length ? titled(`Where the traffic goes${when}`, tableOf(["Road", "#More vehicles, at most"], stage.gains)) : []),
    ...(stage.hits.length ? titled(`The trips that lose most${when}`, tableOf(["From and to", "#Minutes a trip", `#${DATA.unit}`], stage.hits)) : []),
  ];
}

function showDetails({ picked, stage, works }, close) {
  const parts = picked ? aboutWork(picked, close)
    : stage ? aboutStage(stage, works)
      : [remark("Pick a work to see why it is where it is, or a date to see where the traffic goes.")];
  byId("details").replaceChildren(...parts.filter(Boolean));
}
