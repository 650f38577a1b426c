"""DSTV NC1 part files, after "Standard Description for Steel Structure Pieces for the Numerical Controls"."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

from inspections.files import limits, text
from inspections.files.archives import ZIP_START, open_archive, user_files
from inspections.files.kinds import kind_named
from inspections.files.member_lists import MOST_PIECES
from inspections.files.records import Hole, MemberFile, MemberRecord, Side
from inspections.files.sniffing import format_of_text
from tolerances.engine.numbers import plain
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _

PART_BYTES = 10 * limits.MB
_Line = tuple[int, str]
_NO_END = "EN, missing"
_BLOCK = re.compile(r"(ST|EN|BO|SI|AK|IK|PU|KO|SC|TO|UE|PR|KA|IN|LP|RT|WA|[EBSAIPK][0-9])")
_NUMBER = r"[-+]?(?:[0-9]{1,9}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})"
_FIELD = re.compile(rf"\s*({_NUMBER})(?![0-9.])(?: *([a-z]))?")
_FACES = {"v": "front", "o": "top", "u": "bottom", "h": "rear"}
_REFERENCES = {"o": "top", "s": "axis", "u": "bottom"}
_HOLE_KINDS = {"g": "threaded", "l": "threaded", "s": "countersunk"}
# What the header's height, flange width, flange thickness and web thickness mean under each profile code.
_OPEN_SECTION = ("depth_mm", "width_mm", "flange_mm", "web_mm")
_DIMENSIONS = {
    **dict.fromkeys(("I", "U", "C", "T", "SO"), _OPEN_SECTION),
    **dict.fromkeys(("L", "M"), ("depth_mm", "width_mm", "thickness_mm", "web_mm")),
    "B": ("width_mm", "", "thickness_mm", "thickness_mm"),
    "RU": ("outside_diameter_mm", "", "", ""),
    "RO": ("outside_diameter_mm", "", "thickness_mm", "thickness_mm"),
}
_KINDS = dict.fromkeys("IUMT", "beam") | dict.fromkeys(("L", "RO", "RU"), "brace") | {"C": "purlin", "SO": "other"}
_SHAPES = {"I": "i", "U": "channel", "L": "angle", "M": "box", "C": "lipped-channel", "T": "tee", "B": "plate"}
_SHAPES |= {"RU": "round", "RO": "tube", "SO": "special"}


def _blocks(content: str) -> Iterator[tuple[str, list[_Line]]]:
    code, lines = "", list[_Line]()
    for number, raw in enumerate(re.split(r"\r*\n|\r", content), 1):
        if raw.lstrip().startswith("**"):
            continue
        line = raw.partition("**")[0].strip(" \t\x1a\ufeff")
        # Data is indented, and the header's first lines are free text: a part may well be marked B1.
        in_header = code == "ST" and (len(lines) < 9 or (raw[:1] in " \t" and line not in ("EN", "BO", "AK", "SI")))
        if _BLOCK.fullmatch(line) and not in_header:
            if code:
                yield code, lines
            code, lines = line, []
            if code == "EN":
                yield code, lines
                code = ""
        elif code:
            lines.append((number, line))
    if code:
        if code not in ("AK", "IK") or not _is_closed(lines):
            raise Refused(_("The part does not end with EN. The file seems cut off."))
        yield _NO_END, []


def _is_closed(contour: list[_Line]) -> bool:
    """Some programs omit EN. Their last contour still returns to its start, which a cut-off one does not."""
    points = [[Decimal(size) for size in re.findall(_NUMBER, line)[:3]] for _row, line in contour if line]
    return len(points) > 3 and len(points[-1]) == 3 and points[0][:2] == points[-1][:2]


def _size(line: _Line) -> Decimal:
    # The length may be followed by the saw length.
    first = line[1].partition(",")[0].strip() or "0"
    if not re.fullmatch(_NUMBER, first) or Decimal(first) < 0:
        raise Refused(_("“{text}” is not a size.").format(text=line[1][:60]), row=line[0])
    return Decimal(plain(Decimal(first)))


def _part(header: list[_Line]) -> MemberRecord:
    if len(header) < 13:
        raise Refused(_("The header of the part is incomplete."))
    _order, drawing, phase, piece, grade, quantity, profile, code = (line for _number, line in header[:8])
    if (code := code.upper()) not in _DIMENSIONS:
        raise Refused(_("“{text}” is not a DSTV profile code.").format(text=code[:60]), row=header[7][0])
    if not re.fullmatch(r"[0-9]{1,7}(\.0*)?", quantity) or not 1 <= Decimal(quantity) <= MOST_PIECES:
        cause = _("“{text}” must be a whole number from 1 to {most}.").format(text=quantity[:60], most=MOST_PIECES)
        raise Refused(cause, row=header[5][0])
    if not (mark := piece or phase or drawing):
        raise Refused(_("The mark is missing."), row=header[3][0])
    length, *sizes = map(_size, header[8:13])
    if not length:
        raise Refused(_("The part has no length."), row=header[8][0])
    if code == "B":  # programs differ over which line takes a plate's width and which its thickness
        thickness = sizes[3] or sizes[2] or sizes[1]
        sizes = [sizes[0] if sizes[0] > thickness else max(sizes[:2]), sizes[1], thickness, thickness]
    facts = {name: plain(size) for name, size in zip(_DIMENSIONS[code], sizes, strict=True) if name and size}
    if len(header) > 13 and (radius := _size(header[13])):
        facts["radius_mm"] = plain(radius)
    if code in ("L", "M") and {"thickness_mm", "web_mm"} <= facts.keys():  # of unequal walls, the thinner
        facts["thickness_mm"] = min(facts["thickness_mm"], facts["web_mm"], key=Decimal)
    # The four lines of free text that end the header often hold the part's name.
    kind = "plate" if code == "B" else kind_named(" ".join(line for _row, line in header[20:24])) or _KINDS[code]
    return MemberRecord(
        mark, int(Decimal(quantity)), kind, profile, grade, length, facts=facts | {"shape": _SHAPES[code]}
    )


def _fields(line: str, row: int, least: int = 3) -> list[tuple[Decimal, str]]:
    fields, at = [], 0
    while at < len(line) and (found := _FIELD.match(line, at)):
        fields.append((Decimal(plain(Decimal(found[1]))), found[2] or ""))
        at = found.end()
    if at < len(line) or len(fields) < least:
        raise Refused(_("A hole needs its face, x, y and diameter."), row=row)
    return fields


def _holes(code: str, lines: list[_Line]) -> Iterator[Hole]:
    """A line without a face or a reference edge keeps that of the line before."""
    face, reference = ("" if code == "BO" else f"plane {code[1]}"), ""
    for row, line in lines:
        if not (line := line.lower()):
            continue
        if line[0] in _FACES:
            face, line = _FACES[line[0]] if code == "BO" else face, line[1:]
        (x, edge), (y, letter), (diameter, after), *rest = _fields(line, row)
        if not face or diameter < 0:
            raise Refused(_("A hole needs its face, x, y and diameter."), row=row)
        reference = _REFERENCES.get(edge, reference)
        if "m" in (letter, after) or not diameter:
            continue  # a punch mark
        depth, slotted = rest[0] if rest else (Decimal(0), "")
        slot = max((abs(size) for size, _letter in rest[1:3]), default=None) if slotted == "l" else None
        kind = "slot" if slot else _HOLE_KINDS.get(letter or after, "blind" if depth else "through")
        yield Hole(face, x, y, diameter, reference, kind, slot or None)


def _contour(lines: list[_Line]) -> tuple[str, list[Side]]:
    """Its face and straight sides. Only measuring on photos needs them, so an unreadable contour gives none."""
    face, corners = "", []
    for row, line in lines:
        if not (line := line.lower()):
            continue
        if line[0] in _FACES:
            face, line = _FACES[line[0]], line[1:]
        try:
            (x, _edge), (y, notch), *rest = _fields(line, row, least=2)
        except Refused:
            return face, []
        if notch not in ("t", "w"):  # those are the centres of a notch's radius, not corners
            corners.append((float(x), float(y), bool(rest and rest[0][0])))
    straight = ((*start, *end[:2]) for (*start, curved), end in pairwise(corners) if not curved)
    return face, [Side(face, (x0, y0, x1, y1)) for x0, y0, x1, y1 in straight if (x0, y0) != (x1, y1)]


def _sides(part: MemberRecord, holes: list[Hole], blocks: list[tuple[str, list[_Line]]]) -> Iterator[Side]:
    """A face without a contour is a rectangle, but for its ends where the header or a cut gives them an angle."""
    contours = [_contour(lines) for code, lines in blocks if code == "AK"]
    angles = "".join(line for _row, line in blocks[0][1][16:20])
    square = not re.search("[1-9]", angles) and all(code != "SC" for code, _lines in blocks)
    length, width = float(part.length_mm or 0), float(part.facts.get("width_mm", 0))
    depth = float(part.facts.get("depth_mm", width))
    for face in dict.fromkeys(hole.face for hole in holes):
        height = {"front": depth, "rear": depth, "top": width, "bottom": width}.get(face)
        if drawn := [sides for name, sides in contours if name == face]:
            yield from (side for sides in drawn for side in sides)
        elif height:
            yield from (Side(face, (0, y, length, y)) for y in (0, height))
            yield from (Side(face, (x, 0, x, height)) for x in (0, length) if square)


def parse_parts(content: str) -> MemberFile:
    parts, holes, notes = list[MemberRecord](), list[Hole](), []
    part, blocks = None, []
    for code, lines in _blocks(content):
        blocks.append((code, lines))
        if (code == "ST") != (part is None):
            raise Refused(_("Each part must start with ST and end with EN."))
        if part is None:
            part, holes, blocks = _part(lines), [], blocks[-1:]
        elif code in ("EN", _NO_END):
            parts.append(replace(part, holes=tuple(holes), sides=tuple(_sides(part, holes, blocks))))
            if code == _NO_END:
                notes.append(
                    _("Part {mark} does not end with EN. Check that no holes are missing.").format(mark=part.mark)
                )
            part = None
        elif code[0] == "B":
            holes += _holes(code, lines)
    return MemberFile("nc1", parts, notes)


def _contents(path: Path, name: str, skipped: list[str]) -> Iterator[tuple[str, bytes]]:
    if not limits.first_bytes(path, name).startswith(ZIP_START):
        limits.check_size(path.stat().st_size, name, PART_BYTES)
        yield name, path.read_bytes()
        return
    with open_archive(path, name) as archive:
        for entry in user_files(archive):
            place = f"{name} [{entry.filename}]"
            with archive.open(entry) as file:
                start = file.read(4096)
            if format_of_text(start) == "nc1" or entry.filename.lower().endswith((".nc", ".nc1")):
                limits.check_size(entry.file_size, place, PART_BYTES)
                yield place, archive.read(entry)
            else:
                skipped.append(entry.filename)


def read_parts(path: Path, name: str) -> MemberFile:
    """One file or a zip of them. A part saved twice counts once; two different parts under one mark are noted."""
    problems, skipped, by_mark = list[Problem](), list[str](), dict[str, list[MemberRecord]]()
    notes = []
    for place, content in _contents(path, name, skipped):
        try:
            if not (read := parse_parts(text.decoded(content))).members:
                raise Refused(_("This is not a DSTV NC1 file."))
        except Refused as refusal:
            problems += refusal.at(place)
            continue
        notes += read.notes
        for part in read.members:
            if part not in by_mark.setdefault(part.mark, []):
                by_mark[part.mark].append(part)
    if problems:
        raise Refused(problems)
    if skipped:
        notes.append(_("Not NC1 files, so left out: {names}.").format(names=", ".join(skipped[:20])))
    if twice := [mark for mark, parts in by_mark.items() if len(parts) > 1]:
        notes.append(_("Different parts share a mark: {marks}.").format(marks=", ".join(twice[:20])))
    return MemberFile("nc1", [part for parts in by_mark.values() for part in parts], notes)
