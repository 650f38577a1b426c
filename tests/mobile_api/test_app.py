"""The app in Chromium: nothing typed is lost, and every kind of record can be made."""

import hashlib
from datetime import timedelta

import pytest
from django.utils import timezone

from inspections.models.joints import BoltCheck
from inspections.models.nonconformances import Nonconformance
from inspections.models.readings import Inspection, Reading
from inspections.services import members
from inspections.services.checklist_book import ChecklistBook
from inspections.services.nonconformances import decisions
from inspections.services.plan import assignments
from mobile_api import shell
from mobile_api.models import Device, Receipt
from tests.connections import add_joint, add_weld
from tests.mobile_api.browsing import (
    LANDSCAPE,
    PORTRAIT,
    go,
    log_in,
    open_app,
    open_editor,
    save,
    sync,
    verdict,
    wait_until_sent,
)
from tests.mobile_api.tablets import PLUMB


@pytest.fixture
def app(page, live_server, transactional_db, team, column):
    open_app(page, live_server.url, team.inspector)
    return page


def open_plumb(page, piece):
    go(page, f"piece/{piece.pk}")
    page.click("a.row:has-text('Erected column')")
    page.click(".steps button:has-text('off the vertical')")


def press(page, *keys):
    for key in keys:
        page.click(f".pad [data-key='{key}']")


def test_a_half_typed_value_survives_a_reload_and_is_saved_with_a_skip_and_a_signature(app, column):
    open_plumb(app, column)
    assert "≤ 15 mm" in app.inner_text(".range")
    press(app, "1", "5", "minus", "point")
    assert verdict(app) == "mistyped"
    app.reload()
    assert app.input_value("[name=value]") == "-15."
    press(app, "1")
    assert app.inner_text(".verdict").split() == ["Fail", "−15.1", "mm,", "but", "allowed", "≤", "15", "mm"]
    app.click(".forward")
    app.click("button:text-is('Skip')")
    app.click("text=Cannot be reached")
    app.click(".steps .last")
    app.locator(".signature").drag_to(app.locator(".signature"), source_position={"x": 20, "y": 20})
    save(app)
    wait_until_sent(app)
    found = Reading.objects.order_by("pk").values_list("value", "verdict", "note")
    assert list(found) == [("-15.1", "fail", ""), ("", "skipped", "Cannot be reached")]
    assert len(Receipt.objects.get().signature[0]) >= 4
    go(app, f"piece/{column.pk}")
    app.wait_for_selector("text=NC-0001")


def test_the_queue_outlasts_an_expired_token_another_persons_login_and_an_update(app, team, column, monkeypatch):
    Device.objects.update(seen_at=timezone.now() - timedelta(days=31))
    open_plumb(app, column)
    app.keyboard.type("4")
    save(app)
    app.wait_for_selector("text=Your login has lapsed")

    monkeypatch.setattr(shell, "version", lambda request: "next")
    app.reload()
    with app.expect_navigation():
        app.click("button:text-is('Update')")
    app.wait_for_selector(".unsent:has-text('Unsent: 1')")
    assert app.evaluate("caches.keys()") == ["app-next"]

    go(app, "login")
    log_in(app, team.manager)
    app.wait_for_selector(".tile")
    sync(app)
    assert not Inspection.objects.exists()
    go(app, "login")
    log_in(app, team.inspector)
    wait_until_sent(app)
    assert Inspection.objects.get().recorded_by == team.inspector


def test_a_reply_that_is_no_receipt_takes_nothing_off_the_queue(app, column):
    replies = [{"body": "<h1>Hotel wifi</h1>"}, {"json": {"receipts": []}}, {"status": 502, "body": ""}, {"json": {}}]
    app.context.set_offline(True)
    open_plumb(app, column)
    app.keyboard.type("4")
    save(app)
    for reply in replies:
        app.route("**/records/", lambda route, _request, reply=reply: route.fulfill(**reply))
        app.context.set_offline(False)
        sync(app)
        assert "Unsent: 1" in app.inner_text(".unsent")
    app.unroute("**/records/")
    sync(app)
    assert Reading.objects.get().value == "4"


def test_a_refused_record_stays_until_it_is_put_right(app, team, column):
    weld = add_weld(team, column)
    sync(app)
    open_editor(app, f"piece/{column.pk}/weld/{weld.pk}", "W1")
    app.fill("[name=to_mm]", "300")
    app.click(".strip")
    assert 990 < int(app.input_value("[name=at_mm]")) < 1010
    app.select_option("[name=defect]", "crack")
    app.fill("[name=extent_mm]", "10")
    assert verdict(app) == "fail"
    save(app)
    app.click(".unsent:has-text('Refused: 1')")
    app.wait_for_selector("text=outside the stretch that was examined")
    app.click("button:text-is('Correct')")
    app.click(".steps button >> nth=0")
    app.fill("[name=to_mm]", "")
    save(app)
    sync(app)
    go(app, f"piece/{column.pk}")
    app.click("a:text-is('Repair')")
    app.wait_for_selector(".editor")
    save(app)
    open_editor(app, f"piece/{column.pk}/weld/{weld.pk}", "W1")
    app.click(".steps .last")
    assert app.is_disabled(".forward")
    app.click(".steps button >> nth=0")
    app.click("text=No defects found")
    assert verdict(app) == "pending"
    save(app)
    sync(app)
    weld.refresh_from_db()
    assert (weld.status, weld.examinations.count(), weld.repairs.count()) == ("accepted", 2, 1)


