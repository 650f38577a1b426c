// Measuring on a rectified photo. The server snaps the taps and works out every value and verdict.

import { button, element, field, fill, input, latest, modes, newUuid, notice, numberInput, select, tick } from "./dom.js";
import { clamp, distance, INK, midpoint, Stage } from "./stage.js";

const SNAP_SCREEN_PX = 14;
const MARGIN_MM = 30;
const WIDE_MM = 1.5;

export async function openMeasuring(screen, picture, server) {
  return new Measuring(screen, await createImageBitmap(picture), server);
}

class Measuring {
  /** The measurement being made: its taps, and where they snapped to. */
  taps = [];
  points = [];
  snapping = true;
  chosen = null;
  made = 0;
  uuid = newUuid();
  #queue = Promise.resolve();

  constructor(screen, picture, server) {
    const { words, proposals } = screen;
    Object.assign(this, { screen, words, server, view: proposals.view });
    this.rows = proposals.measurements.map((size, proposal) => this.#row(size, { proposal }));
    this.stage = new Stage(picture, [picture.width, picture.height], words);
    this.stage.overlay = (pen) => this.#draw(pen);
    this.stage.pick = (point) => this.#pick(point);
    this.hint = element("p", { className: "im-hint", role: "status" });
    this.list = element("div", { className: "im-list" });
    this.outcome = element("div", { role: "status" });
    this.submit = button(words.record_readings, () => this.#record(), { className: "im-primary" });
    this.preview = latest(() => this.#send(true), (answer) => this.#show(answer), (error) => this.#failed(error));

    const tools = screen.may_record ? { length: words.length, gap: words.gap, offset: words.offset } : {};
    const [buttons, press] = modes({ move: words.move, ...tools }, (tool) => this.#use(tool));
    const snap = screen.may_record && tick(words.snap, true, (on) => (this.snapping = on));
    this.undo = button(words.undo, () => this.#use(this.tool));
    this.toolbar = [
      element("div", { className: "im-bar" }, buttons, snap),
      this.hint,
      element("div", { className: "im-bar im-over" }, this.undo, this.stage.zoomButtons),
    ];
    this.side = [this.list, element("div", { className: "im-foot" }, this.outcome, screen.may_record && this.submit)];
    press("move");
    if (this.rows.length) this.#frameTheHoles();
    this.#render();
  }

  #row(size, source) {
    const { words } = this;
    const [one, other] = size.holes;
    const title = fill(words[`${size.kind.replace("-", "_")}_title`], { one, other, number: source.tool && ++this.made });
    // A later reading at the same place can settle this one, and "Hole 1" on another photo is another hole.
    const item = fill(words.default_place, { photo: this.screen.photo, title });
    return { size, source, title, item, rule: "", design: size.design_mm, facts: {}, recorded: false };
  }

  #toPicture([x, y]) {
    return [(x - this.view.left_mm) * this.view.px_per_mm, (y - this.view.top_mm) * this.view.px_per_mm];
  }

  #frameTheHoles() {
    const ends = this.rows.flatMap((row) => row.size.line_mm);
    const missing = this.screen.proposals.drawing?.missing_mm ?? [];
    const around = ([x, y]) => [-MARGIN_MM, MARGIN_MM].map((by) => this.#toPicture([x + by, y + by]));
    this.stage.frame([...ends, ...missing].flatMap(around));
  }

  #use(tool) {
    this.undo.hidden = true;
    Object.assign(this, { tool, taps: [], points: [] });
    this.hint.textContent = this.words[`${tool}_hint`];
    this.hint.classList.remove("im-wrong");
    // Taps are sent one after another, however fast they come.
    const place = (point) => {
      const reach = clamp(SNAP_SCREEN_PX / this.stage.scale / this.view.px_per_mm, 0.5, 10);
      this.#queue = this.#queue.then(() => this.#tap(point, reach));
    };
    this.stage.place = tool === "move" ? null : place;
    this.stage.draw();
  }

  async #tap([x, y], reach) {
    const { tool, view } = this;
    const tap = { x_mm: x / view.px_per_mm + view.left_mm, y_mm: y / view.px_per_mm + view.top_mm };
    const taps = [...this.taps, { ...tap, reach_mm: reach, snap: this.snapping }];
    try {
      const { points, measurement } = await this.server.ask("measure", { tool, taps });
      if (tool !== this.tool) return;
      if (measurement) {
        this.rows.unshift((this.chosen = this.#row(measurement, { tool, taps })));
        this.#use(tool);
        this.#render();
        this.list.parentElement.scrollTop = 0;
      } else {
        Object.assign(this, { taps, points });
        this.undo.hidden = false;
        this.hint.textContent = `${this.words[`snapped_${points.at(-1).snapped || "nothing"}`]} ${this.words[`${tool}_hint`]}`;
      }
    } catch (error) {
      this.#use(this.tool);
      this.hint.textContent = error.message;
      this.hint.classList.add("im-wrong");
    }
    this.stage.draw();
  }

  #pick(point) {
    const apart = (row) => distance(this.#toPicture(midpoint(...row.size.line_mm)), point) * this.stage.scale;
    this.chosen = this.rows.filter((row) => apart(row) < 40).sort((a, b) => apart(a) - apart(b))[0];
    this.#render();
    this.chosen?.node.scrollIntoView({ block: "nearest" });
  }

  #draw(pen) {
    const { holes, drawing } = this.screen.proposals;
    const radius = (diameter) => (diameter / 2) * this.view.px_per_mm;
    holes.forEach(({ centre_mm: [x, y], diameter_mm: diameter }, index) => {
      pen.circle(this.#toPicture([x, y]), radius(diameter), INK.proposed);
      pen.label(this.#toPicture([x - diameter / 2, y - diameter / 2]), index + 1, INK.proposed);
    });
    for (const [x, y, diameter] of drawing?.missing_mm ?? []) pen.circle(this.#toPicture([x, y]), radius(diameter), INK.wrong);
    for (const row of this.rows) {
      const ends = row.size.line_mm.map((end) => this.#toPicture(end));
      const marked = row === this.chosen || row.rule || row.source.tool;
      const ink = row === this.chosen ? INK.chosen : marked ? INK.confirmed : INK.faint;
      if (marked || row.size.kind !== "diameter") pen.line(ends, ink, { dashed: !marked });
      if (!marked) continue;
      for (const end of ends) pen.cross(end, ink);
      pen.label(midpoint(...ends), row.size.value_mm, ink);
    }
    for (const point of this.points) pen.cross(this.#toPicture(point.at_mm), INK.chosen);
  }

  get #toRecord() {
    return this.rows.filter((row) => row.rule && !row.recorded);
  }

  #render() {
    const empty = this.rows.length ? [] : [element("p", { className: "im-hint" }, this.words.no_holes)];
    this.list.replaceChildren(...empty, ...this.rows.map((row) => (row.node = this.#card(row))));
    this.submit.disabled = !this.#toRecord.length;
    this.stage.draw();
  }

  #card(row) {
    const { words } = this;
    const { value_mm: value, uncertainty_mm: uncertainty, design_mm: design } = row.size;
    const difference = (value - design).toFixed(2).replace(/^(?!-)/, "+");
    const head = button(
      [
        element("span", {}, row.title),
        element("b", {}, fill(words.value, { value, uncertainty })),
        design && element("small", { className: Math.abs(difference) > uncertainty ? "im-wrong" : "" }, fill(words.drawn, { design, difference })),
        uncertainty > WIDE_MM && element("small", {}, words.wide),
      ],
      () => {
        this.chosen = row === this.chosen ? null : row;
        this.stage.reveal(this.#toPicture(midpoint(...row.size.line_mm)));
        this.#render();
      },
      { className: "im-head", "aria-expanded": row === this.chosen },
    );
    row.verdict ??= element("div");
    const open = row === this.chosen && this.screen.may_record && !row.recorded;
    return element("div", { className: "im-card" }, head, open && this.#form(row), row.verdict);
  }

  #form(row) {
    const { words, screen } = this;
    const rule = screen.rules.find(({ id }) => id === row.rule);
    const set = (target, name) => (text) => {
      target[name] = text;
      this.#changed([row]);
    };
    const factField = ({ name, title, unit, choices }) =>
      field(
        unit ? `${title}, ${unit}` : title,
        choices.length
          ? select(["", ...choices].map((choice) => [choice, choice]), row.facts[name], set(row.facts, name))
          : input(row.facts[name], set(row.facts, name), { maxLength: 80 }),
      );
    const rules = [["", words.not_recorded], ...screen.rules.map(({ id, title, stage }) => [id, title, stage])];
    const alike = this.rows.filter((each) => !each.source.tool && !each.rule && each.size.kind === row.size.kind);
    return element(
      "div",
      { className: "im-form" },
      field(words.rule, select(rules, row.rule, (id) => this.#setRule([row], id))),
      rule && element("small", {}, rule.how),
      rule?.needs_design && field(words.design, numberInput(row.design, set(row, "design"))),
      rule?.facts.filter(({ name }) => name !== "diameter_mm" || row.size.kind !== "diameter").map(factField),
      rule && field(words.place, input(row.item, set(row, "item"), { maxLength: 100 })),
      rule && alike.length && button(fill(words.same_rule, { count: alike.length }), () => this.#setRule(alike, rule.id)),
      row.source.tool && button(words.remove, () => this.#remove(row)),
    );
  }

  #setRule(rows, id) {
    const drawn = this.screen.rules.find((rule) => rule.id === id)?.design;
    for (const row of rows) Object.assign(row, { rule: id, facts: {}, design: row.size.design_mm || (row.source.tool && drawn) || "" });
    this.#changed(rows);
    this.#render();
  }

  #remove(row) {
    this.rows.splice(this.rows.indexOf(row), 1);
    this.#changed([]);
    this.#render();
  }

  /** A verdict never stays on screen beside figures that it was not made for. */
  #changed(rows) {
    for (const row of rows) row.verdict.replaceChildren();
    this.outcome.replaceChildren();
    this.preview();
  }

  async #send(preview) {
    const rows = this.#toRecord;
    const needsDesign = (row) => this.screen.rules.find(({ id }) => id === row.rule).needs_design;
    const readings = rows.map((row) => {
      const { rule, item, facts } = row;
      return { ...row.source, rule, item, facts, design: needsDesign(row) ? row.design : "" };
    });
    return { rows, ...(rows.length && (await this.server.ask("readings", { uuid: this.uuid, preview, readings }))) };
  }

  #show({ rows, readings }) {
    rows.forEach((row, index) => {
      const { verdict, reason, provisional } = readings[index];
      const heading = [this.words[verdict], provisional && this.words.provisional, row.recorded && this.words.recorded];
      row.verdict.replaceChildren(notice(verdict ?? "undecided", heading.filter(Boolean).join(" · "), reason));
    });
  }

  #failed(error) {
    this.outcome.replaceChildren(notice("fail", error.message));
  }

  async #record() {
    this.submit.disabled = this.list.inert = true;
    try {
      const answer = await this.#send(false);
      for (const row of answer.rows) row.recorded = true;
      this.uuid = newUuid();
      this.#changed([]);
      this.#show(answer);
      this.outcome.replaceChildren(notice("busy", fill(this.words.readings_recorded, { count: answer.rows.length })));
      this.server.recorded();
    } catch (error) {
      this.#failed(error);
    }
    this.list.inert = false;
    this.#render();
  }
}
