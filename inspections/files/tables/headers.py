"""Finds the header row and decides which column is which."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from inspections.files.tables.layouts import Column, Layout
from inspections.files.tables.sheets import Line
from inspections.files.tables.synonyms import ORDINARY_HEADERS, SYNONYMS
from inspections.files.tables.units import unit_symbol
from tolerances.engine.spelling import match_key
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _

_NOT_LETTERS = re.compile(r"[\W_ʼ]+")
_BRACKETED = re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_LAST_WORD = re.compile(r"(.+)[\s,_]([^\s,_]+)", re.DOTALL)
_LONGEST_HEADER = 300


class UnknownColumns(Refused):
    """A refusal that a mapping of `headers` to known columns could settle."""

    def __init__(self, problems: Iterable[Problem], headers: Iterable[str] = ()) -> None:
        super().__init__(problems)
        self.headers = list(headers)


class NoHeader(UnknownColumns):
    """No row has any of the columns that a layout requires."""


def header_key(text: str) -> str:
    return _NOT_LETTERS.sub("", match_key(unicodedata.normalize("NFC", text)).replace("Ё", "E"))


def _without_unit(text: str) -> tuple[str, str]:
    """Splits `Length, mm`, `length (mm)` and `length_mm` alike."""
    for pattern in (_BRACKETED, _LAST_WORD):
        if (found := pattern.fullmatch(text)) and (unit := unit_symbol(found[2])):
            return found[1], unit
    return text, ""


def _slips(typed: str, known: str) -> int:
    """How many letters were added, dropped, changed or swapped with a neighbour; exact up to two."""
    if len(set(typed) ^ set(known)) > 4:
        return 3
    before, previous = list[int](), list(range(len(known) + 1))
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, other in enumerate(known, 1):
            cost = min(previous[j] + 1, row[-1] + 1, previous[j - 1] + (letter != other))
            if i > 1 and j > 1 and letter == known[j - 2] and typed[i - 2] == other:
                cost = min(cost, before[j - 2] + 1)
            row.append(cost)
        before, previous = previous, row
    return previous[-1]


@dataclass(frozen=True, slots=True)
class Match:
    """A column of the file. In a wide table, `check` is the rule whose value or design size it holds."""

    column: Column
    unit: str = ""
    check: str = ""
    index: int = 0
    header: str = ""


class Vocabulary:
    """Every header that one layout understands."""

    def __init__(self, layout: Layout, mapping: Mapping[str, str]) -> None:
        self.layout = layout
        self.words: dict[str, tuple[str, Match | None]] = {}
        columns = [(column, Match(column)) for column in layout.columns]
        checks = [(check, Match(Column("value", "value"), check=check.name)) for check in layout.checks]
        # Earlier spellings win: a column's own name before another's synonym.
        for column, match in columns + checks:
            self._learn(column.name, match)
        for column, match in columns:
            for word in column.aliases:
                self._learn(word, match)
        # Our exports print "Check" beside the rule's id; in a table without ids, it is the rule.
        self.stand_ins = {
            header_key(word): match
            for column, match in columns
            for word in SYNONYMS.get(column.name, ())
            if column.name in layout.required and word in layout.ignored
        }
        for word in layout.ignored:
            self._learn(word, None)
        for column, match in columns:
            for word in (*SYNONYMS.get(column.name, ()), _without_unit(column.name)[0]):
                self._learn(word, match)
        self._learn_titles(checks)
        for check, _match in checks:
            for word in ("design", "проєкт", "проект"):
                self._learn(f"{check.name} {word}", Match(Column("design", "number"), check=check.name))
        self.mapped: dict[str, Match | None] = {}
        for header, target in mapping.items():
            if not target or header_key(target) in self.words:
                self.mapped[header_key(header)] = self.words[header_key(target)][1] if target else None

    def _learn(self, word: str, match: Match | None) -> None:
        if key := header_key(word):
            self.words.setdefault(key, (word, match))

    def _learn_titles(self, checks: list[tuple[Column, Match]]) -> None:
        """A title names a check only if no other check shares it."""
        owners: dict[str, dict[str, Match]] = {}
        for check, match in checks:
            for title in check.aliases:
                owners.setdefault(header_key(title), {})[check.name] = match
        for key, matches in owners.items():
            if len(matches) == 1:
                self._learn(key, *matches.values())

    def find(self, header: str) -> Match | None:
        if not header or len(header) > _LONGEST_HEADER:
            return None
        key, (stem, unit) = header_key(header), _without_unit(header)
        if key in self.mapped:
            match = self.mapped[key]
        elif key in self.words:
            match, unit = self.words[key][1], ""
        else:
            match = self.words.get(header_key(stem), ("", None))[1] if unit else None
        return replace(match, unit=unit, header=header) if match else None

    def knows(self, header: str) -> bool:
        keys = (header_key(header), header_key(_without_unit(header[:_LONGEST_HEADER])[0]))
        return keys[0] in self.mapped or any(key in self.words for key in keys)

    def near_miss(self, header: str) -> str:
        """The known header that this one is probably a slip for."""
        stem = _without_unit(header[:_LONGEST_HEADER])[0]
        # "Value (mils)": the column is ours, but what the brackets say of it is not understood.
        if (found := _BRACKETED.fullmatch(stem)) and (match := self.find(found[1].strip())):
            return match.check or match.column.name
        if header_key(stem) in map(header_key, ORDINARY_HEADERS):
            return ""
        for typed in dict.fromkeys((header_key(header), header_key(stem))):
            for key, (word, match) in self.words.items():
                allowed = 0 if len(key) < 4 else 1 if len(key) < 10 else 2
                if match and abs(len(key) - len(typed)) <= allowed and _slips(typed, key) <= allowed:
                    return word
        return ""


@dataclass(eq=False)
class Header:
    vocabulary: Vocabulary
    first_row: int
    last_row: int
    cells: list[str]
    titles: list[str]
    matches: list[Match] = field(init=False)
    has_stand_ins: bool = False

    def __post_init__(self) -> None:
        found = ((index, self.vocabulary.find(title)) for index, title in enumerate(self.titles))
        self.matches = [replace(match, index=index) for index, match in found if match]
        for index, title in enumerate(self.titles) if self.matches else ():
            key = header_key(title[:_LONGEST_HEADER])
            match = None if key in self.vocabulary.mapped else self.vocabulary.stand_ins.get(key)
            if match and match.column.name in self.missing:
                self.matches.append(replace(match, index=index, header=title))
                self.has_stand_ins = True
        if any(match.column.name == "rule" for match in self.matches):
            self.matches = [match for match in self.matches if not match.check]

    @property
    def checks(self) -> list[str]:
        return list(dict.fromkeys(match.check for match in self.matches if match.check))

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([match.column.name for match in self.matches] + (["rule"] if self.checks else [])))

    @property
    def missing(self) -> list[str]:
        return [name for name in self.vocabulary.layout.required if name not in self.names]

    @property
    def unmatched(self) -> list[str]:
        taken = {match.index for match in self.matches}
        return [title for index, title in enumerate(self.titles) if title and index not in taken]

    @property
    def is_one_short(self) -> bool:
        return len(self.missing) == 1 < len(self.matches) and not self.has_stand_ins

    @property
    def has_misspelt_required(self) -> bool:
        slips = (self.vocabulary.near_miss(title) for title in self.unmatched if not self.vocabulary.knows(title))
        return any((match := self.vocabulary.find(word)) and match.column.name in self.missing for word in slips)

    def _slip_for(self, title: str, others: Sequence[Vocabulary]) -> str:
        """A column of its own kind, or the one column that would have made it a table of another kind."""
        for each in others:
            lacking = set(each.layout.required).difference(self.names)
            if len(lacking) == 1 < len(each.layout.required) and (word := each.near_miss(title)) in lacking:
                return word
        return self.vocabulary.near_miss(title)

    def problems(self, file: str, others: Sequence[Vocabulary]) -> list[Problem]:
        causes = []
        for title in self.unmatched:
            if not any(each.knows(title) for each in others) and (word := self._slip_for(title, others)):
                cause = _(
                    "There is no such column. Did you mean “{word}”? Correct it, or rename it to have it ignored."
                )
                causes.append((title, cause.format(word=word)))
        unowned = ("value", "design")[: len(self.checks)]  # a design size is clear only beside a single check
        seen: dict[tuple[str, str], Match] = {}
        for match in self.matches:
            if (first := seen.setdefault((match.check, match.column.name), match)) is not match:
                cause = _("This column and “{other}” both give “{name}”. Keep one of them.")
                causes.append((match.header, cause.format(other=first.header, name=match.check or match.column.name)))
            elif not match.check and match.column.name in unowned:
                cause = _("The table has a column per check. Name the check that this column belongs to.")
                causes.append((match.header, cause))
        if self.missing:
            cause = _("A table of this kind needs the columns {required}; missing: {missing}.")
            required = ", ".join(self.vocabulary.layout.required)
            causes.append(("", cause.format(required=required, missing=", ".join(self.missing))))
        return [Problem(cause, file, self.first_row, title[:80]) for title, cause in causes]


def _tidy(cells: list[str]) -> list[str]:
    return [" ".join(cell.replace("\ufeff", "").split()) for cell in cells]


def _stacked(vocabulary: Vocabulary, upper: list[str], lower: list[str]) -> list[str] | None:
    """The titles of a header two rows deep, or None if the lower row is data."""
    titles, group, adds = [], "", False
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        if not below or below == above:
            titles.append(above)
            adds = adds or bool(below)
            continue
        unit = unit_symbol(below.strip("()[]"))
        known = vocabulary.find(above)
        if unit and above and not (known and known.column.type == "text"):
            title = f"{above}, {unit}"
        elif vocabulary.find(f"{group} {below}"):
            title = f"{group} {below}"
        elif vocabulary.find(below):
            shared_unit = "" if _without_unit(below)[1] else _without_unit(group)[1]
            title = f"{below}, {shared_unit}" if shared_unit else below
        elif known and known.check and header_key(below) in map(header_key, ("value", *SYNONYMS["value"])):
            title = above
        elif known or not any(map(str.isalpha, below)):
            return None
        else:
            titles.append(below)
            continue
        titles.append(title)
        adds = True
    return titles if adds else None


def _numbers_the_columns(header: Header, cells: list[str]) -> bool:
    """Forms after GOST put 1, 2, 3... under the titles."""
    numbers = [cell for cell in cells if cell]
    enough = 3 if not "".join(header.titles).isascii() else 5
    return len(numbers) >= enough and numbers == [str(count + 1) for count in range(len(numbers))]


def header_at(vocabulary: Vocabulary, head: Sequence[Line], position: int) -> Header:
    number, cells = head[position]
    header = Header(vocabulary, number, number, cells, _tidy(cells))
    for below, lower in head[position + 1 : position + 4]:
        if not header.matches:
            break
        if _numbers_the_columns(header, _tidy(lower)):
            header.last_row = below
            break
        if not (titles := _stacked(vocabulary, header.titles, _tidy(lower))):
            break
        header = Header(vocabulary, number, below, cells, titles)
    return header


def _best_of_row(headers: list[Header]) -> Header:
    """The first layout that fits, unless the row is a fuller one with a required column mistyped."""
    if not (fitting := next((header for header in headers if not header.missing), None)):
        return max(headers, key=nearness)
    taken = {match.index for match in fitting.matches}
    for header in headers[: headers.index(fitting)]:
        required = header.vocabulary.layout.required
        foreign = any(match.column.name in required and match.index not in taken for match in header.matches)
        if foreign and len(header.missing) == 1 and len(header.matches) > len(fitting.matches):
            return header
    return fitting


def find_header(vocabularies: Sequence[Vocabulary], head: Sequence[Line]) -> Header | None:
    """The first row that fits a layout; failing that, the row that comes nearest."""
    rows = []
    for position in range(len(head)):
        rows.append(header := _best_of_row([header_at(each, head, position) for each in vocabularies]))
        # A title block may hold a lone "Mark:", with the real header below.
        if not header.missing and len(header.matches) > 1:
            return header
    return max(rows, key=lambda header: (len(header.matches) > 1, not header.missing, nearness(header)), default=None)


def nearness(header: Header) -> tuple[int, int, int]:
    wordy = sum(any(map(str.isalpha, title)) for title in header.titles)
    return len(header.vocabulary.layout.required) - len(header.missing), len(header.matches), wordy
