"""Re-checks a design with all its findings together, under every load combination; the worst case governs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from tolerances.engine.verdicts import Verdict
from tolerances.errors import Refused
from tolerances.strength.calculation import Calculation
from tolerances.strength.checks import Check
from tolerances.strength.defects import MAX_ALTERNATIVES, Finding
from tolerances.strength.inputs import Values, with_defaults
from tolerances.strength.messages import Missing, OutsideRules
from tolerances.words import gettext_noop as N_

_PLOT_POINTS = 24
_HALVINGS = 12
_FOLLOWED = 3


@dataclass(frozen=True)
class Design:
    check: Check
    values: Values  # read by the check, without the forces
    combinations: Mapping[str, Values]  # forces by the combination's name, with compression positive
    uncertainty_mm: float = 0  # of a measurement, added on the unfavourable side
    future_loss_mm: float = 0  # to corrosion

    def loadings(self) -> Iterator[tuple[str, dict[str, Any]]]:
        for name, forces in (self.combinations or {"": {}}).items():
            values = {**self.values, **forces}
            if self.check.tension_positive and "n_kn" in forces:
                values["n_kn"] = -forces["n_kn"]
            yield name, values


class Assessment(NamedTuple):
    combination: str  # the governing one
    changes: dict[str, Any]  # the inputs as built, where they differ
    drawn: Calculation
    built: Calculation
    # The worst result of each combination: its name, verdict and utilisation.
    combinations: list[tuple[str, Verdict, float | None]]
    alternatives: int  # how many ways of placing the findings were tried


def _as_modelled(design: Design, finding: Finding, drawn: Values) -> Finding:
    value = finding.value
    if value is not None and finding.unit == "mm" and design.uncertainty_mm:
        value += finding.direction * design.uncertainty_mm
    return replace(finding, value=value, drawn=drawn, facts={**finding.facts, "future_loss_mm": design.future_loss_mm})


def _alternatives(design: Design, findings: Sequence[Finding]) -> list[dict[str, Any]]:
    """Every way in which the findings may change the inputs."""
    check = design.check
    drawn = with_defaults(check.inputs, design.values)
    found: list[dict[str, Any]] = [{}]
    for finding in findings:
        defect = check.defect_for(finding.rule)
        if defect is None:
            raise OutsideRules(N_("This check has no model for: {names}."), names=finding.rule)
        finding = _as_modelled(design, finding, drawn)
        extended = (sofar | change for sofar in found for change in defect.model(finding, drawn | sofar))
        found = list({repr(sorted(changes.items())): changes for changes in extended}.values())
        if not 0 < len(found) <= MAX_ALTERNATIVES:
            raise OutsideRules(N_("The findings leave too much open: say in which plane or plate each one is."))
    try:
        return [check.read(changes) for changes in found]
    except Refused:
        raise OutsideRules(N_("The deviation leaves nothing of a size that the check needs.")) from None


def assess(design: Design, findings: Sequence[Finding]) -> Assessment:
    check = design.check
    drawn = {name: (values, check.run(values)) for name, values in design.loadings()}
    try:
        alternatives = _alternatives(design, findings)
    except (OutsideRules, Missing, KeyError) as obstacle:
        name, (values, as_drawn) = max(drawn.items(), key=lambda entry: entry[1][1].severity)
        built = check.run(values)
        built.steps.clear()
        built.failures.clear()
        # A model that lacks an input says less than the check does, which lists all that it lacks.
        if not built.stopped:
            if isinstance(obstacle, OutsideRules):
                built.stop(obstacle.message)
            else:
                built.stop_for(obstacle.args, check.by_name)
        return Assessment(name, {}, as_drawn, built, [], 0)
    runs = [
        (name, changes, check.run_built(values, changes))
        for name, (values, _as_drawn) in drawn.items()
        for changes in alternatives
    ]
    name, changes, built = max(runs, key=lambda run: run[2].severity)
    worst: dict[str, Calculation] = {}
    for combination, _changes, calc in runs:
        worst[combination] = max(worst.get(combination, calc), calc, key=lambda calc: calc.severity)
    # A warning from another combination needs its answer too.
    for calc in worst.values():
        built.warnings += [new for new in calc.warnings if all(new.text != known.text for known in built.warnings)]
    summary = [(combination, calc.verdict, calc.largest) for combination, calc in worst.items()]
    return Assessment(name, changes, drawn[name][1], built, summary, len(alternatives))


class Curve(NamedTuple):
    """Utilisation against one deviation, with the other findings as they are."""

    points: list[tuple[float, float | None]]
    measured: float
    tolerance: float | None
    # The worst deviation that still passes; None if none does, or if all that were tried do (`carries_all`).
    carried: float | None
    carries_all: bool


def _range(finding: Finding, tolerance: float | None) -> tuple[float, float, bool]:
    """The best deviation, a first guess at the worst, and whether it can be worse still."""
    measured, direction = finding.deviation, finding.direction
    if direction < 0 <= measured:
        return max(tolerance or 0, measured * 1.25) or 1, 0, False
    if direction > 0 >= measured:
        return measured - max(abs(measured), 1), measured + max(abs(measured), 1), True
    return 0, 1.5 * measured, True


def capacity_curve(design: Design, findings: Sequence[Finding], index: int) -> Curve | None:
    """Of many combinations it follows the worst few, and adds any that turns out to matter at the largest deviation."""
    if len(design.combinations) <= _FOLLOWED:
        return _curve(design, findings, index)
    ranked = sorted(assess(design, findings).combinations, key=lambda each: (each[1] == "pass", -(each[2] or 0)))
    names = {name for name, _verdict, _largest in ranked[:_FOLLOWED]}
    while True:
        curve = _curve(
            replace(design, combinations={name: design.combinations[name] for name in names}), findings, index
        )
        if curve is None or (curve.carried is None and not curve.carries_all):
            return curve
        full = _varied(design, findings, index, curve.points[-1][0] if curve.carried is None else curve.carried)
        if full.built.verdict == "pass" or full.combination in names:
            return curve
        names.add(full.combination)


def _varied(design: Design, findings: Sequence[Finding], index: int, deviation: float) -> Assessment:
    varied = replace(findings[index], value=deviation + (findings[index].design or 0))
    return assess(design, [*findings[:index], varied, *findings[index + 1 :]])


def _curve(design: Design, findings: Sequence[Finding], index: int) -> Curve | None:
    finding = findings[index]
    if finding.value is None:
        return None
    whole = finding.whole

    def at(deviation: float) -> Assessment:
        return _varied(design, findings, index, deviation)

    tolerance = finding.lower if finding.direction < 0 else finding.upper
    best, worst, open_ended = _range(finding, tolerance)
    for _doubling in range(5 if open_ended else 0):
        if at(worst).built.verdict != "pass":
            break
        worst += worst - best
    grid = {best + (worst - best) * step / _PLOT_POINTS for step in range(_PLOT_POINTS + 1)} | {finding.deviation}
    deviations = sorted({round(d) for d in grid} if whole else grid, reverse=finding.direction < 0)
    results = [at(deviation).built for deviation in deviations]
    points = [
        (d, calc.largest if calc.largest != math.inf else None) for d, calc in zip(deviations, results, strict=True)
    ]
    passes = [calc.verdict == "pass" for calc in results]
    # A size of zero, such as a hole's, may be no defect at all to its model.
    first = 1 if results[0].stopped and len(results) > 1 else 0
    if all(passes[first:]) or not passes[first]:
        return Curve(points, finding.deviation, tolerance, None, passes[first])
    stop = passes.index(False, first)
    good, bad = deviations[stop - 1], deviations[stop]
    for _halving in range(0 if whole else _HALVINGS):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if at(middle).built.verdict == "pass" else (good, middle)
    # Rounded towards the safe side: to a tenth, or finer for a figure as small as a ratio of steel.
    scale = 10 ** max(1, 2 - math.floor(math.log10(abs(worst - best))))
    carried = (math.floor if finding.direction > 0 else math.ceil)(round(good * scale, 9)) / scale
    return Curve(points, finding.deviation, tolerance, carried, False)
