import numpy as np
import pytest
from playwright.sync_api import expect

from inspections.imaging.rendering.exposures import Exposure, pore
from inspections.models.photos import Analysis
from tests.connections import add_weld
from tests.inspections.imaging.pictures import diconde
from tests.mobile_api import browsing

expect.set_options(timeout=60_000)
SIZE_PX = np.array([900, 600])  # at 0.1 mm each


def slide(page, start_px, end_px, beside=(0, 0)):
    """A finger between two points of the film, while all of it is shown. It may land some screen pixels off."""
    page.click("text=Show all")
    box = page.locator(".im-canvas").bounding_box()
    room, touch = np.array([box["width"], box["height"]]), page.context.new_cdp_session(page)
    points = (np.linspace(start_px, end_px, 4) - SIZE_PX / 2) * min(room / SIZE_PX) + room / 2 + beside
    for step, (x, y) in enumerate((points + np.array([box["x"], box["y"]])).tolist()):
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_an_inspector_chooses_a_frame_drags_handles_and_settles_a_size(page, live_server, team, column):
    weld = add_weld(team, column)  # a pore may have 2 mm
    frames = np.stack([Exposure().pixels(), Exposure([pore(0, 0, 4)]).pixels()])
    browsing.open_app(page, live_server.url, team.inspector)
    page.set_viewport_size(browsing.PORTRAIT)
    browsing.go(page, f"piece/{column.pk}/pictures")
    with page.expect_file_chooser() as chooser:
        page.click("text=Choose a file")
    chooser.value.set_files(
        {"name": "a.dcm", "mimeType": "application/dicom", "buffer": diconde(frames, PixelSpacing=[0.1, 0.1])}
    )
    page.click("text=Read as a radiograph")
    page.get_by_label("Frame, of 2").select_option("2")
    card, foot = page.locator(".im-card"), page.locator(".im-foot")
    expect(card).to_contain_text("at 43.")
    found = Analysis.objects.latest("pk").job.result

    slide(page, found["seam"]["end_px"], np.subtract(found["seam"]["end_px"], (200, 0)), beside=(-8, 0))
    one, other = np.array(found["indications"][0]["ends_px"])
    slide(page, (one + other) / 2, (one + other) / 2)
    page.locator(".im-main").get_by_label("Defect").select_option("pore")
    expect(foot).to_contain_text("Fail")
    slide(page, one, other + (one - other) * 20 / np.linalg.norm(one - other), beside=(one - other) / 5)
    expect(card).to_contain_text("2.0 × 2.0 mm")
    expect(foot).to_contain_text("enter its exact size")

    card.get_by_label("Measured size").fill("1,9")
    page.get_by_label("I have read the whole film").check()
    page.click("text=Confirm and record")
    expect(foot).to_contain_text("Recorded")
    examination = weld.examinations.get()
    assert (examination.verdict, examination.defects[0]["size_mm"]) == ("pass", "1.9")
    assert float(examination.to_mm) == pytest.approx(70, abs=0.3)
