"""Re-checks a piece with all its standing deviations together, whenever what it rests on changes."""

from collections.abc import Collection, Iterator
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy

from inspections.models.design import DesignData, Recheck
from inspections.models.jobs import Job
from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.models.terms import GradeMapping
from inspections.services import access, jobs
from inspections.services.compiled import compiled
from inspections.services.ledger import changing, steady_view
from inspections.services.nonconformances import notices
from inspections.services.nonconformances.deviations import describe
from inspections.services.nonconformances.grounds import STANDING, Grounds
from inspections.services.progress import Review, followers, refresh
from tolerances.engine.spelling import match_key
from tolerances.strength import notes
from tolerances.strength.messages import Message
from tolerances.words import gettext_noop as N_

Result = Nonconformance.Result
_LEFT_OUT = N_("The piece also has {number}, which no check takes in.")
_OTHER_STEEL = N_("The design data take steel {taken}, but the piece is of {own}.")


def current_recheck(piece_id: int) -> Recheck | None:
    return Recheck.objects.filter(piece=piece_id, stale=False).first()


def parts_for(recheck: Recheck | None, nonconformance: Nonconformance) -> list[dict[str, Any]]:
    return [part for part in recheck.parts if nonconformance.number in part["numbers"]] if recheck else []


def warnings_of(parts: list[dict[str, Any]]) -> list[list[Any]]:
    found: list[list[Any]] = []
    for part in parts:
        found += [warning for warning in part["built"]["warnings"] if warning not in found]
    return found


def _assignments(grounds: Grounds, piece_id: int) -> tuple[list[tuple[DesignData, list[Any]]], list[Nonconformance]]:
    """Each design with its findings and their nonconformances' numbers; and the deviations that none takes in."""
    standing, taken, left_out = grounds.structural(piece_id), {data.pk: [] for data in grounds.designs[piece_id]}, []  # type: ignore[var-annotated]
    deviations = describe(standing)
    for each in standing:
        findings = deviations[each.pk].findings
        designs = grounds.designs_for(each, [finding.rule for finding in findings])
        for data in designs:
            taken[data.pk] += [(each.number, finding) for finding in findings]
        left_out += [] if designs else [each]
    return [(data, taken[data.pk]) for data in grounds.designs[piece_id] if taken[data.pk]], left_out


def _steel_of(piece: Piece) -> tuple[str, ...]:
    """Its grade as it is now, and the class that the project has given that grade."""
    if not (grade := Piece.objects.get(pk=piece.pk).grade):
        return ()
    mapped = GradeMapping.objects.filter(project=piece.project, grade_key=match_key(grade))
    return grade, *mapped.values_list("steel_class", flat=True)


def _other_steel(data: DesignData, steel: tuple[str, ...]) -> list[Message]:
    """Design data belong to the mark, and do not follow a piece whose steel is changed."""
    taken = data.values.get("steel")
    differs = taken and steel and match_key(taken) not in map(match_key, steel)
    return [Message(_OTHER_STEEL, {"taken": taken, "own": steel[0]})] if differs else []


def _calculate(
    assignments: list[tuple[DesignData, list[Any]]], left_out: list[Nonconformance], steel: tuple[str, ...]
) -> Iterator[dict[str, Any]]:
    others = [Message(_LEFT_OUT, {"number": str(each)}) for each in left_out]
    for data, numbered in assignments:
        numbers, findings = zip(*numbered, strict=True)
        labels = [Nonconformance.label(number) for number in numbers]
        part = notes.record(data.design, findings, labels, others + _other_steel(data, steel))
        yield part | {"numbers": sorted(set(numbers)), "design": data.pk, "item": data.item, "document": data.document}


