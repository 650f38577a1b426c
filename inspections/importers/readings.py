"""Imports a table of readings. A row that was recorded before is recognised and left alone."""

from collections import defaultdict
from datetime import datetime, time
from itertools import count
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.files.readings import reading_row, readings_layout
from inspections.files.tables import Row
from inspections.models.checklists import Checklist
from inspections.models.nonconformances import Nonconformance
from inspections.models.readings import Reading, Source, Standing, Verdict
from inspections.services import access, bulk, members
from inspections.services.entries import Entry, Judged, predates_remake
from inspections.services.imports import PREVIEW_ROWS, Importer, Upload, importers
from inspections.services.nonconformances.grounds import STANDING
from inspections.services.piece_index import PieceIndex, PieceRef
from inspections.services.readings import Recorder, Visit
from tolerances.errors import Refused

# Rows of one visit usually lie together. Forgetting older visits keeps memory flat, and at worst splits one in two.
_REMEMBERED_VISITS = 20_000


class _Line(NamedTuple):
    row: Row
    piece: PieceRef
    checklist: Checklist | None
    stage: str
    moment: datetime | None
    judged: Judged


class _IdSet:
    """A bit for each id, where a set would take 60 bytes."""

    def __init__(self) -> None:
        self._blocks: dict[int, int] = {}

    def add(self, pk: int) -> None:
        block, bit = divmod(pk, 512)
        self._blocks[block] = self._blocks.get(block, 0) | 1 << bit

    def __contains__(self, pk: int) -> bool:
        block, bit = divmod(pk, 512)
        return bool(self._blocks.get(block, 0) >> bit & 1)


