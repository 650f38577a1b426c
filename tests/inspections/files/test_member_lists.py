import pytest

from tests.inspections.files.parts import read_members
from tolerances.errors import Refused


def members(tmp_path, text):
    (path := tmp_path / "list.csv").write_text(text, encoding="utf-8")
    return read_members(path)


def test_a_ukrainian_shipping_list(tmp_path):
    text = (
        "Відомість\nМарка;Тип;К-сть, шт;Профіль;Сталь;Довжина, м\nБК1;Балка підкранова;4;40Б2;С255;11,95\nРазом:;;4\n"
    )
    [girder] = members(tmp_path, text)
    assert (girder.mark, girder.kind, girder.quantity, girder.length_mm) == ("БК1", "crane-girder", 4, 11950)
    assert (girder.profile, girder.grade, girder.row) == ("40Б2", "С255", 3)


def test_every_bad_row_is_listed(tmp_path):
    with pytest.raises(Refused) as refusal:
        members(tmp_path, "mark,kind,quantity,length_mm,x_m\n,beam,1,1,\nB,colum,1,1,\nB,,1.5,1,\nB,,1,0,\nB,,1,1,3\n")
    places = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert places == [(2, "mark"), (3, "kind"), (4, "quantity"), (5, "length_mm"), (6, "x_m")]


@pytest.mark.parametrize("text", ["mark,colour\nK1,red\n", "mark,rule,length_mm\nK1,plumb,9000\n"])
def test_another_table_with_marks_is_not_a_member_list(tmp_path, text):
    with pytest.raises(Refused, match="member list"):
        members(tmp_path, text)
