"""Finds the weld or joint that rows of a table name, registering it or filling it in from what they say."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, Generic, TypeVar

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from inspections.files.item_rows import ItemRows, gather, noting
from inspections.files.tables import Row
from inspections.models.connections import Outcome
from inspections.models.joints import Joint
from inspections.models.members import Piece
from inspections.models.readings import Source, Verdict
from inspections.models.revisions import RevisedRecord
from inspections.models.welds import Weld
from inspections.services import bulk, connection_records, connection_register, connections, members
from inspections.services.connection_records import Heading
from inspections.services.connections import Bench
from inspections.services.imports import PREVIEW_ROWS, Upload
from inspections.services.joints import register as joints
from inspections.services.piece_index import PieceIndex, PieceRef
from inspections.services.validation import fill
from inspections.services.welds import register as welds
from tolerances.errors import Refused

Kind = TypeVar("Kind", Weld, Joint)
_NAMES = ("mark", "piece", "item")
HEADING = ("date", "inspector", "instrument")
REGISTER_COUNTS = {
    "registered": gettext_lazy("Newly registered"),
    "changed": gettext_lazy("Changed in the register"),
    "members_created": gettext_lazy("New pieces"),
}
RESULT_COUNTS = {
    **{verdict.value: verdict.label for verdict in Verdict if verdict != Verdict.SKIPPED},
    "unchanged": gettext_lazy("Already recorded"),
    "not_measured": gettext_lazy("Rows left empty"),
    **REGISTER_COUNTS,
}


class RegisterRows(Generic[Kind]):
    """With `may_alter` the table is the register's source. Otherwise it holds results, and must agree with it."""

    def __init__(self, upload: Upload, model: type[Kind], *, may_alter: bool = False) -> None:
        self.upload, self.may_alter, self.bench = upload, may_alter, Bench(upload.project)
        self.model: type[Kind] = model
        self.register: Any = welds if model is Weld else joints
        self.problems = upload.table.problems
        self.touched: set[int] = set()

    def spell(self, name: str, text: str) -> str:
        return str(self.register.spell(self.bench, name, text))

    def read(self, facts: Sequence[str] | None = None) -> list[tuple[ItemRows, Kind]]:
        """`facts` are the columns that describe the weld or joint itself; by default, all of the register's."""
        upload = self.upload
        names: Sequence[str] = [name for name in self.register.FIELDS if name != "item"] if facts is None else facts
        if self.may_alter and (unused := [name for name in upload.table.columns if name not in (*names, *_NAMES)]):
            upload.warn(_("Ignored columns: {names}").format(names=", ".join(unused)))
        groups = gather(upload.table, names, self.spell, self.problems)
        if not groups and not self.problems:
            raise Refused(_("The table has a header but no rows."), file=upload.name)
        placed = self._placed(groups)
        known: dict[int, dict[str, Kind]] = {piece.pk: {} for _group, piece in placed}
        for batch in bulk.batches(known):
            for each in self.model.objects.filter(piece__in=batch).select_related("piece").defer("state"):
                known[each.piece_id][each.item] = each
        found, new, changed = [], dict[int, Kind](), dict[int, Kind]()
        for group, piece in placed:
            with noting(self.problems, upload.table, group.rows[0]):
                connection = self._find(known[piece.pk], piece, group.item, may_add=facts is None)
                if self._fill(connection, group.facts) or not connection.pk:
                    (changed if connection.pk else new)[id(connection)] = connection
                found.append((group, connection))
        self._store(list(new.values()), list(changed.values()))
        return found

    def _placed(self, groups: list[ItemRows]) -> list[tuple[ItemRows, Piece]]:
        upload, refs = self.upload, []
        index = PieceIndex(upload.project, (group.names.get("mark", "") for group in groups))
        new: list[PieceRef] | None = [] if upload.options.get("create_members") else None
        for group in groups:
            with noting(self.problems, upload.table, group.rows[0]):
                refs.append((group, index.find(group.names, new=new)))
        if new:
            drafts = [members.NewPiece(piece.mark, piece.number, piece.kind) for piece in new]
            for piece, pk in zip(
                new, members.add_pieces(user=upload.user, project=upload.project, pieces=drafts), strict=True
            ):
                piece.pk = pk
            upload.counts["members_created"] += len(new)
        pieces = Piece.objects.in_bulk({ref.pk for _group, ref in refs})
        return [(group, pieces[ref.pk]) for group, ref in refs]

    def _find(self, of_piece: dict[str, Kind], piece: Piece, item: str, *, may_add: bool) -> Kind:
        item = self.spell("item", item)
        if item in of_piece:
            return of_piece[item]
        if not item and len(of_piece) == 1:
            return next(iter(of_piece.values()))
        if not item and of_piece:
            raise Refused(_("Piece {piece} has several. Say which this is.").format(piece=piece), column="item")
        if not may_add:
            raise Refused(_("Piece {piece} has no weld “{item}”.").format(piece=piece, item=item), column="item")
        return of_piece.setdefault(item, self.model(project=self.upload.project, piece=piece, item=item))

    def _fill(self, connection: Kind, facts: Mapping[str, str]) -> bool:
        before = {name: getattr(connection, name) for name in self.register.FIELDS}
        changed = fill(connection, facts, lambda name, text: self.register.spell(self.bench, name, text))
        if not changed or not connection.pk:
            return bool(changed)
        held = {name: before[name] for name in changed}
        held |= connection_register.overridden(self.bench, connection, self.register.facts_of(connection, self.bench))
        if not self.may_alter and (name := min((name for name in held if held[name]), default="")):
            # A quality level brings its rulebook with it, so the column at fault may be another.
            column = name if name in changed else min(changed & set(welds.LEVELS) or changed)
            cause = _("This row gives {value}, but the register gives {other}.")
            raise Refused(cause.format(value=facts[column], other=held[name]), column=column)
        connection_register.require_right_to_change(self.upload.user, connection, held)
        self.register.refuse_records_outside(self.bench, connection, held)
        return True

    def _store(self, new: list[Kind], changed: list[Kind]) -> None:
        options = {"batch_size": 200, "default_user": self.upload.user}
        bulk_create_with_history(new, self.model, **options)
        if changed:
            bulk_update_with_history(changed, self.model, self.register.FIELDS, **options)
        self.upload.counts.update(registered=len(new), changed=len(changed))
        self.touched.update(connection.pk for connection in (*new, *changed))

    def heading(self, cells: Mapping[str, str], notes: Sequence[str] = ()) -> Heading:
        at: datetime | None = self.upload.moment(cells.get("date"))
        if at and "T" not in cells["date"] and at.date() == timezone.localdate(timezone=self.upload.project.zone):
            at = min(at, timezone.now())
        note = "; ".join(dict.fromkeys(filter(None, notes)))
        return Heading(cells.get("inspector", ""), cells.get("instrument", ""), at, note, Source.IMPORT)

    def is_known(
        self,
        row: Row,
        record: RevisedRecord,
        cells: Mapping[str, str],
        earlier: Sequence[Any],
        content: Callable[[Any], Any],
    ) -> bool:
        """Replaced and void records count too, so that an old file does not bring them back."""
        when = "inspected_at" if "T" in cells.get("date", "") else "day"
        stated = [
            name
            for column, name in zip(HEADING, (when, "inspector_name", "instrument"), strict=True)
            if column in cells
        ]
        known = any(
            all(getattr(old, name) == getattr(record, name) for name in stated) and content(old) == content(record)
            for old in earlier
        )
        self.upload.counts["unchanged"] += known
        if known and "date" not in cells and getattr(record, "verdict", "") == "fail":
            self._warn_if_settled(row, getattr(record, str(self.model._meta.model_name)))
        return known

    def _warn_if_settled(self, row: Row, connection: Kind) -> None:
        """A row without a date may be a new rejection that happens to equal one which no longer counts."""
        if connection.status != Outcome.REJECTED:
            text = _(
                "Row {row} is taken for a failure of {piece} that was since repaired or withdrawn. "
                "If it was measured again, give the row its date."
            )
            self.upload.warn(text.format(row=row.number, piece=connection))

    def earlier(self, model: Any, found: Sequence[tuple[ItemRows, Kind]]) -> dict[int, list[Any]]:
        owner = str(self.model._meta.model_name)
        batches = bulk.batches({connection.pk for _group, connection in found})
        return connections.grouped(
            (each for ids in batches for each in model.objects.filter(**{f"{owner}__in": ids})), f"{owner}_id"
        )

    def finish(
        self, found: Sequence[tuple[ItemRows, Kind]], records: Sequence[Any], state_of: Callable[[Kind], Any]
    ) -> None:
        upload = self.upload
        upload.table.require_clean()
        if records:
            connection_records.store(user=upload.user, project=upload.project, records=records)
        recorded = {connection_records.connection_of(record)[1] for record in records}
        connections.unsettle(upload.project, self.model, self.touched - recorded)
        upload.counts.update(record.verdict for record in records if hasattr(record, "verdict"))
        upload.columns = [_("Row"), _("Piece"), _("Status"), _("Explanation")]
        upload.rows = list(self._preview(found, records, state_of))

    def _preview(
        self, found: Sequence[tuple[ItemRows, Kind]], records: Sequence[Any], state_of: Callable[[Kind], Any]
    ) -> Iterator[list[Any]]:
        doubtful = {
            connection_records.connection_of(each)[1] for each in records if getattr(each, "verdict", "pass") != "pass"
        }
        shown = sorted(found, key=lambda entry: entry[1].pk not in doubtful)[:PREVIEW_ROWS]
        settled = self.model.objects.select_related("piece").in_bulk([connection.pk for _group, connection in shown])
        for group, connection in shown:
            now = settled[connection.pk]
            status = [Outcome(now.status).tone, str(Outcome(now.status).label)]
            yield [group.rows[0].number, str(now), status, ". ".join(state_of(now).sentences)]
