"""A QA manager reviews what inspectors submitted. A review changes no verdict."""

from collections.abc import Collection, Iterator

from django.contrib.auth.models import User
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from inspections.models.plan import InspectionReview
from inspections.models.projects import Project
from inspections.models.readings import Inspection, Reading, Verdict
from inspections.services import access, bulk, progress, summary
from inspections.services.ledger import changing
from inspections.services.tallies import tallies_of
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_reason, clean_text
from tolerances.engine.judging import Judge


def _latest() -> QuerySet[InspectionReview]:
    """The outer inspection's review, unless a reading of it was corrected since."""
    newer = Reading.objects.filter(inspection=OuterRef("inspection"), pk__gt=OuterRef("last_reading_id"))
    return InspectionReview.objects.filter(inspection=OuterRef("pk"), latest=True).exclude(Exists(newer))


def _submitted(project: Project, piece_ids: Collection[int] | None = None) -> QuerySet[Inspection]:
    # Naming the project as well as its pieces would make SQLite go through all its inspections.
    where = Q(project=project) if piece_ids is None else Q(piece__in=bulk.ids(piece_ids))
    return Inspection.objects.filter(where, void=False, piece__removed=False)


def _last_returned(project: Project) -> Q:
    refused = InspectionReview.objects.filter(project=project, latest=True, approved=False)
    return Q(pk__in=refused.values("inspection"))


def unreviewed(project: Project, piece_ids: Collection[int] | None = None) -> QuerySet[Inspection]:
    """What a QA manager recorded needs no review, unless it was once returned."""
    due = _submitted(project, piece_ids).filter(Q(by_manager=False) | _last_returned(project))
    return due.exclude(Exists(_latest()))


def unreviewed_skips(project: Project) -> QuerySet[Inspection]:
    """Those with a skipped item. A skip counts as an answer, so they need a review whatever the plan says."""
    # Excluding passes lets SQLite take the index that leaves them out.
    skipped = summary.readings_in_force(project).exclude(verdict=Verdict.PASS).filter(verdict=Verdict.SKIPPED)
    return unreviewed(project).filter(pk__in=skipped.values("inspection"))


def not_approved(project: Project) -> QuerySet[Inspection]:
    """Returned, and not approved since, whether or not they were corrected."""
    return _submitted(project).filter(_last_returned(project))


def returned(project: Project) -> QuerySet[Inspection]:
    """Those that still wait for their inspector."""
    return not_approved(project).filter(Exists(_latest()))


@summary.reservations.add(40)
def _returned_work(project: Project, judge: Judge) -> Iterator[str]:
    if count := not_approved(project).count():
        yield f"{_('Inspections returned to their inspector')}: {count}."


@summary.reservations.add(45)
def _skipped_work(project: Project, judge: Judge) -> Iterator[str]:
    any_skipped = any(key.verdict == Verdict.SKIPPED for key in tallies_of(project).readings)
    if any_skipped and (count := unreviewed_skips(project).count()):
        yield f"{_('Inspections with skipped checks that no QA manager has reviewed')}: {count}."


def newest_reading_id(project: Project) -> int:
    return Reading.objects.filter(project=project).aggregate(last=Max("pk"))["last"] or 0


def review(
    *,
    user: User | None,
    project: Project,
    inspections: QuerySet[Inspection],
    approved: bool,
    note: str = "",
    seen_reading_id: int | None = None,
) -> int:
    """Inspections with readings newer than `seen_reading_id` came after the manager looked, and are left out."""
    access.require(user, project, access.MANAGERS)
    note = clean_text(note, MAX_NOTE_CHARACTERS, "note") if approved else clean_reason(note, "note")
    with changing(project):
        chosen = _submitted(project).filter(pk__in=inspections.values("pk")).annotate(last=Max("readings"))
        rows = [
            (pk, last or 0, piece_id)
            for pk, last, piece_id in chosen.values_list("pk", "last", "piece")
            if seen_reading_id is None or (last or 0) <= seen_reading_id
        ]
        for batch in bulk.batches(rows):
            InspectionReview.objects.filter(inspection__in=[row[0] for row in batch]).update(latest=False)
        shared = {"project_id": project.pk, "approved": approved, "note": note, "reviewed_by_id": user and user.pk}
        bulk.insert(InspectionReview, ("inspection_id", "last_reading_id"), [row[:2] for row in rows], **shared)
        if not approved:
            progress.refresh(project, {row[2] for row in rows})
    return len(rows)
