import pytest
from django.core.exceptions import PermissionDenied

from inspections.models.members import Progress
from inspections.models.traceability import BatchCertificate, Calibration, Procedure, Qualification
from inspections.services import members, readings
from inspections.services.entries import Entry
from inspections.services.joints import state as joints
from inspections.services.traceability.affected import affected_pieces
from inspections.services.traceability.entries import save_entry
from inspections.services.traceability.instruments import doubted_inspections
from inspections.services.welds.state import state_of
from tests.connections import (
    CRACK,
    READY,
    add_joint,
    add_weld,
    check_bolts,
    examine,
    hour,
    nonconformance_of,
    register,
    repair,
)
from tolerances.errors import Refused

YEAR = {"valid_from": "2026-01-01", "valid_to": "2026-12-31"}
WELDER = {
    "trade": "welder",
    "stamp": "A7",
    "processes": "111, 135",
    "thickness_to_mm": "20",
    "positions": "PA, PB",
    **YEAR,
}
WORK = {"welder": "а7", "process": "135", "position": "pb", "welded_on": "2026-03-01"}


def codes(weld):
    weld.refresh_from_db()
    return [flag.code for flag in state_of(weld).flags]


@pytest.mark.parametrize(
    ("work", "flags"),
    [
        ({}, []),
        ({"welded_on": "2026-01-01"}, []),
        ({"welded_on": "2025-12-31"}, ["welder-lapsed"]),
        ({"welded_on": ""}, ["welder-undated"]),
        ({"thickness_mm": "20.5"}, ["welder-range"]),
        ({"process": "121"}, ["welder-range"]),
        ({"position": "PE"}, ["welder-range"]),
        ({"position": ""}, ["welder-range"]),
        ({"welder": "B2"}, ["welder-unknown"]),
        ({"welder": ""}, ["welder-unnamed"]),
    ],
)
def test_a_sound_weld_by_an_unfit_welder_is_kept_and_flagged_but_not_accepted(team, column, work, flags):
    register(team, Qualification, **WELDER)
    weld = add_weld(team, column, **WORK | work)
    assert examine(team, weld, 8).verdict == "pass"
    assert (codes(weld), weld.status) == (flags, "flagged" if flags else "accepted")
    assert weld.progress == ("undecided" if flags else "passed")


def test_two_certificates_do_not_add_up_to_a_third(team, column):
    register(team, Qualification, **WELDER)
    register(team, Qualification, **WELDER | {"processes": "121", "thickness_to_mm": "60"})
    assert codes(add_weld(team, column, **WORK, thickness_mm="40")) == ["welder-range"]


def test_a_change_to_the_register_reaches_work_already_accepted(team, column):
    qualification = register(team, Qualification, **WELDER)
    weld = add_weld(team, column, **WORK)
    examine(team, weld, 8)
    save_entry(user=team.manager, entry=qualification, typed={"withdrawn": True})
    assert codes(weld) == ["welder-lapsed"]
    register(team, Qualification, **WELDER)
    assert codes(weld) == []


def test_a_flag_goes_only_when_all_the_flagged_metal_is_welded_again(team, column):
    register(team, Qualification, **WELDER)
    weld = add_weld(team, column, **WORK | {"welder": "B2"})
    repair(team, weld, 9, ("0", "1500"), welder="A7")
    assert codes(weld) == ["welder-unknown"]
    repair(team, weld, 10, ("1500", ""), welder="A7")
    assert (codes(weld), weld.status) == ([], "repaired")


def test_a_repair_by_an_unfit_welder_clears_nothing(team, column):
    register(team, Qualification, **WELDER)
    weld = add_weld(team, column, **WORK)
    examine(team, weld, 8, "visual", [CRACK])
    repair(team, weld, 9, welder="B2")
    examine(team, weld, 10)
    assert (weld.status, weld.cleared) == ("flagged", False)


def test_a_small_defect_in_flagged_work_cannot_be_accepted_as_it_is(team, column):
    weld = add_weld(team, column, **WORK)
    examine(team, weld, 8, "visual", [{"defect": "undercut", "at_mm": "5", "size_mm": "1.2"}])
    assert not nonconformance_of(weld).never_allowed
    register(team, Qualification, **WELDER | {"valid_to": "2026-02-01"})
    assert nonconformance_of(weld).never_allowed


def test_a_procedure_must_cover_the_weld(team, column):
    register(team, Procedure, procedure="WPS-1", processes="135", thickness_to_mm="16")
    assert codes(add_weld(team, column, **WORK, procedure="wps-1")) == ["procedure-range"]


