"""Who is to inspect what."""

from collections.abc import Collection
from datetime import date

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from inspections.models.members import DONE, Piece, Progress, Status
from inspections.models.plan import Assignment
from inspections.models.projects import Project
from inspections.services import access, bulk, progress, summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.plan import points
from inspections.services.validation import clean_text
from tolerances.errors import Refused


def open_assignments(project: Project) -> QuerySet[Assignment]:
    """An assignment is done when its stage has passed, and opens again if the stage does."""
    passed = Progress.objects.filter(piece=OuterRef("piece"), stage=OuterRef("stage"), status__in=DONE)
    return (
        Assignment.objects.filter(project=project, piece__removed=False)
        .exclude(Q(stage="") & Q(piece__status=Status.PASSED))
        .exclude(~Q(stage="") & Q(Exists(passed)))
    )


def with_stage(project: Project, pieces: QuerySet[Piece], stage: str, *, optional_too: bool) -> QuerySet[Piece]:
    """Those that have work at the stage: a section's foundations are not painted. Every piece, with no stage."""
    if not stage:
        return pieces
    at_stage = [each for each in ChecklistBook(project).current.values() if each.stage == stage]
    wanted = [each for each in at_stage if each.required or optional_too] or at_stage
    return pieces.filter(kind__in={kind for each in wanted for kind in each.kinds})


def assign(
    *,
    user: User | None,
    project: Project,
    piece_ids: Collection[int],
    inspector: User,
    stage: str = "",
    due: date | None = None,
    note: str = "",
) -> int:
    """Takes the place of any earlier assignment of the same work. Gives the number of pieces."""
    access.require(user, project, access.MANAGERS)
    if not access.holds(inspector, project, access.RECORDERS):
        raise Refused(_("This person is not an inspector of the project."), column="inspector")
    if stage:
        points.point_at(points.plan_of(project, judge_for(project)), stage)
    shared = {"project_id": project.pk, "stage": stage, "inspector_id": inspector.pk, "due": due}
    shared |= {"note": clean_text(note, 300, "note"), "assigned_by_id": user and user.pk}
    with changing(project):
        ids = sorted(set(piece_ids).intersection(summary.live_pieces(project).values_list("pk", flat=True)))
        if not ids:
            raise Refused(_("There are no such pieces."))
        for batch in bulk.batches(ids):
            Assignment.objects.filter(piece__in=batch, stage=stage).delete()
        bulk.insert(Assignment, ("piece_id",), [(pk,) for pk in ids], **shared)
        # Tablets learn of it through the pieces' change numbers.
        progress.refresh(project, ids)
    return len(ids)


def unassign(*, user: User | None, project: Project, assignments: QuerySet[Assignment]) -> int:
    access.require(user, project, access.MANAGERS)
    with changing(project):
        rows = dict(assignments.filter(project=project).values_list("pk", "piece"))
        for batch in bulk.batches(rows):
            Assignment.objects.filter(pk__in=batch).delete()
        progress.refresh(project, set(rows.values()))
    return len(rows)
