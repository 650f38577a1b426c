import re
import zipfile
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inspections.files.members import read_member_file
from inspections.files.nc1 import parse_parts
from inspections.files.records import Hole
from tests.inspections.files.parts import nc1, read_members
from tolerances.errors import Refused


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_the_header_gives_the_part_and_its_section(tmp_path, encoding):
    (path := tmp_path / "part").write_bytes(nc1(length="6000.00,6010.00").replace("\n", "\r\n").encode(encoding))
    [part] = read_members(path)
    assert (part.mark, part.quantity, part.grade, part.profile, part.length_mm) == ("B1", 2, "С255", "IPE200", 6000)
    sizes = {"depth_mm": "200", "width_mm": "100", "flange_mm": "8.5", "web_mm": "5.6", "radius_mm": "12"}
    assert part.facts == sizes | {"shape": "i"}


def test_slots_threads_and_punch_marks_are_told_from_plain_holes():
    block = "BO\n  o 10s 20 18 0.00l 22 0 0\n    30 20g 12\n  u 50u 20m 0\n  h 70 20 18 5\n"
    assert parse_parts(nc1(blocks=block)).members[0].holes == (
        Hole("top", 10, 20, 18, "axis", "slot", 22),
        Hole("top", 30, 20, 12, "axis", "threaded"),
        Hole("rear", 70, 20, 18, "bottom", "blind"),
    )


SIZES = st.decimals(1, 20000, places=2)


@given(st.lists(st.tuples(st.sampled_from("vouh"), SIZES, SIZES, SIZES)), st.sampled_from([" ", "\t", "    "]))
def test_holes_come_back_as_written(holes, gap):
    block = "BO\n" + "".join(f"  {face}{gap}{x}u{gap}{y}{gap}{size}\n" for face, x, y, size in holes)
    faces = {"v": "front", "o": "top", "u": "bottom", "h": "rear"}
    read = parse_parts(nc1(blocks=block)).members[0].holes
    assert [(h.face, h.x_mm, h.y_mm, h.diameter_mm) for h in read] == [(faces[face], *rest) for face, *rest in holes]


def test_a_part_cut_off_anywhere_is_refused():
    whole = nc1()
    for length in range(2, len(whole) - 1):
        with pytest.raises(Refused):
            parse_parts(whole[:length])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nc1(quantity="x"), "row 8: “x”"),
        (nc1(length="long"), "row 11"),
        (nc1(blocks="BO\n  v 1 2\n"), "row 28: A hole"),
    ],
)
def test_a_bad_line_is_named(text, cause):
    with pytest.raises(Refused, match=cause):
        parse_parts(text)


def test_a_zip_gives_each_part_once_and_lists_what_it_skipped(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "parts.zip", "w") as archive:
        for name, text in {"a/B1.nc1": nc1(), "b/B1.nc1": nc1(), "B2.NC": nc1("B2"), "list.txt": "B1"}.items():
            archive.writestr(name, text)
    file = read_member_file(path)
    assert [(part.mark, part.quantity) for part in file.members] == [("B1", 2), ("B2", 2)]
    assert file.notes == ["Not NC1 files, so left out: list.txt."]


def test_one_bad_part_refuses_the_zip_and_is_named(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "parts.zip", "w") as archive:
        archive.writestr("B1.nc1", nc1())
        archive.writestr("B2.nc1", nc1("B2")[:-9])
    with pytest.raises(Refused, match=r"parts.zip \[B2.nc1\]: .*cut off"):
        read_members(path)


def test_every_real_part_matches_the_facts_counted_from_its_text(shared_data):
    listed = re.findall(r"^\| (\S+\.nc1?) \| (.*) \|$", (shared_data / "nc1" / "SOURCES.md").read_text(), re.I | re.M)
    assert len(listed) == 24
    for name, facts in listed:
        marks, grade, quantity, profile, _code, length, holes, _blocks = facts.replace("\\", "").split(" | ")
        [part] = read_members(next(shared_data.glob(f"nc1/*/{name}")))
        assert (part.mark, part.grade, part.quantity, part.profile) == (
            marks.split(" / ")[1],
            grade,
            int(quantity),
            profile,
        )
        assert part.length_mm == Decimal(length.split(",")[0])
        assert len(part.holes) == (2 if name == "RST37-2.nc" else int(holes))


def sides_of(blocks):
    return [side.ends_mm for side in parse_parts(nc1(blocks=blocks + "BO\n  v 50 50 18\n")).members[0].sides]


def test_a_contour_gives_its_straight_sides_without_arcs_or_notch_centres():
    contour = "AK\n  v 0u 0 0\n    90 0 10\n    100 10 0\n    100 60 0\n    95 65w 5\n    0 60\n    0 0 0\n"
    assert sides_of(contour) == [(0, 0, 90, 0), (100, 10, 100, 60), (100, 60, 0, 60), (0, 60, 0, 0)]
    assert sides_of("AK\n  v 0u 0 0\n    what\n") == []


def test_a_face_without_a_contour_is_a_rectangle_but_a_cut_leaves_its_ends_unknown():
    along = [(0, 0, 6000, 0), (0, 200, 6000, 200)]
    assert sides_of("") == [*along, (0, 0, 0, 200), (6000, 0, 6000, 200)]
    assert sides_of("SC\n  0 0 0 -1 1 0\n") == along