def test_testing_by_a_lapsed_operator_or_set_counts_for_nothing_until_it_is_done_again(team, column):
    register(team, Qualification, trade="operator", stamp="N1", name="Operator One", processes="UT", **YEAR)
    register(team, Calibration, instrument="UT-1", kind="testing", calibrated_at="2025-03-01", valid_to="2026-03-01")
    register(team, Calibration, instrument="UT-2", kind="testing", calibrated_at="2026-03-01", valid_to="2027-03-01")
    weld = add_weld(team, column)
    examine(team, weld, 7)
    examine(team, weld, 8, "ultrasonic", inspector_name="operator one", instrument="UT-1")
    examine(team, weld, 8, "radiographic", inspector_name="N1")
    assert (sorted(codes(weld)), weld.tested_mm) == (["instrument-lapsed", "operator-range"], "0")
    examine(team, weld, 9, "ultrasonic", inspector_name="N1", instrument="UT-2")
    assert (weld.status, weld.tested_mm) == ("accepted", "2000")


@pytest.mark.parametrize(("at", "status"), [(5.9, "flagged"), (6, "accepted"), (14, "accepted"), (14.1, "flagged")])
def test_a_wrench_is_calibrated_for_one_shift(team, column, at, status):
    register(team, Calibration, instrument="TW-1", kind="torque-wrench", calibrated_at=hour(6), valid_to="2027-01-01")
    joint = add_joint(team, column)
    check_bolts(team, joint, at, range(1, 6), conditions=READY, instrument="TW-1")
    assert joint.status == status


def test_readings_of_a_lapsed_wrench_do_not_fill_the_sample(team, column):
    register(team, Calibration, instrument="TW-1", kind="torque-wrench", calibrated_at=hour(6))
    joint = add_joint(team, column)
    check_bolts(team, joint, 5, range(1, 5), conditions=READY, instrument="TW-1")
    assert check_bolts(team, joint, 7, [5], instrument="TW-1").verdict == "undecided"
    check_bolts(team, joint, 8, range(1, 5), instrument="TW-1")
    assert joint.status == "accepted"


def test_a_lapsed_crew_is_flagged_and_k_comes_from_the_batch(team, column):
    register(team, Qualification, trade="crew", stamp="C1", valid_from="2025-01-01", valid_to="2025-12-31")
    register(team, BatchCertificate, batch="B-9", kind="bolts", k="0,17")
    joint = add_joint(team, column, k="", bolt_batch="B-9", crew="C1")
    assert check_bolts(team, joint, 8, range(1, 6), conditions=READY).verdict == "pass"
    assert [flag.code for flag in joints.state_of(joint).flags] == ["crew-lapsed"]


def test_a_reading_with_a_lapsed_instrument_leaves_its_stage_undecided_until_it_is_taken_again(team, column):
    for name, valid_to in (("T-1", "2026-03-01"), ("T-2", "2026-03-02")):
        register(team, Calibration, instrument=name, kind="measuring", calibrated_at="2025-03-01", valid_to=valid_to)
    for name, status in (("T-1", "undecided"), ("T-2", "incomplete")):
        entries = [Entry("dbn.erect.column-plumb", "3")]
        checklist = next(
            each
            for each in readings.EntryJudge(team.project).checklists.required_of("column")
            if each.stage == "erection"
        )
        readings.record_inspection(
            user=team.inspector,
            piece=column,
            entries=entries,
            checklist=checklist,
            instrument=name,
            inspected_at=hour(8),
        )
        assert Progress.objects.get(piece=column, stage="erection").status == status
    assert not doubted_inspections(team.project, [column.pk])


def test_every_piece_is_found_from_a_heat_batch_welder_or_instrument(team, column):
    register(team, Qualification, **WELDER, name="Welder Seven")
    beam = team.add_piece("B1")
    members.update_pieces(user=team.manager, project=team.project, changes={beam.pk: {"heat": "Н-41"}})
    add_weld(team, column, **WORK, consumable_batch="E-5")
    repair(team, add_weld(team, beam, "W2"), 9, welder="A7")
    check_bolts(team, add_joint(team, beam, bolt_batch="E-5"), 8, [1], instrument="TW-1")

    def marks(name):
        return [each.piece.mark for each in affected_pieces(team.project, name)]

    assert [marks(name) for name in ("h-41", "E-5", "welder seven", "TW-1", "")] == [
        ["B1"],
        ["B1", "K1"],
        ["B1", "K1"],
        ["B1"],
        [],
    ]
    assert affected_pieces(team.project, "A7")[0].uses == {"welder of a repair": ["W2"]}


@pytest.mark.parametrize(
    "wrong", [{"valid_to": "2025-01-01"}, {"thickness_from_mm": "30"}, {"processes": "1355"}, {"stamp": ""}]
)
def test_an_impossible_qualification_is_refused(team, wrong):
    with pytest.raises(Refused):
        register(team, Qualification, **WELDER | wrong)


def test_an_inspector_cannot_qualify_a_welder(team):
    with pytest.raises(PermissionDenied):
        save_entry(user=team.inspector, entry=Qualification(project=team.project), typed=WELDER)
