"""Decides which of the project's pieces each record of a file stands for."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from inspections.files.records import MemberFile, MemberRecord
from inspections.models.drawings import Drawing
from inspections.models.members import Piece
from tolerances.engine.spelling import mark_key
from tolerances.errors import Problem, Refused


@dataclass(slots=True)
class Pair:
    record: MemberRecord
    piece: Piece | None = None


def drawing_of(piece: Piece) -> Drawing:
    if not hasattr(piece, "drawing"):
        piece.drawing = Drawing(project_id=piece.project_id, piece=piece)
    return piece.drawing


def _place(mark: str, start: Sequence[float] | None, end: Sequence[float] | None) -> Hashable:
    return start and (mark_key(mark), *(round(metres, 2) for metres in (*start, *(end or ()))))


def _refuse_repeats(file: MemberFile, name: str) -> None:
    seen, problems = set[Hashable](), []
    for record in file.members:
        mark = mark_key(record.mark)
        keys: dict[Hashable, str] = {}
        if record.guid:
            keys[record.guid] = _("The GUID {guid} is in the file twice.").format(guid=record.guid)
        if record.piece:
            cause = _("Piece {mark}/{number} is in the file twice.")
            keys[mark, record.piece] = cause.format(mark=record.mark, number=record.piece)
        if file.format == "nc1":
            keys[mark, 0] = _("Two different parts have the mark {mark}. Keep one.").format(mark=record.mark)
        problems += [Problem(cause, name, record.row) for key, cause in keys.items() if key in seen]
        seen.update(keys)
    if problems:
        raise Refused(problems)


class Pairing:
    """Each pass takes only what the earlier ones left, so the surest evidence of identity goes first."""

    def __init__(self, file: MemberFile, name: str, pieces: list[Piece], successors: Mapping[int, int]) -> None:
        """`successors` holds, by the id of each piece that was replaced, that of the new one."""
        _refuse_repeats(file, name)
        self.pairs = [Pair(record) for record in file.members for _copy in range(record.quantity)]
        self.free = {piece.pk: piece for piece in pieces}
        self._pass(lambda record: record.guid, lambda piece: piece.guid)
        self._pass(
            lambda record: record.piece and (mark_key(record.mark), record.piece),
            lambda piece: (piece.mark_key, piece.number),
        )
        self._follow_replacements(successors)
        # Some programs give every export new GUIDs.
        self._pass(
            lambda record: not record.piece and _place(record.mark, record.position_m, record.end_m),
            lambda piece: _place(piece.mark, piece.start_m, piece.end_m),
        )
        # The earlier models of which this file is a revision.
        self.models = {drawing_of(pair.piece).model for pair in self.pairs if pair.piece} - {""}
        if file.format == "ifc":
            self._pass_model_by_mark()
        else:
            self._pass_list_by_mark(file)

    def _pass(self, of_record: Callable[[MemberRecord], Hashable], of_piece: Callable[[Piece], Hashable]) -> None:
        waiting = defaultdict(list)
        # A piece that was replaced shares its place with its successor, which is the one that is meant.
        for piece in sorted(self.free.values(), key=lambda piece: piece.removed)[::-1]:
            if key := of_piece(piece):
                waiting[key].append(piece)
        for pair in self.pairs if waiting else ():
            if not pair.piece and (alike := waiting.get(of_record(pair.record))):
                pair.piece = self.free.pop(alike.pop().pk)

    def _follow_replacements(self, successors: Mapping[int, int]) -> None:
        """A list still gives the number of the piece that was scrapped."""
        for pair in self.pairs:
            while pair.piece and pair.piece.removed and successors.get(pair.piece.pk) in self.free:
                pair.piece = self.free.pop(successors[pair.piece.pk])

    def _pass_model_by_mark(self) -> None:
        """A piece that moved a little under a new GUID, or one known so far only from a list."""
        moved = defaultdict(list)
        for piece in self.free.values():
            if drawing_of(piece).model in self.models and piece.start_m and not piece.removed:
                moved[piece.mark_key].append(piece)
        for pair in self.pairs:
            start, alike = pair.record.position_m, moved.get(mark_key(pair.record.mark), [])
            if not pair.piece and start and alike:
                distances = [math.dist(piece.start_m or (), start) for piece in alike]
                if min(distances) < 1:
                    pair.piece = self.free.pop(alike.pop(distances.index(min(distances))).pk)
        self._pass(
            lambda record: mark_key(record.mark), lambda piece: not (piece.guid or piece.removed) and piece.mark_key
        )

    def _pass_list_by_mark(self, file: MemberFile) -> None:
        """A row that names a section never takes pieces out of another: the next phase reuses marks."""

        def of_piece(key: Callable[[Piece], Hashable]) -> Callable[[Piece], Hashable]:
            return lambda piece: not piece.removed and key(piece)

        def by_mark(record: MemberRecord) -> str:
            return "" if record.piece else mark_key(record.mark)

        self._pass(
            lambda record: (by_mark(record), record.section or record.storey),
            of_piece(lambda piece: (piece.mark_key, str(piece.section or ""))),
        )
        self._pass(by_mark, of_piece(lambda piece: not piece.section and piece.mark_key))
        self._pass(
            lambda record: not (record.section or record.storey) and by_mark(record),
            of_piece(lambda piece: piece.mark_key),
        )
        if file.format == "nc1":  # a part file describes every piece of its mark, whatever quantity it orders
            parts = {mark_key(record.mark): record for record in file.members}
            for piece in list(self.free.values()):
                if piece.mark_key in parts and not piece.removed:
                    self.pairs.append(Pair(parts[piece.mark_key], self.free.pop(piece.pk)))