def test_a_torque_check_counts_its_sample_and_judges_each_bolt(app, team, column):
    joint = add_joint(team, column)
    sync(app)
    open_editor(app, f"piece/{column.pk}/joint/{joint.pk}", "J1")
    for count, (torque, expected) in enumerate([("1020", "pass"), ("1100", "pass"), ("1019,9", "fail")], 1):
        app.wait_for_selector("[name=torque_nm]:focus")
        app.keyboard.type(torque)
        assert (verdict(app), app.inner_text(".counter")) == (expected, f"Bolts checked: {count} of 5")
        app.keyboard.press("Enter")
    save(app)
    sync(app)
    check = BoltCheck.objects.get(replaced=False)
    assert (check.verdict, len({reading["bolt"] for reading in check.readings})) == ("fail", 3)


def test_an_assignment_and_an_ordered_repair_are_on_todays_work(app, team, column):
    team.measure(column, PLUMB, "30", item="axis A")
    ordered = Nonconformance.objects.get()
    decisions.order_repair(user=team.manager, nonconformance=ordered, reason="Plumb it again")
    about = {"inspector": team.inspector, "stage": "erection", "note": "Before the crane leaves"}
    assignments.assign(user=team.manager, project=team.project, piece_ids=[column.pk], **about)
    sync(app)
    app.click("a.row:has-text('Before the crane leaves')")
    app.click(".steps button:has-text('axis A')")
    app.keyboard.type("3")
    save(app)
    sync(app)
    assert Nonconformance.objects.get().state == "closed"


def test_a_repaired_item_of_an_optional_checklist_is_offered_too(app, team, column):
    team.measure(column, "dbn.weld.leg", "6", item="Gusset 4", leg_mm=8)
    decisions.order_repair(user=team.manager, nonconformance=Nonconformance.objects.get(), reason="Weld it up")
    [optional, *_others] = (
        c for c in ChecklistBook(team.project).of_kind("column") if "dbn.weld.leg" in c.design_facts
    )
    assert not optional.required
    sync(app)
    go(app, f"piece/{column.pk}")
    app.click(f"section a.row:has-text('{optional}')")
    app.wait_for_selector(".steps button:has-text('Gusset 4')")


def test_a_piece_is_found_in_either_alphabet_until_it_is_removed(app, team, column):
    go(app, "find")
    app.fill("[type=search]", "к1 1")
    app.keyboard.press("Enter")
    app.wait_for_selector("h1:has-text('K1/1')")
    members.update_pieces(user=team.manager, project=team.project, changes={column.pk: {"removed": True}})
    sync(app)
    go(app, "find")
    app.wait_for_selector("text=No piece fits")


TOO_SMALL = """() => [...document.querySelectorAll("a, button, input, select, textarea, summary")]
  .filter((each) => each.checkVisibility() && Math.min(each.offsetWidth, each.offsetHeight) < 48)
  .map((each) => each.outerHTML)"""


def test_touch_targets_are_48_px_and_the_screens_fit_in_both_orientations(app, team, column):
    weld, joint, piece = add_weld(team, column), add_joint(team, column), f"piece/{column.pk}"
    key = ChecklistBook(team.project).required_of("column")[-1].key
    sync(app)
    editors = [f"{piece}/checklist/{key}", f"{piece}/weld/{weld.pk}", f"{piece}/joint/{joint.pk}"]
    for address in ["find", "", piece, *editors, f"{piece}/repair/{weld.pk}", "outbox", "settings", "login"]:
        app.evaluate("document.querySelector('main').replaceChildren()")
        go(app, address)
        app.wait_for_selector("main > *")
        for size in (PORTRAIT, LANDSCAPE):
            app.set_viewport_size(size)
            assert app.evaluate(TOO_SMALL) == []
            assert app.evaluate("((main) => main.scrollWidth <= main.clientWidth)(document.querySelector('main'))")
            if address in editors:
                box = app.locator(".forward").bounding_box()
                assert box["y"] + box["height"] <= size["height"]


def test_without_https_the_app_says_so_and_still_hashes_photos_rightly(page, live_server):
    page.add_init_script("delete Navigator.prototype.serviceWorker; delete Crypto.prototype.subtle")
    page.goto(f"{live_server.url}/app/")
    page.wait_for_selector("text=cannot open offline")
    hashed = (
        "async (n) => (await import('/static/app/sha256.js')).sha256(new Uint8Array(n).map((_, i) => i % 251).buffer)"
    )
    for size in (0, 55, 56, 64, 70_001):
        assert page.evaluate(hashed, size) == hashlib.sha256(bytes(i % 251 for i in range(size))).hexdigest()
