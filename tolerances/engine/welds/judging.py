"""Judges one weld. Where a fact is blank, every value of it is tried, and a verdict stands only if all agree."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from functools import cached_property

from tolerances.engine.arithmetic import Unknown
from tolerances.engine.facts import FactValue
from tolerances.engine.formula import Formula
from tolerances.engine.judging import Judge
from tolerances.engine.limits import Limit
from tolerances.engine.numbers import EXACT, read_size
from tolerances.engine.verdicts import GRAVITY, Judgement, Verdict, compare
from tolerances.engine.welds.defects import ZERO, Defect, merged
from tolerances.engine.welds.findings import EXACT_SIZE, Finding, WeldJudgement
from tolerances.engine.welds.measures import MEASURES, Spot, Subject, defects_of
from tolerances.engine.welds.possibilities import STEP_MM, possible_values
from tolerances.engine.welds.scheme import Check, Scheme

LENGTH = "weld_length_mm"
OwnFacts = tuple[tuple[str, str], ...]


def judge_weld(judge: Judge, scheme: Scheme, facts: Mapping[str, str], defects: Sequence[Defect]) -> WeldJudgement:
    """`facts` are as typed, with the weld's length as `weld_length_mm`. No defects means that none was found."""
    with localcontext(EXACT):
        stated = _Weld(judge, scheme, facts, defects).judgement()
        if not any(defect.size_uncertainty_mm or defect.extent_uncertainty_mm for defect in defects):
            return stated
        # No measure gets better as a defect grows, so the two extremes bound every verdict between them.
        least = _Weld(judge, scheme, facts, [defect.at_its("least") for defect in defects]).judgement()
        most = _Weld(judge, scheme, facts, [defect.at_its("most") for defect in defects]).judgement()
    if most.verdict == "fail" and least.verdict != "fail":
        doubts = tuple(map(_in_doubt, most.deciding))
        provisional = least.provisional or most.provisional
        return replace(
            least, verdict="undecided", findings=(*doubts, *least.findings), provisional=provisional, immaterial=()
        )
    return stated if stated.verdict == most.verdict else most


def _in_doubt(finding: Finding) -> Finding:
    judgement = finding.judgement._replace(verdict="undecided", breached=False)
    return replace(finding, judgement=judgement, culprits=(), lacks=EXACT_SIZE)


class _Measured:
    """One check's spots, measured once however many values of the blank facts are tried."""

    def __init__(self, check: Check, defects: Sequence[Defect]) -> None:
        self.check, self.measure = check, MEASURES[check.measure]
        self.subject = Subject(defects, check.window_mm, check.around)
        self.culprits: dict[object, tuple[int, ...]] = {}  # by the limits that they break

    @cached_property
    def spots(self) -> list[Spot]:
        return self.measure.spots(self.subject) if self.subject.defects else [Spot(ZERO)]

    @cached_property
    def worst(self) -> list[Spot]:
        """The worst spot of each sort that meets its own limit or lacks its own figure."""
        sign = -1 if self.measure.smaller_is_worse else 1
        worst: dict[tuple[OwnFacts, bool, bool], Spot] = {}
        for spot in self.spots:
            key = (_own_facts(spot), spot.value is None, spot.supposed)
            if key not in worst or sign * (spot.value or 0) > sign * (worst[key].value or 0):
                worst[key] = spot
        return list(worst.values())


def _own_facts(spot: Spot) -> OwnFacts:
    return spot.defects[0].facts if len(spot.defects) == 1 else ()


def _in_order(defect: Defect) -> tuple[object, ...]:
    """Along the weld, with every tie broken, so that the order of the rows changes no word of the verdict."""
    numbers = (defect.at_mm, defect.length_mm, defect.size_mm, defect.per_cm2, defect.angle_deg)
    return (*(-1 if number is None else number for number in numbers), defect.kind, defect.facts)


