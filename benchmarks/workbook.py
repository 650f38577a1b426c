"""The acceptance workbook of 100,000 readings, beside bare XlsxWriter writing the same cells in constant memory."""

from datetime import date
from pathlib import Path
from typing import Any

import xlsxwriter
from python_calamine import CalamineWorkbook

from benchmarks._measuring import cost_of, cpu_s, open_database, scratch
from benchmarks._readings import write_table
from tests.installation import Installation

COUNT = 100_000


def write_bare(path: Path, sheets: dict[str, list[list[Any]]]) -> None:
    """The cells are in memory already, and all share one format."""
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        plain, dated = book.add_format({"border": 1}), book.add_format({"border": 1, "num_format": "yyyy-mm-dd"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    sheet.write(row, column, value, dated if isinstance(value, date) else plain)


def main(folder: Path) -> None:
    site, path = Installation(folder / "home"), folder / "report.xlsx"
    site.run_json("import", write_table(folder / "readings.csv", COUNT), "--project", "P", "--create-members")
    print(f"The report command, {COUNT:,} readings:", cost_of(site, "report", "--project", "P", "--out", path))
    open_database(site)
    from inspections.reports.acceptance import write_acceptance
    from inspections.services.projects import find_project

    ours = cpu_s(lambda: write_acceptance(find_project("P"), path))
    book = CalamineWorkbook.from_path(path)
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    bare = cpu_s(lambda: write_bare(folder / "bare.xlsx", sheets))
    cells = sum(len(row) for rows in sheets.values() for row in rows)
    print(f"{cells:,} cells: Steelwitness {ours:.1f} s; bare XlsxWriter {bare:.1f} s; {ours / bare:.2f} × its time")


if __name__ == "__main__":
    with scratch() as temporary:
        main(temporary)