def _store(piece: Piece, grounds: Grounds, parts: list[dict[str, Any]]) -> None:
    recheck = None
    if parts:
        basis, verdict = sorted(grounds.of_piece(piece.pk)), notes.worst(parts)["verdict"]
        recheck = Recheck.objects.create(
            project=piece.project, piece=piece, grounds=basis, verdict=verdict, parts=parts
        )
    for each in grounds.standing[piece.pk]:
        result, utilisation = "", None
        if own := parts_for(recheck, each):
            part = notes.worst(own)
            result = Result.NEEDS_DATA if part["built"]["needed"] else part["verdict"]
            utilisation = part["built"]["largest"]
        news = {"news": True} if result and each.state == Nonconformance.State.OPEN else {}
        Nonconformance.objects.filter(pk=each.pk).update(result=result, utilisation=utilisation, **news)


def recheck_piece(piece: Piece) -> None:
    """Safe to repeat. The calculation holds no lock, so it is done again if its grounds changed meanwhile."""
    while True:
        with steady_view():
            if current_recheck(piece.pk):
                return
            before = Grounds(piece.project, [piece.pk])
            work, steel = _assignments(before, piece.pk), _steel_of(piece)
        parts = list(_calculate(*work, steel))
        with changing(piece.project) as change_no:
            now = Grounds(piece.project, [piece.pk])
            if now.of_piece(piece.pk) == before.of_piece(piece.pk) and not current_recheck(piece.pk):
                _store(piece, now, parts)
                Piece.objects.filter(pk=piece.pk).update(change_no=change_no)
                if parts and any(each.trigger for each in now.standing[piece.pk]):
                    refresh(piece.project, [piece.pk])
                return


@jobs.job_kind("recheck", gettext_lazy("Strength re-check"), atomic=False)
def _recheck(job: Job, report_progress: jobs.ReportProgress) -> dict[str, Any]:
    pieces = Piece.objects.filter(project=job.project, pk__in=job.options["pieces"]).select_related("project")
    for done, piece in enumerate(pieces, 1):
        recheck_piece(piece)
        report_progress(done / len(job.options["pieces"]))
    notices.queue_news(job.project)
    return {"pieces": len(pieces)}


def _queue(project: Project, piece_ids: Collection[int], user: User | None = None) -> None:
    jobs.create_job(user=user, project=project, kind="recheck", options={"pieces": sorted(piece_ids)})


def ask_again(*, user: User | None, piece: Piece) -> None:
    """For a job that failed."""
    access.require(user, piece.project, access.PLANNERS)
    _queue(piece.project, [piece.pk], user)


@compiled
def _current_rechecks(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    return Recheck.objects.filter(piece__in=piece_ids, stale=False).values_list("piece", "pk", "grounds")


@compiled
def _deviating_with_design_data(project_id: int, piece_ids: Collection[int]) -> QuerySet[Any, int]:
    marks = DesignData.objects.filter(project=project_id).values("mark_key")
    designed = Nonconformance.objects.filter(STANDING, piece__in=piece_ids, piece__mark_key__in=marks)
    return designed.filter(piece__removed=False).values_list("piece", flat=True)


@followers.add(10)
def _keep_rechecks_current(review: Review) -> None:
    project = review.project
    checked = {piece_id: (pk, set(grounds)) for piece_id, pk, grounds in _current_rechecks(review.kinds)}
    waiting = set(_deviating_with_design_data(project.pk, review.kinds))
    if not waiting and not checked:
        return
    grounds = Grounds(project, waiting | checked.keys())
    stale = {piece_id for piece_id, (_pk, basis) in checked.items() if basis != grounds.of_piece(piece_id)}
    Recheck.objects.filter(pk__in=[checked[piece_id][0] for piece_id in stale]).update(stale=True)
    Nonconformance.objects.filter(piece__in=stale).update(result="", utilisation=None)
    due = [
        each
        for piece_id in waiting - (checked.keys() - stale)
        for each in grounds.structural(piece_id)
        # A weld's or joint's findings may be of other rules than the one that it is listed under.
        if each.subject in ("weld", "joint") or grounds.designs_for(each, [each.rule])
    ]
    if due:
        Nonconformance.objects.filter(pk__in=[each.pk for each in due]).update(result=Result.QUEUED)
        _queue(project, {each.piece_id for each in due})
