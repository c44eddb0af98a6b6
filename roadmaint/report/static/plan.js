// The plan's page: loading its sections, and following the stage that is picked.
"use strict";

const MINUTES = { seconds: 1 / 60, minutes: 1, centihours: 0.6, hours: 60 };
const loaded = {};
let picked = DATA.plan.stages.reduce((worst, stage) => (stage.delay > worst.delay ? stage : worst));

function summarise(stage) {
  const { unit, works } = DATA;
  const names = works.filter((work) => stage.works.includes(work.work)).map(workLabel);
  const title = document.createElement("strong");
  title.textContent = `Stage ${stage.stage}${stage.start_date ? `, ${stage.start_date} to ${stage.end_date}` : ""}: `
    + `${amount(stage.delay * unit.factor)} ${unit.name} of delay`
    + `${stage.delay_money === null ? "" : `, worth ${amount(stage.delay_money)}`}.`;
  const lost = stage.lost_trips ? ` ${amount(stage.lost_trips)} trips have no route.` : "";
  byId("stage-summary").replaceChildren(title, ` Under way: ${names.join(", ") || "nothing"}.${lost}`);
}

function listHits(stage) {
  const { plan, unit } = DATA;
  const rows = loaded.hits.filter((hit) => hit.stage === stage.stage).map((hit) => (hit.origin === null
    ? ["All others", "", "", amount(hit.delay * unit.factor)]
    : [
      `${hit.origin} → ${hit.destination}`, whole(hit.trips),
      (hit.extra_time * MINUTES[plan.time_unit]).toFixed(1), amount(hit.delay * unit.factor),
    ]));
  fill("hits", [...rows, ["Total", "", "", amount(stage.delay * unit.factor)]]);
  byId("hits").tBodies[0].lastChild.className = "total";
}

function listGains(stage) {
  const gains = loaded.map.changed(stage.stage).filter((link) => link.change > 0).slice(0, 5);
  const usual = (link) => (link.flow === null ? "" : whole(link.flow * stage.demand_factor));
  fill("gains", gains.map((link) => [StageMap.roadName(link), usual(link), signed(link.change, whole)]), "None.");
}

function showStage() {
  byId("stage").value = picked.stage;
  byId("previous").disabled = picked.stage === 1;
  byId("next").disabled = picked.stage === DATA.plan.stages.length;
  summarise(picked);
  drawSchedule(picked.stage);
  if (loaded.hits) listHits(picked);
  return loaded.map && showMap();
}

function showMap() {
  listGains(picked);
  return loaded.map.show(picked);
}

function pick(number) {
  picked = DATA.plan.stages[number - 1];
  showStage();
}

async function load(name, show) {
  try {
    loaded[name] = await section(name);
    await show(loaded[name]);
  } catch (error) {
    const warning = Object.assign(document.createElement("p"), { className: "warning" });
    warning.textContent = `Part of this page (${name}) could not be shown: ${error.message}`;
    document.querySelector(".cards").after(warning);
    throw error;
  }
}

async function start() {
  const upper = [load("hits", () => listHits(picked)), load("map", (map) => {
    byId("map-note").textContent = map.laid_out ? "The network has no coordinates, so this is a sketch." : "";
    loaded.map = new StageMap(map);
    return showMap();
  })];
  showStage();
  onStageClick(pick);
  byId("stage").addEventListener("change", (event) => pick(Number(event.target.value)));
  byId("previous").addEventListener("click", () => pick(picked.stage - 1));
  byId("next").addEventListener("click", () => pick(picked.stage + 1));
  onReflow(() => {
    showStage();
    if (loaded.interactions) drawInteractions(loaded.interactions);
    if (loaded.graph) drawGraph(loaded.graph);
  });
  await Promise.allSettled(upper);
  document.body.dataset.drawn = "map";
  await Promise.all([load("interactions", drawInteractions), load("graph", drawGraph), load("alternatives", listAlternatives)]);
  document.body.dataset.drawn = "all";
}

start();