@dataclass
class _Trial:
    """The checks under one set of facts."""

    facts: Mapping[str, str]
    results: list[tuple[_Measured, Finding]] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    verdict: Verdict = "pass"

    @property
    def provisional(self) -> bool:
        judgements = [finding.judgement for _measured, finding in self.results]
        if self.verdict == "fail":
            return all(judgement.provisional for judgement in judgements if judgement.verdict == "fail")
        return any(judgement.provisional for judgement in judgements)


class _Weld:
    def __init__(self, judge: Judge, scheme: Scheme, facts: Mapping[str, str], defects: Sequence[Defect]) -> None:
        self.judge, self.scheme, self.defects = judge, scheme, defects
        self.known = scheme.rulebook.facts
        self.length = read_size(facts.get(LENGTH), "length_mm")
        self.given = {name: text for name, text in facts.items() if name in self.known and text and not text.isspace()}
        self.given |= {
            name: fact.default for name, fact in self.known.items() if fact.default and name not in self.given
        }
        for name, table in scheme.derive.items():
            if name not in self.given and (derived := table.get(str(self.values(self.given).get(table["from"])))):
                self.given[name] = derived
        self.unlisted = tuple(sorted({defect.kind for defect in defects if defect.kind not in scheme.kinds}))
        ordered = sorted(defects, key=_in_order)
        self.measured = [
            _Measured(check, found)
            for check in scheme.checks
            if len(found := [defect for defect in ordered if defect.kind in check.defects]) >= check.from_count
        ] or [_Measured(Check(scheme.sound, "presence", frozenset()), [])]
        self.missing: dict[str, None] = {}
        self.tried: dict[str, None] = {}

    def values(self, facts: Mapping[str, str]) -> dict[str, FactValue]:
        read = ((name, self.known[name].read(text, self.judge.terms.grades)) for name, text in facts.items())
        return {name: value for name, value in read if value is not None}

    def judgement(self) -> WeldJudgement:
        trials = self.explore(self.given)
        verdicts = {trial.verdict for trial in trials}
        provisional = any(trial.provisional for trial in trials)
        if verdicts == {"fail"}:
            # The mildest case shows what must go whatever the blank facts are.
            findings = min(map(self.with_culprits, reversed(trials)), key=lambda found: len(_culprits(found)))
            margin = self.scheme.repair_margin_mm
            stretches = (self.defects[index].stretch for index in _culprits(findings))
            remove = merged(stretch.widened(margin, self.length) for stretch in stretches if stretch)
            return WeldJudgement("fail", findings, provisional, immaterial=tuple(self.tried), remove=tuple(remove))
        if verdicts == {"pass"}:
            findings = tuple(finding for _measured, finding in trials[0].results)
            return WeldJudgement("pass", findings, provisional, immaterial=tuple(self.tried))
        shown = trials[-1] if len(verdicts) == 1 else self.attempt(self.given)
        return WeldJudgement(
            "undecided",
            tuple(finding for _measured, finding in shown.results if not _awaits_facts(finding.judgement)),
            provisional,
            missing=tuple(self.missing),
            unmapped_grade=self.given.get("steel", "") if "steel" in self.missing else "",
            unlisted=self.unlisted,
        )

    def explore(self, facts: Mapping[str, str]) -> list[_Trial]:
        try:
            if self.supposes_an_excluded_steel(facts):
                return []
        except Unknown as unknown:
            return self.branch(facts, unknown.names[0])
        trial = self.attempt(facts)
        return [trial] if trial.verdict == "fail" or not trial.needs else self.branch(facts, trial.needs[0])

    def supposes_an_excluded_steel(self, facts: Mapping[str, str]) -> bool:
        """A standard's exclusion needs a steel that is known. Raises `Unknown` where it may then hold."""
        exclusion = self.scheme.sound.exclusion
        if not exclusion:
            return False
        steel_is_given = all(fact.name in self.given for fact in exclusion.when.facts if fact.type == "grade")
        try:
            return bool(exclusion.when(self.values(facts))) and not steel_is_given
        except Unknown:
            if steel_is_given:
                raise
            return False

    def branch(self, facts: Mapping[str, str], name: str) -> list[_Trial]:
        self.tried[name] = None
        reaches = (stretch.end for defect in self.defects if (stretch := defect.stretch)) if name == LENGTH else ()
        values = possible_values(self.known[name], self.conditions(), max([STEP_MM, *reaches]))
        branches = [trials for value in values if (trials := self.explore({**facts, name: value}))]
        if len({frozenset(trial.verdict for trial in trials) for trials in branches}) > 1:
            self.missing[name] = None
        return [trial for trials in branches for trial in trials]

    def conditions(self) -> Iterator[Formula]:
        for measured in self.measured:
            rule = measured.check.rule
            bands = (*rule.bands, *(own.band for own in self.judge.terms.own_limits.get(rule.id, ())))
            yield from filter(None, (measured.check.when, *(band.when for band in bands)))

    def attempt(self, facts: Mapping[str, str]) -> _Trial:
        trial, values = _Trial(facts), self.values(facts)
        for measured in self.measured:
            try:
                if measured.check.when and not measured.check.when(values):
                    continue
            except Unknown as unknown:
                trial.needs += unknown.names
                continue
            findings = [self.finding(measured, spot, facts) for spot in measured.worst]
            for finding in findings:
                if _awaits_facts(finding.judgement):
                    trial.needs += finding.judgement.limit.missing or ["steel"]
            if findings:
                trial.results.append((measured, max(findings, key=lambda each: GRAVITY[each.judgement.verdict])))
        verdicts: list[Verdict] = [finding.judgement.verdict for _measured, finding in trial.results]
        # A defect that no check met has not been passed by anything.
        met = {kind for measured, _finding in trial.results for kind in measured.check.defects}
        if any(defect.kind not in met for defect in self.one_of_each_kind):
            verdicts.append("undecided")
        trial.verdict = max(verdicts, key=GRAVITY.__getitem__, default="undecided")
        return trial

    @cached_property
    def one_of_each_kind(self) -> list[Defect]:
        return list({defect.kind: defect for defect in self.defects}.values())

    def limit(self, measured: _Measured, spot: Spot, facts: Mapping[str, str]) -> Limit:
        own = _own_facts(spot)
        return self.judge.limit(measured.check.rule, {**facts, **dict(own)} if own else facts)

    def finding(self, measured: _Measured, spot: Spot, facts: Mapping[str, str]) -> Finding:
        judgement, lacks = _compare(self.limit(measured, spot, facts), spot.value), ""
        if spot.supposed and judgement.breached:
            judgement, lacks = Judgement("undecided", judgement.limit, None), "at_mm"
        elif spot.value is None and judgement.verdict != "fail":
            lacks = measured.measure.column
        return Finding(judgement, measured.check.measure, spot.stretch, lacks=lacks)

    def with_culprits(self, trial: _Trial) -> tuple[Finding, ...]:
        return tuple(
            replace(finding, culprits=self.culprits(measured, trial.facts))
            if finding.judgement.verdict == "fail"
            else finding
            for measured, finding in trial.results
        )

    def culprits(self, measured: _Measured, facts: Mapping[str, str]) -> tuple[int, ...]:
        limits = {_own_facts(spot): self.limit(measured, spot, facts) for spot in measured.worst}
        key = tuple((limit.lower, limit.upper, limit.lower_strict, limit.upper_strict) for limit in limits.values())
        if key not in measured.culprits:
            spots = [
                spot
                for spot in measured.spots
                if not spot.supposed and _compare(limits[_own_facts(spot)], spot.value).verdict == "fail"
            ]
            found = defects_of(spots, measured.subject)
            measured.culprits[key] = tuple(index for index, defect in enumerate(self.defects) if defect in found)
        return measured.culprits[key]


def _compare(limit: Limit, value: Decimal | None) -> Judgement:
    if value is None and limit.upper == 0:
        # A defect that may have no size at all needs no measuring.
        return Judgement("fail", limit, None, breached=True)
    return compare(limit, value)


def _awaits_facts(judgement: Judgement) -> bool:
    return judgement.limit.gap in ("needs-facts", "unmapped-grade")


def _culprits(findings: Sequence[Finding]) -> set[int]:
    return {index for finding in findings for index in finding.culprits}
