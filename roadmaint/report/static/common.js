// What the page's scripts share. Users' text reaches the page only as text nodes.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

/** A heading that begins with # is over numbers. A row is its cells, or `{cells, className}`. */
function tableOf(headings, rows) {
  const cell = (tag, at, content) => element(tag, { className: headings[at][0] === "#" ? "number" : "" }, content);
  return element(
    "table", {},
    element("thead", {}, element("tr", {}, ...headings.map((text, at) => cell("th", at, text.replace(/^#/, ""))))),
    element("tbody", {}, ...rows.map((row) => element(
      "tr", { className: row.className ?? "" }, ...(row.cells ?? row).map((content, at) => cell("td", at, content)),
    ))),
  );
}

function signed(value) {
  const size = Math.abs(value).toLocaleString("en", { maximumFractionDigits: Number(Math.abs(value) < 100) + Number(Math.abs(value) < 1) });
  return `${value < 0 ? "−" : "+"}${size}`;
}

const linkTo = (work) => element("a", { href: `#${new URLSearchParams({ work: work.id })}` }, work.name);
const stagesOf = (work) => (work.phases.length ? work.phases : [[work.first, work.last]]);
const meets = (work, from, to) => stagesOf(work).some(([first, last]) => first <= to && from <= last);
const underWay = (work, stage) => meets(work, stage, stage);
const together = (one, other) => stagesOf(other).some(([first, last]) => meets(one, first, last));
