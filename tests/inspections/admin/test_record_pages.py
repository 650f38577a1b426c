"""A page never looks like a pass when its record no longer counts as one."""

import re

import pytest
from django.utils import translation
from django.utils.html import strip_tags

from inspections.admin.audit import record_name
from inspections.admin.blocks import url
from inspections.models.traceability import Calibration
from inspections.services import connection_records, corrections, members, readings
from inspections.services.audit.rows import audited_models
from inspections.services.checklist_book import ChecklistBook
from inspections.services.entries import Entry
from inspections.services.joints.recording import draw_sample
from mobile_api.pull.pages import page_of
from tests.connections import READY, add_joint, add_weld, check_bolts, examine, hour, register

PLUMB = "dbn.erect.column-plumb"


@pytest.fixture
def read(client, team):
    client.force_login(team.manager)
    return lambda name, record: client.get(url(name, record.pk)).text


def is_green(page):
    return "sw-good" in page


def test_a_pass_that_is_stale_or_void_is_not_green(read, team, column):
    stale, void = team.measure(column, PLUMB, "1"), team.measure(column, "dbn.erect.column-offset", "1")
    assert is_green(read("reading", stale))
    changes = {column.pk: {"facts": column.facts | {"height_mm": "9000"}}}
    members.update_pieces(user=team.manager, project=team.project, changes=changes)
    corrections.void_reading(user=team.manager, reading=void, reason="Another column")
    assert [is_green(read("reading", each)) for each in (stale, void)] == [False, False]


def test_a_void_examination_or_bolt_check_is_not_green(read, team, column):
    records = {
        "examination": examine(team, add_weld(team, column), 8),
        "bolt-check": check_bolts(team, add_joint(team, column), 8, range(1, 6), conditions=READY),
    }
    for name, record in records.items():
        assert is_green(read(name, record))
        connection_records.void(user=team.manager, record=record, reason="Another column")
        assert not is_green(read(name, record))


def test_a_checklist_measured_out_of_calibration_is_undecided_and_the_piece_says_why(read, team):
    footing = team.add_piece("F1", kind="foundation", run_mm=1000)
    register(team, Calibration, instrument="NA2", kind="measuring", calibrated_at="2025-01-01", valid_to="2025-12-31")
    [checklist] = ChecklistBook(team.project).required_of("foundation")
    entries = [Entry(rule, "0") for rule in checklist.design_facts]
    readings.record_inspection(
        user=team.inspector, piece=footing, checklist=checklist, entries=entries, instrument="NA2", inspected_at=hour(8)
    )
    page = read("piece", footing)
    assert "Instrument NA2 had no valid calibration" in page
    assert re.search(r"2 / 2</td><td>(.*?)</td>", page)[1].endswith(">Undecided</span>")
    [sent] = page_of(team.project, team.inspector, "", 10)["pieces"]
    assert sent["checklists"][checklist.key]["status"] == "undecided"


def test_the_draw_of_a_sample_is_told_in_words(read, team, column):
    draw_sample(user=team.inspector, joint=(joint := add_joint(team, column)))
    assert re.search(r"Drawn at random by hall-inspector, [-\d]+ [:\d]+: \d", strip_tags(read("joint", joint)))


def test_every_kind_of_record_in_the_audit_trail_has_a_ukrainian_name():
    with translation.override("uk"):
        assert [model for model in audited_models() if re.search("[a-z]", record_name(model))] == []
