// The frame in which every record is made: its steps, one step's card, the verdict, the pad, and a last step to save.
import { button, fill, h, link } from "../dom.js";
import { discardDraft, saveDraft, submit } from "../drafts.js";
import { cameFrom, go } from "../router.js";
import { state } from "../state.js";
import { gettext } from "../words.js";
import { textField } from "./fields.js";
import { numberPad } from "./pad.js";
import { photoControls, photosStored } from "./photos.js";
import { signaturePad } from "./signature.js";
import { sign, titleOf, toneOf, verdictBox } from "./verdicts.js";

const INSTRUMENTS_OFFERED = 3;

/**
 * `steps()` gives [{ title, value, status, card(editor), verdict() }] from the draft as it stands.
 * `outcome()` gives { verdict, sentence, problem }; a problem keeps the record from being saved.
 * `content()` gives the record's own fields.
 */
export class Editor {
  constructor({ draft, steps, outcome, content, notices = [] }) {
    Object.assign(this, { draft, steps, outcome, content, touched: false });
    this.list = h("nav.steps", { "aria-label": gettext("Items") });
    this.card = h("div.card", { onfocusin: ({ target }) => target.matches("input.number") && this.aim(target) });
    this.verdict = h("div.judged", { "aria-live": "polite" });
    this.pad = numberPad(() => this.aimed);
    this.forward = button("", () => this.next(), "primary.forward");
    this.backward = button(gettext("Back"), () => this.open(draft.step - 1));
    const events = { oninput: () => this.changed(), onkeydown: (event) => this.key(event) };
    const heading = h(
      "div.heading",
      link("‹", `piece/${draft.piece}`, "square"),
      h("h1", draft.title),
      h("div.marks", notices),
    );
    heading.firstChild.setAttribute("aria-label", gettext("The piece"));
    const controls = h("div.controls", this.verdict, this.pad, h("div.moves", this.backward, this.forward));
    this.node = h("div.editor", events, heading, this.list, this.card, controls);
    this.open(draft.step);
    requestAnimationFrame(() => this.settle());
  }

  get isLast() {
    return this.draft.step >= this.steps().length;
  }

  aim(input) {
    this.aimed?.classList.remove("aimed");
    (this.aimed = input)?.classList.add("aimed");
  }

  /** The bar tells the inspector if it could not be stored. */
  store() {
    if (this.touched) saveDraft(this.draft).catch(() => {});
  }

  changed() {
    this.touched = true;
    this.store();
    this.refresh();
  }

  open(index) {
    const steps = this.steps();
    this.draft.step = Math.max(0, Math.min(index, steps.length));
    fill(this.card, this.isLast ? this.lastCard() : steps[this.draft.step].card(this));
    this.card.scrollTop = 0;
    const inputs = [...this.card.querySelectorAll("input.number:not([readonly])")];
    const needed = inputs.filter((input) => input.matches("[data-needed]"));
    this.aim(needed.find((input) => !input.value) ?? needed.at(-1) ?? inputs[0]);
    this.pad.hidden = !inputs.length;
    this.forward.textContent = this.isLast ? gettext("Save") : gettext("Next");
    this.backward.disabled = this.draft.step === 0;
    this.store();
    this.refresh();
    this.settle();
  }

  /** For a change that adds or removes fields or steps. */
  redraw(index = this.draft.step) {
    this.touched = true;
    this.open(index);
  }

  settle() {
    (this.aimed ?? this.forward).focus({ preventScroll: true });
    // A field that may stay empty must not push the top of the card out of sight.
    if (this.aimed?.matches("[data-needed]")) this.aimed.scrollIntoView({ block: "nearest" });
    this.list.children[this.draft.step]?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  refresh() {
    const steps = this.steps();
    const { verdict, sentence, problem } = this.outcome();
    const entry = ({ title, value, status }, index) => {
      const current = index === this.draft.step && "step";
      const label = `${title}: ${titleOf(status)}`;
      const attributes = {
        type: "button",
        "aria-current": current,
        "aria-label": label,
        onclick: () => this.open(index),
      };
      return h(`button.${toneOf(status)}`, attributes, sign(status), h("span", title), h("b", value));
    };
    const last = button(gettext("Sign and save"), () => this.open(steps.length), "last");
    if (this.isLast) last.setAttribute("aria-current", "step");
    const { scrollTop, scrollLeft } = this.list;
    Object.assign(fill(this.list, steps.map(entry), last), { scrollTop, scrollLeft });
    const summary = () =>
      problem ? verdictBox("mistyped", problem, gettext("Not ready")) : verdictBox(verdict, sentence);
    fill(this.verdict, this.isLast ? summary() : steps[this.draft.step].verdict());
    this.forward.disabled = this.isLast && Boolean(problem);
  }

  key(event) {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    if (!this.isLast) this.next();
  }

  next() {
    if (this.isLast) return this.save();
    if (this.steps()[this.draft.step].status === "mistyped") return this.aimed?.focus();
    const needed = [...this.card.querySelectorAll("[data-needed]")];
    const following = this.aimed?.value && needed.slice(needed.indexOf(this.aimed) + 1).find((input) => !input.value);
    if (following) return following.focus();
    this.open(this.draft.step + 1);
  }

  lastCard() {
    const { draft } = this;
    const { camera, strip } = photoControls(draft);
    const own = state.outbox.filter((entry) => entry.project === draft.project && entry.record.instrument);
    const used = [...new Set(own.map(({ record }) => record.instrument).reverse())].slice(0, INSTRUMENTS_OFFERED);
    const choose = (name) => ((draft.instrument = name), this.redraw());
    const discard = async () => {
      if (!confirm(gettext("Throw this record away, with its photos?"))) return;
      await discardDraft(draft);
      go(`piece/${draft.piece}`, { replace: true });
    };
    return [
      h("h2", gettext("Sign and save")),
      h(
        "div.fields.two",
        textField(gettext("Instrument"), draft, "instrument"),
        textField(gettext("Note"), draft, "note", { rows: 1, maxlength: 5000 }),
        used.length > 0 &&
          h(
            "div.choices.wide",
            used.map((name) => button(name, () => choose(name))),
          ),
        signaturePad(draft),
      ),
      h("div.actions", camera, button(gettext("Throw away"), discard, "danger")),
      strip,
    ];
  }

  async save() {
    this.forward.disabled = true;
    await photosStored();
    try {
      await submit(this.draft, this.content(), this.outcome().verdict);
    } catch {
      return this.refresh();
    }
    go(cameFrom() ?? `piece/${this.draft.piece}`, { replace: true });
  }
}
