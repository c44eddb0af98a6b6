// Moving the map. During a gesture the last picture slides, and it is painted again at a pause.
"use strict";

class StreetMap {
  constructor(canvas, pick) {
    Object.assign(this, { canvas, fingers: new Map(), badges: [] });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.fingers.set(event.pointerId, this.pointOf(event));
      this.travelled = 0;
    });
    canvas.addEventListener("pointermove", (event) => this.follow(event));
    canvas.addEventListener("pointercancel", (event) => this.fingers.delete(event.pointerId));
    canvas.addEventListener("pointerup", (event) => {
      this.fingers.delete(event.pointerId);
      const work = this.travelled < 5 && this.workAt(this.pointOf(event));
      if (work) pick(work);
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(2 ** (-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 200, 0.6)), this.pointOf(event));
    }, { passive: false });
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
      if ((!step && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.zoom(factor ?? 1, null, step);
    });
    byId("zoom-in").addEventListener("click", () => this.zoom(1.6));
    byId("zoom-out").addEventListener("click", () => this.zoom(1 / 1.6));
    byId("zoom-all").addEventListener("click", () => {
      Object.assign(this, { view: viewOf([], ...this.size), moved: true });
      this.paint();
    });
    addEventListener("resize", () => this.scene && this.show(this.scene));
  }

  get size() {
    return [this.canvas.parentElement.clientWidth, this.canvas.parentElement.clientHeight];
  }

  /** A view that the reader chose stays, until another work is picked. */
  show(scene) {
    if (scene.picked && scene.picked !== this.scene?.picked) this.moved = false;
    this.scene = scene;
    if (!this.size[0]) return;
    if (!this.moved) this.view = viewOf(scene.picked ? [scene.picked] : scene.works, ...this.size);
    this.paint();
  }

  paint() {
    clearTimeout(this.pause);
    this.painted = { ...this.view };
    this.canvas.style.transform = "";
    this.badges = new Painter(this.canvas, this.painted, ...this.size).paint(this.scene);
  }

  pointOf(event) {
    const { left, top } = this.canvas.parentElement.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  workAt([x, y]) {
    return this.badges.find(({ point }) => Math.hypot(point[0] - x, point[1] - y) < 13)?.work;
  }

  follow(event) {
    const [before, now] = [this.fingers.get(event.pointerId), this.pointOf(event)];
    if (!before) {
      const work = this.workAt(now);
      this.canvas.title = work ? `${work.name}: ${work.dates}` : "";
      this.canvas.style.cursor = work ? "pointer" : "";
      return;
    }
    this.fingers.set(event.pointerId, now);
    this.travelled += Math.hypot(now[0] - before[0], now[1] - before[1]);
    const other = [...this.fingers.values()].find((point) => point !== now);
    const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
    if (other) this.zoom(apart(now) / apart(before), other);
    else this.zoom(1, null, [now[0] - before[0], now[1] - before[1]]);
  }

  zoom(wanted, about, [right, down] = [0, 0]) {
    const { view, painted, size: [width, height] } = this;
    const [x, y] = about ? [about[0] - width / 2, about[1] - height / 2] : [0, 0];
    const scale = Math.min(Math.max(view.scale * wanted, viewOf([], width, height).scale / 2), 600 / ROAD_LENGTH);
    view.x += x / view.scale - (x + right) / scale;
    view.y -= y / view.scale - (y + down) / scale;
    view.scale = scale;
    const ratio = scale / painted.scale;
    const left = (painted.x - view.x) * scale + (width * (1 - ratio)) / 2;
    const top = (view.y - painted.y) * scale + (height * (1 - ratio)) / 2;
    this.canvas.style.transform = `translate(${left}px, ${top}px) scale(${ratio})`;
    this.moved = true;
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.paint(), 120);
  }
}
