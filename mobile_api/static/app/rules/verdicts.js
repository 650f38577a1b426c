// The tablet's verdict, given at once. The server judges again, and its verdict is the one of record.
import { abs, compare, fraction, subtract } from "./fractions.js";
import { resolve } from "./limits.js";
import { mistake, readNumber, readValue } from "./typing.js";

const ON_BREACH = { limit: "fail", advisory: "pass", trigger: "undecided" };

function isOutside({ lower, upper, lower_strict, upper_strict }, number) {
  if (upper !== null && compare(number, fraction(upper)) >= (upper_strict ? 0 : 1)) return true;
  return lower !== null && compare(number, fraction(lower)) <= (lower_strict ? 0 : -1);
}

/** `value` is a fraction or a choice; with `design`, their difference is judged. */
export function judge(limit, value, design = null) {
  const deviation = typeof value === "string" ? null : design ? subtract(value, design) : value;
  const outside = deviation
    ? isOutside(limit, limit.kind === "size" ? abs(deviation) : deviation)
    : limit.accepted.length > 0 && !limit.accepted.includes(value);
  const breached = outside || Boolean(limit.never);
  const verdict = breached ? ON_BREACH[limit.severity] : limit.gap || limit.must_confirm ? "undecided" : "pass";
  return { verdict, breached, deviation, limit };
}

export const enteredFacts = (line) => Object.fromEntries(Object.entries(line.facts).filter(([, text]) => text.trim()));

/** The server's own limit where it has sent one and no fact is entered; otherwise by the rule's formulas. */
function limitOf(terms, piece, checklist, line) {
  const entered = enteredFacts(line);
  const fresh = checklist.current && piece.edition === terms.edition && !Object.keys(entered).length;
  const rule = terms.rules[line.rule];
  const facts = { ...piece.facts, ...checklist.facts, ...entered };
  const classes = { ...terms.steel_classes, ...piece.steel_classes };
  return (
    (fresh && piece.limits[checklist.key]?.[line.rule]) ||
    resolve(rule, terms.rule_facts[rule.rulebook], facts, classes)
  );
}

/** One line of a checklist. Its verdict may also be "skipped", "mistyped" or, while it is empty, "". */
export function judgeLine(terms, piece, checklist, line) {
  let result = { verdict: line.skip_reason.trim() ? "skipped" : "" };
  const message = mistake(() => {
    result.limit = limitOf(terms, piece, checklist, line);
    const design = line.design.trim() ? readNumber(line.design) : null;
    if (line.value.trim()) result = judge(result.limit, readValue(terms.rules[line.rule], line.value.trim()), design);
  });
  return message ? { ...result, verdict: "mistyped", message } : result;
}

export const worst = (verdicts) => ["fail", "undecided", "pass", "skipped"].find((each) => verdicts.includes(each));
