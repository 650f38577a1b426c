import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from inspections.files.tables import open_table
from tests.inspections.files.tables.reading import READINGS, cells, workbook
from tolerances.errors import Refused

HEADER = ["mark", "rule", "value"]
SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_an_untidy_workbook_saved_by_libreoffice_reads_the_same_in_each_format(suffix):
    table = open_table(SAMPLES / f"untidy.{suffix}", [READINGS])
    assert [(row.number, row.cells) for row in table.rows()] == [
        (5, {"mark": "101", "rule": "plumb", "value": "0.3", "height_mm": "12500", "date": "2026-03-04"}),
        (6, {"mark": "101", "rule": "level", "value": "0"}),
        (8, {"mark": "0101", "rule": "plumb", "value": "1.234"}),
    ]
    assert [str(problem) for problem in table.problems] == [
        f"untidy.{suffix}, row 9, column Значення: The cell holds the spreadsheet error #DIV/0!."
    ]


def test_the_number_101_and_the_text_101_are_one_mark_and_0101_is_another(tmp_path):
    rows = [HEADER, *([mark, "r", 1] for mark in (101, 101.0, "101", "0101"))]
    assert [row["mark"] for row in cells(workbook(tmp_path, rows))] == ["101", "101", "101", "0101"]


def test_binary_noise_is_dropped_but_no_typed_digit(tmp_path):
    rows = [HEADER, *(["K", "r", value] for value in (0.1 + 0.2, 6000.3, 15.0000000001, 1e-7, True))]
    assert [row["value"] for row in cells(workbook(tmp_path, rows))] == [
        "0.3",
        "6000.3",
        "15.0000000001",
        "0.0000001",
        "yes",
    ]


def test_a_percentage_is_the_number_that_the_user_sees(tmp_path):
    path = workbook(tmp_path, [HEADER, ["K", "r", 0.75]], lambda sheet: setattr(sheet["C2"], "number_format", "0%"))
    [row] = open_table(path, [READINGS]).rows()
    assert (row.cells["value"], row.units) == ("75", {"value": "%"})


@pytest.mark.parametrize(
    ("value", "cause"), [("#REF!", "error #REF!"), ("=1+1", "no saved result"), (date(2026, 5, 1), "into the date")]
)
def test_a_broken_cell_is_an_error_and_never_empty(tmp_path, value, cause):
    with pytest.raises(Refused, match=f"row 2, column value: .*{cause}"):
        cells(workbook(tmp_path, [HEADER, ["K", "r", value]]))


def test_the_zero_that_a_library_saves_for_an_uncalculated_formula_is_not_a_reading(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "sheet.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["K", "r", "=20+5"])
    with pytest.raises(Refused, match="no saved result"):
        cells(path)


def test_every_visible_sheet_of_the_same_kind_is_read(tmp_path):
    def more_sheets(first):
        for title, state in (("Tuesday", "visible"), ("Old", "hidden")):
            sheet = first.parent.create_sheet(title)
            sheet.sheet_state = state
            sheet.append(["value", "mark", "rule"])
            sheet.append([2, title, "r"])

    table = open_table(workbook(tmp_path, [HEADER, ["K", "r", 1]], more_sheets), [READINGS])
    assert [(table.file_of(row), row.cells["value"]) for row in table.rows()] == [
        ("sheet.xlsx [Sheet]", "1"),
        ("sheet.xlsx [Tuesday]", "2"),
    ]


def test_checks_under_a_merged_heading_take_its_unit(tmp_path):
    def merge(sheet):
        sheet.merge_cells("A1:A2")
        sheet.merge_cells("B1:C1")

    rows = [["Mark", "Deviation, mm"], [None, "Plumb", "dbn.length"], ["K", 4, 5]]
    table = open_table(workbook(tmp_path, rows, merge), [READINGS])
    assert [(row.cells["rule"], row.cells["value"], row.units["value"]) for row in table.rows()] == [
        ("dbn.plumb", "4", "mm"),
        ("dbn.length", "5", "mm"),
    ]


def test_the_content_tells_the_format(tmp_path):
    assert cells(workbook(tmp_path, [HEADER, ["K", "r", 1]]).rename(tmp_path / "sheet.csv"))[0]["mark"] == "K"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_half_a_workbook_is_refused(tmp_path, suffix):
    whole = (SAMPLES / f"untidy.{suffix}").read_bytes()
    (path := tmp_path / "half").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(Refused, match="damaged or cut short"):
        cells(path)


def test_a_workbook_that_unpacks_out_of_all_proportion_is_refused(tmp_path):
    with zipfile.ZipFile(path := workbook(tmp_path, [HEADER]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 30_000_000)
    with pytest.raises(Refused, match="unpacks to more than"):
        cells(path)


def test_xml_entities_are_not_expanded(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "sheet.ods", "w") as archive:
        archive.writestr("content.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    with pytest.raises(Refused, match="damaged"):
        cells(path)


def with_second_sheet(folder, header):
    def add(first):
        second = first.parent.create_sheet("Tuesday")
        second.append(header)
        second.append(["K2", "dbn.plumb", 99])

    return workbook(folder, [["mark", "rule", "value"], ["K1", "dbn.plumb", 1]], add)


def test_a_slip_in_the_header_of_a_second_sheet_is_refused_like_one_in_the_first(tmp_path):
    with pytest.raises(Refused, match=r"\[Tuesday\], row 1, column valeu.*Did you mean “value”"):
        cells(with_second_sheet(tmp_path, ["mark", "rule", "valeu"]))


def test_a_second_sheet_that_lacks_one_column_is_named_as_not_read(tmp_path):
    table = open_table(with_second_sheet(tmp_path, ["mark", "rule", "outcome"]), [READINGS])
    assert table.skipped_sheets == ["Tuesday"]
