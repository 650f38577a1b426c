"""Plain lists of name, two plan coordinates and a height, with or without a header."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path

from inspections.files import limits, text
from inspections.files.survey.points import Point, Survey
from inspections.files.tables import Column, Layout, Table
from inspections.files.tables.formats import sheets_of
from inspections.files.tables.numbers import Separators, typed_number
from inspections.files.tables.sheets import Line
from inspections.files.tables.synonyms import is_total
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _

_NAMES = (
    *("point", "point id", "point name", "point no", "pt", "id", "p"),
    *("точка", "назва", "назва точки", "имя", "имя точки", "номер точки", "№ точки", "название", "пункт"),
)
_HEIGHTS = ("h", "z", "elevation", "elev", "level", "rl", "висота", "высота", "позначка", "відмітка", "отметка")
_REST = (
    Column("height_m", "number", "m", _HEIGHTS),
    Column("code", aliases=("description", "desc", "d", "код", "опис", "описание")),
)
STATED_LAYOUT = Layout(
    "points",
    ("name", "east_m", "north_m"),
    (
        Column("name", aliases=(*_NAMES, "mark", "марка")),
        Column("east_m", "number", "m", ("e", "easting", "схід", "восток")),
        Column("north_m", "number", "m", ("n", "northing", "північ", "север")),
        *_REST,
    ),
)
# Surveyors call north X; CAD programs call east X.
XY_LAYOUT = Layout(
    "points",
    ("name", "x_m", "y_m"),
    (Column("name", aliases=_NAMES), Column("x_m", "number", "m"), Column("y_m", "number", "m"), *_REST),
)
# Coordinates are written to the millimetre and without thousands, so 1,234 and 1.234 are both metres and a part.
_AS_WRITTEN = {sign: Separators(frozenset(sign), frozenset()) for sign in ".,"}


def _point(name: str, plan: tuple[str, str], height: str, code: str, row: int, swap: bool) -> Point:
    east, north = reversed(plan) if swap else plan
    return Point(name, Decimal(east), Decimal(north), Decimal(height) if height else None, code, row)


def points_of(table: Table, axes: str | None) -> Survey:
    stated = table.layout is STATED_LAYOUT
    survey = Survey("list", axes_assumed=not stated and not axes)
    for row in table.rows():
        if is_total(row.cells.get("name", "")):
            continue
        if missing := [column for column in table.layout.required if column not in row.cells]:
            table.problems.append(Problem(_("This cell is empty."), table.file_of(row), row.number, missing[0]))
            continue
        name, first, second = (row.cells[column] for column in table.layout.required)
        height, code = row.cells.get("height_m", ""), row.cells.get("code", "")
        survey.points.append(
            _point(name, (first, second), height, code, row.number, not stated and axes == "north-east")
        )
    table.require_clean()
    return survey


def _fields(line: str) -> list[str]:
    for delimiter in ";\t":
        if delimiter in line:
            return line.split(delimiter)
    spaced = line.split()
    decimal_commas = len(spaced) > 2 and all(re.fullmatch(r"-?\d+,\d+", field) for field in spaced[1:3])
    return line.split(",") if "," in line and not decimal_commas else spaced


def _lines(path: Path, name: str) -> Iterator[Line]:
    sheets = sheets_of(path, name)
    if sheets and sheets[0].delimiter:
        yield from enumerate(map(_fields, text.lines(path, name, text.encoding_of(path))), 1)
    else:
        yield from (line for sheet in sheets if not sheet.hidden for line in sheet.lines())


def _number(field: str) -> str:
    found = typed_number(field, lambda: _AS_WRITTEN["," if "," in field else "."])
    return found[0] if found and found[1] in ("", "m") else ""


def _bare_points(lines: Iterable[Line], name: str, swap: bool) -> tuple[list[Point], list[Problem]]:
    points, problems = [], list[Problem]()
    for row, cells in lines:
        label, *given = [cell.strip(' \t\r\n"') if type(cell) is str else cell for cell in (*cells, "", "", "", "")[:5]]
        first, second, height = map(_number, given[:3])
        # A code may follow the plan coordinates directly, but a mistyped height is not a code.
        bad_height = not height and re.match(r"[-+]?[\d.,]", given[2])
        if label and first and second and not bad_height:
            points.append(_point(str(label), (first, second), height, given[3] if height else given[2], row, swap))
        elif sum(bool(re.search(r"\d[.,]\d", field)) for field in given[:3]) > 1 and len(problems) < limits.PROBLEMS:
            problems.append(
                Problem(_("A point needs a name, two coordinates and, if it has one, a height."), name, row)
            )
    return points, problems


def bare_list(path: Path, name: str, axes: str | None) -> Survey:
    """A list without a header. Lines that are nothing like a point, such as a job's name, are passed over."""
    points, problems = _bare_points(_lines(path, name), name, axes == "north-east")
    if points and problems:
        raise Refused(problems)
    return Survey("list", points, axes_assumed=not axes)
