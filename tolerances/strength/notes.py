"""A calculation note: a re-check as a snapshot that can be stored, and the tables that show it in any language."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from tolerances.engine.verdicts import GRAVITY
from tolerances.engine.wording import VERDICTS, local
from tolerances.strength.assessment import Design, assess, capacity_curve
from tolerances.strength.calculation import Calculation, Source, Step
from tolerances.strength.defects import Finding
from tolerances.strength.formulas import figure, symbol_text, utilisation_text
from tolerances.strength.inputs import Input
from tolerances.strength.messages import Message
from tolerances.strength.working import basis_text, result_text, substituted, symbolic
from tolerances.words import gettext as _

Part = dict[str, Any]


def _finite(number: Any) -> Any:
    return None if isinstance(number, float) and not math.isfinite(number) else number


def _messages(messages: Sequence[Message]) -> list[list[Any]]:
    return [
        [text, {name: "∞" if value == math.inf else value for name, value in figures.items()}]
        for text, figures in messages
    ]


def _calculation(calc: Calculation) -> dict[str, Any]:
    governing = calc.governing if not calc.failures else None
    return {
        "verdict": calc.verdict,
        "largest": _finite(calc.largest),
        "governing": governing and governing.title,
        "steps": [[*step[:-1], list(step.source)] for step in calc.steps],
        "reasons": _messages(calc.failures + calc.doubts),
        "warnings": _messages(calc.warnings),
        "needed": calc.needed,
    }


def _input(entry: Input, drawn: Any, built: Any) -> dict[str, Any]:
    choices = {value: entry.choices[value] for value in (drawn, built) if entry.choices and value in entry.choices}
    columns = [column.name for column in entry.columns]
    described = {
        "title": entry.title,
        "unit": entry.unit,
        "symbol": entry.symbol,
        "choices": choices,
        "columns": columns,
    }
    return described | {"drawn": drawn, "built": built}


def record(
    design: Design, findings: Sequence[Finding], labels: Sequence[str], warnings: Sequence[Message] = ()
) -> Part:
    """Runs the re-check. `labels` name the findings; `warnings` come from outside the calculation."""
    check, result = design.check, assess(design, findings)
    result.built.warnings += warnings
    drawn = dict(design.loadings())[result.combination]
    drawn = {
        entry.name: drawn.get(entry.name, entry.default) for entry in check.inputs if entry.applies(result.drawn.values)
    }
    built = drawn | result.changes
    shown = []
    for index, finding in enumerate(findings):
        defect = check.defect_for(finding.rule)
        curve = capacity_curve(design, findings, index) if result.alternatives and not result.built.needed else None
        model = defect.title if defect else ""
        shown.append({"label": labels[index], "model": model, "unit": finding.unit, "curve": curve and curve._asdict()})
    return {
        "check": check.id,
        "title": check.title,
        "standard": check.standard,
        "verdict": result.built.verdict,
        "combination": result.combination,
        "combinations": [[name, verdict, _finite(largest)] for name, verdict, largest in result.combinations],
        "alternatives": result.alternatives,
        "uncertainty_mm": design.uncertainty_mm,
        "inputs": [
            _input(check.by_name[name], drawn.get(name), built[name]) for name in built if built[name] is not None
        ],
        "findings": shown,
        "drawn": _calculation(result.drawn),
        "built": _calculation(result.built),
    }


def worst(parts: Sequence[Part]) -> Part:
    return max(parts, key=lambda part: (GRAVITY[part["verdict"]], part["built"]["largest"] or math.inf))


def sentence(stored: Sequence[Any]) -> str:
    return str(Message(*stored))


def verdict_text(verdict: str) -> str:
    return _(VERDICTS[verdict])


def conclusion(part: Part) -> list[str]:
    built, lines = part["built"], []
    if built["governing"]:
        text = _("Utilisation {built} as built, against {drawn} as drawn. The governing check: {check}.")
        figures = {side: utilisation_text(part[side]["largest"]) for side in ("drawn", "built")}
        lines.append(text.format(check=_(built["governing"]), **figures))
    lines += map(sentence, built["reasons"])
    if part["combination"]:
        lines.append(_("The governing load combination: {name}.").format(name=part["combination"]))
    if part["alternatives"] > 1:
        text = _("The findings do not say exactly where they are. Of {count} possibilities, the worst is shown.")
        lines.append(text.format(count=part["alternatives"]))
    if part["uncertainty_mm"]:
        text = _("A measurement uncertainty of {size} mm is added on the unfavourable side.")
        lines.append(text.format(size=figure(part["uncertainty_mm"])))
    return lines


def carried_text(finding: dict[str, Any]) -> str:
    curve, unit = finding["curve"], local(finding["unit"])
    if curve["carried"] is not None:
        return _("The piece could carry {size}.").format(size=f"{figure(curve['carried'], 6)} {unit}".strip())
    return (
        _("The check passes over the whole range shown.")
        if curve["carries_all"]
        else _("The check passes nowhere in the range shown.")
    )


class Table(NamedTuple):
    title: str
    columns: list[str]
    rows: list[list[str]]
    marked: set[int]  # rows to look at first


def _value(value: Any, entry: dict[str, Any]) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, list):
        return "; ".join(_value(each, entry) for each in value)
    if isinstance(value, dict):
        return f"({' / '.join(_value(value[name], entry) for name in entry['columns'] if name in value)})"
    if isinstance(value, str):
        return _(entry["choices"][value]) if value in entry["choices"] else value
    return figure(value, 6) if value is not None else "—"


def _inputs(part: Part) -> Table:
    rows = [
        [
            _(each["title"]),
            symbol_text(each["symbol"]),
            _value(each["drawn"], each),
            _value(each["built"], each),
            local(each["unit"]),
        ]
        for each in part["inputs"]
    ]
    changed = {index for index, row in enumerate(rows) if row[2] != row[3]}
    return Table(_("Inputs"), [_("Input"), _("Symbol"), _("As drawn"), _("As built"), _("Unit")], rows, changed)


def _steps(calculation: dict[str, Any]) -> Iterator[tuple[tuple[str, str, int], Step]]:
    """Each with a key that finds its counterpart in the other run."""
    seen: Counter[tuple[str, str]] = Counter()
    for *fields, source in calculation["steps"]:
        step = Step._make([*fields, Source(*source)])
        seen[step.kind, step.symbol] += 1
        yield (step.kind, step.symbol, seen[step.kind, step.symbol]), step


def tables(part: Part) -> list[Table]:
    drawn, built = dict(_steps(part["drawn"])), dict(_steps(part["built"]))
    if not part["alternatives"]:
        drawn = {}

    def both(key: tuple[str, str, int]) -> list[str]:
        return [result_text(run[key]) if key in run else "—" for run in (drawn, built)]

    checks = [(key, step) for key, step in (drawn | built).items() if step.kind != "value"]
    checks.sort(key=lambda entry: entry[1].kind == "ratio")
    governing = {index for index, (key, step) in enumerate(checks) if step.title == part["built"]["governing"]}
    summary = [[_(step.title), local(step.source.clause), *both(key)] for key, step in checks]
    working = [
        [
            _(step.title),
            "\n= ".join(filter(None, [symbolic(step), substituted(step)])),
            *both(key),
            "\n".join(filter(None, [local(step.source.clause), basis_text(step.source.basis)])),
        ]
        for key, step in built.items()
    ]
    loads = [
        [name, verdict_text(verdict), utilisation_text(largest)] for name, verdict, largest in part["combinations"]
    ]
    found = [
        Table(_("Checks"), [_("Check"), _("Clause"), _("As drawn"), _("As built")], summary, governing),
        Table(
            _("Load combinations"),
            [_("Combination"), _("Verdict"), _("As built")],
            loads if len(loads) > 1 else [],
            {index for index, row in enumerate(loads) if row[0] == part["combination"]},
        ),
        _inputs(part),
        Table(
            _("Working"),
            [_("Step"), _("Formula, with the numbers as built"), _("As drawn"), _("As built"), _("Clause and basis")],
            working,
            {index for index, step in enumerate(built.values()) if step.kind == "utilisation"},
        ),
    ]
    return [table for table in found if table.rows]


def caveat() -> str:
    return _(
        "Each step is the standard's, reconstructed from a damaged scan of it, or engineering practice. The "
        "transcription is model-made. This note supports an engineer's decision and does not replace it."
    )
