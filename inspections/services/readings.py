"""Records inspections, one or a hundred thousand, with no query per reading."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.checklists import Checklist
from inspections.models.members import Piece
from inspections.models.projects import Project, Role
from inspections.models.readings import IN_FORCE, Amendment, Inspection, Reading, Source, Standing, Verdict
from inspections.services import access, bulk, progress
from inspections.services.compiled import compiled
from inspections.services.entries import Entry, EntryJudge, Judged
from inspections.services.ledger import changing
from inspections.services.snapshots import Snapshots
from inspections.services.validation import MAX_NOTE_CHARACTERS, clean_text
from tolerances.errors import Problem, Refused

_READING_COLUMNS = Judged._fields[: Judged._fields.index("limit")]
_INSPECTION_COLUMNS = (
    *("uuid", "piece_id", "checklist_id", "stage", "inspector_name", "instrument"),
    *("inspected_at", "day", "clock_skew_s", "note"),
)


@dataclass(slots=True)
class Visit:
    """An inspection's heading. The inspector defaults to whoever records it, and the time to now."""

    piece_id: int
    checklist: Checklist | None = None
    stage: str = ""
    inspector_name: str = ""
    instrument: str = ""
    inspected_at: datetime | None = None
    clock_skew_s: int | None = None
    note: str = ""
    uuid: UUID = field(default_factory=uuid4)
    pk: int = 0  # once stored

    def __post_init__(self) -> None:
        self.inspector_name = self.inspector_name and clean_text(self.inspector_name, 150, "inspector")
        self.instrument = self.instrument and clean_text(self.instrument, 100, "instrument")
        self.note = self.note and clean_text(self.note, MAX_NOTE_CHARACTERS, "note")


class Recorder:
    """Use inside `changing(project)`: `add` what was judged, `flush` now and then, and `finish`."""

    def __init__(self, *, user: User | None, project: Project, source: str, snapshots: Snapshots | None = None) -> None:
        roles = access.roles_of(user, project)
        if roles.isdisjoint(access.RECORDERS):
            raise PermissionDenied
        self.user, self.project, self.source, self.by_manager = user, project, source, Role.MANAGER in roles
        self.entries = EntryJudge(project)
        self.now = timezone.now()
        self._snapshots = snapshots or Snapshots()
        self._visits: dict[int, Visit] = {}
        self._readings: list[tuple[Visit, Judged]] = []
        self._touched: set[int] = set()
        self._first_reading_id = 0

    def add(self, visit: Visit, readings: Iterable[Judged]) -> None:
        if not visit.pk:
            self._visits[id(visit)] = visit
        self._readings += [(visit, judged) for judged in readings]

    def flush(self) -> list[int]:
        """Gives the ids of the readings added since the last flush."""
        self._store_visits(list(self._visits.values()))
        ids = store_readings(
            self.project, [(visit.pk, judged, None) for visit, judged in self._readings], self._snapshots
        )
        if ids:
            self._first_reading_id = self._first_reading_id or ids[0]
            self._retire_superseded(ids)
        self._touched.update(visit.piece_id for visit in self._visits.values())
        self._visits, self._readings = {}, []
        return ids

    def finish(self) -> list[int]:
        ids = self.flush()
        progress.refresh(self.project, self._touched, self.entries.checklists, self.entries.judge)
        return ids

    def _store_visits(self, visits: list[Visit]) -> None:
        zone, name = self.project.zone, access.name_of(self.user)
        rows = [
            (
                *(visit.uuid, visit.piece_id, visit.checklist and visit.checklist.pk),
                *(
                    visit.checklist.stage if visit.checklist else visit.stage,
                    visit.inspector_name or name,
                    visit.instrument,
                ),
                *((at := visit.inspected_at or self.now), at.astimezone(zone).date(), visit.clock_skew_s, visit.note),
            )
            for visit in visits
        ]
        shared = {"project_id": self.project.pk, "recorded_by_id": self.user and self.user.pk, "recorded_at": self.now}
        ids = bulk.insert(
            Inspection, _INSPECTION_COLUMNS, rows, source=self.source, by_manager=self.by_manager, **shared
        )
        for visit, pk in zip(visits, ids, strict=True):
            visit.pk = pk

    def _retire_superseded(self, ids: list[int]) -> None:
        """A decided reading replaces a stale pass, one too uncertain, or the same that lacked a fact. Never a fail."""
        piece_ids = {judged.piece_id for _visit, judged in self._readings}
        if not (waiting := [row for row in _unsettled(piece_ids) if row[0] < self._first_reading_id]):
            return
        by_place, by_value = {}, {}
        for pk, (visit, judged) in zip(ids, self._readings, strict=True):
            if judged.verdict in ("pass", "fail") and judged.standing == "current":
                stage = visit.checklist.stage if visit.checklist else visit.stage
                by_place[judged.piece_id, judged.rule, judged.item, stage] = by_value[judged.fingerprint, stage] = pk
        links = []
        for pk, inspection_id, piece_id, rule, item, stage, fingerprint, standing, uncertainty in waiting:
            if (
                newer := by_place.pop((piece_id, rule, item, stage), 0)
                if standing == Standing.STALE or uncertainty
                else by_value.pop((fingerprint, stage), 0)
            ):
                links.append((inspection_id, pk, newer))
        retire(user=self.user, project=self.project, links=links, kind=Amendment.Kind.MEASURED_AGAIN, reason="")


