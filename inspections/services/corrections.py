"""Corrects and voids evidence by adding to it."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from inspections.models.readings import IN_FORCE, Amendment, Inspection, Reading, Standing
from inspections.services import access, progress
from inspections.services.entries import Entry, EntryJudge, Judged, predates_remake
from inspections.services.ledger import changing
from inspections.services.readings import retire, store_readings
from inspections.services.snapshots import Snapshots
from inspections.services.validation import clean_reason
from tolerances.errors import Refused


def may_correct(user: User | None, reading: Reading) -> bool:
    return access.may_correct(user, reading.project, reading.inspection.recorded_by_id)


def _require_in_force(reading: Reading) -> None:
    reading.refresh_from_db()
    if reading.standing not in IN_FORCE:
        raise Refused(_("This reading was already replaced or voided."))


def as_revision(entries: EntryJudge, reading: Reading, judged: Judged) -> Judged:
    """Another figure is no new measurement. Only the drawn size, in place of a wrong one, ends a reading's doubt."""
    if reading.standing != Standing.STALE or judged.verdict == "skipped":
        return judged
    piece, inspection = reading.piece, reading.inspection
    drawn = entries.drawn_size(piece, inspection.checklist, reading.rule)
    redrawn = drawn and judged.design == drawn and reading.design not in ("", drawn)
    too_early = predates_remake(piece, inspection.inspected_at)
    return judged if redrawn and not too_early else judged._replace(standing=Standing.STALE)


def correct_reading(
    *,
    user: User | None,
    reading: Reading,
    value: str,
    reason: str,
    design: str | None = None,
    facts: Mapping[str, str] | None = None,
) -> Reading:
    """Adds a revision, judged by today's limit. The design and facts stay as they were unless given."""
    if not may_correct(user, reading):
        raise PermissionDenied
    project, reason = reading.project, clean_reason(reason)
    with changing(project):
        _require_in_force(reading)
        design, facts = reading.design if design is None else design, reading.facts if facts is None else facts
        entry = Entry(reading.rule, value, design, reading.item, facts)
        entries, inspection = EntryJudge(project), reading.inspection
        judged = entries.judged(reading.piece, inspection.checklist, entry)
        # Typing a photo's figure again does not make it exact.
        if judged and reading.uncertainty and judged.value == reading.value:
            entry.uncertainty = reading.uncertainty
            judged = entries.judged(reading.piece, inspection.checklist, entry)
        if judged is None:
            raise Refused(_("Enter the right value. Only a QA manager can void a reading."), column="value")
        judged = as_revision(entries, reading, judged)
        [pk] = store_readings(
            project, [(reading.inspection_id, judged, reading.original_id or reading.pk)], Snapshots()
        )
        links = [(reading.inspection_id, reading.pk, pk)]
        retire(user=user, project=project, links=links, kind=Amendment.Kind.CORRECTED, reason=reason)
        progress.refresh(project, [reading.piece_id])
    return Reading.objects.get(pk=pk)


def void_reading(*, user: User | None, reading: Reading, reason: str) -> None:
    project, reason = reading.project, clean_reason(reason)
    access.require(user, project, access.MANAGERS)
    with changing(project):
        _require_in_force(reading)
        links = [(reading.inspection_id, reading.pk, None)]
        retire(user=user, project=project, links=links, kind=Amendment.Kind.VOIDED, reason=reason)
        progress.refresh(project, [reading.piece_id])


def void_inspection(*, user: User | None, inspection: Inspection, reason: str) -> None:
    project, reason = inspection.project, clean_reason(reason)
    access.require(user, project, access.MANAGERS)
    with changing(project):
        if not Inspection.objects.filter(pk=inspection.pk, void=False).update(void=True):
            raise Refused(_("This inspection is void already."))
        in_force = inspection.readings.filter(standing__in=IN_FORCE).values_list("pk", flat=True)
        links = [(inspection.pk, pk, None) for pk in in_force]
        retire(user=user, project=project, links=links, kind=Amendment.Kind.VOIDED, reason=reason)
        Amendment.objects.create(
            project=project, inspection=inspection, kind=Amendment.Kind.VOIDED, reason=reason, made_by=user
        )
        progress.refresh(project, [inspection.piece_id])
