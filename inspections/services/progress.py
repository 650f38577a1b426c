"""A piece's status follows from its evidence. Every service that records something calls `refresh`."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import QuerySet

from inspections.models.members import DONE, Piece, Progress, Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.registry import Registry
from inspections.services import bulk
from inspections.services.checklist_book import ChecklistBook
from inspections.services.compiled import compiled
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from tolerances.engine.judging import Judge


class Failure(NamedTuple):
    """Something that failed and has not been corrected or voided. A later pass does not take it away."""

    piece_id: int
    stage: str
    subject: str
    subject_id: int
    record_id: int
    rule: str
    item: str
    never_allowed: bool
    found_by_id: int | None
    trigger: bool = False  # a design assumption was exceeded, which calls for a re-check


@dataclass
class Review:
    """What the evidence says of a batch of pieces."""

    project: Project
    kinds: dict[int, str]  # by piece id
    checklists: ChecklistBook
    failures: list[Failure] = field(default_factory=list)
    stages: dict[int, dict[str, list[str]]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(list)))
    # For followers: each piece and stage that may have just begun or ceased to hold up later work.
    turned: set[tuple[int, str]] = field(default_factory=set)

    @cached_property
    def judge(self) -> Judge:
        return judge_for(self.project)

    def note(self, piece_id: int, stage: str, status: str) -> None:
        """How far one piece of work has come. A failure goes into `failures` too: its nonconformance decides."""
        self.stages[piece_id][stage].append(status)


# Up to 100: evidence. 200: failures open nonconformances. 300: repairs close them. 400: open ones hold pieces.
reviewers = Registry[Callable[[Review], None]]()
# After the statuses are stored, in the same transaction.
followers = Registry[Callable[[Review], None]]()
# When limits, confirmations or grades change: for evidence other than readings that was waiting for them.
terms_followers = Registry[Callable[[Project], None]]()


@compiled
def _open_nonconformances(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    held = Nonconformance.objects.filter(piece__in=piece_ids, state=Nonconformance.State.OPEN)
    return held.values_list("piece", "stage", "trigger", "result")


@reviewers.add(400)
def _hold_pieces(review: Review) -> None:
    for piece_id, stage, trigger, result in _open_nonconformances(review.kinds):
        # A broken design assumption is undecided only until its re-check fails.
        undecided = trigger and result != Nonconformance.Result.FAIL
        review.note(piece_id, stage, Status.UNDECIDED if undecided else Status.FAILED)


_WORST_FIRST = (Status.FAILED, Status.UNDECIDED, Status.INCOMPLETE)


def combine(statuses: Iterable[str]) -> str:
    found = set(statuses)
    if len(found) < 2:
        return found.pop() if found else Status.NOT_STARTED
    for status in _WORST_FIRST:
        if status in found:
            return status
    return Status.INCOMPLETE if Status.NOT_STARTED in found else Status.PASSED


@compiled
def _pieces(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    return Piece.objects.filter(pk__in=piece_ids).order_by().values_list("pk", "kind", "status")


def refresh(
    project: Project, piece_ids: Collection[int], checklists: ChecklistBook | None = None, judge: Judge | None = None
) -> None:
    """Takes a fixed number of queries for each 2,000 pieces, and fewer if given what the caller has loaded."""
    if not piece_ids:
        return
    with changing(project) as change_no:
        checklists = checklists or ChecklistBook(project)
        for batch in bulk.batches(sorted(piece_ids)):
            pieces = _pieces(batch)
            review = Review(project, bulk.ById((pk, kind) for pk, kind, _status in pieces), checklists)
            if judge:
                review.judge = judge
            for reviewer in reviewers:
                reviewer(review)
            _store(review, {pk: status for pk, _kind, status in pieces}, change_no)
            for follower in followers:
                follower(review)


def refresh_project(project: Project) -> None:
    started = Piece.objects.filter(project=project).exclude(status=Status.NOT_STARTED)
    refresh(project, list(started.values_list("pk", flat=True)))


def terms_changed(project: Project) -> None:
    for follower in terms_followers:
        follower(project)


def _take_out_stages(piece_ids: Collection[int]) -> set[tuple[int, str, str, bool]]:
    """Deletes these pieces' rows and gives them, in one query."""
    if not piece_ids:
        return set()
    among = bulk.among(piece_ids)
    with connection.cursor() as cursor:
        cursor.execute(
            f"DELETE FROM {Progress._meta.db_table} WHERE piece_id {among} RETURNING piece_id, stage, status, required"
        )
        return set(cursor.fetchall())


def _store(review: Review, before: dict[int, str], change_no: int) -> None:
    required = {kind: review.checklists.required_stages(kind) for kind in set(review.kinds.values())}
    rows: list[tuple[int, str, str, bool]] = []
    by_status: dict[str, list[int]] = defaultdict(list)

    @cache
    def outcome(kind: str, notes: tuple[tuple[str, ...], ...]) -> tuple[list[tuple[str, str, bool]], str]:
        """Most pieces of a batch are alike."""
        stages = {stage: str(combine(statuses)) for stage, *statuses in notes}
        begun = [(stage, each, stage in required[kind]) for stage, each in stages.items() if each != Status.NOT_STARTED]
        status = combine(stages.values())
        # A piece on which nothing at all was measured has not passed.
        return begun, Status.INCOMPLETE if status == Status.WAIVED else status

    for piece_id, kind in review.kinds.items():
        notes = review.stages.get(piece_id, {}).items()
        begun, status = outcome(kind, tuple([(stage, *statuses) for stage, statuses in notes]))
        rows += [(piece_id, *stage) for stage in begun]
        by_status[status if status != before[piece_id] else ""].append(piece_id)
    differing = _take_out_stages(review.kinds).symmetric_difference(rows)
    review.turned = {(pk, stage) for pk, stage, status, is_required in differing if status in DONE or not is_required}
    bulk.insert(Progress, ("piece_id", "stage", "status", "required"), rows, project_id=review.project.pk)
    for status, piece_ids in by_status.items():
        # A status that stays is not written, which spares the audit trail two readings of it.
        changes = {"status": status} if status else {}
        Piece.objects.filter(pk__in=bulk.ids(piece_ids)).update(change_no=change_no, **changes)
