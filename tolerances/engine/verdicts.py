"""Compares one reading with its limit."""

from decimal import Decimal
from typing import Literal, NamedTuple

from tolerances.engine.facts import read_choice
from tolerances.engine.limits import Limit
from tolerances.engine.numbers import EXACT, read_number
from tolerances.engine.rules import Rule
from tolerances.engine.spelling import match_key
from tolerances.engine.wording import explain
from tolerances.errors import Refused
from tolerances.words import gettext as _

Verdict = Literal["pass", "fail", "undecided"]
# Of several verdicts on one thing, the gravest stands.
GRAVITY = {"pass": 0, "undecided": 1, "fail": 2}
Value = Decimal | str


class Judgement(NamedTuple):
    verdict: Verdict
    limit: Limit
    value: Value | None
    design: Decimal | None = None
    # What was compared: the value, less the design where there is one.
    deviation: Decimal | None = None
    # The limit was broken, although an advisory rule still passes and a trigger is undecided.
    breached: bool = False
    # Of the value, either way, where the method states one.
    uncertainty: Decimal | None = None

    @property
    def straddles(self) -> bool:
        return _straddles(self.limit, self.deviation, self.uncertainty)

    @property
    def provisional(self) -> bool:
        return self.limit.provisional

    @property
    def warning(self) -> bool:
        return self.breached and self.verdict == "pass"

    @property
    def reason(self) -> str:
        return explain(self)


def read_value(rule: Rule, text: str | None) -> Value | None:
    """What was typed, as a number or a choice; None where nothing was measured."""
    if not text or text.isspace():
        return None
    try:
        return read_choice(text, rule.choices) if rule.kind == "choice" else _measured(rule, text)
    except Refused as refusal:
        raise refusal.in_column("value") from None


def _measured(rule: Rule, text: str) -> Decimal:
    if rule.prefix and match_key(text).startswith(prefix := match_key(rule.prefix)):
        text = text.strip()[len(prefix) :]
    number = read_number(text)
    if number < 0 and not rule.may_be_negative:
        raise Refused(_("{text} cannot be negative.").format(text=text))
    if rule.whole and number != number.to_integral_value():
        raise Refused(_("{text} is not a whole number.").format(text=text))
    if rule.maximum is not None and number > rule.maximum:
        raise Refused(_("{text} cannot be more than {most:g}.").format(text=text, most=float(rule.maximum)))
    return number


def read_design(rule: Rule, text: str | None) -> Decimal | None:
    if not text or text.isspace():
        return None
    if rule.kind != "signed":
        raise Refused(
            _("{rule} takes no design value: enter what was measured as the value.").format(rule=rule.id),
            column="design",
        )
    try:
        return read_number(text)
    except Refused as refusal:
        raise refusal.in_column("design") from None


def compare(
    limit: Limit, value: Value | None, design: Decimal | None = None, uncertainty: Decimal | None = None
) -> Judgement:
    if value is None:
        return Judgement("undecided", limit, None, design)
    if isinstance(value, str):
        deviation = None
        breached = bool(limit.accepted) and value not in limit.accepted
    else:
        deviation = value if design is None else EXACT.subtract(value, design)
        breached = _outside(limit, deviation.copy_abs() if limit.kind == "size" else deviation)
    verdict: Verdict
    if uncertainty and _straddles(limit, deviation, uncertainty):
        breached, verdict = False, "undecided"
    elif breached or limit.never.en:
        breached = True
        verdict = _VERDICT_ON_BREACH[limit.severity]
    elif limit.gap or (limit.provisional and limit.confidence == "single-source"):
        verdict = "undecided"
    else:
        verdict = "pass"
    return Judgement(verdict, limit, value, design, deviation, breached, uncertainty)


_VERDICT_ON_BREACH: dict[str, Verdict] = {"limit": "fail", "advisory": "pass", "trigger": "undecided"}


def _straddles(limit: Limit, deviation: Decimal | None, uncertainty: Decimal | None) -> bool:
    """Whether the true value could lie on either side of a limit that decides."""
    if not uncertainty or deviation is None or limit.never.en or limit.severity == "advisory":
        return False
    number = deviation.copy_abs() if limit.kind == "size" else deviation
    low, high = EXACT.subtract(number, uncertainty), EXACT.add(number, uncertainty)
    if limit.kind == "size":
        low = max(low, Decimal(0))
    lower, upper = limit.bounds
    spans_both = lower is not None and upper is not None and low < lower and high > upper
    return spans_both or _outside(limit, low) != _outside(limit, high)


def _outside(limit: Limit, number: Decimal) -> bool:
    lower, upper = limit.bounds
    if upper is not None and (number >= upper if limit.upper_strict else number > upper):
        return True
    return lower is not None and (number <= lower if limit.lower_strict else number < lower)
