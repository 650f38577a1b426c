"""Which pieces are to be trial-assembled (clauses 2.7.10 and 2.7.11)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.members import Piece, Status
from inspections.models.plan import Sampling
from inspections.models.projects import Project
from inspections.models.readings import Verdict
from inspections.services import access, progress, summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.compiled import compiled
from inspections.services.ledger import changing
from inspections.services.progress import Review, reviewers
from inspections.services.validation import delete_by, save_by
from tolerances import library
from tolerances.engine.spelling import mark_key
from tolerances.errors import Refused


class Sample(NamedTuple):
    piece_id: int
    mark_key: str
    name: str
    done: bool


def rules() -> dict[str, Any]:
    return library.rulebook(library.STEEL).tables["sampling"]


def sampled_numbers(numbers: Sequence[int], every: int, batch_size: int | None = None) -> list[int]:
    """The first, each multiple of `every`, and one of each batch. The next piece stands in for one that is gone."""
    numbers = sorted(numbers)
    if not numbers:
        return []
    chosen = {numbers[bisect_left(numbers, due)] for due in (1, *range(every, numbers[-1] + 1, every))}
    if batch_size:
        covered = {(number - 1) // batch_size for number in chosen}
        firsts = {(number - 1) // batch_size: number for number in reversed(numbers)}
        chosen |= {number for batch, number in firsts.items() if batch not in covered}
    return sorted(chosen)


@compiled
def _schemes(project_id: int) -> QuerySet[Sampling]:
    return Sampling.objects.filter(project=project_id)


def samples(project: Project, checklists: ChecklistBook) -> list[Sample]:
    """Done means that every item of the checklist is answered; a failure is held by its nonconformance."""
    schemes = {each.mark_key: each for each in _schemes(project.pk)}
    if not schemes:
        return []
    marks = Sampling.objects.filter(project=project).values("mark_key")
    by_mark: dict[str, dict[int, tuple[int, str]]] = defaultdict(dict)
    pieces = summary.live_pieces(project).filter(mark_key__in=marks)
    for pk, key, mark, number in pieces.values_list("pk", "mark_key", "mark", "number"):
        by_mark[key][number] = pk, f"{mark}/{number}"
    checklist = checklists.current.get(rules()["checklist"])
    wanted = set(checklist.design_facts) if checklist else set()
    answered, measured = defaultdict(set), set()
    readings = summary.readings_in_force(project).filter(inspection__stage=rules()["stage"], rule__in=wanted)
    for piece_id, rule, verdict in readings.values_list("piece", "rule", "verdict"):
        answered[piece_id].add(rule)
        if verdict != Verdict.SKIPPED:
            measured.add(piece_id)
    return [
        Sample(pk, key, name, pk in measured and answered[pk] >= wanted)
        for key, numbered in by_mark.items()
        for number in sampled_numbers(list(numbered), rules()[schemes[key].regime]["every"], schemes[key].batch_size)
        for pk, name in [numbered[number]]
    ]


@reviewers.add(90)
def _owe_trial_assembly(review: Review) -> None:
    for sample in samples(review.project, review.checklists):
        if not sample.done and sample.piece_id in review.kinds:
            review.note(sample.piece_id, rules()["stage"], Status.NOT_STARTED)


def pieces_of(project: Project, mark_keys: Collection[str]) -> list[int]:
    """Of those marks that are sampled: when one piece comes or goes, another may owe the trial assembly."""
    sampled = Sampling.objects.filter(project=project, mark_key__in=mark_keys).values("mark_key")
    return list(Piece.objects.filter(project=project, mark_key__in=sampled).values_list("pk", flat=True))


def set_sampling(
    *, user: User | None, project: Project, marks: Collection[str], regime: str, batch_size: int | None = None
) -> None:
    """An empty regime ends the sampling of these marks."""
    access.require(user, project, access.MANAGERS)
    if regime == Sampling.Regime.MASS and not batch_size:
        raise Refused(_("In mass production, give the number of pieces in a batch."), column="batch_size")
    with changing(project):
        for mark in marks:
            key = mark_key(mark)
            if not (ids := list(Piece.objects.filter(project=project, mark_key=key).values_list("pk", flat=True))):
                raise Refused(_("The project has no mark “{mark}”.").format(mark=mark[:60]), column="marks")
            row = Sampling.objects.filter(project=project, mark_key=key).first()
            if regime:
                row = row or Sampling(project=project, mark_key=key)
                row.regime, row.batch_size = regime, batch_size if regime == Sampling.Regime.MASS else None
                save_by(row, user)
            elif row:
                delete_by(row, user)
            progress.refresh(project, ids)
