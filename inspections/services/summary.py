"""Where a project stands, for the admin's first page and the workbook's."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.members import Piece, Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.photos import Photo
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Reading, Verdict
from inspections.registry import Registry
from inspections.services import rejudging
from inspections.services.checklist_book import ChecklistBook
from inspections.services.tallies import tallies_of
from tolerances.engine.judging import Judge


@dataclass(frozen=True)
class StageCounts:
    key: str
    title: str
    counts: Counter[str]  # pieces by status


@dataclass(frozen=True)
class Conclusion:
    status: str
    text: str
    reservations: list[str]


def live_pieces(project: Project) -> QuerySet[Piece]:
    return Piece.objects.filter(project=project, removed=False)


def piece_counts(project: Project) -> Counter[str]:
    counts: Counter[str] = Counter()
    for key, pieces in tallies_of(project).pieces.items():
        counts[key.status] += pieces
    return counts


def stage_title(judge: Judge, key: str) -> str:
    return str(judge.stages[key].title) if key in judge.stages else _("Other checks")


def stage_counts(project: Project, judge: Judge) -> list[StageCounts]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    checklists, tallies = ChecklistBook(project), tallies_of(project)
    for group, pieces in tallies.pieces.items():
        for stage in checklists.required_stages(group.kind):
            counts[stage][Status.NOT_STARTED] += pieces
    for begun, pieces in tallies.stages.items():
        counts[begun.stage][begun.status] += pieces
        counts[begun.stage][Status.NOT_STARTED] -= pieces if begun.required else 0
    order = [*judge.stages, *sorted(counts.keys() - judge.stages.keys())]
    return [StageCounts(key, stage_title(judge, key), counts[key]) for key in order if key in counts]


def readings_in_force(project: Project) -> QuerySet[Reading]:
    return Reading.objects.filter(project=project, standing__in=IN_FORCE)


# Each names a provisional rule once for each verdict, other than a reading's, that rests on it.
provisional_uses = Registry[Callable[[Project], Iterator[str]]]()


def unconfirmed_rules(project: Project, judge: Judge) -> dict[str, int]:
    """Provisional limits on which verdicts rest, with the number of verdicts."""
    counts: Counter[str] = Counter()
    for key, readings in tallies_of(project).readings.items():
        if key.provisional and key.verdict in (Verdict.PASS, Verdict.FAIL) and key.rule not in judge.terms.confirmed:
            counts[key.rule] += readings
    counts.update(rule for uses in provisional_uses for rule in uses(project))
    return dict(sorted(counts.items()))


# Each gives sentences on what stands between pieces that passed and an acceptance without reservation.
reservations = Registry[Callable[[Project, Judge], Iterator[str]]]()


@reservations.add(10)
def _provisional_limits(project: Project, judge: Judge) -> Iterator[str]:
    if rules := unconfirmed_rules(project, judge):
        yield _("Provisional limits that a QA manager has not confirmed: {count}.").format(count=len(rules))


@reservations.add(20)
def _owed_photos(project: Project, judge: Judge) -> Iterator[str]:
    if owed := Photo.objects.filter(project=project, file=None, void=False).count():
        yield _("Photos that a tablet still owes: {count}.").format(count=owed)


# Each counts the passes that today's limits would refuse.
overtaken_passes = Registry[Callable[[Project, Judge], int]]()


@overtaken_passes.add(10)
def _overtaken_readings(project: Project, judge: Judge) -> int:
    readings = readings_in_force(project).filter(piece__removed=False)
    return sum(1 for _each in rejudging.overtaken(project, readings, judge))


def conclusion(project: Project, judge: Judge) -> Conclusion:
    counts = piece_counts(project)
    total, notes = counts.total(), [note for reservation in reservations for note in reservation(project, judge)]
    if counts[Status.FAILED]:
        still_open = Nonconformance.objects.filter(
            project=project, state=Nonconformance.State.OPEN, piece__removed=False
        )
        text = _("Does not conform. Pieces on hold: {count} of {total}. Open nonconformances: {open}.")
        return Conclusion(
            Status.FAILED, text.format(count=counts[Status.FAILED], total=total, open=still_open.count()), notes
        )
    if not total or counts[Status.PASSED] < total:
        text = _("Not ready for acceptance. Pieces that have passed every check: {count} of {total}.")
        return Conclusion(Status.INCOMPLETE, text.format(count=counts[Status.PASSED], total=total), notes)
    # Only here, where it would turn the conclusion: otherwise a new limit leaves a report's cells as they were.
    if overtaken := sum(count(project, judge) for count in overtaken_passes):
        notes.append(_("Passes that today's limits would refuse: {count}.").format(count=overtaken))
    if notes:
        return Conclusion(Status.UNDECIDED, _("Every piece has passed, but reservations remain."), notes)
    if exceptions := list(_exceptions(project)):
        return Conclusion(Status.PASSED, " ".join([_("Conforms. Every piece is accepted."), *exceptions]), notes)
    return Conclusion(Status.PASSED, _("Conforms. Every piece has passed every required check."), notes)


def _exceptions(project: Project) -> Iterator[str]:
    """What was accepted without having passed."""
    closed = Nonconformance.objects.filter(project=project, state=Nonconformance.State.CLOSED, piece__removed=False)
    if accepted := closed.filter(outcome=Nonconformance.Outcome.ACCEPT).count():
        yield _("Deviations accepted as they are: {count}.").format(count=accepted)
    if skipped := readings_in_force(project).filter(verdict=Verdict.SKIPPED, piece__removed=False).count():
        yield _("Checks skipped with a reason: {count}.").format(count=skipped)
