"""Adds, changes and removes pieces as a file says. A piece with records is never removed."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from django.apps import apps
from django.contrib.auth.models import User
from django.db.models import Count

from inspections.files.records import MemberFile, MemberRecord
from inspections.models.drawings import Drawing
from inspections.models.members import Piece, Status
from inspections.models.nonconformances import Event
from inspections.models.projects import Project
from inspections.models.readings import FieldRecord, Reading, Standing
from inspections.services import access, bulk, members, piece_changes, progress
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.members import NewPiece
from inspections.services.revisions.differences import (
    FIELDS,
    Difference,
    cross_section,
    differences,
    holes_of,
    new_piece,
    sides_of,
    values_of,
)
from inspections.services.revisions.pairing import Pairing, drawing_of
from tolerances.engine.spelling import mark_key
from tolerances.errors import Problem, Refused


@dataclass
class Outcome:
    added: list[NewPiece] = field(default_factory=list)
    changed: list[tuple[Piece, list[Difference]]] = field(default_factory=list)
    unchanged: int = 0
    removed: list[Piece] = field(default_factory=list)
    # Missing from the revised model, but inspected.
    kept: list[Piece] = field(default_factory=list)
    # Of a listed mark, but beyond the listed quantity. A list removes nothing.
    surplus: list[Piece] = field(default_factory=list)
    # By piece id, how many readings became stale.
    stale: dict[int, int] = field(default_factory=dict)


def _with_records(pieces: list[Piece]) -> set[int]:
    found = {piece.pk for piece in pieces if piece.status != Status.NOT_STARTED}
    for model in (model for model in apps.get_models() if issubclass(model, FieldRecord)):
        for batch in bulk.batches(pieces):
            found.update(model._default_manager.filter(piece__in=batch).values_list("piece", flat=True))
    return found


def _stale_counts(project: Project) -> dict[int, int]:
    stale = Reading.objects.filter(project=project, standing=Standing.STALE)
    return dict(stale.order_by().values_list("piece").annotate(Count("pk")))


class _Revision:
    def __init__(self, user: User | None, project: Project, file: MemberFile, name: str) -> None:
        self.user, self.project, self.file, self.name = user, project, file, name
        self.judge, self.outcome = judge_for(project), Outcome()
        self.drafts = self._drafts()
        pieces = list(Piece.objects.filter(project=project).select_related("drawing", "section"))
        self.last_numbers = {piece.mark_key: piece.number for piece in pieces}
        replaced = Event.objects.filter(project=project, kind=Event.Kind.REPLACE).order_by("pk")
        self.pairing = Pairing(file, name, pieces, dict(replaced.values_list("nonconformance__piece", "replacement")))
        self.model = min(self.pairing.models, default=uuid4().hex) if file.format == "ifc" else ""
        self.changes: dict[int, dict[str, Any]] = {}
        self.drawings: list[Drawing] = []

    def _drafts(self) -> dict[int, NewPiece]:
        drafts, problems = {}, list[Problem]()
        for record in self.file.members:
            try:
                drafts[id(record)] = new_piece(record, self.judge)
            except Refused as refusal:
                problems += refusal.at(self.name if record.row else f"{self.name} [{record.mark[:60]}]", record.row)
        if problems:
            raise Refused(dict.fromkeys(problems))
        return drafts

    def _drawn(self, record: MemberRecord, drawing: Drawing) -> dict[str, Any]:
        """The drawing's fields once this record is taken."""
        kind, values = self.file.format, values_of(self.drafts[id(record)])
        repeated = drawing.imported.get(kind) == values
        drawn = {"section": drawing.section, "holes": holes_of(record) if kind == "nc1" else drawing.holes}
        if kind == "nc1":
            drawn["sides"] = sides_of(record)
        if kind == "table":  # a person typed it, so it always wins and need not be remembered
            drawn["section"] = drawing.section | cross_section(record)
            return drawn
        if not repeated or cross_section(record).keys() >= drawing.section.keys():
            drawn["section"] = cross_section(record)
        drawn["imported"] = drawing.imported | {kind: values}
        return drawn | ({"model": self.model, "dropped": False} if self.model else {})

    def _redraw(self, drawing: Drawing, drawn: dict[str, Any]) -> None:
        if any(getattr(drawing, name) != value for name, value in drawn.items()):
            for name, value in drawn.items():
                setattr(drawing, name, value)
            self.drawings.append(drawing)

    def _compare(self, record: MemberRecord, piece: Piece) -> None:
        drawing, values = drawing_of(piece), values_of(self.drafts[id(record)])
        if "height_mm" not in record.facts and piece.facts.get("height_mm") != piece.facts.get("length_mm"):
            values.pop("height_mm", None)  # only stood in for by the length, and the piece has its own
        if self.file.format == "nc1" and piece.kind != members.DEFAULT_KIND:
            values.pop("kind", None)  # a part file can only guess it
        found, drawn = differences(piece, drawing, values, self.file.format), self._drawn(record, drawing)
        change: dict[str, Any] = {each.name: each.new for each in found if each.name in FIELDS}
        if facts := {each.name: each.new for each in found if each.name not in FIELDS}:
            change["facts"] = piece.facts | facts
        if "mark" in change:
            key = mark_key(change["mark"])
            change["number"] = self.last_numbers[key] = self.last_numbers.get(key, 0) + 1
        if drawn["holes"] != drawing.holes:
            found.append(Difference("holes", len(drawing.holes), len(drawn["holes"])))
        if piece.removed and drawing.dropped and self.model:
            change["removed"] = False
            found.append(Difference("removed", "", ""))
        if "profile" in change and self.file.format == "table":
            drawn["section"] = cross_section(record)
        self._redraw(drawing, drawn)
        if found:
            self.changes[piece.pk] = change
            self.outcome.changed.append((piece, found))
        else:
            self.outcome.unchanged += 1

    def _drop_missing(self) -> None:
        left = [piece for piece in self.pairing.free.values() if not piece.removed]
        if not self.model:
            marks = {mark_key(record.mark) for record in self.file.members if record.quantity > 1 or not record.piece}
            self.outcome.surplus = [piece for piece in left if piece.mark_key in marks]
            return
        missing = [piece for piece in left if drawing_of(piece).model in self.pairing.models]
        inspected = _with_records(missing)
        for piece in missing:
            if piece.pk in inspected:
                self.outcome.kept.append(piece)
            elif not drawing_of(piece).dropped:  # otherwise a manager has put it back
                self.outcome.removed.append(piece)
                self.changes[piece.pk] = {"removed": True}
            self._redraw(drawing_of(piece), {"model": self.model, "dropped": True})

    def _doubt_holes(self) -> None:
        """They are the drawing's, so `update_pieces` does not see them change."""
        redrilled = (
            piece for piece, found in self.outcome.changed for each in found if each.name == "holes" and each.old
        )
        piece_changes.doubt_records(self.project, {piece.pk: frozenset({"holes"}) for piece in redrilled})

    def _add(self, records: Collection[MemberRecord]) -> None:
        # Numbered rows go first, so that the others cannot take their numbers.
        records = sorted(records, key=lambda record: not record.piece)
        added = self.outcome.added = [replace(self.drafts[id(record)]) for record in records]
        ids = members.add_pieces(user=self.user, project=self.project, pieces=added, judge=self.judge)
        for record, pk in zip(records, ids, strict=True):
            drawing = Drawing(project=self.project, piece_id=pk)
            self._redraw(drawing, self._drawn(record, drawing))

    def _store_drawings(self) -> None:
        for batch in bulk.batches(self.drawings):
            Drawing.objects.filter(pk__in=[drawing.pk for drawing in batch if drawing.pk]).delete()
            names = ("piece_id", "model", "dropped", "section", "holes", "sides", "imported")
            rows = [[getattr(drawing, name) for name in names] for drawing in batch]
            bulk.insert(Drawing, names, rows, project_id=self.project.pk)

    def run(self, partial: bool) -> Outcome:
        for pair in self.pairing.pairs:
            if pair.piece:
                self._compare(pair.record, pair.piece)
        if not partial:
            self._drop_missing()
        before = _stale_counts(self.project)
        members.update_pieces(user=self.user, project=self.project, changes=self.changes, reason=self.name)
        self._doubt_holes()
        counts = ((pk, count - before.get(pk, 0)) for pk, count in _stale_counts(self.project).items())
        self.outcome.stale = {pk: count for pk, count in counts if count > 0}
        self._add([pair.record for pair in self.pairing.pairs if not pair.piece])
        self._store_drawings()
        progress.refresh(self.project, [piece.pk for piece, _found in self.outcome.changed])
        return self.outcome


def take_members(*, user: User | None, project: Project, file: MemberFile, name: str, partial: bool = False) -> Outcome:
    """With `partial`, the file holds only some of its model, so what it lacks stays."""
    access.require(user, project, access.PLANNERS)
    with changing(project):
        return _Revision(user, project, file, name).run(partial)
