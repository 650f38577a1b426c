// Reading a radiograph: the inspector accepts, edits, adds and classifies indications. The server sizes and judges.

import { button, element, field, fill, input, latest, modes, newUuid, notice, numberInput, select, tick } from "./dom.js";
import { Levels } from "./levels.js";
import { distance, INK, midpoint, Stage } from "./stage.js";

const REJECTED = "rejected";
const TAPS = { add: 2, scale: 2, seam: 3 };

export async function openRadiograph(screen, picture, server) {
  return new Radiograph(screen, await picture.arrayBuffer(), server);
}

/** Unit vectors along and across the line between two points. */
function axes([a, b]) {
  const length = distance(a, b);
  const [x, y] = length ? [(b[0] - a[0]) / length, (b[1] - a[1]) / length] : [1, 0];
  return [[x, y], [-y, x]];
}
const moved = ([x, y], [dx, dy], far) => [x + dx * far, y + dy * far];

function aside(ends, point) {
  const [, [x, y]] = axes(ends);
  return Math.abs((point[0] - ends[0][0]) * x + (point[1] - ends[0][1]) * y);
}

function outline(ends, width, margin) {
  const [along, across] = axes(ends);
  const [start, end] = [moved(ends[0], along, -margin), moved(ends[1], along, margin)];
  return [[start, -1], [end, -1], [end, 1], [start, 1]].map(([at, side]) => moved(at, across, side * (width / 2 + margin)));
}

class Radiograph {
  taps = [];
  chosen = null;
  marksShown = true;
  recorded = false;

