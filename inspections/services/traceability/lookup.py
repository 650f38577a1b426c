"""Checks work against a project's registers, with one query a register for any amount of work."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from django.db.models import QuerySet

from inspections.models.connections import ConnectionTerms
from inspections.models.joints import Joint
from inspections.models.projects import Project
from inspections.models.readings import FieldRecord
from inspections.models.traceability import (
    BatchCertificate,
    Calibration,
    Procedure,
    Qualification,
    Range,
    RegisterEntry,
)
from inspections.models.welds import Weld
from inspections.services.compiled import compiled
from inspections.services.traceability.flags import Flag
from tolerances.engine.spelling import match_key

Entry = TypeVar("Entry")


class Work(NamedTuple):
    """What a procedure or a qualification must cover. None is not asked about; blank is not known."""

    process: str | None = None
    thickness_mm: str | None = None
    position: str | None = None


def words_of(text: str) -> list[str]:
    return [word.strip() for word in text.replace(";", ",").split(",") if word.strip()]


def _uncovered(entry: Range, work: Work) -> list[str]:
    gaps = []
    for name, listed, value in (
        ("process", entry.processes, work.process),
        ("position", entry.positions, work.position),
    ):
        if listed and value is not None and match_key(value) not in map(match_key, words_of(listed)):
            gaps.append(f"{name} = {value or '?'}")
    least, most, thickness = entry.thickness_from_mm, entry.thickness_to_mm, work.thickness_mm
    if (least or most) and thickness is not None:
        within = thickness and Decimal(least or 0) <= Decimal(thickness) <= Decimal(most or thickness)
        gaps += [] if within else [f"t = {thickness or '?'}"]
    return gaps


def _range_flags(code: str, name: str, entries: Iterable[Range], work: Work) -> list[Flag]:
    """One entry must cover it all: a process from one certificate and a thickness from another cover nothing."""
    gaps = min((_uncovered(entry, work) for entry in entries), key=len)
    return [Flag(code, name, ", ".join(gaps))] if gaps else []


def _by_key(entries: Iterable[Entry], names: Callable[[Entry], Iterable[str]]) -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in entries:
        for key in {match_key(name) for name in names(entry) if name}:
            found[key].append(entry)
    return dict(found)


def terms_of(project: Project) -> ConnectionTerms:
    return ConnectionTerms.objects.filter(project=project).first() or ConnectionTerms(project=project)


@compiled
def _calibrations(project_id: int) -> QuerySet[Calibration]:
    return Calibration.objects.filter(project=project_id)


class Registers:
    """A project that keeps no register of a kind is not checked against one."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._piece_changes: dict[type, dict[int, datetime | None]] = {}

    def piece_change(self, model: type[Weld] | type[Joint], pk: int, record: FieldRecord) -> list[Flag]:
        if model not in self._piece_changes:
            changed = model.objects.filter(project=self.project, piece_changed_at__isnull=False)
            self._piece_changes[model] = dict(changed.values_list("pk", "piece_changed_at"))
        changed_at = self._piece_changes[model].get(pk)
        # A tablet's clock may be ahead, but nothing was inspected after it was recorded.
        earlier = changed_at and min(record.inspected_at, record.recorded_at) < changed_at
        return [Flag("piece-changed")] if earlier else []

    @cached_property
    def terms(self) -> ConnectionTerms:
        return terms_of(self.project)

    @cached_property
    def people(self) -> dict[str, dict[str, list[Qualification]]]:
        rows = list(Qualification.objects.filter(project=self.project))
        return {
            trade: _by_key((row for row in rows if row.trade == trade), lambda row: (row.stamp, row.name))
            for trade in Qualification.Trade.values
        }

    @cached_property
    def procedures(self) -> dict[str, list[Procedure]]:
        return _by_key(Procedure.objects.filter(project=self.project), lambda row: [row.procedure])

    @cached_property
    def instruments(self) -> dict[str, list[Calibration]]:
        return _by_key(_calibrations(self.project.pk), lambda row: [row.instrument])

    @cached_property
    def instrument_kinds(self) -> set[str]:
        return {row.kind for rows in self.instruments.values() for row in rows}

    @cached_property
    def batches(self) -> dict[str, list[BatchCertificate]]:
        return _by_key(BatchCertificate.objects.filter(project=self.project).order_by("pk"), lambda row: [row.batch])

    def person(self, trade: str, name: str, day: date | None, work: Work) -> list[Flag]:
        if not self.people[trade]:
            return []
        if not name:
            return [Flag(f"{trade}-unnamed")]
        if not (held := self.people[trade].get(match_key(name))):
            return [Flag(f"{trade}-unknown", name)]
        if day is None:
            return [Flag(f"{trade}-undated", name)]
        if not (valid := [row for row in held if not row.withdrawn and row.valid_from <= day <= row.valid_to]):
            return [Flag(f"{trade}-lapsed", name, day.isoformat())]
        return _range_flags(f"{trade}-range", name, valid, work)

    def procedure(self, code: str, work: Work) -> list[Flag]:
        if not code or not self.procedures:
            return []
        valid = [row for row in self.procedures.get(match_key(code), ()) if not row.withdrawn]
        return _range_flags("procedure-range", code, valid, work) if valid else [Flag("procedure-unknown", code)]

    def instrument(self, name: str, at: datetime, needs: str = "") -> list[Flag]:
        """`needs` is the kind of instrument without which the work cannot be done."""
        calibrations = self.instruments.get(match_key(name), [])
        if needs in self.instrument_kinds and not (calibrations := [row for row in calibrations if row.kind == needs]):
            return [Flag("instrument-unknown", name) if name else Flag("instrument-unnamed")]
        if not calibrations or any(self._holds(calibration, at) for calibration in calibrations):
            return []
        return [Flag("instrument-lapsed", name, f"{at.astimezone(self.project.zone):%Y-%m-%d %H:%M}")]

    def entries_named(self, name: str) -> list[RegisterEntry]:
        registers: tuple[Mapping[str, Sequence[RegisterEntry]], ...]
        registers = (self.batches, *self.people.values(), self.procedures, self.instruments)
        return [entry for register in registers for entry in register.get(match_key(name), ())]

    def knows_instrument(self, name: str) -> bool:
        return match_key(name) in self.instruments

    def _holds(self, calibration: Calibration, at: datetime) -> bool:
        if calibration.withdrawn or at < calibration.calibrated_at:
            return False
        if calibration.valid_to and at.astimezone(self.project.zone).date() > calibration.valid_to:
            return False
        shift = timedelta(hours=self.terms.shift_hours)
        return calibration.kind != Calibration.Kind.WRENCH or at.astimezone(UTC) - calibration.calibrated_at <= shift

    def certificates(self, kind: str, batch: str) -> list[BatchCertificate]:
        return [row for row in self.batches.get(match_key(batch), ()) if row.kind == kind] if batch else []

    def batch(self, kind: str, batch: str) -> list[Flag]:
        certificates = self.certificates(kind, batch)
        return [Flag("batch-withdrawn", batch)] if certificates and all(row.withdrawn for row in certificates) else []

    def k_of(self, batch: str) -> str:
        """Blank unless the batch's certificates agree on one."""
        values = {row.k for row in self.certificates(BatchCertificate.Kind.BOLTS, batch) if row.k and not row.withdrawn}
        return values.pop() if len(values) == 1 else ""
