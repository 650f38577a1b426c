"""Finds the piece that a row of a file names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.utils.translation import gettext as _

from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.services import bulk
from inspections.services.members import DEFAULT_KIND, MAX_PIECES_A_MARK
from inspections.services.validation import clean_text
from tolerances.engine.spelling import mark_key
from tolerances.errors import Refused, suggestion

# Searching many marks for the nearest is slow, and a wrong file misses on every row.
_MOST_SUGGESTIONS = 50
_NO_FACTS: Mapping[str, str] = {}


@dataclass(slots=True)
class PieceRef:
    pk: int  # 0 until a new piece is stored
    mark: str
    number: int
    kind: str
    facts: Mapping[str, str]
    removed: bool = False
    remade_at: datetime | None = None

    def __str__(self) -> str:
        return f"{self.mark}/{self.number}"


class PieceIndex:
    """Holds the pieces of the marks last given, so that memory does not grow with the project."""

    def __init__(self, project: Project, marks: Iterable[str] = ()) -> None:
        self._pieces = Piece.objects.filter(project=project).order_by()
        self._suggestions: dict[str, str] = {}
        self.load(marks)

    def load(self, marks: Iterable[str]) -> None:
        """Store any new pieces first: what was held is forgotten."""
        self._by_mark: dict[str, dict[int, PieceRef]] = {mark_key(mark): {} for mark in set(marks)}
        fields = ("mark_key", "pk", "mark", "number", "kind", "facts", "removed", "remade_at")
        for keys in bulk.batches(key for key in self._by_mark if "\x00" not in key):
            for key, *values in self._pieces.filter(mark_key__in=bulk.texts(keys)).values_list(*fields):
                piece = PieceRef(*values)
                self._by_mark[key][piece.number] = piece

    def find(self, cells: Mapping[str, str], *, new: list[PieceRef] | None = None) -> PieceRef:
        """By the cells `mark` and `piece`. An unknown piece is refused, or appended to `new` if that is given."""
        mark, number = cells.get("mark", ""), _number(cells.get("piece", ""))
        if not mark:
            raise Refused(_("This cell is empty."), column="mark")
        pieces = self._by_mark[key := mark_key(mark)]
        if pieces and not number:
            if len(pieces) > 1:
                cause = _("Mark {mark} has {count} pieces. Give the piece's number.")
                raise Refused(cause.format(mark=mark, count=len(pieces)), column="piece")
            return next(iter(pieces.values()))
        if number in pieces:
            return pieces[number]
        if new is not None:
            sibling = next(iter(pieces.values()), None)
            kind = sibling.kind if sibling else DEFAULT_KIND
            new.append(piece := PieceRef(0, clean_text(mark, 60, "mark"), number or 1, kind, _NO_FACTS))
            pieces[piece.number] = piece
            return piece
        if pieces:
            raise Refused(_("Mark {mark} has no piece {number}.").format(mark=mark, number=number), column="piece")
        raise Refused(_("The project has no mark “{mark}”.").format(mark=mark[:60]) + self._nearest(key), column="mark")

    @cached_property
    def _every_mark(self) -> list[str]:
        return list(self._pieces.order_by("mark").values_list("mark", flat=True).distinct())

    def _nearest(self, key: str) -> str:
        if key not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            self._suggestions[key] = suggestion(key, self._every_mark)
        return self._suggestions.get(key, "")


def _number(text: str) -> int:
    if not text:
        return 0
    if not (text.isascii() and text.isdigit() and len(text) < 8 and 0 < int(text) <= MAX_PIECES_A_MARK):
        raise Refused(_("A piece's number is from 1 to {most}.").format(most=MAX_PIECES_A_MARK), column="piece")
    return int(text)