  constructor(screen, buffer, server) {
    const { words, proposals, welds } = screen;
    Object.assign(this, { screen, words, server, proposals });
    this.reading = { uuid: newUuid(), weld: welds.length === 1 ? welds[0].id : null, start_mm: "0", scale: null };
    Object.assign(this.reading, { seam: { ...proposals.seam }, grouped: true, whole_film_read: false });
    this.rows = proposals.indications.map((each, proposal) => ({ ...structuredClone(each), proposal, defect: "", numbers: {} }));
    this.levels = new Levels(buffer, proposals.screen_px, words, () => this.stage.draw());
    this.stage = new Stage(this.levels.canvas, proposals.size_px, words);
    Object.assign(this.stage, { overlay: (pen) => this.#draw(pen), pick: (at) => this.#pick(at), handles: () => this.#handles() });
    this.levels.samplePoints = () => this.#onTheWeld();
    this.levels.fit(this.#onTheWeld());
    this.hint = element("p", { className: "im-hint", role: "status" });
    this.setup = element("div", { className: "im-form" });
    this.list = element("div", { className: "im-list" });
    this.outcome = element("div", { role: "status" });
    this.submit = button(words.record_examination, () => this.#record(), { className: "im-primary", disabled: true });
    this.confirmation = tick(words.whole_film_read, false, (on) => this.#set(this.reading, "whole_film_read")(on));
    this.preview = latest(() => this.#send(true), (answer) => this.#show(answer), (error) => this.#failed(error));

    const tools = screen.may_record ? { add: words.add, scale: words.set_scale, seam: words.mark_weld } : {};
    [this.modeButtons, this.press] = modes({ move: words.move, ...tools }, (mode) => this.#use(mode));
    const marks = tick(words.show_marks, true, (on) => ((this.marksShown = on), this.stage.draw()));
    const bar = (...controls) => element("div", { className: "im-bar" }, ...controls);
    // On a narrow screen the list lies below the picture, so the chosen indication is classified over it.
    this.quick = element("div", { className: "im-quick" });
    const over = element("div", { className: "im-bar im-over" }, this.quick, this.stage.zoomButtons);
    this.toolbar = [bar(this.modeButtons, marks), bar(this.levels.controls), this.hint, over];
    const foot = element("div", { className: "im-foot" }, this.outcome, this.confirmation, this.submit);
    this.side = screen.may_record ? [this.setup, this.list, foot] : [this.list];
    this.press("move");
    this.#changed({ render: true });
  }

  get #axis() {
    return [this.reading.seam.start_px, this.reading.seam.end_px];
  }

  get #defects() {
    return this.screen.welds.find(({ id }) => id === this.reading.weld)?.defects ?? [];
  }

  #onTheWeld() {
    const [[along, across], [width, height]] = [axes(this.#axis), this.proposals.size_px];
    return Array.from({ length: 4000 }, (_, index) => {
      const onAxis = moved(this.#axis[0], along, (distance(...this.#axis) * index) / 4000);
      const [x, y] = moved(onAxis, across, this.reading.seam.width_px * 1.6 * ((index % 41) / 40 - 0.5));
      return [x / width, y / height];
    });
  }

  #use(mode) {
    this.taps = [];
    this.hint.textContent = this.words[mode === "move" ? "film_hint" : `${mode}_hint`];
    this.stage.place = mode === "move" ? null : (point) => this.#tap(mode, point);
    this.stage.draw();
  }

  #tap(mode, point) {
    if (this.taps.push(point) < TAPS[mode]) return;
    const ends = this.taps.slice(0, 2);
    if (mode === "seam") {
      const seam = { start_px: ends[0], end_px: ends[1], width_px: Math.max(2 * aside(ends, point), 8) };
      this.#searchAgain({ seam, voids: this.proposals.seam.voids });
    } else if (mode === "scale") {
      this.reading.scale = { ends_px: ends, length_mm: "" };
    } else {
      const width = Math.max(Math.min(distance(...ends), this.reading.seam.width_px / 5), 1);
      this.rows.push((this.chosen = { proposal: null, ends_px: ends, width_px: width, defect: "", numbers: {} }));
    }
    this.press("move");
    this.#changed({ render: true });
    if (mode === "scale") this.setup.querySelector("[name=scale]").focus();
    if (mode === "add") this.#showChosenCard();
  }

  /** Unless that would scroll the picture away. */
  #showChosenCard() {
    if (!this.quick.offsetParent) this.chosen?.node.scrollIntoView({ block: "nearest" });
  }

  #searchAgain(terms) {
    if (!this.recorded && this.rows.some((row) => row.defect) && !confirm(this.words.lose_work)) return this.#render();
    this.server.searchAgain({ frame: this.proposals.frame, ...terms }).catch((error) => this.#failed(error));
  }

  #pick(point) {
    const apart = (row) => (distance(midpoint(...row.ends_px), point) - distance(...row.ends_px) / 2) * this.stage.scale;
    const near = this.rows.filter((row) => apart(row) < 20 && (aside(row.ends_px, point) - row.width_px / 2) * this.stage.scale < 20);
    this.chosen = near.sort((a, b) => distance(...a.ends_px) - distance(...b.ends_px))[0];
    this.#render();
    this.#showChosenCard();
  }

  #handles() {
    if (!this.screen.may_record || this.recorded || !this.marksShown) return [];
    const done = () => this.#changed();
    const end = (owner, key) => ({ at: owner[key], move: (point) => (owner[key] = point), done });
    const row = this.chosen;
    if (!row) {
      const scale = this.reading.scale ? [0, 1].map((index) => end(this.reading.scale.ends_px, index)) : [];
      return [end(this.reading.seam, "start_px"), end(this.reading.seam, "end_px"), ...scale];
    }
    // On a small indication the handles would hide it, and be too close to tell apart.
    if (distance(...row.ends_px) * this.stage.scale < 24) return [];
    const side = moved(midpoint(...row.ends_px), axes(row.ends_px)[1], row.width_px / 2);
    const widen = (point) => (row.width_px = Math.max(2 * aside(row.ends_px, point), 1));
    // A pore is resized by one handle; and as the longer side is what is judged, nothing stays wider than it is long.
    const aspect = row.width_px / distance(...row.ends_px);
    const stretch = (index) => (point) => {
      row.ends_px[index] = point;
      const length = Math.max(distance(...row.ends_px), 1);
      row.width_px = aspect > 0.75 ? length * Math.min(aspect, 1) : Math.min(row.width_px, length);
    };
    const ends = [0, 1].map((index) => ({ at: row.ends_px[index], move: stretch(index), done }));
    return [...ends, { at: side, move: widen, done }];
  }

  #draw(pen) {
    for (const tap of this.taps) pen.cross(tap, INK.chosen);
    if (!this.marksShown) return;
    const { seam, scale } = this.reading;
    const [[along], [start]] = [axes(this.#axis), this.#axis];
    // The stretch that counts as examined. Beside the weld, not on it, where the line would hide an open root.
    if (seam.voids) pen.line(outline(this.#axis, 1.4 * seam.width_px, 0), INK.faint, { closed: true, dashed: true });
    pen.label(moved(start, along, 36 / pen.scale), this.words.start, INK.chosen);
    if (scale) pen.line(scale.ends_px, INK.chosen);
    this.rows.forEach((row, index) => {
      const ink = row === this.chosen ? INK.chosen : ({ "": INK.proposed, [REJECTED]: INK.faint }[row.defect] ?? INK.confirmed);
      const corners = outline(row.ends_px, row.width_px, 6 / pen.scale);
      pen.line(corners, ink, { closed: true, dashed: ["", REJECTED].includes(row.defect) });
      pen.label(corners.reduce((top, corner) => (corner[1] < top[1] ? corner : top)), index + 1, ink);
    });
  }

  #set(target, name, options) {
    return (value) => {
      target[name] = value;
      this.#changed(options);
    };
  }

  /** A verdict never stays on screen beside marks that it was not made for. */
  #changed({ render = false } = {}) {
    if (render) this.#render();
    this.outcome.replaceChildren();
    this.submit.disabled = true;
    this.stage.draw();
    if (this.screen.may_record) this.preview();
  }

  #render() {
    const { words, reading, proposals } = this;
    const welds = [["", "—"], ...this.screen.welds.map(({ id, item }) => [id, item])];
    const fileScale = proposals.mm_per_px && fill(words.file_scale, { scale: proposals.mm_per_px.toPrecision(3) });
    const voids = [["", words.voids_unknown], ["dark", words.voids_dark], ["bright", words.voids_bright]];
    const reverse = () => {
      [reading.seam.end_px, reading.seam.start_px] = this.#axis;
      this.#changed();
    };
    const frames = Array.from({ length: proposals.frames }, (_, index) => [index + 1, index + 1]);
    const chooseFrame = (frame) => this.#searchAgain({ frame: Number(frame) });
    const chooseWeld = (id) => this.#set(reading, "weld", { render: true })(Number(id) || null);
    this.setup.replaceChildren(
      ...[
        !this.screen.welds.length && notice("undecided", words.no_welds),
        !proposals.seam.voids && notice("undecided", words.no_seam),
        proposals.indications.length >= proposals.most && notice("undecided", words.too_many),
        proposals.frames > 1 && field(fill(words.frame, { count: proposals.frames }), select(frames, proposals.frame, chooseFrame)),
        field(words.weld, select(welds, reading.weld, chooseWeld)),
        field(words.start_mm, numberInput(reading.start_mm, this.#set(reading, "start_mm"), { inputMode: "text" })),
        button(words.reverse, reverse),
        field(words.voids, select(voids, proposals.seam.voids, (shade) => this.#searchAgain({ voids: shade || null, seam: reading.seam }))),
        reading.scale
          ? field(words.scale_mm, numberInput(reading.scale.length_mm, this.#set(reading.scale, "length_mm"), { name: "scale" }))
          : fileScale && element("small", {}, fileScale),
        field(words.instrument, input(reading.instrument, this.#set(reading, "instrument"), { maxLength: 100 })),
        tick(words.grouped, reading.grouped, this.#set(reading, "grouped")),
      ].filter(Boolean),
    );
    const open = this.rows.filter((row) => !row.defect);
    const classify = (rows, defect) => () => {
      for (const row of rows) row.defect = defect;
      this.#changed({ render: true });
    };
    const round = open.filter((row) => row.shape === "round" && row.metal === "missing");
    const pores = round.length > 1 && this.#defects.some(({ name }) => name === "pore");
    const shortcuts = this.screen.may_record && !this.recorded && [
      pores && button(fill(words.round_are_pores, { count: round.length }), classify(round, "pore")),
      open.length && button(fill(words.reject_rest, { count: open.length }), classify(open, REJECTED)),
    ];
    this.list.replaceChildren(
      ...this.rows.map((row, index) => (row.node = this.#card(row, index))),
      element("div", { className: "im-bar" }, this.rows.length ? shortcuts : words.no_indications),
    );
    this.quick.replaceChildren(...(this.chosen && shortcuts ? [this.#kindChoice(this.chosen)] : []));
    this.stage.draw();
  }

  #card(row, index) {
    const { words } = this;
    const look = row.shape ? `${words[row.shape]}, ${words[`metal_${row.metal}`]}` : words.added;
    row.sizes ??= element("small");
    const choose = () => {
      this.chosen = row === this.chosen ? null : row;
      if (this.chosen) {
        this.stage.zoom(Math.max(1, 60 / Math.max(distance(...row.ends_px), 12) / this.stage.scale));
        this.stage.centre(midpoint(...row.ends_px));
        this.stage.canvas.scrollIntoView({ block: "nearest" });
      }
      this.#render();
    };
    const title = element("span", {}, `${index + 1}. ${look}`);
    const head = button([title, row.sizes], choose, { className: "im-head", "aria-expanded": row === this.chosen });
    if (!this.screen.may_record) return element("div", { className: "im-card" }, head);
    const kind = this.#defects.find(({ name }) => name === row.defect);
    const number = (name, label) => field(label, numberInput(row.numbers[name], this.#set(row.numbers, name)));
    const form = element(
      "div",
      { className: "im-form", inert: this.recorded },
      field(words.defect, this.#kindChoice(row)),
      kind && number("size_mm", kind.sized_on_film ? words.own_size : words.depth),
      kind && !kind.sized_on_film && number("extent_mm", words.own_extent),
      kind?.asks.map((name) => number(name, words[name])),
    );
    return element("div", { className: "im-card" }, head, form);
  }

  #kindChoice(row) {
    const { words } = this;
    const kinds = [["", words.undecided_indication], [REJECTED, words.reject], ...this.#defects.map(({ name, title }) => [name, title])];
    const choice = select(kinds, row.defect, (defect) => {
      Object.assign(row, { defect, numbers: {} });
      this.#changed({ render: true });
    });
    choice.setAttribute("aria-label", words.defect);
    return choice;
  }

  #send(preview) {
    const indications = this.rows.map(({ proposal, ends_px, width_px, defect, numbers }) => ({ proposal, ends_px, width_px, defect, numbers }));
    const scale = this.reading.scale?.length_mm.trim() === "" ? undefined : this.reading.scale;
    if (scale === undefined) return Promise.reject(new Error(this.words.enter_scale));
    return this.server.ask("examination", { ...this.reading, indications, preview });
  }

  #show({ spots, groups, problems, verdict, reason, recorded, from_mm: from, to_mm: to }) {
    const { words } = this;
    this.rows.forEach((row, index) => {
      const group = groups.find(({ members }) => members.includes(index));
      const spot = spots[index];
      const figures = Object.fromEntries(Object.entries(spot ?? {}).map(([name, mm]) => [name, mm.toFixed(1)]));
      const size = spot && [fill(words.spot, figures), spot.uncertainty_mm && fill(words.uncertainty, figures)];
      row.sizes.textContent = [size, row.cut_off && words.cut_off, group && words[group.kind]].flat().filter(Boolean).join(", ");
    });
    const heading = [words[verdict], fill(words.stretch, { from, to }), recorded && words.recorded].filter(Boolean).join(" · ");
    this.outcome.replaceChildren(verdict ? notice(verdict, heading, reason) : notice("busy", problems));
    this.submit.disabled = recorded || !verdict || !this.reading.whole_film_read;
  }

  #failed(error) {
    this.outcome.replaceChildren(notice("fail", error.message));
  }

  async #record() {
    this.submit.disabled = this.setup.inert = this.list.inert = this.confirmation.inert = true;
    try {
      this.#show(await this.#send(false));
      this.recorded = true;
      this.press("move");
      for (const each of this.modeButtons) each.disabled = true;
      this.#render();
      this.server.recorded();
    } catch (error) {
      this.#failed(error);
      this.submit.disabled = this.setup.inert = this.confirmation.inert = false;
    }
    this.list.inert = false;
  }
}
