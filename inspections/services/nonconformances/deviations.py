"""What a nonconformance is about, in words for people and as findings for a calculation."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import time, tzinfo
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.models.nonconformances import Event, Nonconformance
from inspections.models.readings import Amendment, Inspection, Reading, Source, Standing, Verdict
from inspections.services.joints.state import LOOSE_BOLTS
from inspections.services.snapshots import with_snapshots
from inspections.services.traceability.instruments import doubted_inspections
from tolerances import library
from tolerances.engine.numbers import show
from tolerances.engine.verdicts import Judgement, compare
from tolerances.engine.wording import local
from tolerances.strength.checks import all_checks
from tolerances.strength.dbn.entered import ENTERED, PLACES
from tolerances.strength.defects import Finding

_NOT_STRUCTURAL = "dbn.coat.*"


class Deviation(NamedTuple):
    title: str
    text: str
    findings: tuple[Finding, ...]
    inspector_name: str = ""
    evidence: tuple[UUID, ...] = ()  # the records whose photos show it


@dataclass(frozen=True)
class Subject:
    """A kind of thing that fails. `describe` and `mended` take many at once, in a fixed number of queries."""

    describe: Callable[[Sequence[Nonconformance]], Iterator[tuple[int, Deviation]]]
    # The ids of those that have passed a re-inspection.
    mended: Callable[[Sequence[Nonconformance]], Iterable[int]]
    # The ids of those who corrected the record of one.
    correctors: Callable[[Nonconformance], Iterable[int | None]] = lambda nonconformance: ()
    # Its repair is itself a signed record, so nobody has to order it first.
    closes_unordered: bool = False


SUBJECTS: dict[str, Subject] = {}


def _by_subject(nonconformances: Iterable[Nonconformance]) -> Iterator[tuple[Subject, list[Nonconformance]]]:
    groups = defaultdict(list)
    for each in nonconformances:
        groups[each.subject].append(each)
    return ((SUBJECTS[name], group) for name, group in groups.items())


def describe(nonconformances: Iterable[Nonconformance]) -> dict[int, Deviation]:
    return {pk: found for subject, group in _by_subject(nonconformances) for pk, found in subject.describe(group)}


def mended(nonconformances: Iterable[Nonconformance]) -> set[int]:
    return {pk for subject, group in _by_subject(nonconformances) for pk in subject.mended(group)}


def may_stay(nonconformance: Nonconformance) -> bool:
    return not nonconformance.never_allowed and nonconformance.rule not in LOOSE_BOLTS


def is_structural(rule_id: str) -> bool:
    return not fnmatchcase(rule_id, _NOT_STRUCTURAL)


@cache
def checks_for(rule_id: str) -> tuple[str, ...]:
    """The ids of the checks that have a model for this rule."""
    return tuple(check.id for check in all_checks().values() if check.defect_for(rule_id))


def finding_of(judgement: Judgement, facts: dict[str, Any], item: str) -> Finding:
    limit = judgement.limit
    if not isinstance(judgement.value, Decimal):
        return Finding(limit.rule, facts=facts, item=item)
    value = abs(judgement.value) if limit.kind == "size" else judgement.value
    design, lower, upper = (
        None if each is None else float(each) for each in (judgement.design, limit.lower, limit.upper)
    )
    rule = library.standard_judge().rules.get(limit.rule)
    whole = bool(rule and rule.whole)
    finding = Finding(limit.rule, float(value), design, facts, item, lower, upper, limit.unit, whole=whole)
    # A size that was measured on an image is taken at the unfavourable end of its uncertainty.
    return replace(finding, value=finding.measured + finding.direction * float(judgement.uncertainty or 0))


def _readings(group: Sequence[Nonconformance]) -> dict[int | None, Reading]:
    readings = Reading.objects.select_related("inspection").filter(pk__in=[each.record_id for each in group])
    return {each.pk: each for each in with_snapshots(readings)}


def _describe_readings(group: Sequence[Nonconformance]) -> Iterator[tuple[int, Deviation]]:
    readings = _readings(group)
    for each in group:
        reading = readings[each.record_id]
        limit, inspection = reading.snapshot.limit, reading.inspection
        facts = {name: value for name, _symbol, value in limit.facts} | reading.facts
        finding = finding_of(reading.judgement, facts, reading.item)
        yield (
            each.pk,
            Deviation(str(limit.title), reading.explanation, (finding,), inspection.inspector_name, (inspection.uuid,)),
        )


def _came_after(failed: Inspection, later: Inspection, order: Event | None, zone: tzinfo) -> bool:
    """Nothing was measured after it was recorded, whatever date it was given."""
    first, second = ((min(each.inspected_at, each.recorded_at), each.pk) for each in (failed, later))
    untimed = any(
        each.source in (Source.IMPORT, Source.SURVEY) and each.inspected_at.astimezone(zone).time() == time(12)
        for each in (failed, later)
    )
    if untimed and failed.day == later.day:
        # An imported date without a time is stored as noon, which says nothing of the order within that day.
        return failed.pk < later.pk and (first < second or bool(order and order.made_at < later.recorded_at))
    return first < second


def _answers(failed: Reading, later: Reading, order: Event | None, zone: tzinfo) -> bool:
    """The same thing, measured after it failed, and now within the very limit that it broke."""
    if not _came_after(failed.inspection, later.inspection, order, zone):
        return False
    judgement = later.judgement
    return not compare(failed.snapshot.limit, judgement.value, judgement.design).breached


def _in_doubt(group: Sequence[Nonconformance]) -> list[int]:
    """The inspections of these pieces that were made with an instrument out of calibration."""
    return [doubt.inspection_id for doubt in doubted_inspections(group[0].project, {each.piece_id for each in group})]


def measured_in_doubt(nonconformance: Nonconformance) -> bool:
    if nonconformance.subject != "reading" or not nonconformance.subject_id:
        return False
    return Reading.objects.filter(pk=nonconformance.subject_id, inspection__in=_in_doubt([nonconformance])).exists()


def _mended_readings(group: Sequence[Nonconformance]) -> Iterator[int]:
    failed, passes = _readings(group), defaultdict(list)
    candidates = Reading.objects.filter(
        piece__in={each.piece_id for each in group},
        rule__in={each.rule for each in group},
        verdict=Verdict.PASS,
        standing=Standing.CURRENT,
    )
    candidates = candidates.exclude(inspection__in=_in_doubt(group))
    for reading in with_snapshots(candidates.select_related("inspection")):
        passes[reading.piece_id, reading.rule, reading.item].append(reading)
    zone = group[0].project.zone
    for each in group:
        later_ones = passes[each.piece_id, each.rule, each.item]
        if any(_answers(failed[each.record_id], later, each.decision, zone) for later in later_ones):
            yield each.pk


def correctors(nonconformance: Nonconformance) -> set[int | None]:
    """Whoever typed a corrected value has given the measurement too."""
    return set(SUBJECTS[nonconformance.subject].correctors(nonconformance))


def _reading_correctors(nonconformance: Nonconformance) -> Iterable[int | None]:
    line = Q(reading=nonconformance.subject_id) | Q(reading__original=nonconformance.subject_id)
    return Amendment.objects.filter(line, kind=Amendment.Kind.CORRECTED).values_list("made_by", flat=True)


def _describe_raised(group: Sequence[Nonconformance]) -> Iterator[tuple[int, Deviation]]:
    for each in group:
        kind = ENTERED[each.rule]
        facts = {name: text if PLACES[name].choices else float(text) for name, text in each.facts.items()}
        said = [f"{_(kind.value_title)}: {show(Decimal(each.value))} {local(kind.unit)}".strip()] if each.value else []
        for name, text in each.facts.items():
            place = PLACES[name]
            said.append(f"{place.label}: {_(place.choices[text]) if place.choices else show(Decimal(text))}")
        size = float(each.value) if each.value else None
        finding = Finding(
            each.rule,
            size,
            None,
            facts,
            each.item,
            unit=kind.unit,
            less_is_worse=kind.less_is_worse,
            whole=not kind.unit,
        )
        yield each.pk, Deviation(_(kind.title), "; ".join(filter(None, [each.description, *said])), (finding,))


def _mended_raised(group: Sequence[Nonconformance]) -> Iterator[int]:
    looks = Event.objects.filter(nonconformance__in=group, kind__in=(Event.Kind.PASSED, Event.Kind.FAILED))
    latest = dict(looks.order_by("pk").values_list("nonconformance", "kind"))
    return (pk for pk, kind in latest.items() if kind == Event.Kind.PASSED)


SUBJECTS["reading"] = Subject(_describe_readings, _mended_readings, _reading_correctors)
SUBJECTS[""] = Subject(_describe_raised, _mended_raised)
