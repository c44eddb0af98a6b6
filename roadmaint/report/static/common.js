// What the charts share. Users' text reaches the page only through `plain` and `fill`.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const COLOUR = {
  ink: "#1c2430", faint: "#5a6573", rule: "#e6eaee", road: "#c3cad2",
  blue: "#0072b2", sky: "#3d9bd6", orange: "#d55e00", amber: "#e69f00",
};
const byId = (id) => document.getElementById(id);

/** Plotly reads some HTML in its labels. */
function plain(text) {
  return String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
}

function shorten(text, most) {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** Whole numbers, unless that would leave fewer than four figures. */
function amount(value) {
  const size = Math.abs(value);
  const digits = size >= 1000 || size < 0.005 ? 0 : size >= 100 ? 1 : 2;
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return (size < 0.005 ? 0 : value).toLocaleString("en", options).replace("-", "−");
}

const whole = (value) => Math.round(value).toLocaleString("en").replace("-", "−");
const signed = (value, format = amount) => (value > 0 ? "+" : "") + format(value);

/** Replace a table's rows. Cells are aligned as their headings are. */
function fill(id, rows, whenEmpty) {
  const table = byId(id);
  const headings = table.tHead.rows[0].cells;
  const body = table.tBodies[0];
  body.replaceChildren();
  for (const texts of rows) {
    const row = body.insertRow();
    texts.forEach((text, column) => {
      Object.assign(row.insertCell(), { textContent: text, className: headings[column].className });
    });
  }
  if (!rows.length) {
    Object.assign(body.insertRow().insertCell(), { textContent: whenEmpty, colSpan: headings.length });
  }
}

/** Draw or update a chart. Unless told otherwise it can't be zoomed, so a finger scrolls the page. */
function draw(id, traces, layout, config = {}) {
  const axis = { fixedrange: true, zeroline: false, gridcolor: COLOUR.rule };
  if (layout.height) byId(id).style.height = `${layout.height}px`;
  const full = {
    font: { family: "system-ui, sans-serif", size: 12, color: COLOUR.ink },
    hovermode: "closest", showlegend: false, dragmode: false,
    hoverlabel: { bgcolor: "#fff", bordercolor: COLOUR.faint, font: { color: COLOUR.ink }, align: "left" },
    ...layout,
    xaxis: { ...axis, ...layout.xaxis },
    yaxis: { ...axis, ...layout.yaxis },
  };
  return Plotly.react(id, traces, full, { displayModeBar: false, responsive: true, ...config });
}

/** An axis of stages, with dates where the plan has them. */
function stageAxis(stages, width) {
  const dated = Boolean(stages[0].start_date);
  const room = Math.max(width / (dated ? 85 : 32), 1);
  const every = [1, 2, 5, 10, 20, 50, 100, 500, 5000].find((step) => stages.length / step <= room);
  const marked = stages.filter(({ stage }) => (stage - (dated ? 1 : 0)) % every === 0);
  return {
    range: [0.5, stages.length + 0.5],
    showgrid: false,
    tickangle: 0,
    tickvals: marked.map(({ stage }) => stage),
    ticktext: marked.map((s) => (dated ? `${s.stage}<br>${s.start_date}` : String(s.stage))),
  };
}

const workLabel = (work) => (work.name && work.name !== work.work ? `${work.work} ${work.name}` : work.work);

/** The rows of a Gantt chart, and the left margin that their labels need. */
function workAxis(works, width) {
  const labels = works.map((work) => shorten(workLabel(work), width < 600 ? 12 : 32));
  const roomy = works.length > 40 ? 12 : works.length > 15 ? 17 : 26;
  const onPaper = document.body.classList.contains("printing");
  const rowHeight = onPaper ? Math.min(roomy, Math.max(440 / works.length, 10)) : roomy;
  return {
    height: works.length * rowHeight + 62,
    left: Math.max(62, 12 + 7 * Math.max(...labels.map((label) => label.length))),
    axis: {
      range: [works.length - 0.5, -0.5],
      tickvals: works.map((_, row) => row),
      ticktext: labels.map(plain),
      tickfont: { size: Math.min(rowHeight - 2, 12) },
    },
  };
}

function workBars(works, rowOf, colour) {
  const span = (w) => (w.start === w.end ? `Stage ${w.start}` : `Stages ${w.start} to ${w.end}`);
  const days = (w) => (w.start_date ? `<br>${w.start_date} to ${w.end_date}` : "");
  return {
    type: "bar", orientation: "h", marker: { color: colour }, hoverinfo: "text",
    y: works.map(rowOf),
    base: works.map((work) => work.start - 0.46),
    x: works.map((work) => work.end - work.start + 0.92),
    hovertext: works.map((work) => `<b>${plain(workLabel(work))}</b><br>${span(work)}${days(work)}`),
  };
}

/** Run `redraw` when the page changes width, on screen or for paper. */
function onReflow(redraw) {
  let width = innerWidth;
  const again = () => {
    document.querySelectorAll(".js-plotly-plot").forEach((chart) => Plotly.relayout(chart, { autosize: true }));
    redraw();
  };
  addEventListener("resize", () => {
    if (width === innerWidth || innerWidth < 200) return;
    width = innerWidth;
    again();
  });
  for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
    addEventListener(event, () => {
      document.body.classList.toggle("printing", printing);
      again();
    });
  }
}
