"""Importing readings: all or nothing, and the same file twice changes nothing."""

import csv
import io

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.models.members import Piece
from inspections.models.readings import Inspection, Reading
from inspections.reports.measurement_sheet import Selection, write_sheet
from inspections.services import corrections
from tests.support import CASES
from tolerances.errors import Refused

PLUMB = "dbn.erect.column-plumb"


def excel(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_every_case_is_stored_with_its_expected_verdict(team):
    text = (CASES / "readings.csv").read_text("utf-8")
    team.import_file(text, create_members=True)
    expected = [(row["mark"], row["expected"]) for row in csv.DictReader(io.StringIO(text)) if row["value"]]
    assert list(Reading.objects.order_by("pk").values_list("piece__mark", "verdict")) == expected


def test_every_bad_row_is_listed_and_nothing_is_stored(team, column):
    rows = [
        f"K1,{PLUMB},3",
        "K1,dbn.erect.colum-plumb,3",
        f"K11,{PLUMB},3",
        f"K1,{PLUMB},abc",
        "K1,dbn.weld.no-cracks,yse",
    ]
    with pytest.raises(Refused) as refusal:
        team.import_file("\n".join(["mark,rule,value", *rows]))
    problems = refusal.value.problems
    assert [(problem.row, problem.column) for problem in problems] == [
        (3, "rule"),
        (4, "mark"),
        (5, "value"),
        (6, "value"),
    ]
    assert f"“{PLUMB}”" in problems[0].cause
    assert "Did you mean “K1”" in problems[1].cause
    assert not Inspection.objects.exists()


def test_a_mark_that_comes_back_thousands_of_rows_later_is_the_same_piece(team):
    rows = [f"N{row % 700},dbn.base.level,{row % 5},point {row}" for row in range(2100)]
    text = "\n".join(["mark,rule,value,item", *rows])
    assert team.import_file(text, create_members=True)["counts"]["members_created"] == 700
    assert Piece.objects.get(mark="N699").readings.count() == 3
    again = team.import_file(f"{text}\n{rows[0]}")["counts"]
    assert (again["unchanged"], again["readings"]) == (2100, 1)


def test_a_refused_file_leaves_no_new_pieces(team):
    with pytest.raises(Refused):
        team.import_file(f"mark,rule,value\nN1,{PLUMB},3\nN2,nonsense,3\n", create_members=True)
    assert not Piece.objects.exists()


def test_a_mark_with_several_pieces_needs_the_number(team, column):
    second = team.add_piece("K1", kind="column", height_mm=12000)
    with pytest.raises(Refused, match="has 2 pieces"):
        team.import_file(f"mark,rule,value\nK1,{PLUMB},3\n")
    team.import_file(f"mark,piece,rule,value\nК1,2,{PLUMB},3\n")  # a Cyrillic К
    assert Reading.objects.get().piece == second


def test_the_same_file_again_changes_nothing_and_brings_no_void_reading_back(team, column):
    table = f"mark,rule,value\nK1,{PLUMB},3\nK1,{PLUMB},3\nK1,{PLUMB},30\n"
    assert team.import_file(table)["counts"]["readings"] == 3
    corrections.void_reading(user=team.manager, reading=Reading.objects.get(value="30"), reason="Wrong column")
    counts = team.import_file(table)["counts"]
    assert (counts["readings"], counts["unchanged"], Reading.objects.count(), Inspection.objects.count()) == (
        0,
        3,
        3,
        1,
    )


@pytest.mark.parametrize(("name", "value"), [("date", "2026-03-02"), ("stage", "placement"), ("height_mm", "40000")])
def test_the_same_value_on_another_day_or_under_other_facts_is_a_new_reading(team, column, name, value):
    team.import_file(f"mark,rule,value\nK1,{PLUMB},9\n")
    assert team.import_file(f"mark,rule,value,{name}\nK1,{PLUMB},9,{value}\n")["counts"]["readings"] == 1


def test_a_reading_at_placement_does_not_answer_the_final_checklist(team, column):
    team.import_file(f"mark,rule,value,stage\nK1,{PLUMB},3,placement\nK1,{PLUMB},4,\n")
    stages = dict(Reading.objects.values_list("value", "inspection__stage"))
    assert stages == {"3": "placement", "4": "erection"}


def test_a_typed_unit_is_converted_or_refused(team, column):
    team.import_file(f"mark,rule,value\nK1,{PLUMB},2 cm\n")
    assert Reading.objects.values_list("value", "verdict").get() == ("20", "fail")
    with pytest.raises(Refused, match="not measured in kN"):
        team.import_file(f"mark,rule,value\nK1,{PLUMB},2 kN\n")


def test_decimal_commas_are_read_and_an_ambiguous_one_is_refused(team):
    team.import_file('mark,rule,value,length_mm\nB1,dbn.fab.bow,"1,15","1 234,5"\n', create_members=True)
    assert Reading.objects.values_list("value", "facts", "verdict").get() == ("1.15", {"length_mm": "1234.5"}, "pass")
    with pytest.raises(Refused, match="row 2, column value"):
        team.import_file('mark,rule,value,length_mm\nB1,dbn.fab.bow,"1,234",6000\n')


def test_the_number_101_and_the_text_101_are_one_mark_and_0101_another(team):
    rows = [(mark, "dbn.base.level", value) for value, mark in enumerate((101, 101.0, "101", "0101"))]
    team.import_file(excel(("mark", "rule", "value"), *rows), "marks.xlsx", create_members=True)
    assert sorted(Piece.objects.values_list("mark", flat=True)) == ["0101", "101"]


@pytest.mark.parametrize("cell", ["#REF!", "=A1+1"])
def test_an_error_or_an_uncomputed_formula_is_not_an_empty_cell(team, column, cell):
    with pytest.raises(Refused, match="row 2, column value"):
        team.import_file(excel(("mark", "rule", "value"), ("K1", PLUMB, cell)), "broken.xlsx")


def test_exporting_and_importing_again_changes_nothing(team, column, tmp_path):
    team.import_file(
        "mark,rule,value,design,stage,skip_reason,inspector,date\n"
        f"K1,{PLUMB},0,,,,A. N. Other,2026-03-01\nK1,dbn.erect.base-level,-1.5,,placement,,,\n"
        "K1,dbn.fab.length-bolted,12000.3,12000,,,,\nK1,dbn.weld.no-cracks,Yes,,,,,\nK1,dbn.fab.bow,,,,No wire,,\n"
    )
    write_sheet(team.project, Selection(with_recorded=True), sheet := tmp_path / "sheet.xlsx")
    for content, unchanged in ((sheet.read_bytes(), 4), (team.workbook_bytes(), 4)):
        counts = team.import_file(content, "export.xlsx")["counts"]
        assert (counts["readings"], counts["unchanged"]) == (0, unchanged)
    assert Reading.objects.count() == 5


def test_ten_times_the_rows_take_no_more_queries(team):
    def queries(prefix, count):
        rows = (f"{prefix}{n},dbn.fab.bow,{n % 20},{8000 + n % 3 + count}" for n in range(count))
        with CaptureQueriesContext(connection) as captured:
            team.import_file("\n".join(["mark,rule,value,length_mm", *rows]), create_members=True)
        return len(captured)

    queries("A", 20)
    assert queries("C", 400) <= queries("B", 40)
