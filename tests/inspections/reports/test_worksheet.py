from datetime import date
from zipfile import ZipFile

import openpyxl
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from inspections.reports import workbook
from inspections.reports.worksheet import RememberingWorksheet


def test_remembered_cells_give_the_same_xml_as_xlsxwriter_alone(tmp_path):
    def xml(kind):
        with xlsxwriter.Workbook(path := tmp_path / "book.xlsx", {"constant_memory": True}) as book:
            sheet, styles = book.add_worksheet("A", kind), [book.add_format({"bold": True}), book.add_format(), None]
            for row in range(6):
                values = [1, "1", True, " a<b\x01", None, date(2026, 3, 2), 46083, 0.1 * row, "=1+1"]
                sheet.write_row(row, row % 2, values, styles[row % 3])
        return ZipFile(path).read("xl/worksheets/sheet1.xml")

    assert xml(RememberingWorksheet) == xml(Worksheet)


def test_a_long_table_keeps_every_rows_height_in_the_file_and_few_in_memory(team, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "REMEMBERED_HEIGHTS", 10)
    with workbook.workbook(team.project, path := tmp_path / "book.xlsx", "Long") as book:
        book.table("Long", [workbook.Column("Text", 10, "wrap")], [["one\ntwo"]] * 200)
        [sheet] = book.xlsx.worksheets()
        assert max(len(kept) for kept in vars(sheet).values() if isinstance(kept, dict | list)) < 20
    rows = openpyxl.load_workbook(path).active.row_dimensions
    assert {round(rows[row].height) for row in range(4, 204)} == {28}
