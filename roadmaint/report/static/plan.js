// One state for the whole page. It lives in the address, so that every view has a link.
"use strict";

const DAY = 86400000;
const timeline = byId("timeline");
const timelineRows = [...timeline.tBodies[0].rows];
const worksTable = new WorksTable(update);
const streetMap = new StreetMap(byId("map"), (work) => update({ work: work.id }));
let state = {};

/** From 1, or 0 for all works. A link may name any day. A picked work brings its own first stage. */
function stageNumber(picked) {
  const named = state.date
    ? DATA.stages.findLastIndex((stage) => stage.date && stage.date <= state.date) + 1
    : Number(state.stage);
  return DATA.stages[named - 1] ? named : picked?.first ?? 0;
}

const atStage = (number) => (DATA.origin ? { date: DATA.stages[number - 1]?.date } : { stage: number });

function update(change) {
  const picked = DATA.works.find((work) => work.id === change.work);
  const elsewhen = picked && !("date" in change || "stage" in change) && !underWay(picked, stageNumber());
  const merged = { ...state, ...change, ...(elsewhen ? atStage(0) : {}) };
  state = Object.fromEntries(Object.entries(merged).filter(([, value]) => value));
  history[picked ? "pushState" : "replaceState"](null, "", `#${new URLSearchParams(state)}`);
  show();
}

function mapKey(stage) {
  const key = (className, text) => element("span", {}, element("i", { className }), text);
  const largest = Math.max(...(stage?.shifts ?? []).map(([, change]) => Math.abs(change)));
  if (!(largest > 0)) return ["Works are numbered as in the timeline. Busier roads are drawn darker."];
  const when = stage.period ? ` (${stage.period})` : "";
  return [key("more", "More traffic"), key("less", "Less"), `The widest is ${signed(Math.ceil(largest)).slice(1)} vehicles${when}`];
}

function show() {
  const picked = DATA.works.find((work) => work.id === state.work);
  const number = stageNumber(picked);
  const stage = DATA.stages[number - 1];
  worksTable.show(state);
  const key = `${picked?.number} ${number}`;
  if (key === show.key) return;
  show.key = key;
  const works = DATA.works.filter((work) => !stage || underWay(work, number));
  const [left, width] = stage?.span ?? [0, 0];
  timeline.style.setProperty("--from", `${left}%`);
  timeline.style.setProperty("--width", `${width}%`);
  DATA.works.forEach((work, at) => {
    timelineRows[at].className = work === picked ? "picked" : stage && !underWay(work, number) ? "aside" : "";
  });
  byId("all").ariaPressed = String(!stage);
  Object.assign(byId("date"), { value: number || 1, ariaValueText: stage?.title ?? "All works" });
  byId("map-title").textContent = stage?.title ?? "All works";
  byId("map-key").replaceChildren(...mapKey(stage));
  streetMap.show({ works: picked ? [...new Set([...works, picked])] : works, picked, shifts: stage?.shifts ?? [] });
  showDetails({ picked, stage, works }, () => {
    update({ work: null });
    timelineRows[picked.number - 1].querySelector("a").focus({ preventScroll: true });
  });
  byId("details").scrollTop = 0;
}

/** Bring the map and the panel into view, if they are not. */
function reveal() {
  const { top, bottom } = document.querySelector(".place").getBoundingClientRect();
  if (top < -1 || bottom > innerHeight + 1) document.querySelector(".place").scrollIntoView({ block: top < 0 ? "start" : "nearest" });
}

function readAddress() {
  if (location.hash === "#analysts") byId("analysts").open = true;
  if (location.hash.length < 2 || location.hash.includes("=")) state = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  show();
}

function goTo(number) {
  update({ ...atStage(Math.min(Math.max(number, 1), DATA.stages.length)), work: null });
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#work=']");
  const track = event.target.closest(".track");
  const row = event.target.matches(".bar, .booked") && event.target.closest("tbody tr");
  if (link && !(event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    update({ work: new URLSearchParams(link.hash.slice(1)).get("work") });
    reveal();
    if (!event.detail) byId("details").focus({ preventScroll: true });
  } else if (row) {
    update({ work: DATA.works[row.sectionRowIndex].id });
    reveal();
  } else if (track) {
    const { left, width } = track.getBoundingClientRect();
    goTo(Math.ceil(((event.clientX - left) / width) * DATA.stages.length));
    reveal();
  }
});
byId("details").addEventListener("keydown", (event) => event.key === "Escape" && byId("details").querySelector(".close")?.click());
byId("all").addEventListener("click", () => update({ ...atStage(0), work: null }));
byId("date").addEventListener("input", (event) => goTo(Number(event.target.value)));
for (const [id, step] of [["previous", -1], ["next", 1]]) {
  byId(id).addEventListener("click", () => goTo(stageNumber(streetMap.scene.picked) + step));
}
byId("analysts").addEventListener("toggle", () => {
  drawHeatMap();
  drawGraph();
}, { once: true });
addEventListener("hashchange", readAddress);
addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll("main > details.warning, #moves details")) {
    const long = folded.querySelectorAll("li").length > 8;
    if (long && !folded.dataset.copied) byId("appendix").append(Object.assign(folded.cloneNode(true), { id: "", open: true }));
    Object.assign(folded, { open: !long }).dataset.copied = "yes";
  }
  for (const canvas of document.querySelectorAll(".month canvas")) {
    const works = DATA.months[canvas.dataset.month].map((at) => DATA.works[at]);
    new Painter(canvas, viewOf(works, 330, 250), 330, 250).paint({ works, shifts: [] });
  }
});

const today = (100 * (Date.now() - new Date(`${DATA.origin}T00:00`))) / DAY / DATA.length;
if (today >= 0 && today <= 100) {
  timeline.style.setProperty("--today", `${today}%`);
  timeline.style.setProperty("--now", "block");
  byId("today").hidden = false;
}
readAddress();
if (state.work || state.date || state.stage) reveal();
else if (state.search || state.month || state.sort) byId("works").scrollIntoView();
document.body.dataset.drawn = "all";
