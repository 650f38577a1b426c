"""Keeps one numbered nonconformance for each failure, and keeps its state true to the evidence."""

from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from inspections.models.members import Status
from inspections.models.nonconformances import Event, Nonconformance
from inspections.models.projects import Project
from inspections.services import access, bulk
from inspections.services.compiled import compiled
from inspections.services.nonconformances.deviations import SUBJECTS, mended
from inspections.services.nonconformances.grounds import Grounds
from inspections.services.progress import Failure, Review, reviewers

State, Outcome, Kind = Nonconformance.State, Nonconformance.Outcome, Event.Kind
DAYS_TO_DECIDE = 7
_UNDECIDED = {"state": State.OPEN, "outcome": "", "decision": None, "closed_at": None}


@compiled
def _last_number(project_id: int) -> QuerySet[Any, int]:
    return Nonconformance.objects.filter(project=project_id).order_by("-number").values_list("number", flat=True)[:1]


@compiled
def _managers(project_id: int) -> QuerySet[Any, int]:
    return access.people_of(project_id, access.MANAGERS).values_list("pk", flat=True)


def next_number(project: Project) -> int:
    """The caller holds the ledger."""
    return max(_last_number(project.pk), default=0) + 1


def first_assignment(project: Project) -> dict[str, Any]:
    today = timezone.now().astimezone(project.zone).date()
    owner = next(iter(_managers(project.pk)), None)
    return {"owner_id": owner, "due": today + timedelta(days=DAYS_TO_DECIDE)}


def move(project: Project, ids: Collection[int], kind: str, **changes: Any) -> None:
    """A change that follows from the evidence, and not from a person's decision."""
    for batch in bulk.batches(ids):
        Nonconformance.objects.filter(pk__in=batch).update(revision=F("revision") + 1, news=True, **changes)
    bulk.insert(Event, ("nonconformance_id",), [(pk,) for pk in ids], project_id=project.pk, kind=kind)


@compiled
def _of_failures(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    known = Nonconformance.objects.filter(piece__in=piece_ids, subject_id__isnull=False)
    columns = ("pk", "subject", "subject_id", "record_id", "never_allowed", "state", "outcome")
    return known.values_list(*columns, named=True)


@reviewers.add(200)
def _follow_failures(review: Review) -> None:
    project, failures = review.project, {(each.subject, each.subject_id): each for each in review.failures}
    gone, reopened, changed = [], [], []
    for old in _of_failures(review.kinds):
        failure = failures.pop((old.subject, old.subject_id or 0), None)
        if failure is None:
            gone += [old.pk] if old.state != State.WITHDRAWN else []
            continue
        if (failure.record_id, failure.never_allowed) != (old.record_id, old.never_allowed):
            now = {name: getattr(failure, name) for name in ("record_id", "rule", "never_allowed", "trigger")}
            changed.append(Nonconformance(pk=old.pk, found_by_id=failure.found_by_id, **now))
        # An acceptance of another record is reopened with the rest of what is stale.
        if old.state == State.WITHDRAWN or (old.outcome == Outcome.ACCEPT and failure.never_allowed):
            reopened.append(old.pk)
    fields = ["record_id", "rule", "never_allowed", "trigger", "found_by"]
    Nonconformance.objects.bulk_update(changed, fields, batch_size=200)
    move(project, gone, Kind.WITHDRAWN, state=State.WITHDRAWN, result="", utilisation=None)
    move(project, reopened, Kind.REOPENED, **_UNDECIDED)
    if failures:
        rows = [(number, *failure) for number, failure in enumerate(failures.values(), next_number(project))]
        names = ("number", *Failure._fields)
        bulk.insert(Nonconformance, names, rows, project_id=project.pk, **first_assignment(project))


@compiled
def _decided_or_self_closing(piece_ids: Collection[int]) -> QuerySet[Nonconformance]:
    candidates = Nonconformance.objects.filter(~Q(outcome="") | Q(subject__in=_self_closing()), piece__in=piece_ids)
    return candidates.exclude(state=State.WITHDRAWN).select_related("piece", "decision")


def _self_closing() -> list[str]:
    return [name for name, subject in SUBJECTS.items() if subject.closes_unordered]


@reviewers.add(300)
def _follow_outcomes(review: Review) -> None:
    project, now = review.project, timezone.now()
    self_closing = _self_closing()
    by_outcome = defaultdict(list)
    for each in _decided_or_self_closing(review.kinds):
        by_outcome[each.outcome].append(each)

    repairs = by_outcome[Outcome.REPAIR] + by_outcome[""]
    repairs += [each for each in by_outcome[Outcome.ACCEPT] if each.subject in self_closing]
    good = mended(repairs)
    done = [
        each.pk for each in repairs if each.pk in good and (each.state, each.outcome) != (State.CLOSED, Outcome.REPAIR)
    ]
    move(project, done, Kind.CLOSED, state=State.CLOSED, outcome=Outcome.REPAIR, closed_at=now)
    undone = [each.pk for each in by_outcome[Outcome.REPAIR] if each.state == State.CLOSED and each.pk not in good]
    move(project, undone, Kind.REOPENED, state=State.OPEN, closed_at=None)

    lapsed = [each.pk for each in by_outcome[Outcome.REPLACE] if not each.piece.removed]
    for each in by_outcome[Outcome.REPLACE]:
        review.note(each.piece_id, each.stage, Status.FAILED)
    move(project, lapsed, Kind.REOPENED, **_UNDECIDED)

    if accepted := [each for each in by_outcome[Outcome.ACCEPT] if each.pk not in good]:
        grounds = Grounds(project, {each.piece_id for each in accepted})
        move(project, [each.pk for each in accepted if not grounds.uphold(each)], Kind.REOPENED, **_UNDECIDED)