@compiled
def _unsettled(piece_ids: Collection[int]) -> QuerySet[Any, Any]:
    earlier = Reading.objects.filter(
        Q(standing=Standing.STALE, verdict=Verdict.PASS)
        | Q(standing__in=IN_FORCE, verdict=Verdict.UNDECIDED, breached=False),
        piece__in=piece_ids,
    )
    place = ("piece", "rule", "item", "inspection__stage")
    return earlier.values_list("pk", "inspection", *place, "fingerprint", "standing", "uncertainty")


def store_readings(project: Project, rows: Sequence[tuple[int, Judged, int | None]], snapshots: Snapshots) -> list[int]:
    """Each row is an inspection's id, the reading, and the id of the original that it revises."""
    width = len(_READING_COLUMNS)
    snapshot_ids = snapshots.store([judged.limit for _inspection, judged, _original in rows])
    return bulk.insert(
        Reading,
        (*_READING_COLUMNS, "inspection_id", "original_id", "snapshot_id"),
        [
            (*judged[:width], pk, original, snapshot)
            for (pk, judged, original), snapshot in zip(rows, snapshot_ids, strict=True)
        ],
        project_id=project.pk,
    )


def retire(
    *, user: User | None, project: Project, links: Sequence[tuple[int, int, int | None]], kind: str, reason: str
) -> None:
    """Each link is an inspection's id, its reading's, and that of the reading which takes its place."""
    standing = Standing.VOID if kind == Amendment.Kind.VOIDED else Standing.REPLACED
    for batch in bulk.batches(links):
        Reading.objects.filter(pk__in=[reading_id for _inspection, reading_id, _revision in batch]).update(
            standing=standing
        )
    shared = {"project_id": project.pk, "kind": kind, "reason": reason, "made_by_id": user and user.pk}
    bulk.insert(Amendment, ("inspection_id", "reading_id", "revision_id"), links, **shared)


def judge_entries(
    entries: EntryJudge,
    piece: Piece,
    checklist: Checklist | None,
    typed: Iterable[Entry],
    measured_at: datetime | None = None,
) -> list[Judged]:
    """Every entry, or a refusal whose rows count the entries from 1. An inspection of nothing is refused."""
    if checklist and (checklist.project_id != piece.project_id or piece.kind not in checklist.kinds):
        raise Refused(_("This checklist is not for this kind of piece."), column="checklist")
    readings: list[Judged] = []
    problems: list[Problem] = []
    for number, entry in enumerate(typed, 1):
        try:
            if judged := entries.judged(piece, checklist, entry, measured_at):
                readings.append(judged)
        except Refused as refusal:
            problems += refusal.at("", number)
    if problems:
        raise Refused(problems)
    if not readings:
        raise Refused(_("Nothing was measured, so there is nothing to record."))
    return readings


def record_inspection(
    *,
    user: User | None,
    piece: Piece,
    entries: Iterable[Entry],
    checklist: Checklist | None = None,
    source: str = Source.ADMIN,
    inspector_name: str = "",
    instrument: str = "",
    inspected_at: datetime | None = None,
    note: str = "",
) -> Inspection:
    with changing(piece.project):
        piece.refresh_from_db(fields=["facts", "kind", "remade_at"])
        recorder = Recorder(user=user, project=piece.project, source=source)
        readings = judge_entries(recorder.entries, piece, checklist, entries, inspected_at)
        first = readings[0]
        _home, stage = recorder.entries.checklists.home_of(
            piece.kind, recorder.entries.judge.rule(first.rule), first.facts
        )
        visit = Visit(piece.pk, checklist, stage, inspector_name, instrument, inspected_at, note=note)
        recorder.add(visit, readings)
        recorder.finish()
    return Inspection.objects.get(pk=visit.pk)
