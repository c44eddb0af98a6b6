// Two plans on the same axes.
"use strict";

function drawComparison() {
  const colours = [COLOUR.amber, COLOUR.blue];
  const works = [...new Map(DATA.flatMap((side) => side.works).map((work) => [work.work, work])).values()];
  const row = new Map(works.map((work, place) => [work.work, place]));
  const width = byId("gantt").clientWidth;
  const rows = workAxis(works, width);
  const [first, second] = DATA.map((side) => side.plan.stages);
  const xaxis = stageAxis(first.length >= second.length ? first : second, width - rows.left);
  const delays = DATA.map(({ plan, unit }, side) => ({
    type: "bar", name: plain(plan.plan), marker: { color: colours[side] }, hoverinfo: "text",
    x: plan.stages.map((stage) => stage.stage),
    y: plan.stages.map((stage) => stage.delay * unit.factor),
    hovertext: plan.stages.map((s) => `Stage ${s.stage}: ${amount(s.delay * unit.factor)} ${unit.name}`),
  }));
  draw("delays", delays, {
    height: 210, showlegend: true, legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    margin: { l: rows.left, r: 8, t: 32, b: 6 },
    xaxis: { ...xaxis, showticklabels: false }, yaxis: { title: { text: DATA[0].unit.name } },
  });
  return draw("gantt", DATA.map((side, at) => workBars(side.works, (work) => row.get(work.work), colours[at])), {
    height: 1.25 * rows.height, bargap: 0.25, margin: { l: rows.left, r: 8, t: 4, b: 58 },
    xaxis: { ...xaxis, title: { text: "Stage", standoff: 6 } }, yaxis: rows.axis,
  });
}

onReflow(drawComparison);
drawComparison().then(() => { document.body.dataset.drawn = "all"; });
