// Painting the map: roads by importance, the traffic that moves, the works, names and a scale.
"use strict";

const MAP = DATA.map;
const ROAD_COLOURS = ["#d3d8e0", "#b9c1cd", "#98a3b4"];
const WASH = "#f5f6f9";

function boundsOf(lines, skip = 0) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (let at = skip; at < line.length; at += 1) {
      box[at % 2] = Math.min(box[at % 2], line[at]);
      box[2 + (at % 2)] = Math.max(box[2 + (at % 2)], line[at]);
    }
  }
  return box;
}

const WHOLE = boundsOf(MAP.roads, 2);
const ROAD_LENGTH = MAP.roads
  .map((road) => Math.hypot(road.at(-2) - road[2], road.at(-1) - road[3]))
  .sort((a, b) => a - b)[MAP.roads.length >> 1] || 1;
const linesOf = (work) => work.links.map((link) => MAP.links[link]);

/** A view is its middle, and the pixels for each unit. A small network is always shown whole. */
function viewOf(works, width, height) {
  const near = works.length && MAP.roads.length > 300;
  const box = near ? boundsOf(works.flatMap(linesOf)) : WHOLE;
  const least = near ? 24 * ROAD_LENGTH : 1;
  const scale = Math.min(...[width, height].map((side, at) => (side - 44) / Math.max(box[at + 2] - box[at], least)));
  return { x: (box[0] + box[2]) / 2, y: (box[1] + box[3]) / 2, scale };
}

class Painter {
  constructor(canvas, view, width, height) {
    const sharpness = Math.min(Math.max(devicePixelRatio, canvas.id ? 1 : 2), 2);
    Object.assign(canvas, { width: width * sharpness, height: height * sharpness });
    Object.assign(this, { view, width, height, pen: canvas.getContext("2d"), taken: new Set() });
    this.pen.scale(sharpness, sharpness);
    this.pen.textAlign = "center";
    this.pen.textBaseline = "middle";
    if (canvas.id) this.claim([100, 17], 190);  // under the title
    this.boldness = Math.min(Math.max((ROAD_LENGTH * view.scale) / 16, 0.45), 1.5);
  }

  /** Returns where each work's badge is. */
  paint({ works, picked, shifts }) {
    this.roomy = works.length < 30 || this.boldness > 0.6;
    this.roads();
    this.pen.lineCap = this.pen.lineJoin = "round";
    const largest = Math.max(...shifts.map(([, change]) => Math.abs(change)));
    for (const [link, change] of [...shifts].reverse()) {
      const width = (1 + 4.5 * (Math.abs(change) / largest)) * Math.max(Math.min(this.boldness, 1), 0.7);
      this.stroke([MAP.links[link]], change > 0 ? "#e8710a" : "#18a0b8", width, width / 2 + 0.5);
    }
    const ordered = [...works].sort((a, b) => (a === picked) - (b === picked) || Boolean(a.change) - Boolean(b.change));
    for (const work of ordered) {
      this.stroke(linesOf(work), work === picked ? "#ffd43b" : "#fff", work === picked ? 13 : 7.5);
      this.stroke(linesOf(work), Painter.colour(work), 4.5);
    }
    const badges = ordered.reverse().map((work) => this.spot(work)).filter(Boolean);
    for (const whole of [false, true]) badges.filter((each) => each.whole === whole).forEach((each) => this.badge(each));
    this.scale();
    this.names(new Set(works.map((work) => work.place.split(",")[0])));
    return badges;
  }

  static colour(work) {
    return work.external || work.held ? "#4b5565" : work.change ? "#6d3bd1" : "#1f5fc4";
  }

  pixel(x, y) {
    const { view } = this;
    return [(x - view.x) * view.scale + this.width / 2, (view.y - y) * view.scale + this.height / 2];
  }

  inside([x, y], margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /** `aside` moves a line to its right, so that a road's two directions both show. */
  stroke(lines, colour, width, aside = 0, skip = 0) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    for (const line of lines) {
      const [east, north] = [line.at(-2) - line[skip], line.at(-1) - line[skip + 1]];
      const step = aside / (Math.hypot(east, north) || 1);
      pen.beginPath();
      for (let at = skip; at < line.length; at += 2) {
        const [x, y] = this.pixel(line[at], line[at + 1]);
        pen.lineTo(x + step * north, y + step * east);
      }
      pen.stroke();
    }
  }

  roads() {
    this.visible = MAP.roads.filter((road) => {
      const reach = Math.hypot(road.at(-2) - road[2], road.at(-1) - road[3]) * this.view.scale;
      return this.inside(this.pixel(road[2], road[3]), 2 * reach + 40);
    });
    this.pen.lineCap = this.pen.lineJoin = this.boldness > 0.6 ? "round" : "butt";
    ROAD_COLOURS.forEach((colour, importance) => {
      const roads = this.visible.filter((road) => road[0] === importance);
      this.stroke(roads, colour, this.boldness * (1.2 + importance), 0, 2);
    });
  }

