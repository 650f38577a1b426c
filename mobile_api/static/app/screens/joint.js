// Torque checks. Each bolt is judged at once; the joint, with its holes, times and wrench, by the server.
import { button, fill, h } from "../dom.js";
import { openDraft } from "../drafts.js";
import { connectionRows, knownOf, recentOn } from "../parts/connections.js";
import { Editor } from "../parts/editor.js";
import { choiceField, numberField, textField } from "../parts/fields.js";
import { holdNotice } from "../parts/holds.js";
import { photoControls } from "../parts/photos.js";
import { verdictBox } from "../parts/verdicts.js";
import { piecePanels, screen } from "../router.js";
import { mistake, Mistyped, readNumber } from "../rules/typing.js";
import { judge } from "../rules/verdicts.js";
import { allowed, answers, explain } from "../rules/wording.js";
import { mayRecord, pieceOf, state } from "../state.js";
import { gettext } from "../words.js";

const isRead = (line) => Boolean(line.torque_nm?.trim() || line.turn_deg?.trim());
const serverJudges = () => gettext("The server judges the whole joint when this is sent.");

/** Bolts that are not yet taken, in an order left to chance. */
function byChance(joint, taken) {
  const free = Array.from({ length: joint.bolts ?? 0 }, (_, i) => String(i + 1)).filter((bolt) => !taken.has(bolt));
  return free
    .map((bolt) => [Math.random(), bolt])
    .sort(([first], [second]) => first - second)
    .map(([, bolt]) => bolt);
}

/** The bolts that the server named, and others by chance to make up the sample. */
function sampleOf(joint, counted) {
  const named = joint.named_bolts.filter((bolt) => !counted.includes(bolt));
  const lacking = Math.max(named.length ? 0 : 1, (joint.required ?? 0) - counted.length - named.length);
  const drawn = byChance(joint, new Set([...counted, ...named])).slice(0, lacking);
  const bolts = [...named, ...drawn].sort((first, second) => first - second);
  return (bolts.length ? bolts : ["1"]).map((bolt) => ({ bolt }));
}

class BoltCheck {
  constructor(joint, draft, counted) {
    Object.assign(this, { joint, draft, counted, counter: h("div.counter") });
  }

  get count() {
    const read = this.draft.readings.filter(isRead).map(({ bolt }) => String(Number(bolt) || bolt));
    const checked = new Set([...this.counted, ...read]).size;
    const { required } = this.joint;
    return required
      ? gettext("Bolts checked: {checked} of {required}", { checked, required })
      : gettext("Bolts checked: {checked}", { checked });
  }

  judged(line) {
    let result = { verdict: isRead(line) ? "pending" : "" };
    const message = mistake(() => {
      if (isRead(line) && !line.bolt.trim()) throw new Mistyped(gettext("Give the bolt's number."));
      if (/^[-+0-9.,]+$/.test(line.bolt))
        readNumber(line.bolt, { whole: true, sign: "positive", maximum: this.joint.bolts && `${this.joint.bolts}` });
      const [torque] = [line.torque_nm, line.turn_deg].map(
        (text) => text?.trim() && readNumber(text, { sign: "not-negative" }),
      );
      if (torque && this.joint.torque) result = judge(this.joint.torque, torque);
    });
    return message ? { verdict: "mistyped", message } : result;
  }

  boltCard(editor, line) {
    const { joint, draft } = this;
    const { camera, strip } = photoControls(draft);
    const another = () => {
      const [bolt = ""] = byChance(joint, new Set([...this.counted, ...draft.readings.map((each) => each.bolt)]));
      editor.redraw(draft.readings.push({ bolt }) - 1);
    };
    const turn = gettext("Turn of the nut, ° (specified: {angle})", { angle: joint.specified_turn_deg });
    return [
      this.counter,
      joint.torque &&
        h(
          "div.range",
          h("span", gettext("Allowed")),
          h(joint.torque.gap ? "span" : "b", allowed(joint.torque, state.terms.facts)),
        ),
      h(
        "div.fields",
        numberField(gettext("Bolt number"), line, "bolt", { needed: true }),
        numberField(gettext("Torque, N·m"), line, "torque_nm", { needed: true }),
        joint.specified_turn_deg && numberField(turn, line, "turn_deg"),
      ),
      h("div.actions", button(gettext("Another bolt"), another), camera),
      strip,
      knownOf(joint),
    ];
  }

