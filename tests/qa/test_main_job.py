"""The main job in Chromium, against a real server and worker: model in, sheet out and in, workbook out."""

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.installation import Installation
from tests.support import log_in
from tests.team import rows_of

MEMBER_LIST = (
    "mark,quantity,kind,profile,grade,length_mm\nK1,2,column,HEA200,S235JR,3000\nL1,3,beam,IPE200,S235JR,6000\n"
)
PATIENCE_MS = 120_000


@pytest.fixture(params=["made-up list", "real model"])
def model(request, tmp_path):
    """A file, its number of pieces and its number of marks."""
    if request.param == "real model":
        return request.getfixturevalue("shared_data") / "ifc" / "BERNTS-Staalconstructie.ifc", 233, 28
    (path := tmp_path / "members.csv").write_text(MEMBER_LIST)
    return path, 5, 2


def upload_and_preview(page, path):
    page.get_by_role("link", name="Import a file").first.click()
    page.set_input_files("[name=file]", path)
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_text("nothing is stored yet")).to_be_visible(timeout=PATIENCE_MS)


def confirm(page):
    page.get_by_role("button", name="Confirm the import").click()
    expect(page.get_by_text("The file is imported.")).to_be_visible(timeout=PATIENCE_MS)


def make_and_download(page, name, button, path):
    page.get_by_role("link", name=name).first.click()
    page.get_by_role("button", name=button).click()
    with page.expect_download(timeout=PATIENCE_MS) as download:
        page.get_by_role("link", name="Download").click(timeout=PATIENCE_MS)
    download.value.save_as(path)
    return openpyxl.load_workbook(path)


def test_a_qa_manager_goes_from_a_model_to_an_acceptance_workbook(page, model, tmp_path):
    path, pieces, marks = model
    with Installation(tmp_path / "home") as site:
        log_in(page, site.address, "admin", site.serve()["admin"])
        page.get_by_role("link", name="New project").click()
        page.fill("[name=code]", "HOUSES")
        page.fill("[name=name]", "Ten houses")
        page.select_option("[name=time_zone]", "Europe/Amsterdam")
        page.get_by_role("button", name="Create the project").click()

        upload_and_preview(page, path)
        confirm(page)
        page.get_by_role("link", name="Overview").click()
        expect(page.get_by_text(f"passed every check: 0 of {pieces}.")).to_be_visible()

        book = make_and_download(page, "Measurement sheet", "Make the sheet", sheet_path := tmp_path / "sheet.xlsx")
        rows = rows_of(book.active)
        assert (len({(row["mark"], row["piece"]) for row in rows}), len({row["mark"] for row in rows})) == (
            pieces,
            marks,
        )
        value_column = list(rows[0]).index("value") + 1
        lengths = [number for number, row in enumerate(rows) if row["rule"] == "dbn.fab.length-bolted"][:2]
        for number, deviation in zip(lengths, (1, -9), strict=True):
            assert rows[number]["Allowed"].startswith(("±3 mm", "±5 mm"))
            book.active.cell(4 + number, value_column, round(rows[number]["design"] + deviation, 3))
        book.save(sheet_path)

        upload_and_preview(page, sheet_path)
        expect(page.locator(".sw-table .sw-badge")).to_have_text(["Fail", "Pass"])
        confirm(page)
        page.get_by_role("link", name="Overview").click()
        expect(page.get_by_text(f"Pieces on hold: 1 of {pieces}.")).to_be_visible()

        report = make_and_download(page, "Acceptance workbook", "Make the workbook", tmp_path / "report.xlsx")
        assert [(row["Deviation"], row["Verdict"]) for row in rows_of(report["Readings"])] == [
            (1, "Pass"),
            (-9, "Fail"),
        ]
        assert len(rows_of(report["Not yet inspected"])) == pieces
