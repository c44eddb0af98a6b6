// The stage graph, drawn as the paper's Figure 1, and the next best schedules.
"use strict";

/** Cutting the steps off at a limit leaves loose ends, which are part of no schedule shown. */
function wholePaths(steps) {
  const chosen = steps.filter((step) => step.optimal).sort((a, b) => a.stage - b.stage);
  const ordered = [...steps].sort((a, b) => a.stage - b.stage);
  const reached = new Set([chosen[0].source]);
  for (const step of ordered) if (reached.has(step.source)) reached.add(step.target);
  const leads = new Set([chosen.at(-1).target]);
  for (const step of [...ordered].reverse()) if (leads.has(step.target)) leads.add(step.source);
  return ordered.filter((step) => reached.has(step.source) && leads.has(step.target));
}

/** A column for each stage. A state sits level with those before it, as far as there is room. */
function placeStates(steps) {
  const start = { x: 0, y: 0, remaining: DATA.works.map((work) => work.work), chosen: true };
  const states = new Map([[steps[0].source, start]]);
  for (const step of steps) {
    const state = states.get(step.target) ?? { remaining: step.remaining, sources: [], chosen: false };
    states.set(step.target, Object.assign(state, { x: step.stage, chosen: state.chosen || step.optimal }));
    state.sources.push(states.get(step.source));
  }
  const level = (state) => state.sources.reduce((sum, source) => sum + source.y, 0) / state.sources.length;
  const long = steps.at(-1).stage > 8;
  for (let stage = 1; stage <= steps.at(-1).stage; stage += 1) {
    const column = [...states.values()].filter((state) => state.x === stage).sort((a, b) => level(a) - level(b));
    if (long) column.splice((column.length - 1) >> 1, 0, ...column.splice(column.findIndex((s) => s.chosen), 1));
    const centre = long ? (column.length - 1) >> 1 : (column.length - 1) / 2;
    column.forEach((state, place) => { state.y = place - centre; });
  }
  return states;
}

function drawGraph({ steps: all, check }) {
  const steps = wholePaths(all);
  const states = placeStates(steps);
  const points = [...states.values()];
  const rows = 1 + Math.max(...points.map((s) => s.y)) - Math.min(...points.map((s) => s.y));
  const stages = steps.at(-1).stage;
  const names = (works) => works.join(", ") || "none";
  const widest = Math.max(...points.map((state) => names(state.remaining).length));
  const labelled = rows <= 21 && 6 * widest * (stages + 1) < byId("graph").clientWidth;
  const line = (some, color, width) => ({
    type: "scatter", mode: "lines", hoverinfo: "skip", line: { color, width },
    x: some.flatMap((step) => [states.get(step.source).x, states.get(step.target).x, null]),
    y: some.flatMap((step) => [states.get(step.source).y, states.get(step.target).y, null]),
  });
  const halfway = (step, axis) => (states.get(step.source)[axis] + states.get(step.target)[axis]) / 2;
  const traces = [line(steps, COLOUR.road, 1), line(steps.filter((step) => step.optimal), COLOUR.blue, 4), {
    type: "scatter", mode: "markers", marker: { opacity: 0 }, hoverinfo: "text",
    x: steps.map((step) => halfway(step, "x")), y: steps.map((step) => halfway(step, "y")),
    hovertext: steps.map((step) => `Stage ${step.stage}: ${plain(shorten(names(step.works), 80))}<br>`
      + `${amount(step.weight * objectiveUnit().factor)} ${objectiveUnit().name}<br>`
      + `Best schedule this way: ${amount(step.through * objectiveUnit().factor)}`),
  }, {
    type: "scatter", mode: "markers", hoverinfo: "text", x: points.map((s) => s.x), y: points.map((s) => s.y),
    hovertext: points.map((state) => `Still to do: ${plain(shorten(names(state.remaining), 80))}`),
    marker: { size: points.map((s) => (s.chosen ? 9 : 5)), color: points.map((s) => (s.chosen ? COLOUR.blue : COLOUR.faint)), line: { width: 0 }, opacity: 1 },
  }];
  const annotations = (labelled ? points : []).map((state) => ({
    x: state.x, y: state.y, text: plain(names(state.remaining)), showarrow: false, borderpad: 2,
    bgcolor: state.chosen ? COLOUR.blue : "#fff", bordercolor: state.chosen ? COLOUR.blue : COLOUR.road,
    font: { size: 11, color: state.chosen ? "#fff" : COLOUR.ink },
  }));
  const everything = check.graph_complete && steps.length === check.steps;
  byId("graph-note").textContent = everything ? "" : "Only the best of the schedules found are drawn.";
  const margin = labelled ? 0.45 : 0.02 * stages;
  return draw("graph", traces, {
    height: Math.min(Math.max(rows * (labelled ? 27 : 18), 90), 570) + 50, annotations,
    margin: { l: 8, r: 8, t: 8, b: 42 }, yaxis: { visible: false, autorange: "reversed" },
    xaxis: {
      range: [-margin, stages + margin], showgrid: false, tickformat: "d", dtick: Math.ceil(stages / 15),
      title: { text: "Stages over", standoff: 6 },
    },
  });
}

/** The stages that the plan lacks, or where works run long, those that start at another time. */
function difference(stages) {
  const { plan, works } = DATA;
  const planned = new Set(plan.stages.map((stage) => JSON.stringify(stage.works)));
  const novel = stages.filter((set) => set.length && !planned.has(JSON.stringify(set)));
  const moved = works
    .map((work) => ({ ...work, other: stages.findIndex((set) => set.includes(work.work)) + 1 }))
    .filter((work) => work.other !== work.start);
  const regrouped = novel.length && works.every((work) => work.start === work.end) && novel.length < moved.length;
  const parts = regrouped
    ? novel.map((set) => (set.length > 1 ? set.join(" + ") : `${set[0]} alone`))
    : moved.map((work) => `${work.work} starts in stage ${work.other}, not ${work.start}`);
  return parts.slice(0, 5).join("; ") + (parts.length > 5 ? `; and ${parts.length - 5} more` : "");
}

function listAlternatives(found) {
  const rows = found.map((other) => [
    signed(other.extra * objectiveUnit().factor),
    other.percent === null ? "" : `${other.percent.toFixed(2)}%`,
    difference(other.stages),
  ]);
  fill("alternatives", rows, "No other schedule near this one is stored.");
}

function objectiveUnit() {
  const { plan, unit } = DATA;
  return plan.objective === "money" ? { factor: 1, name: plain(plan.currency ?? "in money") } : unit;
}
