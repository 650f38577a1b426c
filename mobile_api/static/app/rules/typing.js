// Reads what was typed, and refuses what the server would refuse, while the inspector still stands at the piece.
import { gettext } from "../words.js";
import { compare, decimal, fraction, isWhole, ZERO } from "./fractions.js";

export class Mistyped extends Error {}

const NUMBER = /^[-+]?([0-9]{1,15}|[0-9]{1,3}( [0-9]{3}){1,4})?([.,][0-9]{1,20})?$/;
const AMBIGUOUS = /^[-+]?[1-9][0-9]{0,2},[0-9]{3}$/;

export function readNumber(text, { whole = false, sign = "any", maximum = null } = {}) {
  const typed = text
    .replace(/[\u2212\u2013\u2011]/g, "-")
    .replace(/[\u00a0\u202f\u2009]/g, " ")
    .trim();
  if (AMBIGUOUS.test(typed)) {
    const meanings = { text, small: typed.replace(",", "."), large: typed.replace(",", "") };
    throw new Mistyped(gettext("“{text}” may mean {small} or {large}. Write one of those.", meanings));
  }
  if (!NUMBER.test(typed) || !/[0-9]/.test(typed)) throw new Mistyped(gettext("“{text}” is not a number.", { text }));
  const number = fraction(typed.replace(/[ +]/g, "").replace(",", "."));
  const side = compare(number, ZERO);
  if (whole && !isWhole(number)) throw new Mistyped(gettext("{text} is not a whole number.", { text }));
  if (sign === "positive" && side <= 0) throw new Mistyped(gettext("{text} must be more than zero.", { text }));
  if (sign === "not-negative" && side < 0) throw new Mistyped(gettext("{text} cannot be negative.", { text }));
  if (maximum !== null && compare(number, fraction(maximum)) > 0) {
    throw new Mistyped(gettext("{text} cannot be more than {most}.", { text, most: decimal(fraction(maximum), 6) }));
  }
  return number;
}

function readChoice(text, choices) {
  if (choices.includes(text)) return text;
  throw new Mistyped(gettext("“{text}” is not one of: {choices}.", { text, choices: choices.join(", ") }));
}

/** A grade gives its class, by the server's table; null while the project has not mapped it. */
export function readFact(fact, text, steelClasses) {
  if (fact.type === "choice") return readChoice(text, fact.choices);
  if (fact.type === "grade")
    return Object.hasOwn(steelClasses, text) && steelClasses[text] ? fraction(steelClasses[text]) : null;
  return readNumber(text, { ...fact, whole: fact.type === "whole" });
}

export function readValue(rule, text) {
  if (rule.kind === "choice") return readChoice(text, rule.choices);
  const prefixed = rule.prefix && text.toUpperCase().startsWith(rule.prefix.toUpperCase());
  const sign = rule.may_be_negative ? "any" : "not-negative";
  return readNumber(prefixed ? text.slice(rule.prefix.length) : text, { ...rule, sign });
}

/** The message of the first thing that `read` finds mistyped, or "". */
export function mistake(read) {
  try {
    read();
    return "";
  } catch (error) {
    if (error instanceof Mistyped) return error.message;
    throw error;
  }
}
