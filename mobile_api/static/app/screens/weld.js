// Examinations and repairs. A whole weld is judged by the server, so the tablet never calls one passed.
import { announce, button, h, link } from "../dom.js";
import { draftAt, openDraft } from "../drafts.js";
import { connectionRows, knownOf, recentOn } from "../parts/connections.js";
import { Editor } from "../parts/editor.js";
import { choiceField, numberField, selectField, textField } from "../parts/fields.js";
import { holdNotice } from "../parts/holds.js";
import { photoControls } from "../parts/photos.js";
import { placeOf, weldStrip } from "../parts/strip.js";
import { verdictBox } from "../parts/verdicts.js";
import { piecePanels, screen } from "../router.js";
import { add, compare, fraction, ZERO } from "../rules/fractions.js";
import { mistake, Mistyped, readNumber } from "../rules/typing.js";
import { answers } from "../rules/wording.js";
import { mayRecord, pieceOf, state } from "../state.js";
import { gettext } from "../words.js";

const size = (text) => (text?.trim() ? readNumber(text, { sign: "not-negative" }) : null);
const serverJudges = () => gettext("The server judges the whole weld when this is sent.");

function requireOnWeld(weld, end) {
  if (end && weld.length_mm && compare(end, fraction(weld.length_mm)) > 0) {
    throw new Mistyped(gettext("The weld is only {length} mm long.", { length: weld.length_mm }));
  }
}

function checkStretch(weld, { from_mm, to_mm }) {
  const end = size(to_mm ?? "") ?? size(weld.length_mm);
  requireOnWeld(weld, end);
  if (compare(size(from_mm) ?? ZERO, end ?? fraction("1".padEnd(17, "0"))) >= 0) {
    throw new Mistyped(gettext("The stretch must start before it ends."));
  }
}

const stretchFields = (weld, stretch, needed) => [
  numberField(gettext("From, mm"), stretch, "from_mm", { placeholder: "0", needed }),
  numberField(gettext("To, mm"), stretch, "to_mm", { placeholder: weld.length_mm, needed }),
];

/** A step whose `check` throws what is mistyped. A strip on its card follows the typing. */
function step({ title, value = "", check, status, sentence, card }) {
  const message = mistake(check);
  const verdict = () => {
    document.querySelector(".card .strip")?.draw();
    return verdictBox(message ? "mistyped" : status, message || sentence);
  };
  return { title, value, message, status: message ? "mistyped" : status, card, verdict };
}

const firstProblem = (steps) =>
  steps.filter(({ message }) => message).map(({ title, message }) => `${title}: ${message}`)[0];

class Examination {
  constructor(weld, draft) {
    Object.assign(this, { weld, draft, kinds: state.terms.defects[weld.rulebook] });
    this.marks = () => draft.defects.map((defect, i) => ({ place: placeOf(defect), kind: "found", label: `${i + 1}` }));
  }

  addDefect(editor, at_mm = "") {
    this.draft.found = "";
    editor.redraw(this.draft.defects.push({ defect: "", at_mm }));
  }

  firstCard(editor) {
    const { weld, draft } = this;
    const methods = Object.entries(state.terms.methods).filter(([method]) => method !== "unstated");
    const none = choiceField(
      gettext("Tap the strip where a defect starts"),
      draft,
      "found",
      [["none", gettext("No defects found")]],
      (found) => found && editor.next(),
    );
    return [
      choiceField(gettext("Method"), draft, "method", methods),
      weldStrip(weld, this.marks, (at) => this.addDefect(editor, at)),
      h(
        "div.actions",
        !draft.defects.length && none,
        button(gettext("Add a defect"), () => this.addDefect(editor)),
      ),
      h("div.fields", stretchFields(weld, draft, false)),
      knownOf(weld),
    ];
  }

  defectCard(editor, defect) {
    const { weld, draft } = this;
    const kinds = Object.entries(this.kinds).filter(([name]) => !weld.impossible_defects.includes(name));
    const place = (at) => {
      const input = editor.card.querySelector("[name=at_mm]");
      input.value = at;
      announce(input);
    };
    const remove = () => (draft.defects.splice(draft.defects.indexOf(defect), 1), editor.redraw(draft.step - 1));
    const { camera, strip } = photoControls(draft);
    const more = [
      numberField(gettext("Number per cm²"), defect, "per_cm2"),
      numberField(gettext("Angle, °"), defect, "angle_deg"),
      numberField(gettext("Width of the bead, mm"), defect, "bead_width_mm"),
      choiceField(gettext("The parent metal is affected"), defect, "parent_affected", answers(["yes", "no"])),
    ];
    return [
      weldStrip(weld, this.marks, place),
      h(
        "div.fields",
        selectField(
          gettext("Defect"),
          defect,
          "defect",
          kinds.map(([name, kind]) => [name, kind.title]),
        ),
        numberField(gettext("Starts at, mm"), defect, "at_mm", { needed: true }),
        numberField(gettext("Length, mm"), defect, "extent_mm", { needed: true }),
        numberField(gettext("Depth or Ø, mm"), defect, "size_mm", { needed: true }),
      ),
      h(
        "div.actions",
        button(gettext("Add a defect"), () => this.addDefect(editor)),
        camera,
        button(gettext("Remove"), remove, "danger"),
      ),
      strip,
      h("details", h("summary", gettext("More measures")), h("div.fields", more)),
    ];
  }

