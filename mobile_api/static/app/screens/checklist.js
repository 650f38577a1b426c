// Fills in one checklist for one piece, an item at a time.
import { button, fill, h } from "../dom.js";
import { draftAt, openDraft } from "../drafts.js";
import { Editor } from "../parts/editor.js";
import { choiceField, labelled, numberField, textField } from "../parts/fields.js";
import { holdNotice } from "../parts/holds.js";
import { photoControls } from "../parts/photos.js";
import { sketch } from "../parts/sketches.js";
import { verdictBox } from "../parts/verdicts.js";
import { path, screen } from "../router.js";
import { enteredFacts, judgeLine, worst } from "../rules/verdicts.js";
import { allowed, answers, answerTitle, explain, hasRange } from "../rules/wording.js";
import { mayRecord, pieceOf, state } from "../state.js";
import { gettext } from "../words.js";
import { checklistById, checklistsOf, isAnswered, openPlaces, openRules, recentReadings, recentWork } from "../work.js";

const blankLine = (rule, design) => ({ rule, design, value: "", item: "", facts: {}, skip_reason: "", note: "" });

class Item {
  constructor(form, line) {
    Object.assign(this, form, { line, rule: form.terms.rules[line.rule] });
    this.facts = this.terms.rule_facts[this.rule.rulebook] ?? {};
    this.judged = judgeLine(this.terms, this.piece, this.checklist, line);
    const { verdict, breached } = this.judged;
    this.status = verdict === "pass" && breached ? "warning" : verdict;
    this.title = [this.rule.title, line.item].filter(Boolean).join(" · ");
    this.value = answerTitle(line.value);
  }

  verdict() {
    const { verdict, message, limit } = this.judged;
    // The range follows the facts as they are typed.
    fill(this.range, limit && this.rangeOf(limit));
    if (verdict === "")
      return verdictBox("", this.isOpen(this.line) ? "" : gettext("Answered in an earlier inspection."));
    if (verdict === "skipped") return verdictBox(verdict, this.line.skip_reason);
    return verdictBox(this.status, message ?? explain(this.judged, this.facts));
  }

  rangeOf(limit) {
    const text = allowed(limit, this.facts);
    if (limit.kind === "choice" && !limit.gap && !limit.never)
      return limit.provisional && h("small", gettext("Provisional limit"));
    const label = this.line.design.trim() ? gettext("Allowed deviation") : gettext("Allowed");
    const notes = [limit.provisional && gettext("Provisional limit"), limit.document];
    return [
      hasRange(limit) ? [h("span", label), h("b", text)] : h("span", text),
      h("small", notes.filter(Boolean).join(" · ")),
    ];
  }

  factField(name, needed) {
    const fact = this.facts[name];
    const known = this.piece.facts[name] ?? fact.default;
    const label = labelled(fact.title, fact.unit);
    if (fact.type === "number" || fact.type === "whole")
      return numberField(label, this.line.facts, name, { needed, placeholder: known });
    return choiceField(
      known ? `${label} (${answerTitle(known)})` : label,
      this.line.facts,
      name,
      answers(fact.choices),
    );
  }

  /** Facts that must be entered here, and those that may be. The piece's and the checklist's own are neither. */
  factNames() {
    const preset = new Set(this.terms.checklists.flatMap(({ facts }) => Object.keys(facts)));
    const isFixed = (name) =>
      name in this.checklist.facts ||
      (preset.has(name) && this.facts[name].default) ||
      (name in this.piece.facts && this.facts[name].of_member);
    const free = this.rule.facts.filter((name) => !isFixed(name));
    const needed = free.filter(
      (name) => this.rule.asks.includes(name) && !(name in this.piece.facts) && !this.facts[name].default,
    );
    return { needed, optional: free.filter((name) => !needed.includes(name)) };
  }

  valueFields(editor) {
    const { line, rule } = this;
    if (rule.kind === "choice") {
      const onward = () => editor.steps()[editor.draft.step].status === "pass" && editor.next();
      return h("div.answer", choiceField(gettext("Answer"), line, "value", answers(rule.choices), onward));
    }
    const drawn = this.checklist.items.find((item) => item.rule === line.rule).design;
    if (!drawn && !line.design) {
      const label = rule.kind === "signed" ? gettext("Deviation") : gettext("Measured");
      return numberField(labelled(rule.prefix ? `${label} (${rule.prefix})` : label, rule.unit), line, "value", {
        needed: true,
      });
    }
    const fixed = drawn in this.piece.facts && this.terms.facts[drawn].of_member;
    return [
      numberField(labelled(gettext("Drawn size"), rule.unit), line, "design", { readonly: fixed, needed: !fixed }),
      numberField(labelled(gettext("Measured size"), rule.unit), line, "value", { needed: true }),
      !fixed && h("p.hint.wide", gettext("With no drawn size, enter the deviation as the measured size.")),
    ];
  }

  skipFields(editor) {
    const reasons = [gettext("Does not apply to this piece"), gettext("Cannot be reached")].map((text) => [text, text]);
    return [
      choiceField(
        gettext("Why is it skipped?"),
        this.line,
        "skip_reason",
        reasons,
        (reason) => reason && editor.next(),
      ),
      textField(gettext("Another reason"), this.line, "skip_reason", { maxlength: 5000 }),
      h("p.hint.wide", gettext("A skipped item counts as answered. To do it later, leave it empty instead.")),
    ];
  }

