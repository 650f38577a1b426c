"""The one way in which input is refused."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from tolerances.words import gettext as _


@dataclass(frozen=True, slots=True)
class Problem:
    """One cause of a refusal, and where it is."""

    cause: str
    file: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.row is not None:
            place.append(_("row {number}").format(number=self.row))
        if self.column:
            place.append(_("column {name}").format(name=self.column))
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class Refused(ValueError):
    """Input that cannot be used. Nothing of it is stored; the command line exits with 2."""

    def __init__(
        self, problems: str | Iterable[Problem], *, file: str = "", row: int | None = None, column: str = ""
    ) -> None:
        self.problems = [Problem(problems, file, row, column)] if isinstance(problems, str) else list(problems)
        super().__init__()

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def at(self, file: str, row: int | None = None) -> list[Problem]:
        """The same problems, placed in a file and row where they had no place yet."""
        return [Problem(p.cause, p.file or file, row if p.row is None else p.row, p.column) for p in self.problems]

    def in_column(self, column: str) -> "Refused":
        return Refused(replace(problem, column=column) for problem in self.problems)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence, with its leading space, that offers the nearest known word; empty if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word[:200].casefold(), by_folded, n=1, cutoff=0.5)
    return " " + _("Did you mean “{word}”?").format(word=by_folded[nearest[0]]) if nearest else ""
