// A picture that can be panned, zoomed and tapped, with a magnifier under the finger. Points are picture pixels.

import { button, element } from "./dom.js";

export const INK = { proposed: "#4dd0ff", confirmed: "#ffd600", chosen: "#6dff8b", wrong: "#ff5252", faint: "#ffffff90" };
const LOUPE = { radius: 70, zoom: 4 };
const GRIP_PX = 18;
const KEPT_PX = 40;

export class Stage {
  /** Called with a point when a tap ends; while it is null, one finger pans. */
  place = null;
  /** Called with a point after a tap that did not pan. */
  pick = () => {};
  /** Gives the points that can be dragged: {at, move(point), done()}. */
  handles = () => [];
  /** Draws over the picture with a Pen. */
  overlay = () => {};

  #pointers = new Map();
  #gesture = null;
  #frame = 0;
  /** Sets the view again when the canvas is resized, until the user moves it. */
  #refit = () => this.fit();

  constructor(picture, [width, height], words) {
    Object.assign(this, { picture, width, height, scale: 1, left: 0, top: 0 });
    this.canvas = element("canvas", { className: "im-canvas", tabIndex: 0, "aria-label": words.picture });
    this.zoomButtons = [
      button("−", () => this.zoom(1 / 1.6), { "aria-label": words.zoom_out }),
      button("+", () => this.zoom(1.6), { "aria-label": words.zoom_in }),
      button(words.fit, () => this.fit()),
    ];
    const listen = (name, handler) => this.canvas.addEventListener(name, handler.bind(this), { passive: false });
    listen("pointerdown", this.#down);
    listen("pointermove", this.#move);
    listen("pointerup", this.#up);
    listen("pointercancel", this.#up);
    listen("keydown", this.#key);
    listen("contextmenu", (event) => event.preventDefault());
    listen("wheel", (event) => {
      event.preventDefault();
      // A touchpad sends many small steps, and a wheel a few large ones.
      this.zoom(Math.exp(-clamp(event.deltaMode ? event.deltaY * 30 : event.deltaY, -50, 50) / 250), this.#where(event));
    });
    new ResizeObserver(() => (this.#refit ? this.#refit() : this.draw())).observe(this.canvas);
  }

  get #middle() {
    return [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
  }

  get #fitScale() {
    return Math.min(this.canvas.clientWidth / this.width, this.canvas.clientHeight / this.height) || 1;
  }

  fit() {
    this.scale = this.#fitScale;
    this.centre([this.width / 2, this.height / 2]);
    this.#refit = () => this.fit();
  }

  /** Fills the view with these points. */
  frame(points) {
    const [low, high] = [Math.min, Math.max].map((end) => [0, 1].map((axis) => end(...points.map((point) => point[axis]))));
    const room = [this.canvas.clientWidth, this.canvas.clientHeight];
    this.scale = Math.max(Math.min(...room.map((side, axis) => side / (high[axis] - low[axis]))), this.#fitScale);
    this.centre(midpoint(low, high));
    this.#refit = () => this.frame(points);
  }

  /** Moves the picture only if the point is out of sight. */
  reveal(point) {
    const at = [this.left + point[0] * this.scale, this.top + point[1] * this.scale];
    if (at.some((value, axis) => value < GRIP_PX || value > 2 * this.#middle[axis] - GRIP_PX)) this.centre(point);
  }

  centre([x, y]) {
    this.#pan(this.#middle[0] - x * this.scale - this.left, this.#middle[1] - y * this.scale - this.top);
  }

  zoom(factor, [x, y] = this.#middle) {
    const scale = clamp(this.scale * factor, this.#fitScale / 2, 40);
    const growth = scale / this.scale - 1;
    this.scale = scale;
    this.#pan((this.left - x) * growth, (this.top - y) * growth);
  }

  draw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#paint();
    });
  }

  #pan(dx, dy) {
    // Some of the picture always stays in sight.
    this.left = clamp(this.left + dx, KEPT_PX - this.width * this.scale, this.canvas.clientWidth - KEPT_PX);
    this.top = clamp(this.top + dy, KEPT_PX - this.height * this.scale, this.canvas.clientHeight - KEPT_PX);
    this.#refit = null;
    this.draw();
  }

  #where(event) {
    const box = this.canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  #toPicture([x, y]) {
    const within = (value, most) => clamp(value / this.scale, 0, most);
    return [within(x - this.left, this.width), within(y - this.top, this.height)];
  }

  #down(event) {
    const at = this.#where(event);
    this.canvas.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, at);
    const point = this.#toPicture(at);
    const near = (handle) => distance(handle.at, point) * this.scale;
    const handle = this.handles().filter((each) => near(each) < GRIP_PX).sort((a, b) => near(a) - near(b))[0];
    this.#gesture?.handle?.done(); // a second finger ends a drag
    if (this.#pointers.size > 1 || event.button) this.#gesture = { kind: "pan" };
    else if (this.place) this.#gesture = { kind: "place", at };
    else if (handle) this.#gesture = this.#grip(handle, at);
    else this.#gesture = { kind: "pick", from: at };
    this.draw();
  }

  /** A finger lands beside a handle, which must not jump to it. */
  #grip(handle, [x, y]) {
    const at = [this.left + handle.at[0] * this.scale, this.top + handle.at[1] * this.scale];
    return { kind: "drag", at, handle, offset: [at[0] - x, at[1] - y] };
  }

  #move(event) {
    const [before, at, gesture] = [this.#pointers.get(event.pointerId), this.#where(event), this.#gesture];
    if (!before || !gesture) return;
    if (gesture.kind === "pick" && distance(gesture.from, at) < 6) return;
    this.#pointers.set(event.pointerId, at);
    if (gesture.at) {
      gesture.at = at.map((value, axis) => value + (gesture.offset?.[axis] ?? 0));
      gesture.handle?.move(this.#toPicture(gesture.at));
      return this.draw();
    }
    gesture.kind = "pan";
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) this.zoom(distance(at, other) / (distance(before, other) || 1), midpoint(before, other));
    this.#pan((at[0] - before[0]) / this.#pointers.size, (at[1] - before[1]) / this.#pointers.size);
  }

  #up(event) {
    const gesture = this.#gesture;
    this.#pointers.delete(event.pointerId);
    if (!this.#pointers.size) this.#gesture = null;
    gesture?.handle?.done();
    if (event.type === "pointerup" && gesture?.kind === "place") this.place?.(this.#toPicture(gesture.at));
    if (event.type === "pointerup" && gesture?.kind === "pick") this.pick(this.#toPicture(gesture.from));
    this.draw();
  }

  #key(event) {
    const step = event.shiftKey ? 2 : 30;
    const action = {
      ArrowLeft: () => this.#pan(step, 0),
      ArrowRight: () => this.#pan(-step, 0),
      ArrowUp: () => this.#pan(0, step),
      ArrowDown: () => this.#pan(0, -step),
      "+": () => this.zoom(1.6),
      "=": () => this.zoom(1.6),
      "-": () => this.zoom(1 / 1.6),
      Enter: () => (this.place ?? this.pick)(this.#toPicture(this.#middle)),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
    this.draw();
  }

  #paint() {
    const { canvas } = this;
    const context = canvas.getContext("2d");
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    context.scale(devicePixelRatio, devicePixelRatio);
    context.imageSmoothingQuality = "high";
    this.#scene(context, this.scale, this.left, this.top);
    const screen = new Pen(context, 1, 0, 0);
    if (canvas.matches(":focus-visible")) screen.cross(this.#middle, INK.chosen);
    if (!this.#gesture?.at) return;
    const [x, y] = this.#gesture.at;
    const { radius, zoom } = LOUPE;
    // Above the finger, or beside it where there is no room.
    const centre = y > 2.6 * radius ? [x, y - 1.6 * radius] : [x + (x > 3 * radius ? -2 : 2) * radius, radius];
    centre[0] = clamp(centre[0], radius, canvas.clientWidth - radius);
    context.beginPath();
    context.arc(...centre, radius, 0, 2 * Math.PI);
    context.fill();
    context.clip();
    this.#scene(context, this.scale * zoom, centre[0] - (x - this.left) * zoom, centre[1] - (y - this.top) * zoom);
    screen.circle(centre, radius - 1, "#fff");
    screen.cross(centre, INK.chosen);
  }

  #scene(context, scale, left, top) {
    context.drawImage(this.picture, left, top, this.width * scale, this.height * scale);
    const pen = new Pen(context, scale, left, top);
    this.overlay(pen);
    for (const { at } of this.handles()) pen.circle(at, 6 / scale, INK.chosen);
  }
}

/** Draws at picture points, with lines and text of a fixed size on screen. */
class Pen {
  constructor(context, scale, left, top) {
    Object.assign(this, { context, scale });
    this.toScreen = ([x, y]) => [left + x * scale, top + y * scale];
  }

  line(points, ink, { closed = false, dashed = false } = {}) {
    const path = new Path2D();
    for (const point of points) path.lineTo(...this.toScreen(point));
    if (closed) path.closePath();
    this.#stroke(path, ink, dashed);
  }

  circle(centre, radius, ink) {
    const path = new Path2D();
    path.arc(...this.toScreen(centre), radius * this.scale, 0, 2 * Math.PI);
    this.#stroke(path, ink);
  }

  /** Open in the middle, so that it hides nothing of the point. */
  cross([x, y], ink) {
    for (const [dx, dy] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
      this.line([3, 12].map((far) => [x + (dx * far) / this.scale, y + (dy * far) / this.scale]), ink);
    }
  }

  label(point, text, ink) {
    const [x, y] = this.toScreen(point);
    const { context } = this;
    context.save();
    Object.assign(context, { font: "600 13px sans-serif", textAlign: "center", lineJoin: "round", lineWidth: 4 });
    Object.assign(context, { strokeStyle: "#000", fillStyle: ink });
    context.strokeText(text, x, y - 7);
    context.fillText(text, x, y - 7);
    context.restore();
  }

  #stroke(path, ink, dashed) {
    const { context } = this;
    context.save();
    context.setLineDash(dashed ? [6, 6] : []);
    for (const [strokeStyle, lineWidth] of [["#00000070", 3], [ink, 1.5]]) {
      Object.assign(context, { strokeStyle, lineWidth }).stroke(path);
    }
    context.restore();
  }
}

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const midpoint = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
