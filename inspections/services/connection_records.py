"""Stores, corrects and voids examinations, repairs and bolt checks."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, TypeVar
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.connections import Connection
from inspections.models.joints import BoltCheck, Joint
from inspections.models.projects import Project
from inspections.models.readings import Source
from inspections.models.revisions import RevisedRecord, Voiding
from inspections.models.welds import Examination, Repair, Weld
from inspections.services import access
from inspections.services.connections import unsettle
from inspections.services.ledger import changing
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_reason, clean_text
from tolerances.errors import Refused

Record = TypeVar("Record", bound=RevisedRecord)
Evidence = Examination | Repair | BoltCheck
CLOCK_SLACK = timedelta(minutes=10)


@dataclass
class Heading:
    """Who made a record, when and with what. The inspector defaults to whoever records it, and the time to now."""

    inspector_name: str = ""
    instrument: str = ""
    inspected_at: datetime | None = None
    note: str = ""
    source: str = Source.ADMIN
    clock_skew_s: int | None = None
    uuid: UUID = field(default_factory=uuid4)

    def fields(self, user: User | None, connection: Connection, project: Project) -> dict[str, Any]:
        at = self.inspected_at or timezone.now()
        # A tablet's clock may be wrong and its work is kept; a typed time in the future is a slip.
        if self.source != Source.TABLET and at > timezone.now() + CLOCK_SLACK:
            raise Refused(_("This time is in the future."), column="date")
        return {
            "project": project,
            "piece_id": connection.piece_id,
            "inspector_name": clean_text(self.inspector_name, 150, "inspector") or access.name_of(user),
            "instrument": clean_text(self.instrument, 100, "instrument"),
            "note": clean_text(self.note, MAX_NOTE_CHARACTERS, "note"),
            "inspected_at": at,
            "day": at.astimezone(project.zone).date(),
            "recorded_by": user,
            **{name: getattr(self, name) for name in ("source", "clock_skew_s", "uuid")},
        }


def connection_of(record: Evidence) -> tuple[type[Weld] | type[Joint], int]:
    return (Joint, record.joint_id) if isinstance(record, BoltCheck) else (Weld, record.weld_id)


def store(*, user: User | None, project: Project, records: Sequence[Evidence]) -> None:
    """Stores records that were prepared within the same `changing` block, any number at once."""
    access.require(user, project, access.RECORDERS)
    with changing(project):
        for kind in (Examination, Repair, BoltCheck):
            kind.objects.bulk_create([record for record in records if isinstance(record, kind)], batch_size=200)  # type: ignore[misc]
        for model in (Weld, Joint):
            unsettle(project, model, {pk for owner, pk in map(connection_of, records) if owner is model})


def _line(record: Record) -> models.QuerySet[Record]:
    return type(record)._default_manager.filter(models.Q(pk=record.line_id) | models.Q(original=record.line_id))


def in_force(record: Record) -> Record:
    """The latest revision of a record."""
    return _line(record).get(replaced=False)


def revise(record: Record, *, by: User | None = None, reason: str = "", **changes: Any) -> Record:
    """The caller holds the ledger."""
    type(record)._default_manager.filter(pk=record.pk).update(replaced=True)
    revision = copy(record)
    revision.__dict__.pop("judgement", None)
    fresh = {"pk": None, "uuid": uuid4(), "original_id": record.line_id, "recorded_at": timezone.now()}
    for name, value in (changes | fresh | {"revised_by": by, "revision_reason": reason}).items():
        setattr(revision, name, value)
    revision.save(force_insert=True)
    return revision


def may_correct(user: User | None, record: RevisedRecord) -> bool:
    return access.may_correct(user, record.project, record.recorded_by_id)


def _require_in_force(record: RevisedRecord) -> None:
    record.refresh_from_db(fields=["replaced", "void"])
    if not record.in_force:
        raise Refused(_("This record was already replaced or voided."))


def correct(*, user: User | None, record: Record, corrected: Record, reason: str) -> Record:
    """`corrected` is a record prepared afresh; it takes the place of `record`, which stays on file."""
    if not may_correct(user, record):
        raise PermissionDenied
    reason = clean_reason(reason)
    with changing(record.project):
        _require_in_force(record)
        kept = ("id", "recorded_by_id", "source", "clock_skew_s")
        changes = {
            f.attname: getattr(corrected, f.attname) for f in record._meta.concrete_fields if f.attname not in kept
        }
        del changes["revised_by_id"]
        revision = revise(record, by=user, reason=reason, **changes)
        model, pk = connection_of(revision)  # type: ignore[arg-type]
        unsettle(record.project, model, [pk])
    return in_force(revision)


def void(*, user: User | None, record: Evidence, reason: str) -> None:
    access.require(user, record.project, access.MANAGERS)
    reason = clean_reason(reason)
    with changing(record.project):
        _require_in_force(record)
        # The whole line is void, so that a tablet that sends the first one again is told so.
        _line(record).update(void=True)
        Voiding.objects.create(project=record.project, record=record.uuid, reason=reason, made_by=user)
        model, pk = connection_of(record)
        unsettle(record.project, model, [pk])
