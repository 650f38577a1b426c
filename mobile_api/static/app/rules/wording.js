import { gettext, localNumber } from "../words.js";
import { decimal, fraction } from "./fractions.js";

const LIMIT_PLACES = 3;
const withUnit = (text, limit) => `${text} ${limit.unit}`.trim();
const shown = (digits) => localNumber(digits).replace("-", "−");
export const answerTitle = (choice) => ({ yes: gettext("Yes"), no: gettext("No") })[choice] ?? choice;
export const answers = (choices) => choices.map((choice) => [choice, answerTitle(choice)]);

function gapReason(limit, facts) {
  if (limit.gap === "needs-facts") {
    const titles = limit.missing.map((name) => facts[name]?.title ?? name);
    return gettext("The limit needs: {facts}.", { facts: titles.join("; ") });
  }
  if (limit.gap === "unmapped-grade") {
    return gettext("The project must map the grade {grade} to a steel class.", { grade: limit.gap_note });
  }
  const cause = limit.gap === "outside-table" ? gettext("This case is outside the standard's table.") : limit.gap_note;
  return `${cause} ${gettext("The project must set a limit.")}`.trim();
}

export const hasRange = (limit) => Boolean(limit.never) || !limit.gap;

/** What passes. Bounds are rounded so that a reading of so many places compares with them as with the exact ones. */
export function allowed(limit, facts, places = LIMIT_PLACES) {
  if (limit.never) return gettext("Not allowed");
  if (limit.gap) return gapReason(limit, facts);
  if (limit.kind === "choice") return limit.accepted.map(answerTitle).join(", ");
  const lower = limit.lower && decimal(fraction(limit.lower), places, !limit.lower_strict);
  const upper = limit.upper && decimal(fraction(limit.upper), places, limit.upper_strict);
  if (lower && upper && !limit.lower_strict && !limit.upper_strict) {
    if (lower === `-${upper}`) return withUnit(`±${shown(upper)}`, limit);
    const plus = limit.kind === "signed" && Number(upper) > 0 ? "+" : "";
    return withUnit(gettext("{lower} to {upper}", { lower: shown(lower), upper: plus + shown(upper) }), limit);
  }
  const sides = [
    lower && `${limit.lower_strict ? ">" : "≥"} ${shown(lower)}`,
    upper && `${limit.upper_strict ? "<" : "≤"} ${shown(upper)}`,
  ];
  return withUnit(sides.filter(Boolean).join(", "), limit);
}

/** A sentence under the verdict. */
export function explain({ verdict, breached, deviation, limit }, facts) {
  if (limit.never) return limit.never;
  if (limit.gap && !breached) return gapReason(limit, facts);
  if (breached && verdict === "pass") return gettext("Outside an advisory limit.");
  if (breached && verdict === "undecided") return gettext("A design assumption is broken, so a re-check must decide.");
  if (verdict === "undecided") return gettext("A QA manager must confirm this single-source limit.");
  if (!deviation) return breached ? gettext("Accepted: {answers}", { answers: allowed(limit, facts) }) : "";
  const digits = decimal(deviation, 20);
  const places = Math.max(LIMIT_PLACES, digits.split(".")[1]?.length ?? 0);
  const figures = { value: withUnit(shown(digits), limit), range: allowed(limit, facts, places) };
  if (verdict === "pass") return gettext("{value}; allowed {range}", figures);
  return gettext("{value}, but allowed {range}", figures);
}