  card(editor) {
    const { line, rule } = this;
    const { lines } = editor.draft;
    const { needed, optional } = this.factNames();
    const { camera, strip } = photoControls(editor.draft, line.rule);
    const toggleSkip = () => {
      if (line.value && !confirm(gettext("Erase the value and skip this item?"))) return;
      Object.assign(line, { skipping: !line.skipping, value: "", skip_reason: "" });
      editor.redraw();
    };
    const repeat = () => {
      const place = lines.indexOf(line) + 1;
      lines.splice(place, 0, { ...blankLine(line.rule, line.design), facts: { ...line.facts }, repeated: true });
      editor.redraw(place);
    };
    const more = h(
      "details",
      { open: Boolean(line.repeated || line.note || optional.some((name) => line.facts[name])) },
      h("summary", gettext("Place and note")),
      h(
        "div.fields",
        textField(gettext("Place"), line, "item"),
        textField(gettext("Note"), line, "note", { maxlength: 5000 }),
      ),
      h(
        "div.fields",
        optional.map((name) => this.factField(name, false)),
      ),
    );
    return [
      h("div.about", h("div", h("h2", this.title), h("p", rule.how), h("small", rule.source)), sketch(rule.sketch)),
      this.range,
      h(
        "div.fields",
        line.skipping
          ? this.skipFields(editor)
          : [needed.map((name) => this.factField(name, true)), this.valueFields(editor)],
      ),
      h(
        "div.actions",
        camera,
        button(line.skipping ? gettext("Measure it") : gettext("Skip"), toggleSkip),
        button(gettext("Another place"), repeat),
      ),
      strip,
      more,
      rule.note && h("p.hint", rule.note),
    ];
  }
}

function outcomeOf(items, { piece, checklist, open, earlier }) {
  const verdicts = items.map(({ judged }) => judged.verdict);
  const mistyped = items.find(({ status }) => status === "mistyped");
  if (mistyped) return { problem: `${mistyped.title}: ${mistyped.judged.message}` };
  if (!worst(verdicts)) return { problem: gettext("Nothing was measured, so there is nothing to record.") };
  const count = (wanted) => verdicts.filter((verdict) => verdict === wanted).length;
  const typed = items.filter(({ status }) => status).map(({ line }) => line);
  const left = [...open].filter((rule) => !isAnswered(piece, checklist, rule, [...earlier, ...typed])).length;
  const counts = {
    pass: count("pass"),
    fail: count("fail"),
    undecided: count("undecided"),
    skipped: count("skipped"),
    left,
  };
  const sentence = gettext(
    "Passed: {pass}. Failed: {fail}. Undecided: {undecided}. Skipped: {skipped}. Left: {left}.",
    counts,
  );
  return { verdict: left && worst(verdicts) === "pass" ? "incomplete" : worst(verdicts), sentence };
}

function readingsOf(lines) {
  const answered = lines.filter((line) => line.value.trim() || line.skip_reason.trim());
  return answered.map((line) => {
    const { rule, value, design, item, skip_reason, note } = line;
    return { rule, value, design, item, skip_reason, note, facts: enteredFacts(line) };
  });
}

/** A line for each drawn hole, and one for each place that was repaired: only a pass at that very place closes it. */
function linesOf(piece, checklist, { rule, design }) {
  const drawn = piece.places[rule] ?? [];
  const repaired = piece.repairs.filter((each) => each.stage === checklist.stage && each.rule === rule);
  const others = new Set(
    repaired.map(({ item }) => item).filter((item) => !drawn.some((place) => place.item === item)),
  );
  const places = [...drawn, ...[...others].map((item) => ({ item }))];
  return (places.length ? places : [{}]).map((place) => ({
    ...blankLine(rule, place.design || (piece.facts[design] ?? "")),
    ...{ item: place.item ?? "", facts: { ...place.facts } },
  }));
}

async function checklistScreen({ id, key }) {
  const [piece, address] = [await pieceOf(id), path("piece", id, "checklist", key)];
  // Work that was begun on one version of a checklist is finished on it.
  const checklist =
    piece && (checklistById(draftAt(address)?.checklist) ?? checklistsOf(piece.kind).find((each) => each.key === key));
  if (!checklist || !mayRecord()) return null;
  const open = new Set(openRules(piece, checklist, recentWork().get(piece.id)));
  const lines = checklist.items.flatMap((item) => linesOf(piece, checklist, item));
  const earlier = recentReadings(checklist, recentWork().get(piece.id));
  const isOpen = ({ rule, item }) => {
    const left = openPlaces(piece, checklist, rule, earlier);
    const repaired = piece.repairs.some((each) => each.rule === rule && each.item === item);
    return open.has(rule) && (!left.length || left.includes(item) || repaired);
  };
  const step = Math.max(0, lines.findIndex(isOpen));
  const draft = await openDraft(address, piece, checklist.title, { checklist: checklist.id, lines, step });
  const form = { terms: state.terms, piece, checklist, open, earlier, isOpen, range: h("div.range") };
  const steps = () => draft.lines.map((line) => new Item(form, line));
  const content = () => ({ type: "inspection", checklist: checklist.id, readings: readingsOf(draft.lines) });
  const notices = holdNotice(piece, checklist.stage);
  return new Editor({ draft, steps, content, notices, outcome: () => outcomeOf(steps(), form) }).node;
}

screen("piece/:id/checklist/:key", checklistScreen);
