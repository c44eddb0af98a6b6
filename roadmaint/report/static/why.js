// Which works clash, and which are cheaper together.
"use strict";

const MOST_IN_HEAT_MAP = 30;

function drawInteractions(pairs) {
  const { works, unit } = DATA;
  const note = byId("why-note");
  if (!pairs.length) {
    byId("why").hidden = true;
    note.textContent = "No pairs of works were costed for this plan.";
    return null;
  }
  const spans = new Map(works.map((work) => [work.work, work]));
  const together = ({ work_a, work_b }) => {
    const [a, b] = [spans.get(work_a), spans.get(work_b)];
    return a.start <= b.end && b.start <= a.end;
  };
  const listed = (some) => some.slice(0, 7).map((pair) => [
    `${pair.work_a} + ${pair.work_b}`, signed(pair.interaction * unit.factor), together(pair) ? "together" : "apart",
  ]);
  const costed = pairs.filter((pair) => !pair.cuts_off);
  const telling = costed.filter((pair) => Math.abs(pair.interaction * unit.factor) >= 0.005);
  fill("clashes", listed(telling.filter((pair) => pair.interaction > 0)), "None.");
  fill("savings", listed(telling.filter((pair) => pair.interaction < 0).reverse()), "None.");

  const involved = new Map();
  for (const pair of costed) {
    for (const id of [pair.work_a, pair.work_b]) involved.set(id, (involved.get(id) ?? 0) + Math.abs(pair.interaction));
  }
  const strongest = new Set([...involved].sort((a, b) => b[1] - a[1]).slice(0, MOST_IN_HEAT_MAP).map(([id]) => id));
  const ids = works.map((work) => work.work).filter((id) => strongest.has(id) || works.length <= MOST_IN_HEAT_MAP);
  note.dataset.text ??= note.textContent;
  const part = ` Shown: the ${ids.length} of ${works.length} works that interact most.`;
  const blanks = 2 * pairs.length < works.length * (works.length - 1) ? " Blank pairs were not costed." : "";
  note.textContent = note.dataset.text + (ids.length < works.length ? part : "") + blanks;
  return drawHeatMap(ids, pairs, together);
}

function drawHeatMap(ids, pairs, together) {
  const { unit } = DATA;
  const place = new Map(ids.map((id, at) => [id, at]));
  const [z, hovertext] = [null, ""].map((blank) => ids.map(() => ids.map(() => blank)));
  const marks = { x: [], y: [], text: [] };
  for (const pair of pairs.filter((p) => place.has(p.work_a) && place.has(p.work_b))) {
    const [a, b] = [place.get(pair.work_a), place.get(pair.work_b)];
    const effect = pair.cuts_off ? "cuts trips off" : `${signed(pair.interaction * unit.factor)} ${unit.name}`;
    for (const [row, column] of [[a, b], [b, a]]) {
      z[row][column] = pair.cuts_off ? null : pair.interaction * unit.factor;
      hovertext[row][column] = `${plain(pair.work_a)} + ${plain(pair.work_b)}<br>${effect}`;
      if (pair.cuts_off || together(pair)) {
        marks.x.push(column);
        marks.y.push(row);
        marks.text.push(pair.cuts_off ? "✕" : "●");
      }
    }
  }
  // A few extreme pairs would otherwise wash out all the rest.
  const sizes = z.flat().filter((value) => value !== null).map(Math.abs).sort((a, b) => a - b);
  const reach = sizes[Math.floor(0.96 * sizes.length)] || sizes.at(-1) || 1;
  const labels = ids.map((id) => shorten(id, 12));
  const edge = 16 + 6.5 * Math.max(...labels.map((label) => label.length));
  const side = Math.min(byId("heat").clientWidth - edge - 80, 70 * ids.length, 540);
  const axis = {
    showgrid: false, tickvals: ids.map((_, at) => at), ticktext: labels.map(plain), constrain: "domain",
    tickfont: { size: Math.max(Math.min(side / ids.length - 3, 12), 6) },
  };
  return draw("heat", [{
    type: "heatmap", z, hovertext, hoverinfo: "text", zmin: -reach, zmax: reach, xgap: 1, ygap: 1,
    colorscale: [[0, COLOUR.blue], [0.5, "#f1f1f1"], [1, COLOUR.orange]],
    colorbar: { thickness: 10, outlinewidth: 0, title: { text: `extra ${unit.name}`, side: "right" } },
  }, {
    type: "scatter", mode: "text", hoverinfo: "skip", ...marks,
    textfont: { size: Math.min((0.55 * side) / ids.length, 14) },
  }], {
    height: side + edge + 8, margin: { l: edge, r: 70, t: 8, b: edge },
    xaxis: { ...axis, range: [-0.5, ids.length - 0.5], tickangle: -90 },
    yaxis: { ...axis, range: [ids.length - 0.5, -0.5], scaleanchor: "x" },
  });
}
