// The Gantt chart, under the delay of each stage.
"use strict";

function drawSchedule(picked) {
  const { plan, works, unit } = DATA;
  const width = byId("gantt").clientWidth;
  const rows = workAxis(works, width);
  const xaxis = stageAxis(plan.stages, width - rows.left);
  const shapes = [{
    type: "rect", layer: "below", yref: "paper", x0: picked - 0.5, x1: picked + 0.5, y0: 0, y1: 1,
    fillcolor: "#fcecc8", line: { width: 0 },
  }];
  const delays = {
    type: "bar", marker: { color: COLOUR.orange }, hoverinfo: "text",
    x: plan.stages.map((stage) => stage.stage),
    y: plan.stages.map((stage) => stage.delay * unit.factor),
    hovertext: plan.stages.map((s) => `Stage ${s.stage}: ${amount(s.delay * unit.factor)} ${unit.name}`),
  };
  draw("delays", [delays], {
    height: 150, shapes, bargap: 0.15, hovermode: "x", margin: { l: rows.left, r: 8, t: 8, b: 6 },
    xaxis: { ...xaxis, showticklabels: false },
    yaxis: { title: { text: unit.name, font: { size: 11 } }, nticks: 5 },
  });
  return draw("gantt", [workBars(works, (_, row) => row, COLOUR.blue)], {
    height: rows.height, shapes, bargap: 0.25, margin: { l: rows.left, r: 8, t: 4, b: 58 },
    xaxis: { ...xaxis, title: { text: "Stage", standoff: 6 } },
    yaxis: rows.axis,
  });
}

/** Call `pick` with the stage under a click, whether or not it fell on a bar. */
function onStageClick(pick) {
  for (const chart of [byId("delays"), byId("gantt")]) {
    chart.addEventListener("click", (event) => {
      const { l, r } = chart.layout.margin;
      const share = (event.clientX - chart.getBoundingClientRect().left - l) / (chart.clientWidth - l - r);
      if (share >= 0 && share < 1) pick(Math.floor(share * DATA.plan.stages.length) + 1);
    });
  }
}
