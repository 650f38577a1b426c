import io

import pytest
from django.utils import translation
from django.utils.translation import gettext
from PIL import Image

from inspections.drawing.weld_strip import Strip
from inspections.models.traceability import Calibration
from inspections.services import summary
from inspections.services.joints.recording import draw_sample
from inspections.services.judges import judge_for
from inspections.services.welds.state import state_of
from tests.connections import CRACK, READY, add_joint, add_weld, check_bolts, examine, register, repair
from tests.team import rows_of


def test_the_weld_log_strips_and_testing_summary_tell_one_story(team, column):
    mended, sound = add_weld(team, column, "a", welder="=W1"), add_weld(team, column, "b", welder="W2")
    examine(team, mended, 8, "ultrasonic", [CRACK])
    repair(team, mended, 9, welder="W2")
    examine(team, sound, 8)
    book = team.workbook()
    first, second = rows_of(book["Weld log"])
    assert (first["Welder"], first["Length, mm"], second["Status"]) == ("=W1", 2000, "Accepted")
    assert first["Examinations and repairs"].splitlines()[1] == "2026-03-02, Repair, 485–525 mm, W2"
    assert "Examine the repair at 485–525 mm" in first["Explanation"]
    assert len(book["Rejected welds"]._images) == 1
    total, worst, _best = rows_of(book["Weld testing"])
    assert (total["Tested, %"], worst["Welder"], worst["Repaired, % of length"]) == (49, "=W1", 2)


def test_the_bolt_journal_has_each_check_with_its_target_and_the_bolts_drawn(team, column):
    joint = add_joint(team, column, bolts=2)
    draw_sample(user=team.inspector, joint=joint)
    check_bolts(team, joint, 8, [1], "900", READY | {"holes_gauged": "2"})
    check_bolts(team, joint, 9, [1, 2])
    bad, good = rows_of(team.workbook()["High-strength bolts"])
    found = "Readings in N·m, holes and times"
    assert (bad["Target torque"], bad["Verdict"]) == ("1020 to 1173 N·m\nk = 0.17\nP = 250 kN", "Fail")
    assert bad[found].splitlines()[:2] == ["Bolts drawn: 1, 2", "1:\xa0900"]
    assert (good[found], good["The joint now"]) == ("1:\xa01050; 2:\xa01050", "Accepted")


def test_a_check_with_a_wrench_out_of_calibration_is_no_pass_in_the_journal(team, column):
    register(team, Calibration, instrument="TW-1", kind="torque-wrench", calibrated_at="2026-02-01 08:00")
    check_bolts(team, add_joint(team, column), 8, range(1, 6), conditions=READY, instrument="TW-1")
    [row] = rows_of(team.workbook()["High-strength bolts"])
    assert (row["Verdict"], row["Explanation"].count("had no valid calibration")) == ("Flagged", 1)


def test_a_project_with_no_welds_or_joints_has_no_such_sheets(team, column):
    assert {"Weld log", "Weld testing", "High-strength bolts"}.isdisjoint(team.workbook().sheetnames)


def test_provisional_weld_limits_and_an_unset_share_qualify_the_conclusion(team, column):
    examine(team, add_weld(team, column, quality_level="B"), 8)
    reservations = " ".join(summary.conclusion(team.project, judge_for(team.project)).reservations)
    assert "has not confirmed: 1" in reservations
    assert "has not set the share to test" in reservations


def test_the_strip_puts_the_window_and_the_stretches_to_remove_to_scale(team, column):
    weld = add_weld(team, column, length_mm=952, loading="dynamic")
    examine(team, weld, 8, "radiographic", [{"defect": "pore", "at_mm": at, "size_mm": "1"} for at in ("100", "130")])
    state = state_of(weld)
    strip = Strip(952, state.defects, state.judgement)
    # At this length a millimetre is a pixel, after a margin of 24.
    places = {box.paint: (box.x - 24, box.width) for box in strip.shapes()[0]}
    assert (places["window"], places["remove"]) == ((100, 31), (85, 61))
    assert Image.open(io.BytesIO(strip.png())).getpixel((2 * 124 + 1, 112)) == (0xC6, 0x28, 0x28)


def test_a_provisional_limit_that_only_a_weld_rests_on_is_listed(team, column):
    examine(team, add_weld(team, column, quality_level="B"), 8)
    [row] = rows_of(team.workbook()["Provisional and own limits"])
    assert (row["Rule"][:8], row["Limit status"], row["Verdicts"]) == ("iso5817.", "Provisional", 1)


@pytest.mark.parametrize("language", ["en", "uk"])
def test_the_journals_and_the_register_print_legibly_on_a4(team, column, language):
    examine(team, add_weld(team, column), 8, "ultrasonic", [CRACK])
    check_bolts(team, add_joint(team, column), 8, [1])
    with translation.override(language):
        book = team.workbook()
        sheets = [book[gettext(name)] for name in ("Weld log", "High-strength bolts", "Nonconformances")]
    for sheet in sheets:
        width_px = sum(7 * each.width * (each.max - each.min + 1) for each in sheet.column_dimensions.values())
        # A4 landscape within its margins is 10.9 inches, and the cells are set in 10 points.
        assert 10 * 10.9 * 96 / width_px >= 7.5, sheet.title
