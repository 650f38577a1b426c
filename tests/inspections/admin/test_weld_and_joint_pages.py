import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from inspections.admin.blocks import url
from inspections.models.joints import Joint
from inspections.models.traceability import Calibration, Qualification
from inspections.models.welds import Examination, Weld
from inspections.services.traceability.lookup import terms_of
from tests.connections import CRACK, READY, add_joint, add_weld, check_bolts, examine, register
from tests.support import log_in
from tests.team import PASSWORD


@pytest.fixture
def manager(client, team):
    client.force_login(team.manager)
    return client


def as_shown(response):
    """What a browser would send back if nothing were touched."""
    form = response.context["form"]
    values = {field.html_name: field.field.widget.format_value(field.value()) for field in form if field.value()}
    return {name: "on" if value is None else value for name, value in values.items()} | {"rows": form.row_count}


def test_an_empty_form_is_not_a_sound_weld(manager, team, column):
    response = manager.post(url("weld-examine", add_weld(team, column).pk), {"method": "visual"})
    assert "Either enter the defects or tick this box" in response.text
    assert not Examination.objects.exists()


def test_a_refusal_names_the_row_on_the_screen_and_more_rows_keep_what_was_typed(manager, team, column):
    address = url("weld-examine", add_weld(team, column).pk)
    typed = {"method": "visual", "rows": "4", "defect-2": "crack", "at_mm-2": "5000"}
    assert "row 3, column at_mm" in manager.post(address, typed).text
    grown = manager.post(address, typed | {"more": "1"}).text
    assert 'name="at_mm-13"' in grown
    assert 'value="5000"' in grown


def test_a_correction_that_changes_one_cell_keeps_the_rest(manager, team, column):
    weld = add_weld(team, column)
    crack = CRACK | {"extent_uncertainty_mm": "0.5"}
    wrong = examine(team, weld, 8.505, "ultrasonic", [crack], ("400", "700"), instrument="UT-1")
    address = url("examination-correct", wrong.pk)
    manager.post(address, as_shown(manager.get(address)) | {"at_mm-0": "600", "reason": "misread"})
    right = Examination.objects.get(replaced=False)
    assert right.defects == [crack | {"at_mm": "600"}]
    assert (right.inspected_at, right.instrument, right.to_mm) == (wrong.inspected_at, "UT-1", "700")
    assert "misread" in manager.get(url("examination", wrong.pk)).text


def test_a_corrected_bolt_check_keeps_its_times(manager, team, column):
    joint = add_joint(team, column)
    wrong = check_bolts(team, joint, 8, range(1, 6), "105", READY)
    address = url("bolt-check-correct", wrong.pk)
    torques = {f"torque_nm-{index}": "1050" for index in range(5)}
    manager.post(address, as_shown(manager.get(address)) | torques | {"reason": "a digit was dropped"})
    assert Joint.objects.get().status == "accepted"


def test_the_weld_page_says_when_preheat_is_required_and_keeps_text_as_text(manager, team, column):
    weld = add_weld(team, column, "<b>x", process="manual", structure="plate", steel_temperature_c="-25")
    text = manager.get(url("weld", weld.pk)).text
    assert "Preheat is required: 120 to 160 °C" in text
    assert "<b>x" not in text


def test_a_qualification_is_added_with_its_scan_and_lists_the_welders_pieces(manager, team, column):
    add_weld(team, column, welder="W7")
    typed = {"trade": "welder", "stamp": "w7", "valid_from": "2026-01-01", "valid_to": "2026-12-31"}
    scan = SimpleUploadedFile("w7.pdf", b"%PDF-1.4")
    assert "K1/1" in manager.post(url("qualification-add", team.project.pk), typed | {"file": scan}, follow=True).text
    assert Qualification.objects.get().file.name == "w7.pdf"
    assert "Pieces that W7 touched: 1" in manager.get(url("trace", team.project.pk, q="W7")).text


def test_a_manager_chooses_the_rulebook_and_the_escalation(manager, team):
    typed = {"rulebook": "dbn", "quality_level": "C", "escalation": "double", "shift_hours": "12"}
    assert "needs the rulebook ISO 5817" in manager.post(url("connection-terms", team.project.pk), typed).text
    manager.post(url("connection-terms", team.project.pk), typed | {"rulebook": "iso5817"})
    assert (terms_of(team.project).rulebook, terms_of(team.project).shift_hours) == ("iso5817", 12)


def test_an_inspector_rejects_repairs_and_accepts_a_weld_in_a_browser(live_server, team, column, page):
    log_in(page, live_server.url, team.inspector.username, PASSWORD)
    page.goto(live_server.url + url("piece", column.pk))
    page.click("text=Register a weld")
    page.fill("[name=length_mm]", "800")
    page.fill("[name=thickness_mm]", "12")
    page.click("button:text('Save')")
    page.click("text=Record an examination")
    page.get_by_label("Defect 1").select_option("undercut")
    for label, text in (
        ("Starts at, mm 1", "100"),
        ("Length along the weld, mm 1", "30"),
        ("Depth or diameter, mm 1", "1,2"),
    ):
        page.get_by_label(label).fill(text)
    page.click("button:text('Save')")
    assert page.text_content("svg.sw-strip .sw-strip-remove title") == "85–145"
    page.click("text=Record a repair")
    assert page.input_value("[name=to_mm-0]") == "145"
    page.click("button:text('Save')")
    page.click("text=Record an examination")
    page.check("[name=none_found]")
    page.click("button:text('Save')")
    page.wait_for_selector(".sw-heading >> text=Accepted")
    assert Weld.objects.get().cleared


def test_an_inspector_draws_a_sample_and_checks_it_in_a_browser(live_server, team, column, page):
    register(team, Calibration, instrument="TW-1", kind="torque-wrench", calibrated_at="2026-03-02 08:00")
    joint = add_joint(team, column)
    log_in(page, live_server.url, team.inspector.username, PASSWORD)
    page.goto(live_server.url + url("joint", joint.pk))
    page.click("button:text('Draw the sample')")
    page.wait_for_selector("text=Drawn at random")
    page.click("text=Record a check")
    assert [int(page.input_value(f"[name=bolt-{index}]")) for index in range(5)] == joint.samples.get().bolts
    for index in range(5):
        page.fill(f"[name=torque_nm-{index}]", "1050")
    page.fill("[name=instrument]", "TW-1")
    page.click("button:text('Save')")
    page.wait_for_selector("text=Instrument TW-1 had no valid calibration")
    assert Joint.objects.get().status == "flagged"