  defectStep(defect, index) {
    const kind = this.kinds[defect.defect];
    const check = () => {
      if (!kind) throw new Mistyped(gettext("Choose the kind of defect."));
      const [at, extent] = ["at_mm", "extent_mm", "size_mm", "per_cm2", "angle_deg", "bead_width_mm"].map((name) =>
        size(defect[name]),
      );
      requireOnWeld(this.weld, at && add(at, extent ?? ZERO));
    };
    return step({
      title: `${index + 1}. ${kind?.title ?? gettext("Defect")}`,
      value: defect.at_mm,
      check,
      status: kind?.never_allowed ? "fail" : "pending",
      sentence: kind?.never_allowed ? gettext("This defect is never allowed.") : serverJudges(),
      card: (editor) => this.defectCard(editor, defect),
    });
  }

  steps() {
    const { weld, draft } = this;
    const check = () => {
      if (!draft.method) throw new Mistyped(gettext("Choose the method."));
      checkStretch(weld, draft);
    };
    const first = { title: gettext("Examination"), check, status: "pending", sentence: serverJudges() };
    return [
      step({ ...first, card: (editor) => this.firstCard(editor) }),
      ...draft.defects.map((each, i) => this.defectStep(each, i)),
    ];
  }

  outcome() {
    const steps = this.steps();
    const count = this.draft.defects.length;
    const silent = !count && !this.draft.found && gettext("Add the defects, or say that none was found.");
    const verdict = steps.some(({ status }) => status === "fail") ? "fail" : "pending";
    return {
      verdict,
      problem: firstProblem(steps) || silent,
      sentence: `${gettext("Defects: {count}.", { count })} ${serverJudges()}`,
    };
  }
}

async function findWeld({ id, weldId }) {
  const piece = await pieceOf(id);
  return [piece, mayRecord() && piece?.welds.find((weld) => weld.id === Number(weldId))];
}

screen("piece/:id/weld/:weldId", async (parameters) => {
  const [piece, weld] = await findWeld(parameters);
  if (!weld) return null;
  const blank = { method: "visual", from_mm: "", to_mm: "", defects: [], found: "" };
  const draft = await openDraft(`piece/${piece.id}/weld/${weld.id}`, piece, gettext("Weld: {item}", weld), blank);
  const form = new Examination(weld, draft);
  const content = () => {
    const { method, from_mm, to_mm, defects } = draft;
    return { type: "examination", weld: weld.id, method, from_mm, to_mm, defects };
  };
  const notices = holdNotice(piece, weld.stage);
  return new Editor({ draft, content, notices, steps: () => form.steps(), outcome: () => form.outcome() }).node;
});

screen("piece/:id/repair/:weldId", async (parameters) => {
  const [piece, weld] = await findWeld(parameters);
  if (!weld) return null;
  const stretches = (weld.remove.length ? weld.remove : [["", ""]]).map(([from_mm, to_mm]) => ({ from_mm, to_mm }));
  const title = gettext("Weld repair: {item}", weld);
  const draft = await openDraft(`piece/${piece.id}/repair/${weld.id}`, piece, title, { stretches });
  const marks = () =>
    draft.stretches.map(({ from_mm, to_mm }, i) => ({ place: [from_mm, to_mm], kind: "cut", label: `${i + 1}` }));
  const sentence = gettext("The repair must be examined afterwards.");
  const card = (editor, stretch) => [
    h("h2", gettext("What was cut out and welded again")),
    weldStrip(weld, marks),
    h("div.fields", stretchFields(weld, stretch, true)),
    h(
      "div.fields",
      textField(gettext("Welder's stamp"), draft, "welder", { maxlength: 60 }),
      textField(gettext("Consumable batch"), draft, "consumable_batch", { maxlength: 60 }),
    ),
    h(
      "div.actions",
      button(gettext("Add a stretch"), () => editor.redraw(draft.stretches.push({ from_mm: "", to_mm: "" }) - 1)),
      button(gettext("Remove"), () => (draft.stretches.splice(draft.step, 1), editor.redraw(0)), "danger"),
    ),
  ];
  const steps = () =>
    draft.stretches.map((stretch, i) => {
      const filled = stretch.from_mm && stretch.to_mm;
      const about = {
        title: gettext("Stretch {number}", { number: i + 1 }),
        value: filled && `${stretch.from_mm}–${stretch.to_mm}`,
      };
      const check = () => filled && checkStretch(weld, stretch);
      return step({
        ...about,
        check,
        status: filled ? "pending" : "",
        sentence,
        card: (editor) => card(editor, stretch),
      });
    });
  // Left blank, a stretch would claim that the whole weld was made again.
  const blank = () =>
    (!steps().length || steps().some(({ status }) => !status)) && gettext("Give both ends of every stretch.");
  // Saved later, an examination from before the repair would count as the one after it.
  const unfinished = () =>
    draftAt(`piece/${piece.id}/weld/${weld.id}`) && gettext("First save the examination that you began on this weld.");
  const outcome = () => ({ verdict: "pending", sentence, problem: firstProblem(steps()) || blank() || unfinished() });
  const content = () => {
    const { welder, consumable_batch } = draft;
    return { type: "repair", weld: weld.id, stretches: draft.stretches, welder, consumable_batch };
  };
  return new Editor({ draft, steps, outcome, content }).node;
});

piecePanels.push({
  order: 30,
  draw: (piece) => {
    const hasDefects = (weld) =>
      weld.defects.length || recentOn(piece, "weld", weld.id).some(({ record }) => record.defects?.length);
    const repair = (weld) =>
      (hasDefects(weld) || weld.status === "rejected") &&
      link(gettext("Repair"), `piece/${piece.id}/repair/${weld.id}`);
    return connectionRows(gettext("Welds"), piece, "weld", piece.welds, repair);
  },
});
