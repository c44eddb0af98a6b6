// The map of one stage. A city has too many roads for SVG to stay smooth, so those that merely
// lie there are painted into a picture, again after each pan or zoom, and Plotly draws the rest.
"use strict";

const WIDTHS = [1.2, 2.2, 3.6, 5.5];

class StageMap {
  constructor(map) {
    this.map = map;
    this.changes = new Map(map.changes.map((row) => [row.stage, row]));
    const lengths = map.roads.map((line) => Math.hypot(line.at(-2) - line[0], line.at(-1) - line[1]));
    this.typical = lengths.sort((a, b) => a - b)[lengths.length >> 1];
    this.view = null;
  }

  /** The stage's changed links, the largest change first. */
  changed(number) {
    const row = this.changes.get(number);
    return row.links.map((id, place) => ({ ...this.map.links[id], change: row.flow_changes[place] }));
  }

  static roadName(link) {
    return `${link.name ? `${link.name}, ` : ""}${link.from} → ${link.to}`;
  }

  async show(stage) {
    const changed = this.changed(stage.stage);
    const works = DATA.works.filter((work) => stage.works.includes(work.work));
    const sites = works.map((work) => ({ work, lines: work.links.map((id) => this.map.links[id].line) }));
    const chart = byId("map");
    const first = !chart.data;
    this.view = this.frame([...changed.slice(0, 80).map((link) => link.line), ...sites.flatMap((s) => s.lines)]);
    const axis = (range) => ({ visible: false, fixedrange: false, range: [...range] });
    await draw("map", [...this.flowTraces(changed), ...this.workTraces(sites), this.nodeTrace()], {
      dragmode: "pan", margin: { l: 0, r: 0, t: 0, b: 0 },
      xaxis: axis(this.view.x), yaxis: { ...axis(this.view.y), scaleanchor: "x" },
      images: [this.backdrop(this.view)],
      annotations: sites.map((site, place) => StageMap.flag(site, place)),
    }, {
      scrollZoom: true, doubleClick: false, displayModeBar: true,
      modeBarButtons: [["zoomIn2d", "zoomOut2d", {
        name: "Whole network", title: "Whole network", icon: Plotly.Icons.home,
        click: () => {
          const { x, y } = this.frame(this.map.roads);
          Plotly.relayout(chart, { "xaxis.range": x, "yaxis.range": y });
        },
      }]],
      displaylogo: false,
    });
    if (first) chart.on("plotly_relayout", (change) => "images" in change || this.repaint(chart));
  }

  repaint({ layout }) {
    Plotly.relayout("map", { images: [this.backdrop({ x: layout.xaxis.range, y: layout.yaxis.range })] });
  }

  /** The ranges that show these lines, or all of a small network, in the chart's proportions. */
  frame(lines) {
    const shown = lines.length && this.map.roads.length > 300 ? lines : this.map.roads;
    const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
    for (const line of shown) {
      line.forEach((value, place) => {
        low[place % 2] = Math.min(low[place % 2], value);
        high[place % 2] = Math.max(high[place % 2], value);
      });
    }
    const size = [byId("map").clientWidth, byId("map").clientHeight];
    const least = shown === lines ? 20 * this.typical : 1;
    const scale = 1.16 * Math.max(...size.map((pixels, a) => Math.max(high[a] - low[a], least) / pixels));
    const [x, y] = size.map((pixels, a) => [-1, 1].map((side) => (low[a] + high[a] + side * scale * pixels) / 2));
    return { x, y };
  }