  /** Take the cells under a line of text, unless any is taken or off the map. */
  claim([x, y], length, angle = 0) {
    const cells = [];
    for (let along = -length / 2; along <= length / 2; along += 3) {
      for (const across of [-5, 0, 5]) {
        const point = [
          x + along * Math.cos(angle) - across * Math.sin(angle),
          y + along * Math.sin(angle) + across * Math.cos(angle),
        ];
        const cell = Math.floor(point[0] / 6) * 4096 + Math.floor(point[1] / 6);
        if (this.taken.has(cell) || !this.inside(point)) return false;
        cells.push(cell);
      }
    }
    cells.forEach((cell) => this.taken.add(cell));
    return true;
  }

  middle(line, skip = 0) {
    const at = skip + 2 * Math.floor(((line.length - skip) / 2 - 1) / 2);
    const [from, to] = [this.pixel(line[at], line[at + 1]), this.pixel(line[at + 2], line[at + 3])];
    return { point: [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], angle: Math.atan((to[1] - from[1]) / (to[0] - from[0])) || 0 };
  }

  /** Where badges would overlap, the later works are dots. */
  spot(work) {
    const [x, y] = this.middle(linesOf(work)[work.links.length >> 1]).point;
    if (!this.inside([x, y])) return null;
    const spots = [[x, y], ...(this.roomy ? [[x + 17, y], [x - 17, y], [x, y - 18], [x, y + 18]] : [])];
    const point = spots.find((spot) => this.claim(spot, 12));
    return { work, point: point ?? [x, y], whole: Boolean(point) };
  }

  badge({ work, point, whole }) {
    const { pen } = this;
    pen.beginPath();
    pen.arc(...point, whole ? 8.5 + (work.number > 99) : 3, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: Painter.colour(work), strokeStyle: "#fff", lineWidth: 1.5 });
    pen.fill();
    pen.stroke();
    Object.assign(pen, { fillStyle: "#fff", font: `600 ${work.number > 99 ? 9 : 10}px system-ui, sans-serif` });
    if (whole) pen.fillText(work.number, point[0], point[1] + 0.5);
  }

  label(text, point, angle, colour) {
    const { pen } = this;
    if (!this.claim(point, pen.measureText(text).width + 4, angle)) return false;
    pen.save();
    pen.translate(...point);
    pen.rotate(angle);
    Object.assign(pen, { strokeStyle: WASH, lineWidth: 3, fillStyle: colour });
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
    return true;
  }

  /** The works' own streets come first, and then the busiest. */
  names(first) {
    const streets = new Map();
    for (const road of this.visible) {
      if (road[1] && !streets.has(road[1])) streets.set(road[1], []);
      streets.get(road[1])?.push(road);
    }
    const rank = ([name, roads]) => 1000 * first.has(MAP.names[name]) + roads.reduce((sum, road) => sum + 0.2 + road[0], 0);
    this.pen.font = "10px system-ui, sans-serif";
    let room = (this.width * this.height) / 6000;
    for (const [name, roads] of [...streets].sort((a, b) => rank(b) - rank(a)).slice(0, 200)) {
      const spots = roads.slice(0, 40).map((road) => this.middle(road, 2));
      const [x, y] = [0, 1].map((at) => spots.reduce((sum, { point }) => sum + point[at], 0) / spots.length);
      spots.sort((a, b) => Math.hypot(a.point[0] - x, a.point[1] - y) - Math.hypot(b.point[0] - x, b.point[1] - y));
      const beside = ({ point, angle }, side) => [point[0] + side * Math.sin(angle), point[1] - side * Math.cos(angle)];
      room -= spots.some((spot) => [8, -8, 16].some((side) => this.label(MAP.names[name], beside(spot, side), spot.angle, "#394354")));
      if (room <= 0) break;
    }
    this.pen.font = "italic 10px system-ui, sans-serif";
    for (const [name, x, y] of MAP.places.slice(0, 300)) this.label(name, this.pixel(x, y), 0, "#6b7484");
  }

  scale() {
    const { pen } = this;
    const y = this.height - 10;
    pen.font = "10px system-ui, sans-serif";
    if (!MAP.metres) {
      const text = MAP.laid_out ? "No coordinates: laid out by travel time" : "No scale: the coordinates' unit is unknown";
      this.label(text, [12 + pen.measureText(text).width / 2, y], 0, "#566072");
      return;
    }
    const most = (90 * MAP.metres) / this.view.scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * [5, 2, 1].find((step) => step * power <= most);
    const length = (metres * this.view.scale) / MAP.metres;
    pen.fillStyle = "#394354";
    pen.fillRect(10, y, length, 2);
    this.claim([10 + length / 2, y], length);
    this.label(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, [length + 40, y], 0, "#394354");
  }
}
