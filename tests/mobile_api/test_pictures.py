import numpy as np
import pytest

from inspections.imaging.rendering.scenes import CARD_AT_MM
from inspections.models.photos import Analysis, Photo
from inspections.models.readings import Reading
from tests.connections import add_weld
from tests.imaging import analysed, drilled_piece, film_diconde, plate_jpeg, upload
from tests.mobile_api.browsing import PORTRAIT, go, open_app
from tests.mobile_api.tablets import Tablet
from tests.team import make_team


def test_a_viewer_may_look_but_not_measure_and_an_outsider_finds_nothing(team, column):
    analysis = analysed(team, upload(team, column, film_diconde()), "radiograph")
    viewer, outsider = Tablet(team, team.viewer), Tablet(make_team("SHED"))
    status, screen = viewer.call("GET", f"analyses/{analysis.pk}/")
    assert (status, screen["state"], screen["may_record"]) == (200, "done", False)
    assert viewer.call("POST", f"pieces/{column.pk}/pictures/", film_diconde())[0] == 403
    for action in ("search", "measure", "readings", "examination"):
        assert viewer.call("POST", f"analyses/{analysis.pk}/{action}/", {})[0] == 403
        assert outsider.call("POST", f"analyses/{analysis.pk}/{action}/", {})[0] == 404
    for path in (f"pieces/{column.pk}/pictures/", f"pictures/{analysis.photo_id}/", f"analyses/{analysis.pk}/picture/"):
        assert outsider.call("GET", path)[0] == 404


def test_a_damaged_upload_is_refused_with_its_name(team, column):
    status, answer = Tablet(team).call("POST", f"pieces/{column.pk}/pictures/?name=a.jpg", plate_jpeg()[:9000])
    assert (status, answer["error"]["message"][:27]) == (400, "a.jpg: The image is damaged")
    assert not Photo.objects.exists()


def open_tool(page, piece, data, tool):
    go(page, f"piece/{piece.pk}")
    page.get_by_role("link", name="Photos and radiographs").click()
    with page.expect_file_chooser() as chooser:
        page.click("text=Choose a file")
    chooser.value.set_files({"name": "shot", "mimeType": "application/octet-stream", "buffer": data})
    page.get_by_role("button", name=tool).click()
    page.wait_for_selector(".im-main", state="visible")
    page.wait_for_function("() => getComputedStyle(document.querySelector('.im-tool')).display === 'grid'")


def test_both_tools_work_in_the_app_while_it_is_online(page, live_server, team, column):
    plate, weld = drilled_piece(team), add_weld(team, column)
    open_app(page, live_server.url, team.inspector)

    open_tool(page, plate, plate_jpeg(), "Measure on the photo")
    page.click("text=Show all")
    page.get_by_role("button", name="Length", exact=True).click()
    view, box = Analysis.objects.get().job.result["view"], page.locator(".im-canvas").bounding_box()
    size_px, room = np.array([view["width_px"], view["height_px"]]), np.array([box["width"], box["height"]])
    for hole_mm in ((46, 161), (244, 159)):
        point_px = (hole_mm - CARD_AT_MM - (view["left_mm"], view["top_mm"])) * view["px_per_mm"]
        x, y = room / 2 + (point_px - size_px / 2) * min(room / size_px) + (box["x"], box["y"])
        page.mouse.move(x - 30, y)
        page.mouse.down()
        page.mouse.move(x, y)
        page.mouse.up()
    page.get_by_label("Judge by").select_option("dbn.fab.length-lapped")
    page.get_by_label("Design, mm").fill("203")
    page.click("text=Confirm and record")
    page.wait_for_selector("text=Readings recorded: 1.")
    assert float(Reading.objects.get().deviation) == pytest.approx(-3, abs=0.3)

    page.set_viewport_size(PORTRAIT)
    open_tool(page, column, film_diconde(), "Read as a radiograph")
    page.click("text=round ones are pores")
    page.click("text=Reject the remaining")
    page.get_by_label("I have read the whole film").check()
    page.click("text=Confirm and record")
    page.wait_for_selector(".im-foot >> text=Recorded")
    assert weld.examinations.get().verdict == "fail"

    page.context.set_offline(True)
    go(page, f"piece/{column.pk}/pictures")
    page.wait_for_selector("text=needs a connection to the server")
