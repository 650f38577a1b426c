"""Puts limits and verdicts into words, in the reader's language, from the snapshot alone."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

from tolerances.engine.limits import Limit
from tolerances.engine.numbers import LIMIT_PLACES, places_of, rounded, show
from tolerances.words import gettext as _
from tolerances.words import gettext_noop, language

if TYPE_CHECKING:
    from tolerances.engine.verdicts import Judgement

VERDICTS = {"pass": gettext_noop("Pass"), "fail": gettext_noop("Fail"), "undecided": gettext_noop("Undecided")}
CONFIDENCES = {
    "clear": gettext_noop("clear"),
    "reconstructed": gettext_noop("reconstructed from a damaged scan"),
    "recalled": gettext_noop("recalled, not checked against a print"),
    "secondary": gettext_noop("from secondary sources"),
    "single-source": gettext_noop("from a single secondary source"),
    "illegible": gettext_noop("illegible: the project supplies it"),
    "missing": gettext_noop("in another document: the project supplies it"),
    "project": gettext_noop("the project supplies it"),
}
# Words of clauses, units and answers that the catalogue translates one by one.
_WORDS = frozenset(
    (
        *(gettext_noop("table"), gettext_noop("tables"), gettext_noop("item"), gettext_noop("items")),
        *(gettext_noop("note"), gettext_noop("annex"), gettext_noop("formula"), gettext_noop("figure")),
        *(gettext_noop("mm"), gettext_noop("m"), gettext_noop("µm"), gettext_noop("cm"), gettext_noop("N")),
        *(gettext_noop("kN"), gettext_noop("MPa"), gettext_noop("kPa"), gettext_noop("J"), gettext_noop("kg")),
        *(gettext_noop("h"), gettext_noop("min"), gettext_noop("days"), gettext_noop("yes"), gettext_noop("no")),
        *(gettext_noop("formulas"), gettext_noop("years"), gettext_noop("Pa")),
    )
)


def local(text: str) -> str:
    """A clause, a unit or a yes/no answer in the reader's language."""
    return _local(text, language())


@lru_cache(maxsize=2000)
def _local(text: str, _language: str) -> str:
    return re.sub(r"[A-Za-zµ]+", lambda word: _(word[0]) if word[0] in _WORDS else word[0], text)


def shown_bounds(limit: Limit, places: int = LIMIT_PLACES) -> tuple[Decimal | None, Decimal | None]:
    """The bounds, rounded so that a reading of that many places compares with them as with the exact ones."""
    lower = None if limit.lower is None else rounded(limit.lower, up=not limit.lower_strict, places=places)
    upper = None if limit.upper is None else rounded(limit.upper, up=limit.upper_strict, places=places)
    return lower, upper


def _with_unit(text: str, limit: Limit) -> str:
    return f"{text} {local(limit.unit)}" if limit.unit else text


def allowed(limit: Limit, places: int = LIMIT_PLACES) -> str:
    """What passes, in a few words: `±3 mm`, `≤ 15 mm`, `yes`."""
    if limit.never:
        return _("not allowed")
    if limit.gap:
        return gap_reason(limit)
    if limit.kind == "choice":
        return ", ".join(map(local, limit.accepted))
    lower, upper = shown_bounds(limit, places)
    if lower is not None and upper is not None and not (limit.lower_strict or limit.upper_strict):
        if upper > 0 and lower == -upper:
            return _with_unit(f"±{show(upper)}", limit)
        plus = "+" if limit.kind == "signed" and upper > 0 else ""
        return _with_unit(_("{lower} to {upper}").format(lower=show(lower), upper=plus + show(upper)), limit)
    sides = [] if lower is None else [f"{'>' if limit.lower_strict else '≥'} {show(lower)}"]
    sides += [] if upper is None else [f"{'<' if limit.upper_strict else '≤'} {show(upper)}"]
    return _with_unit(", ".join(sides), limit)


