"""How far each piece's checklists are answered."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q, QuerySet

from inspections.models.checklists import Checklist
from inspections.models.drawings import Drawing
from inspections.models.members import Status
from inspections.models.readings import IN_FORCE, Inspection, Reading, Standing, Verdict
from inspections.services import bulk, holes
from inspections.services.checklist_book import ChecklistBook
from inspections.services.compiled import compiled
from inspections.services.progress import Failure, Review, reviewers


@dataclass(slots=True)
class Answers:
    """One piece's work on one checklist, over all its inspections, by the highest version among them."""

    checklist: Checklist | None
    stage: str
    started: bool = True
    answered: set[str] = field(default_factory=set)
    measured: bool = False
    undecided: bool = False
    waived: frozenset[str] = frozenset()  # skipped by a QA manager
    open_places: dict[str, list[str]] | None = None  # by rule: the drawn holes left of an item that was begun

    @property
    def open_rules(self) -> list[str]:
        answered = self.answered - self.open_places.keys() if self.open_places else self.answered
        return [rule for rule in self.checklist.design_facts if rule not in answered] if self.checklist else []

    @property
    def status(self) -> str:
        """A failed item counts as answered here; its nonconformance holds the piece."""
        if not self.started:
            return Status.NOT_STARTED
        if self.undecided:
            return Status.UNDECIDED
        if not self.answered or self.open_rules:
            return Status.INCOMPLETE
        if self.measured:
            return Status.PASSED
        return Status.WAIVED if self.waived >= self.answered else Status.INCOMPLETE


def answers_of(kinds: dict[int, str], book: ChecklistBook) -> dict[int, list[Answers]]:
    """By piece id: every checklist that is required of it or was begun on it. `kinds` is by piece id too."""
    started = _started(kinds, book)
    untouched = {
        kind: [(each.key, Answers(each, each.stage, started=False)) for each in book.required_of(kind)]
        for kind in set(kinds.values())
    }
    result = {}
    for piece_id, kind in kinds.items():
        begun = started.get(piece_id, {})
        result[piece_id] = [answers for answers in begun.values() if answers.checklist or answers.answered]
        result[piece_id] += [answers for key, answers in untouched[kind] if key not in begun]
    return result


@compiled
def _inspections(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    inspections = Inspection.objects.filter(piece__in=piece_ids, void=False).order_by("pk")
    return inspections.values_list("pk", "piece", "checklist", "stage", "by_manager")


@compiled
def _readings(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    readings = Reading.objects.filter(piece__in=piece_ids, standing__in=IN_FORCE)
    return readings.values_list("inspection", "rule", "verdict", "standing", "breached")


@compiled
def _drawings_with_holes(piece_ids: Collection[int]) -> QuerySet[Drawing]:
    return Drawing.objects.filter(piece__in=piece_ids).exclude(holes=[]).only("piece", "holes")


def _started(piece_ids: Collection[int], book: ChecklistBook) -> dict[int, dict[str, Answers]]:
    by_piece: dict[int, dict[str, Answers]] = defaultdict(dict)
    by_inspection: dict[int, tuple[Answers, bool]] = {}
    for pk, piece_id, checklist_id, stage, by_manager in _inspections(piece_ids):
        checklist = book.by_id[checklist_id] if checklist_id else None
        begun, key = by_piece[piece_id], checklist.key if checklist else f" {stage}"
        answers = begun[key] = begun.get(key) or Answers(checklist, stage)
        # Tablets sync in any order, so the highest version decides and not the last to arrive.
        if checklist and answers.checklist and checklist.version > answers.checklist.version:
            answers.checklist, answers.stage = checklist, stage
        by_inspection[pk] = answers, by_manager
    for inspection_id, rule, verdict, standing, breached in _readings(piece_ids):
        answers, by_manager = by_inspection[inspection_id]
        answers.answered.add(rule)
        if verdict != _SKIPPED:
            answers.measured = True
            # A breached trigger is left to its nonconformance, as a failure is.
            answers.undecided |= (verdict == _UNDECIDED and not breached) or (standing == _STALE and verdict == _PASS)
        elif by_manager:
            answers.waived |= {rule}
    if begun_on_holes := [pk for pk, (each, _) in by_inspection.items() if not holes.RULES.isdisjoint(each.answered)]:
        _open_holes({pk: by_inspection[pk][0] for pk in begun_on_holes}, piece_ids)
    return by_piece


def _open_holes(by_inspection: dict[int, Answers], piece_ids: Collection[int]) -> None:
    """An item with a line for each drawn hole stays open until every line is answered."""
    if not (drawings := {drawing.piece_id: drawing for drawing in _drawings_with_holes(piece_ids)}):
        return
    readings = Reading.objects.filter(piece__in=bulk.ids(drawings), rule__in=holes.RULES, standing__in=IN_FORCE)
    found: dict[tuple[int, str, str], tuple[Answers, set[tuple[str, bool]]]] = {}
    for pk, piece_id, rule, item, verdict in readings.values_list("inspection", "piece", "rule", "item", "verdict"):
        if (answers := by_inspection.get(pk)) and answers.checklist:
            _answers, lines = found.setdefault((piece_id, answers.checklist.key, rule), (answers, set()))
            lines.add((item, verdict == _SKIPPED))
    for (piece_id, _key, rule), (answers, lines) in found.items():
        if left := holes.unanswered(drawings[piece_id], rule, lines):
            answers.open_places = (answers.open_places or {}) | {rule: [place.item for place in left]}


_PASS, _SKIPPED, _UNDECIDED, _STALE = map(str, (Verdict.PASS, Verdict.SKIPPED, Verdict.UNDECIDED, Standing.STALE))


@compiled
def _breaches(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    breached = Q(verdict=Verdict.FAIL) | Q(verdict=Verdict.UNDECIDED, breached=True)
    failed = Reading.objects.filter(breached, piece__in=piece_ids, standing__in=IN_FORCE).order_by("pk")
    return failed.values_list(
        *("pk", "original", "piece", "inspection__stage", "rule", "item"),
        *("snapshot__never_allowed", "inspection__recorded_by", "verdict"),
    )


@reviewers.add(10)
def _review_readings(review: Review) -> None:
    for piece_id, work in answers_of(review.kinds, review.checklists).items():
        for answers in work:
            review.note(piece_id, answers.stage, answers.status)
    review.failures += [
        Failure(
            piece_id, stage, "reading", original or pk, pk, rule, item, never_allowed, found_by, verdict == _UNDECIDED
        )
        for pk, original, piece_id, stage, rule, item, never_allowed, found_by, verdict in _breaches(review.kinds)
    ]
