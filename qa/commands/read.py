"""Show what an IFC model, NC1 part, member list or survey file holds. Nothing is stored."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Any

from inspections.files.member_lists import member_layout
from inspections.files.members import read_member_file
from inspections.files.records import MemberFile, MemberRecord
from inspections.files.sniffing import SURVEY_FORMATS, format_of
from inspections.files.survey import AXES, Survey, read_survey
from inspections.files.survey.point_lists import STATED_LAYOUT, XY_LAYOUT
from inspections.files.tables import NoHeader, open_table
from qa.commands import Output, existing_file
from tolerances import library
from tolerances.engine.numbers import show
from tolerances.errors import Refused
from tolerances.words import gettext as _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=existing_file)
    parser.add_argument("--axis-order", choices=AXES, help="of a point list that does not state it")
    parser.add_argument("--loose", action="store_true", help="also take a model's members outside its assemblies")


def _is_survey(path: Path) -> bool:
    found = format_of(path, path.name)
    if found != "table":
        return found in SURVEY_FORMATS
    try:
        return (
            open_table(path, [STATED_LAYOUT, XY_LAYOUT, member_layout(library.standard_judge())]).layout.kind
            == "points"
        )
    except NoHeader:
        return True


def _number(value: Any) -> Any:
    return float(value) if isinstance(value, Decimal) else value


def _text(value: Decimal | None) -> str:
    return "" if value is None else show(round(value, 5))


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        line = "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        yield "".join(letter if letter.isprintable() else " " for letter in line)


def _members(file: MemberFile) -> Output:
    alike: dict[object, list[MemberRecord]] = {}
    for each in file.members:
        alike.setdefault((each.mark, each.kind, each.profile, each.grade, each.length_mm, each.holes), []).append(each)
    members, rows = [], [(_("Mark"), _("Quantity"), _("Kind"), _("Profile"), _("Grade"), _("Length, mm"), _("Holes"))]
    for pieces in alike.values():
        first, quantity = pieces[0], sum(each.quantity for each in pieces)
        members.append(
            {
                "mark": first.mark,
                "quantity": quantity,
                "kind": first.kind,
                "profile": first.profile,
                "grade": first.grade,
                "length_mm": _number(first.length_mm),
                "facts": first.facts,
                "holes": [{key: _number(value) for key, value in asdict(hole).items()} for hole in first.holes],
                "pieces": [
                    {"guid": each.guid, "storey": each.storey, "position_m": each.position_m, "end_m": each.end_m}
                    for each in pieces
                    if each.guid or each.position_m
                ],
            }
        )
        holes = str(len(first.holes) or "")
        rows.append((first.mark, str(quantity), first.kind, first.profile, first.grade, _text(first.length_mm), holes))
    total = _("Pieces: {pieces}; marks: {marks}.").format(
        pieces=sum(each.quantity for each in file.members), marks=len({each.mark for each in file.members})
    )
    document = {"format": file.format, "members": members, "points": [], "notes": file.notes}
    return Output(document, [*_aligned(rows), total, *file.notes])


def _points(survey: Survey) -> Output:
    def lines() -> Iterator[str]:
        rows = [(p.name, _text(p.east_m), _text(p.north_m), _text(p.height_m), p.code) for p in survey.points]
        yield from _aligned([(_("Point"), _("East, m"), _("North, m"), _("Height, m"), _("Code")), *rows])
        yield _("Points: {count}.").format(count=len(rows))
        yield from notes

    notes = survey.notes
    points = [
        {
            "name": point.name,
            "east_m": float(point.east_m),
            "north_m": float(point.north_m),
            "height_m": _number(point.height_m),
            "code": point.code,
        }
        for point in survey.points
    ]
    document = {"format": survey.format, "members": [], "points": points, "notes": notes}
    return Output(document | {"repeated_names": survey.repeated_names, "axes_assumed": survey.axes_assumed}, lines())


def run(options: argparse.Namespace) -> Output:
    if _is_survey(options.file):
        try:
            return _points(read_survey(options.file, axes=options.axis_order))
        except NoHeader:
            cause = _("This is not an IFC model, an NC1 part, a member list or a survey in a known format.")
            raise Refused(cause, file=options.file.name) from None
    return _members(read_member_file(options.file, loose=options.loose))