class _ReadingsImport:
    def __init__(self, upload: Upload) -> None:
        self.upload = upload
        self.recorder = Recorder(user=upload.user, project=upload.project, source=Source.IMPORT)
        self.pieces = PieceIndex(upload.project)
        self.visits: dict[tuple[Any, ...], Visit] = {}
        self.last_earlier_id = Reading.objects.filter(project=upload.project).aggregate(last=Max("pk"))["last"]
        # Counting on from a random one is as unique, and keeps the inserts together in their index.
        self.uuids = count(uuid4().int)
        self.recognised = _IdSet()
        self.shown: dict[bool, list[list[Any]]] = {False: [], True: []}  # by whether they passed

    def run(self) -> None:
        upload = self.upload
        for rows in bulk.batches(upload.table_rows()):
            lines = self.new_lines(self.judged_lines(self.placed(rows)))
            if len(self.visits) > _REMEMBERED_VISITS:
                self.visits.clear()
            for line in lines:
                try:
                    self.record(line)
                except Refused as refusal:
                    upload.refuse_row(line.row, refusal)
            self.recorder.flush()
        upload.table.require_clean()
        self.recorder.finish()
        upload.columns = [_("Row"), _("Piece"), _("Check"), _("Verdict"), _("Explanation")]
        upload.rows = [*self.shown[False], *self.shown[True]]

    def placed(self, rows: list[Row]) -> list[tuple[Row, PieceRef]]:
        upload, placed = self.upload, []
        self.pieces.load(row.cells.get("mark", "") for row in rows)
        new: list[PieceRef] | None = [] if upload.options.get("create_members") else None
        for row in rows:
            try:
                placed.append((row, self.pieces.find(row.cells, new=new)))
            except Refused as refusal:
                upload.refuse_row(row, refusal)
        if new:
            drafts = [members.NewPiece(piece.mark, piece.number, piece.kind) for piece in new]
            ids = members.add_pieces(user=upload.user, project=upload.project, pieces=drafts, judge=upload.judge)
            for piece, pk in zip(new, ids, strict=True):
                piece.pk = pk
            upload.counts["members_created"] += len(new)
        return placed

    def judged_lines(self, placed: list[tuple[Row, PieceRef]]) -> list[_Line]:
        lines = []
        for row, piece in placed:
            try:
                if line := self.judged_line(row, piece):
                    lines.append(line)
                else:
                    self.upload.counts["not_measured"] += 1
            except Refused as refusal:
                self.upload.refuse_row(row, refusal)
        return lines

    def judged_line(self, row: Row, piece: PieceRef) -> _Line | None:
        entries, cells = self.recorder.entries, row.cells
        typed = reading_row(row, entries.judge)
        checklist: Checklist | None
        if "checklist" in cells:
            checklist = entries.checklists.find(cells["checklist"], cells.get("version", ""))
            stage = checklist.stage
        else:
            checklist, stage = entries.checklists.home_of(piece.kind, typed.rule, cells)
        notes = cells.get("skip_reason", ""), cells.get("note", "")
        entry = Entry(typed.rule.id, typed.value, typed.design, cells.get("item", ""), cells, *notes)
        # Within the day of a piece's change, a bare date is taken to be after it.
        judged = entries.judged(
            piece, checklist, entry, piece.remade_at and self.upload.moment(cells.get("date"), time.max)
        )
        return _Line(row, piece, checklist, stage, self.upload.moment(cells.get("date")), judged) if judged else None

    def new_lines(self, lines: list[_Line]) -> list[_Line]:
        """Replaced and void readings are recognised too, so that an old file does not bring them back."""
        if not self.last_earlier_id:
            return lines
        earlier = defaultdict(list)
        found = Reading.objects.filter(fingerprint__in=bulk.ids(line.judged.fingerprint for line in lines)).order_by(
            "pk"
        )
        for reading in found.values_list(
            *("pk", "fingerprint", "piece_id", "facts", "inspection__day", "inspection__inspector_name"),
            *("inspection__checklist_id", "standing", "breached", "original_id"),
            named=True,
        ):
            if reading.pk <= self.last_earlier_id:
                earlier[reading.fingerprint].append(reading)
        new, undated = [], []
        for line in lines:
            candidates = (old for old in earlier.get(line.judged.fingerprint, ()) if old.pk not in self.recognised)
            if same := next((old for old in candidates if self.is_same(line, old)), None):
                self.recognised.add(same.pk)
                self.upload.counts["unchanged"] += 1
                undated += [] if line.moment else [(line, same)]
            else:
                new.append(line)
        self.warn_of_repeats(undated)
        return new

    def warn_of_repeats(self, undated: list[tuple[_Line, Any]]) -> None:
        """A row without a date may be a new measurement that happens to equal one which no longer counts."""
        failed = bulk.ids(old.original_id or old.pk for _line, old in undated if old.breached)
        found = Nonconformance.objects.filter(subject="reading", subject_id__in=failed, project=self.upload.project)
        settled = set(found.exclude(STANDING).values_list("subject_id", flat=True))
        for line, old in undated:
            if (old.original_id or old.pk) in settled and old.breached:
                text = _(
                    "Row {row} is taken for a failure of {piece} that was since repaired or withdrawn. "
                    "If it was measured again, give the row its date."
                )
            elif old.standing == Standing.STALE:
                text = _(
                    "Row {row} is taken for a stale reading of {piece}. "
                    "If it was measured again, give the row its date."
                )
            else:
                continue
            self.upload.warn(text.format(row=line.row.number, piece=line.piece))

    def is_same(self, line: _Line, old: Any) -> bool:
        """What the row leaves empty does not set it apart; another day, inspector, stage or fact does."""
        cells, book = line.row.cells, self.recorder.entries.checklists
        rule, checklist = self.upload.judge.rules[line.judged.rule], book.by_id.get(old.inspection__checklist_id)
        old_facts = {**checklist.facts, **old.facts} if checklist else old.facts
        facts = {**line.checklist.facts, **line.judged.facts} if line.checklist else line.judged.facts
        return (
            old.piece_id == line.piece.pk
            and (not line.moment or line.moment.astimezone(self.upload.project.zone).date() == old.inspection__day)
            and cells.get("inspector", old.inspection__inspector_name) == old.inspection__inspector_name
            and ("checklist" not in cells or (checklist is not None and checklist.key == cells["checklist"]))
            and all(
                old_facts.get(name, rule.known_facts[name].default) == text for name, text in line.judged.facts.items()
            )
            and book.presets(rule, facts) == book.presets(rule, old_facts)
        )

    def record(self, line: _Line) -> None:
        cells, judged, upload = line.row.cells, line.judged, self.upload
        people = cells.get("inspector", ""), cells.get("instrument", "")
        key = (line.piece.pk, line.checklist and line.checklist.pk, line.stage, line.moment, people)
        if (visit := self.visits.get(key)) is None:
            uuid = UUID(int=next(self.uuids))
            visit = self.visits[key] = Visit(line.piece.pk, line.checklist, line.stage, *people, line.moment, uuid=uuid)
        self.recorder.add(visit, [judged])
        upload.counts["readings"] += 1
        upload.counts[judged.verdict] += 1
        self.warn_of(line)
        if len(shown := self.shown[judged.verdict == "pass"]) < PREVIEW_ROWS:
            explanation = judged.note if judged.verdict == "skipped" else judged.judgement.reason
            verdict = [judged.verdict, str(Verdict(judged.verdict).label)]
            shown.append([line.row.number, str(line.piece), str(judged.limit.title), verdict, explanation])

    def warn_of(self, line: _Line) -> None:
        piece, upload, entered = line.piece, self.upload, line.judged.facts
        if piece.removed:
            upload.warn(_("Piece {piece} was removed from the project.").format(piece=piece))
        if line.judged.standing == "stale":
            if predates_remake(piece, line.moment):
                text = _("Row {row} is dated before {piece} got another profile or grade, so it passes nothing.")
            else:
                text = _("Row {row}: the design value is not the drawn one of {piece}, so this reading passes nothing.")
            upload.warn(text.format(row=line.row.number, piece=piece))
        for name in entered.keys() & piece.facts.keys() if piece.facts else ():
            text = _("Row {row} is judged with {fact} = {given}, although {piece} has {own}.")
            upload.warn(
                text.format(row=line.row.number, fact=name, given=entered[name], piece=piece, own=piece.facts[name])
            )


importers.add(50)(
    Importer(
        "readings",
        gettext_lazy("Readings"),
        lambda upload: _ReadingsImport(upload).run(),
        {
            "readings": gettext_lazy("New readings"),
            **{verdict.value: verdict.label for verdict in Verdict},
            "unchanged": gettext_lazy("Already recorded"),
            "not_measured": gettext_lazy("Rows left empty"),
            "members_created": gettext_lazy("New pieces"),
        },
        layout=readings_layout,
        roles=access.RECORDERS,
    )
)
