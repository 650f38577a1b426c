import numpy as np
import pytest
from playwright.sync_api import expect

from inspections.imaging.rendering.scenes import CARD_AT_MM
from inspections.models.photos import Analysis
from inspections.models.readings import Reading
from tests.imaging import drilled_piece, plate_jpeg
from tests.mobile_api import browsing


class Fingers:
    """Touches the picture, and works out for itself where the plate should then be on the screen."""

    def __init__(self, page, view):
        self.session = page.context.new_cdp_session(page)
        self.session.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
        box = page.locator(".im-canvas").bounding_box()
        room, size = np.array([box["width"], box["height"]]), np.array([view["width_px"], view["height_px"]])
        self.middle = room / 2 + (box["x"], box["y"])
        self.middle_mm = CARD_AT_MM + (view["left_mm"], view["top_mm"]) + size / 2 / view["px_per_mm"]
        self.px_per_mm = min(room / size) * view["px_per_mm"]

    def on_screen(self, point_mm):
        return self.middle + (np.array(point_mm) - self.middle_mm) * self.px_per_mm

    def slide(self, starts, ends):
        for step, points in enumerate(np.linspace(starts, ends, 6)):
            touches = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points.tolist())]
            kind = "touchMove" if step else "touchStart"
            self.session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
        self.session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def pinch(self, point_mm, factor):
        """Spreads two fingers about a point while bringing it to the middle."""
        apart = np.array([[-30, 0], [30, 0]])
        self.slide(self.on_screen(point_mm) + apart, self.middle + apart * factor)
        self.middle_mm, self.px_per_mm = np.array(point_mm), self.px_per_mm * factor

    def drag(self, by_px):
        self.slide([self.middle], [self.middle + by_px])
        self.middle_mm = self.middle_mm - np.array(by_px) / self.px_per_mm

    def aim(self, point_mm):
        """Lands beside the point and slides onto it under the magnifier."""
        self.slide([np.add(self.on_screen(point_mm), (35, 25))], [self.on_screen(point_mm)])


def test_an_inspector_pinches_drags_and_measures_a_gap_on_the_tablet(page, live_server, team):
    piece = drilled_piece(team)
    browsing.open_app(page, live_server.url, team.inspector)
    browsing.go(page, f"piece/{piece.pk}/pictures")
    with page.expect_file_chooser() as chooser:
        page.click("text=Choose a file")
    chooser.value.set_files({"name": "plate.jpg", "mimeType": "image/jpeg", "buffer": plate_jpeg()})
    page.click("text=Measure on the photo")
    page.wait_for_selector(".im-canvas")
    page.click("text=Show all")
    fingers = Fingers(page, Analysis.objects.get().job.result["view"])
    fingers.drag((40, -30))
    page.get_by_role("button", name="Gap", exact=True).click()
    fingers.pinch((93, 188), 5)
    fingers.aim((80, 200))
    page.click("text=Start again")
    fingers.aim((92, 186))
    expect(page.locator(".im-main .im-hint")).to_contain_text("Snapped to an edge.")
    fingers.aim((95, 189))
    expect(page.locator(".im-card").first).to_contain_text("Gap 1")
    page.get_by_label("Judge by").select_option("dbn.fab.length-lapped")
    page.get_by_label("Design, mm").fill("5")
    expect(page.locator(".im-card").first).to_contain_text("Pass")
    page.click("text=Confirm and record")
    expect(page.locator(".im-foot")).to_contain_text("Readings recorded: 1.")
    assert float(Reading.objects.get().value) == pytest.approx(3, abs=0.2)
