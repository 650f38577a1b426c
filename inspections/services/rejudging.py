"""Sets recorded readings against today's limits and facts. A new verdict is a revision; the old one stays."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db.models import QuerySet

from inspections.models.checklists import Checklist
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Amendment, Reading, Standing, Verdict
from inspections.models.terms import ProjectLimit
from inspections.services import access, bulk, progress
from inspections.services.entries import Entry, EntryJudge, Judged
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.readings import retire, store_readings
from inspections.services.snapshots import Snapshots
from inspections.services.validation import clean_reason
from tolerances.engine.judging import Judge
from tolerances.errors import Refused


class Change(NamedTuple):
    reading: Reading
    today: Judged


def _measured(project: Project) -> QuerySet[Reading]:
    return Reading.objects.filter(project=project, standing__in=IN_FORCE).exclude(verdict=Verdict.SKIPPED)


def _judged_today(project: Project, readings: QuerySet[Reading], judge: Judge | None = None) -> Iterator[Change]:
    entries = EntryJudge(project, judge)
    for ids in bulk.batches(list(readings.order_by("pk").values_list("pk", flat=True))):
        for reading in Reading.objects.filter(pk__in=ids).select_related("piece", "inspection").order_by("pk"):
            piece, checklist_id = reading.piece, reading.inspection.checklist_id
            checklist = entries.checklists.by_id[checklist_id] if checklist_id else None
            design = reading.design
            if design and reading.standing == Standing.STALE and not reading.item:
                design = entries.drawn_size(piece, checklist, reading.rule) or design
            # The piece's own length and steel take over from what was entered while it had none.
            own = {name for name in piece.facts if name in entries.judge.facts and entries.judge.facts[name].of_member}
            facts = {name: text for name, text in reading.facts.items() if name not in own}
            try:
                today = entries.judged(
                    piece,
                    checklist,
                    Entry(reading.rule, reading.value, design, reading.item, facts, uncertainty=reading.uncertainty),
                )
            except Refused:
                continue
            if today:
                yield Change(reading, today._replace(note=reading.note, standing=Standing.CURRENT))


def changes(project: Project, judge: Judge | None = None) -> Iterator[Change]:
    """Readings that are stale, or whose verdict would differ today or under the given judge."""
    for change in _judged_today(project, _measured(project), judge):
        if change.today.verdict != change.reading.verdict or change.reading.standing == Standing.STALE:
            yield change


def changed_rules(project: Project, judge: Judge) -> set[str]:
    """Those whose limit the project has set, withdrawn or moved to another revision of."""
    own = ProjectLimit.objects.filter(project=project).values_list("rule", flat=True)
    return {*own, *(rule.id for rule in judge.rules.values() if rule.revision > 1)}


def overtaken(project: Project, readings: QuerySet[Reading], judge: Judge | None = None) -> Iterator[Reading]:
    """Passes that would not pass under a limit which the project has since set, withdrawn or moved to."""
    judge = judge or judge_for(project)
    passes = readings.filter(rule__in=changed_rules(project, judge), verdict=Verdict.PASS, standing=Standing.CURRENT)
    return (old for old, today in _judged_today(project, passes, judge) if today.verdict != Verdict.PASS)


def _revise(user: User | None, project: Project, revised: Iterator[Change], reason: str) -> int:
    snapshots, pieces, count = Snapshots(), set(), 0
    for batch in bulk.batches(revised):
        rows = [(old.inspection_id, today, old.original_id or old.pk) for old, today in batch]
        ids = store_readings(project, rows, snapshots)
        links = [(old.inspection_id, old.pk, pk) for (old, _today), pk in zip(batch, ids, strict=True)]
        retire(user=user, project=project, links=links, kind=Amendment.Kind.JUDGED_AGAIN, reason=reason)
        pieces |= {old.piece_id for old, _today in batch}
        count += len(batch)
    progress.refresh(project, pieces)
    return count


def judge_again(*, user: User | None, project: Project, reading_ids: Collection[int], reason: str) -> int:
    """A QA manager's decision, after seeing `changes`."""
    access.require(user, project, access.MANAGERS)
    reason = clean_reason(reason)
    with changing(project):
        return _revise(user, project, _judged_today(project, _measured(project).filter(pk__in=reading_ids)), reason)


def settle_undecided(
    *, user: User | None, project: Project, reason: str, rule: str = "", piece_ids: Collection[int] | None = None
) -> None:
    """Decides the readings that waited for a limit or a fact. The caller holds the ledger."""
    waiting = _measured(project).filter(verdict=Verdict.UNDECIDED, standing=Standing.CURRENT)
    waiting = waiting.filter(rule=rule) if rule else waiting
    waiting = waiting if piece_ids is None else waiting.filter(piece__in=piece_ids)
    settled = (change for change in _judged_today(project, waiting) if change.today.verdict != Verdict.UNDECIDED)
    _revise(user, project, settled, reason)


def flag_stale(project: Project, readings: QuerySet[Reading]) -> int:
    """A stale reading passes nothing until it is measured or judged again. The caller holds the ledger."""
    measured = readings.filter(standing=Standing.CURRENT).exclude(verdict=Verdict.SKIPPED)
    pieces = set(measured.values_list("piece", flat=True))
    count = measured.update(standing=Standing.STALE)
    progress.refresh(project, pieces)
    return count


def flag_outdated(*, project: Project, fact: str = "", changed: dict[int, set[str]] | None = None) -> int:
    """Flags readings that rest on a changed fact: `changed` names them by piece id, or `fact` for all pieces."""
    readings = _measured(project) if changed is None else _measured(project).filter(piece__in=changed)
    # An undecided one may have waited for this very fact.
    readings = readings.exclude(verdict=Verdict.UNDECIDED)
    snapshots, outdated, count = Snapshots(), [], 0
    design_facts = {each.pk: each.design_facts for each in Checklist.objects.filter(project=project)}
    for batch in bulk.batches(_judged_today(project, readings)):
        limits = snapshots.read(reading.snapshot_id for reading, _today in batch)
        for reading, today in batch:
            names = {fact} if changed is None else changed[reading.piece_id]
            then = limits[reading.snapshot_id]
            moved = any(name in names for name, _symbol, _value in set(then.facts) ^ set(today.limit.facts))
            drawn = design_facts.get(reading.inspection.checklist_id or 0, {}).get(reading.rule)
            if moved or today.limit.gap == "not-covered" != then.gap or (reading.design and drawn in names):
                outdated.append(reading.pk)
    for ids in bulk.batches(outdated):
        count += flag_stale(project, Reading.objects.filter(pk__in=ids))
    return count
