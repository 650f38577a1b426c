import zipfile
from collections import Counter

import pytest

from inspections.files.members import read_member_file
from tests.inspections.files.models import Model
from tests.inspections.files.parts import read_members
from tolerances.errors import Refused


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize("unit", ["mm", "m", "inch", "foot"])
def test_a_column_reads_the_same_in_any_schema_and_unit(tmp_path, schema, unit):
    model = Model(schema, unit)
    column = model.member(at=(6, 12, -0.5), Mark="K1")
    [piece] = read_members(model.save(tmp_path))
    assert (piece.mark, piece.kind, piece.profile, piece.grade, piece.length_mm) == (
        "K1",
        "column",
        "HEB300",
        "S355",
        6000,
    )
    assert (piece.position_m, piece.end_m, piece.storey) == ((6, 12, -0.5), (6, 12, 5.5), "Ground")
    assert piece.guid == column.GlobalId
    sizes = {"depth_mm": "300", "width_mm": "300", "web_mm": "11", "flange_mm": "19", "height_mm": "6000"}
    assert piece.facts == sizes | {"shape": "i"}


@pytest.mark.parametrize("name", ["Assembly/Cast unit Mark", "ASSEMBLY_POS", "Member_Piecemark", "Piece Mark", "Марка"])
def test_the_mark_is_found_under_each_exporters_name(tmp_path, name):
    model = Model()
    model.assembly([model.member(**{"Part mark": "p7"})], **{name: "C12"})
    assert [piece.mark for piece in read_members(model.save(tmp_path))] == ["C12"]


def test_a_tag_is_a_mark_unless_a_program_made_it_up(tmp_path):
    model = Model()
    model.member(name="first").Tag = "B7"
    model.member(name="UB:UB305x165x40:348211").Tag = "348211"
    file = read_member_file(model.save(tmp_path))
    assert [piece.mark for piece in file.members] == ["B7", "UB:UB305x165x40"]
    assert file.notes == ["Pieces without a mark, which go by their names: 1."]


def test_an_assembly_is_one_piece_described_by_its_main_part(tmp_path):
    model = Model()
    parts = [model.member("IfcPlate", length_m=0.4), model.member("IfcBeam", length_m=12), model.member(name="NUT")]
    model.assembly([model.assembly(parts, name="CRANE BEAM", Mark="BK1")], name="Lot 1")
    assert [(p.mark, p.kind, p.length_mm) for p in read_members(model.save(tmp_path))] == [
        ("BK1", "crane-girder", 12000)
    ]


def test_a_few_trusses_do_not_hide_the_single_members_around_them(tmp_path):
    model = Model()
    model.assembly([model.member("IfcMember")], name="Truss", Mark="F1")
    model.member(Mark="K1")
    model.member(Mark="RC1", steel="Concrete C30/37")
    file = read_member_file(model.save(tmp_path))
    assert [(piece.mark, piece.kind) for piece in file.members] == [("F1", "truss"), ("K1", "column")]
    assert file.notes == ["Elements that are not of steel, so left out: 1."]


def test_a_length_written_in_the_wrong_unit_gives_way_to_the_shape(tmp_path):
    model = Model(length_unit="m")
    model.member(Mark="K1", Length=6000.0)
    assert read_members(model.save(tmp_path))[0].length_mm == 6000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_letters_written_without_escapes_are_read(tmp_path, encoding):
    model = Model()
    model.member(Mark="K1")
    path = model.save(tmp_path)
    path.write_text(path.read_text().replace("'K1'", "'Б1'"), encoding=encoding)
    assert read_members(path)[0].mark == "Б1"


def test_a_zipped_model_is_read_whatever_it_is_called(tmp_path):
    model = Model()
    model.member(Mark="K1")
    with zipfile.ZipFile(path := tmp_path / "upload", "w") as archive:
        archive.write(model.save(tmp_path), "export/HALL.IFC")
    assert read_members(path)[0].mark == "K1"


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:-200], "cut short"),
        (
            lambda text: "".join(line for line in text.splitlines(True) if "=IFCCOLUMN" not in line or "K2" in line),
            "damaged",
        ),
        (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "Export it as IFC"),
        (lambda text: text.replace(".LENGTHUNIT.", ".TIMEUNIT."), "length unit"),
        (lambda text: text.replace("IFCCOLUMN", "IFCWALL"), "no steel"),
    ],
)
def test_a_spoilt_model_is_refused(tmp_path, spoil, cause):
    model = Model()
    model.member(name="K1")
    model.member(name="K2")
    path = model.save(tmp_path)
    path.write_text(spoil(path.read_text()))
    with pytest.raises(Refused, match=cause):
        read_members(path)


def test_the_tekla_model_gives_its_assemblies_and_names_the_strays(shared_data):
    file = read_member_file(shared_data / "ifc" / "BERNTS-Staalconstructie.ifc")
    marks = Counter(piece.mark for piece in file.members)
    assert (len(file.members), len(marks)) == (233, 28)
    assert marks.most_common(3) == [("L22", 90), ("L21", 76), ("A3", 20)]
    described = {piece.mark: (piece.kind, piece.profile, piece.grade, piece.length_mm) for piece in file.members}
    assert described["L10"] == ("beam", "HEB200", "S235JR", 2830)
    assert described["K2"] == ("column", "K80/4", "S275JR", 3705)
    assert described["A3"][:2] == ("anchor", "ANKER_M20")
    # The hooked anchors of column K1, at (8.274, 12.596), stand square about it.
    tips = {piece.end_m for piece in file.members if piece.mark == "A1"}
    assert tips == {(x, y, 0.01) for x in (8.194, 8.354) for y in (12.516, 12.676)}
    assert "L20 × 4, L27 × 2" in file.notes[0]


@pytest.mark.parametrize(("name", "count"), [("ROOT-staal.ifczip", 53 + 15 + 9), ("steelplates.ifc", 6 + 3 + 5)])
def test_models_without_assemblies_give_their_single_members(shared_data, name, count):
    pieces = read_members(shared_data / "ifc" / name)
    assert len({piece.guid for piece in pieces if piece.length_mm and piece.position_m}) == count