  boltStep(line) {
    const judged = this.judged(line);
    const sentence =
      judged.message ?? (judged.limit ? explain(judged, state.terms.facts) : judged.verdict && serverJudges());
    const verdict = () => (fill(this.counter, this.count), verdictBox(judged.verdict, sentence));
    const about = {
      title: gettext("Bolt {bolt}", line),
      value: line.torque_nm || line.turn_deg,
      message: judged.message,
    };
    return { ...about, status: judged.verdict, verdict, card: (editor) => this.boltCard(editor, line) };
  }

  conditionField(name) {
    const [label, { conditions }] = [state.terms.conditions[name], this.draft];
    if (name === "hammer_test") return choiceField(label, conditions, name, answers(["yes", "no"]));
    if (name === "holes_gauged") return numberField(label, conditions, name);
    if (name === "mismatches_mm")
      return textField(label, conditions, name, { maxlength: 2000, placeholder: "0; 0.5; 1" });
    return textField(label, conditions, name, { type: "datetime-local" });
  }

  conditionsStep() {
    const { joint, draft } = this;
    const names = [...joint.conditions, ...(joint.torque ? [] : ["hammer_test"])];
    const gauged = draft.conditions.holes_gauged?.trim();
    const message = mistake(
      () =>
        gauged && readNumber(gauged, { whole: true, sign: "not-negative", maximum: joint.bolts && `${joint.bolts}` }),
    );
    const status = message ? "mistyped" : Object.values(draft.conditions).some(Boolean) ? "pending" : "";
    const title = gettext("Holes and times");
    const card = () => [
      h("h2", title),
      h(
        "div.fields.broad",
        names.map((name) => this.conditionField(name)),
      ),
      knownOf(joint),
    ];
    return { title, status, message, card, verdict: () => verdictBox(status, message || serverJudges()) };
  }

  steps() {
    return [...this.draft.readings.map((line) => this.boltStep(line)), this.conditionsStep()];
  }

  outcome() {
    const steps = this.steps();
    const mistyped = steps.find(({ message }) => message);
    if (mistyped) return { problem: `${mistyped.title}: ${mistyped.message}` };
    if (steps.every(({ status }) => !status))
      return { problem: gettext("Nothing was measured, so there is nothing to record.") };
    const failed = steps.some(({ status }) => status === "fail");
    const unnamed = !failed && !this.draft.instrument.trim() && this.draft.readings.some((line) => line.torque_nm);
    const wrench = unnamed && gettext("Name the wrench, so that its calibration can be traced.");
    const next = failed ? gettext("Retighten the bad bolts. The next check needs a larger sample.") : serverJudges();
    return { verdict: failed ? "fail" : "pending", sentence: `${this.count}. ${wrench || next}` };
  }
}

screen("piece/:id/joint/:jointId", async ({ id, jointId }) => {
  const piece = await pieceOf(id);
  const known = mayRecord() && piece?.joints.find((joint) => joint.id === Number(jointId));
  if (!known) return null;
  let [joint, counted] = [known, known.checked_bolts];
  for (const { verdict, record } of recentOn(piece, "joint", known.id)) {
    // After a bad bolt the count starts again, and only the server knows whether fewer than all will do.
    if (verdict === "fail") [joint, counted] = [{ ...known, required: known.bolts }, []];
    else counted = [...new Set([...counted, ...record.readings.map(({ bolt }) => bolt)])];
  }
  const blank = { readings: joint.torque || joint.kind === "" ? sampleOf(joint, counted) : [], conditions: {} };
  const draft = await openDraft(`piece/${piece.id}/joint/${joint.id}`, piece, gettext("Joint: {item}", joint), blank);
  const form = new BoltCheck(joint, draft, counted);
  const content = () => ({
    type: "bolt-check",
    joint: joint.id,
    readings: draft.readings.filter(isRead),
    conditions: draft.conditions,
  });
  const notices = holdNotice(piece, joint.stage);
  return new Editor({ draft, content, notices, steps: () => form.steps(), outcome: () => form.outcome() }).node;
});

piecePanels.push({
  order: 40,
  draw: (piece) => connectionRows(gettext("Bolted joints"), piece, "joint", piece.joints),
});
