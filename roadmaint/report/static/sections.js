// The data for each part of a plan's page. A report holds it. The dashboard asks for the map's
// at once, so that it arrives while Plotly is still being read.
"use strict";

async function fetchSection(name) {
  const response = await fetch(`/sections/${name}?${new URLSearchParams({ plan: DATA.plan.plan })}`);
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

const early = DATA.sections ?? { map: fetchSection("map") };

/** The pause lets what has been drawn so far show. */
function section(name) {
  return new Promise((resolve) => { setTimeout(resolve, 0, early[name] ?? fetchSection(name)); });
}
