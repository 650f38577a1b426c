import subprocess

import numpy as np
import pytest
from playwright.sync_api import expect

from inspections.imaging import decoding
from inspections.imaging.plates.calibration import calibrate
from inspections.imaging.rendering.scenes import CARD_AT_MM
from inspections.models.photos import Analysis, Photo
from inspections.models.readings import Reading
from tests.connections import add_weld
from tests.imaging import drilled_piece, film_diconde, plate_jpeg
from tests.support import log_in
from tests.team import PASSWORD

expect.set_options(timeout=60_000)


def open_tool(page, live_server, team, piece, data, tool):
    log_in(page, live_server.url, team.inspector.username, PASSWORD)
    page.goto(f"{live_server.url}/admin/pieces/{piece.pk}/")
    page.click("text=Add a photo")
    page.set_input_files("[name=file]", {"name": "shot", "mimeType": "text/html", "buffer": data})
    page.get_by_role("button", name="Upload", exact=True).click()
    page.click(f"text={tool}")
    page.wait_for_selector(".im-canvas")


def tap(page, size_px, point_px):
    """A point of the picture, while all of it is shown."""
    page.click("text=Show all")
    box = page.locator(".im-canvas").bounding_box()
    room = np.array([box["width"], box["height"]])
    x, y = room / 2 + (np.array(point_px) - np.array(size_px) / 2) * min(room / size_px)
    page.mouse.click(box["x"] + x, box["y"] + y)


def shade(page):
    """Of the plate, just above the weld."""
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    script = "(c) => c.getContext('2d').getImageData(c.width / 2, c.height * 0.3, 1, 1).data[0]"
    return page.locator(".im-canvas").evaluate(script)


def test_an_inspector_measures_on_a_photo_and_records_what_they_confirm(page, live_server, team):
    open_tool(page, live_server, team, drilled_piece(team), plate_jpeg(), "Measure on the photo")
    view = Analysis.objects.get().job.result["view"]
    page.get_by_role("button", name="Gap", exact=True).click()
    for point_mm in ((0.8, 188), (289.3, 190)):
        point_px = (point_mm - CARD_AT_MM - (view["left_mm"], view["top_mm"])) * view["px_per_mm"]
        tap(page, (view["width_px"], view["height_px"]), point_px)
    expect(page.locator(".im-card").first).to_contain_text("Gap 1")
    page.get_by_label("Judge by").select_option("dbn.fab.length-lapped")
    page.get_by_label("Design, mm").fill("290")  # it may be up to 10 mm short, but no longer
    expect(page.locator(".im-card").first).to_contain_text("Undecided")
    page.get_by_label("Design, mm").fill("295")
    expect(page.locator(".im-card").first).to_contain_text("Pass")
    page.locator(".im-head", has_text="NC1: 20 mm").click()
    page.get_by_label("Judge by").select_option("dbn.hole.drilled")
    expect(page.locator(".im-card", has_text="NC1: 20 mm")).to_contain_text("Fail")
    assert not Reading.objects.exists()
    page.click("text=Confirm and record")
    expect(page.locator(".im-foot")).to_contain_text("Readings recorded: 2.")
    recorded = {reading.verdict: float(reading.value) for reading in Reading.objects.all()}
    assert recorded == {"pass": pytest.approx(290, abs=0.4), "fail": pytest.approx(26, abs=0.2)}


def test_an_inspector_reads_a_radiograph_into_the_welds_verdict(page, live_server, team, column):
    weld = add_weld(team, column)
    open_tool(page, live_server, team, column, film_diconde(), "Read as a radiograph")
    before = shade(page)
    page.get_by_label("Invert").check()
    assert shade(page) == pytest.approx(255 - before, abs=3) != before
    page.get_by_label("Invert").uncheck()
    page.get_by_label("Level").fill("0")
    assert shade(page) > before + 50
    page.click("text=Fit to the weld")

    page.get_by_label("is on the weld at").fill("500")
    page.click("text=round ones are pores")
    page.click("text=Reject the remaining")
    page.click("text=Set the scale")
    for x in (100, 800):
        tap(page, (900, 600), (x, 50))
    page.get_by_label("Between the scale's points").fill("70")
    page.click("text=Add an indication")
    for x in (100, 160):
        tap(page, (900, 600), (x, 320))
    page.get_by_label("Defect").last.select_option("crack")
    expect(page.locator(".im-foot")).to_contain_text("Fail")
    expect(page.get_by_text("Confirm and record")).to_be_disabled()
    page.get_by_label("I have read the whole film").check()
    page.click("text=Confirm and record")
    expect(page.locator(".im-foot")).to_contain_text("Recorded")

    examination = weld.examinations.get()
    starts = {defect["defect"]: float(defect["at_mm"]) for defect in examination.defects}
    assert starts == pytest.approx({"pore": 523.5, "chain": 544.5, "crack": 510}, abs=0.4)
    assert examination.verdict == "fail"
    assert Photo.objects.get(record=examination.uuid).original.media_type == "application/dicom"


def test_the_printed_card_is_true_to_size_and_the_product_can_read_it(page, live_server, team, tmp_path):
    log_in(page, live_server.url, team.inspector.username, PASSWORD)
    page.goto(f"{live_server.url}/admin/projects/{team.project.pk}/scale-card/")
    page.pdf(path=tmp_path / "card.pdf", prefer_css_page_size=True)
    try:
        subprocess.run(["pdftoppm", "-r", "254", "-png", tmp_path / "card.pdf", tmp_path / "page"], check=True)
    except FileNotFoundError:
        pytest.skip("pdftoppm is not installed")
    [sheet] = tmp_path.glob("page*.png")
    plane = calibrate(decoding.grey(sheet.read_bytes())).plane
    corner, along, down = plane.to_px(np.array([[0, 0], [180, 0], [0, 90]]))
    # The product measures the steel, which lies 0.1 mm further from the lens than the print.
    on_the_print = np.r_[along - corner, down - corner] * (1 + 0.1 / plane.viewpoint.height_mm)
    assert on_the_print == pytest.approx([1800, 0, 0, 900], abs=1)