  /** The roads in view and some way around it, so that a drag does not bare the edges. */
  backdrop({ x, y }) {
    const [spanX, spanY] = [1.6 * (x[1] - x[0]), 1.6 * (y[1] - y[0])];
    const [left, top] = [(x[0] + x[1] - spanX) / 2, (y[0] + y[1] + spanY) / 2];
    const sharpness = Math.min(Math.max(devicePixelRatio, 1.25), 2);
    const canvas = document.createElement("canvas");
    canvas.width = 1.6 * sharpness * byId("map").clientWidth;
    canvas.height = (canvas.width * spanY) / spanX;
    const scale = canvas.width / spanX;
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.strokeStyle = COLOUR.road;
    pen.lineWidth = sharpness * (this.map.roads.length > 300 ? 0.8 : 2);
    for (const line of this.map.roads) {
      const [startX, startY] = [(line[0] - left) / spanX, (top - line[1]) / spanY];
      if (this.map.roads.length > 5000 && Math.max(Math.abs(startX - 0.5), Math.abs(startY - 0.5)) > 2) continue;
      pen.beginPath();
      for (let at = 0; at < line.length; at += 2) pen.lineTo((line[at] - left) * scale, (top - line[at + 1]) * scale);
      pen.stroke();
    }
    const place = { xref: "x", yref: "y", x: left, y: top, sizex: spanX, sizey: spanY };
    return { ...place, source: canvas.toDataURL(), sizing: "stretch", layer: "below" };
  }

  /** A line moved a little to its right, so that a road's two directions both show. */
  aside(line) {
    const [dx, dy] = [line.at(-2) - line[0], line.at(-1) - line[1]];
    const pixel = (this.view.x[1] - this.view.x[0]) / byId("map").clientWidth;
    const step = Math.min(4 * pixel, 0.15 * this.typical) / (Math.hypot(dx, dy) || 1);
    return line.map((value, place) => value + step * (place % 2 ? -dx : dy));
  }

  static lines(lines, color, width) {
    const along = (axis) => lines.flatMap((line) => [...line.filter((_, place) => place % 2 === axis), null]);
    return { type: "scatter", mode: "lines", x: along(0), y: along(1), line: { color, width }, hoverinfo: "skip" };
  }

  static middle(line) {
    const at = 2 * Math.floor((line.length / 2 - 1) / 2);
    return [(line[at] + line[at + 2]) / 2, (line[at + 1] + line[at + 3]) / 2];
  }

  flowTraces(changed) {
    const largest = Math.abs(changed[0]?.change ?? 1);
    const grade = (link) => Math.min(Math.floor(Math.sqrt(Math.abs(link.change) / largest) * 4), 3);
    const traces = WIDTHS.flatMap((width, wanted) => [[-1, COLOUR.sky], [1, COLOUR.orange]].map(([sign, colour]) => {
      const links = changed.filter((link) => grade(link) === wanted && Math.sign(link.change) === sign);
      return StageMap.lines(links.map((link) => this.aside(link.line)), colour, width);
    }));
    const middles = changed.map((link) => StageMap.middle(this.aside(link.line)));
    return [...traces, {
      type: "scatter", mode: "markers", marker: { opacity: 0, size: 8 }, hoverinfo: "text",
      x: middles.map(([x]) => x), y: middles.map(([, y]) => y),
      hovertext: changed.map((link) => `${plain(StageMap.roadName(link))}<br>${signed(link.change, whole)} vehicles`),
    }];
  }

  workTraces(sites) {
    const lines = sites.flatMap((site) => site.lines);
    return [StageMap.lines(lines, "#fff", 8), StageMap.lines(lines, COLOUR.ink, 5)];
  }

  nodeTrace() {
    const { nodes } = this.map;
    return {
      type: "scatter", mode: "markers+text", hoverinfo: "skip", textfont: { size: 10 },
      x: nodes.map((node) => node[1]), y: nodes.map((node) => node[2]), text: nodes.map((node) => plain(node[0])),
      marker: { size: 21, color: "#fff", line: { color: COLOUR.faint, width: 1 } },
    };
  }

  /** Each points another way, by the golden angle, so that those of nearby works seldom overlap. */
  static flag({ work, lines }, place) {
    const [x, y] = StageMap.middle(lines[0]);
    return {
      x, y, ax: 38 * Math.cos(2.4 * place - 0.8), ay: 32 * Math.sin(2.4 * place - 0.8),
      arrowhead: 0, arrowwidth: 1, arrowcolor: COLOUR.ink,
      text: plain(shorten(work.work, 16)), hovertext: plain(workLabel(work)),
      bgcolor: COLOUR.ink, borderpad: 2, font: { color: "#fff", size: 11 },
    };
  }
}