def gap_reason(limit: Limit) -> str:
    """Why there is no limit, and what would settle it."""
    match limit.gap:
        case "needs-facts":
            return _("the limit needs {facts}").format(facts=", ".join(limit.missing))
        case "unmapped-grade":
            return _("the project must map the grade {grade} to a steel class").format(grade=limit.gap_note)
        case "outside-table":
            cause = _("{facts} is outside the table").format(facts=facts_of(limit))
        case _ if limit.gap_note:
            cause = str(limit.gap_note).rstrip(".")
        case _ if limit.confidence == "illegible":
            cause = _("the standard's limit is illegible")
        case _ if limit.confidence == "missing":
            cause = _("the limit is in another document")
        case _:
            cause = _("the standard gives no limit")
    return _("{cause}: the project must set a limit").format(cause=cause)


def source(limit: Limit) -> str:
    """The clause, or the project's document that replaces it."""
    clause = f"{limit.standard}, {local(limit.clause)}"
    if limit.document:
        return _("the project's limit under {document}, in place of {clause}").format(
            document=limit.document, clause=clause
        )
    return clause


def facts_of(limit: Limit) -> str:
    return ", ".join(f"{symbol} = {value}" for _name, symbol, value in limit.facts)


def _comparison(judgement: "Judgement", deviation: Decimal) -> str:
    limit = judgement.limit
    places = max(LIMIT_PLACES, places_of(deviation))
    lower, upper = shown_bounds(limit, places)
    number = deviation.copy_abs() if limit.kind == "size" else deviation
    text = show(deviation) if number == deviation else f"|{show(deviation)}|"
    if isinstance(judgement.value, Decimal) and judgement.design is not None:
        design = show(judgement.design) if judgement.design >= 0 else f"({show(judgement.design)})"
        text = f"{show(judgement.value)} - {design} = {text}"
    text = _with_unit(text, limit)
    if lower is not None and upper is not None and not judgement.breached:
        formulas = " … ".join(filter(None, (limit.lower_formula, limit.upper_formula)))
        text = _("{value} is within {range}").format(value=text, range=allowed(limit, places))
        return f"{text} ({formulas})" if formulas else text
    if upper is not None and (lower is None or number >= upper):
        signs = ("<", "≥") if limit.upper_strict else ("≤", ">")
        bound, exact, formula = upper, limit.upper, limit.upper_formula
    else:
        assert lower is not None
        signs = (">", "≤") if limit.lower_strict else ("≥", "<")
        bound, exact, formula = lower, limit.lower, limit.lower_formula
    working = f"{formula} {'=' if bound == exact else '≈'} " if formula else ""
    return f"{text} {signs[judgement.breached]} {working}{_with_unit(show(bound), limit)}"


def _uncertain(judgement: "Judgement") -> str:
    assert judgement.deviation is not None and judgement.uncertainty
    return _with_unit(f"{show(judgement.deviation)} ± {show(judgement.uncertainty)}", judgement.limit)


def finding(judgement: "Judgement") -> str:
    """The comparison, or why there is none."""
    limit, value = judgement.limit, judgement.value
    if value is None:
        return _("not measured: enter a value")
    if limit.never:
        return str(limit.never).rstrip(".")
    if limit.gap and not judgement.breached:
        return gap_reason(limit)
    if judgement.straddles:
        return _("{value} may lie on either side of the limit, {range}: measure it with a finer instrument").format(
            value=_uncertain(judgement), range=allowed(limit)
        )
    if judgement.deviation is None:
        text = _("answered “{answer}”; accepted: {accepted}").format(
            answer=local(str(value)), accepted=", ".join(map(local, limit.accepted))
        )
    else:
        text = _comparison(judgement, judgement.deviation)
    if limit.facts:
        text = _("{comparison} for {facts}").format(comparison=text, facts=facts_of(limit))
    if judgement.uncertainty:
        text = _("{comparison}, measured to ±{uncertainty}").format(
            comparison=text, uncertainty=_with_unit(show(judgement.uncertainty), limit)
        )
    if judgement.warning:
        return _("warning, the limit is advisory: {comparison}").format(comparison=text)
    if judgement.verdict != "undecided":
        return text
    if judgement.breached:
        return _("{comparison}: a design assumption is broken, so a re-check must decide").format(comparison=text)
    return _("{comparison}, but a QA manager must confirm this single-source limit").format(comparison=text)


def explain(judgement: "Judgement") -> str:
    """`18 mm > min(H / 1000, 35) = 16 mm for H = 16000; DBN V.2.6-163:2010, table 3.5.1, item 3`."""
    return f"{finding(judgement)}; {source(judgement.limit)}"
