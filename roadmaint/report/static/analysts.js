// For analysts: the heat map of pairs, and the stage graph as the paper's Figure 1.
"use strict";

const MOST_IN_HEAT_MAP = 30;

function drawHeatMap() {
  const involved = new Map();
  const values = new Map();
  for (const [a, b, value] of DATA.pairs) {
    values.set(`${a} ${b}`, value).set(`${b} ${a}`, value);
    for (const at of [a, b]) involved.set(at, (involved.get(at) ?? 0) + Math.abs(value ?? 0));
  }
  const shown = [...involved].sort((a, b) => b[1] - a[1]).slice(0, MOST_IN_HEAT_MAP).map(([at]) => at).sort((a, b) => a - b);
  const largest = DATA.pairs.reduce((most, [, , value]) => Math.max(most, Math.abs(value ?? 0)), 0);
  if (!shown.length) {
    byId("heat-note").textContent = "No pairs of works were costed for this plan.";
    return;
  }
  byId("heat-note").textContent = "Each square is two works at once, against the same two one after the other. "
    + `Orange pairs clash and blue ones are cheaper together. The full colour is ${signed(largest).slice(1)} ${DATA.unit}, `
    + "the largest of all, and it fades with the square root. ● overlap in this plan, ✕ would cut trips off, and a blank was not costed."
    + (shown.length < DATA.works.length ? ` These are the ${shown.length} of ${DATA.works.length} works that interact most.` : "");
  const square = (a, b) => {
    const [value, one, other] = [values.get(`${a} ${b}`), DATA.works[a], DATA.works[b]];
    if (value === undefined) return element("td", {});
    const effect = value === null ? "cuts trips off" : `${signed(value)} ${DATA.unit}`;
    const cell = element("td", { title: `${one.name} and ${other.name}: ${effect}` }, value === null ? "✕" : together(one, other) && "●");
    const strength = 100 * Math.sqrt(Math.abs(value) / (largest || 1));
    cell.style.background = `color-mix(in srgb, ${value > 0 ? "#f08a33" : "#5aa2ee"} ${strength}%, #f0f1f4)`;
    return cell;
  };
  const heading = (text, scope) => element("th", { scope }, String(text));
  byId("heat").append(element(
    "table", {},
    element("thead", {}, element("tr", {}, element("td", {}), ...shown.map((at) => heading(at + 1, "col")))),
    element("tbody", {}, ...shown.map((a) => element(
      "tr", {}, heading(`${a + 1}. ${DATA.works[a].name}`, "row"), ...shown.map((b) => square(a, b)),
    ))),
  ));
}

/** Cutting the steps off at a limit leaves loose ends, which are part of no schedule shown. */
function wholePaths() {
  const steps = DATA.steps
    .map(([stage, source, target, chosen, works]) => ({ stage, source, target, chosen, works }))
    .sort((a, b) => a.stage - b.stage);
  const chosen = steps.filter((step) => step.chosen);
  const [reached, leads] = [new Set([chosen[0].source]), new Set([chosen.at(-1).target])];
  for (const step of steps) if (reached.has(step.source)) reached.add(step.target);
  for (const step of [...steps].reverse()) if (leads.has(step.target)) leads.add(step.source);
  return steps.filter((step) => reached.has(step.source) && leads.has(step.target));
}

/** A column for each stage. A state sits level with those before it, as far as there is room. */
function placeStates(steps) {
  const states = new Map([[steps[0].source, { x: 0, y: 0 }]]);
  for (const step of steps) {
    const state = states.get(step.target) ?? { sources: [] };
    states.set(step.target, Object.assign(state, { x: step.stage }));
    state.sources.push(states.get(step.source));
  }
  const level = (state) => state.sources.reduce((sum, source) => sum + source.y, 0) / state.sources.length;
  for (let stage = 1; stage <= steps.at(-1).stage; stage += 1) {
    const column = [...states.values()].filter((state) => state.x === stage).sort((a, b) => level(a) - level(b));
    column.forEach((state, place) => { state.y = place - (column.length - 1) / 2; });
  }
  return states;
}

function drawGraph() {
  const shape = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  };
  const steps = wholePaths();
  const states = placeStates(steps);
  const reach = Math.max(...[...states.values()].map((state) => state.y));
  const height = Math.min(40 * reach, 420) + 20;
  const at = ({ x, y }) => [10 + (980 * x) / steps.at(-1).stage, height / 2 + (y / (reach || 1)) * (height / 2 - 10)];
  const lines = [...steps].sort((a, b) => a.chosen - b.chosen).map((step) => shape("path", {
    d: `M${at(states.get(step.source))}L${at(states.get(step.target))}`,
    stroke: step.chosen ? "#1f5fc4" : "#b9c1cd",
    "stroke-width": step.chosen ? 3.5 : 1,
  }, shape("title", {}, `Stage ${step.stage}: ${step.works || "no works"}`)));
  const dots = [...states.values()].map(at).map(([cx, cy]) => shape("circle", { cx, cy, r: 2.5, fill: "#4b5565" }));
  byId("graph").append(shape("svg", { viewBox: `0 0 1000 ${height}` }, ...lines, ...dots));
}
