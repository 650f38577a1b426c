"""Changes in one subject that must reach what another has passed or accepted."""

from datetime import timedelta

import pytest
from django.utils import timezone

from inspections.models.members import Piece
from inspections.models.traceability import BatchCertificate
from inspections.services import connection_records, corrections, projects, rulebooks, terms
from inspections.services.connection_records import Heading
from inspections.services.connection_terms import set_connection_terms
from inspections.services.entries import Entry
from inspections.services.nonconformances import decisions
from inspections.services.plan import sampling
from inspections.services.readings import record_inspection
from inspections.services.traceability.entries import save_entry
from inspections.services.welds.recording import correct_examination
from inspections.services.welds.register import save_weld
from tests.acceptance import BRACE, file_paper, inspect, issue, made_brace, obstacles, state_at
from tests.connections import CRACK, add_joint, add_weld, check_bolts, examine, hour, register, repair
from tests.inspections.services.test_terms import ACME, set_limit, take_up
from tests.inspections.test_later_changes import accept, change, conclusion, footing_at
from tests.mobile_api.tablets import Tablet, inspection
from tests.nonconformances import BOW, numbered, status_of
from tolerances.errors import Refused


def undercut(at_mm, size_mm):
    return {"defect": "undercut", "at_mm": at_mm, "extent_mm": "10", "size_mm": size_mm}


def test_correcting_a_stale_pass_does_not_make_it_count_again(team, column):
    reading = team.measure(column, BOW, "1")
    change(team, column, facts=column.facts | {"steel": "C345"})
    corrections.correct_reading(user=team.inspector, reading=reading, value="2", reason="A slip.")
    assert status_of(column) == "undecided"


@pytest.mark.parametrize(("fact", "hours_later"), [({"height_mm": "3000"}, 0), ({"steel": "C345"}, 1)])
def test_nor_does_a_tablet_that_sends_it_again_with_a_note(team, column, fact, hours_later):
    tablet, first = Tablet(team), inspection(column, "2", made_at=timezone.now() - timedelta(hours=hours_later))
    tablet.send(first)
    change(team, column, facts=column.facts | fact)
    again = first | {"readings": [first["readings"][0] | {"note": "Windy."}]}
    receipt = tablet.send(again | {"made_at": first["made_at"] + timedelta(hours=hours_later, minutes=hours_later)})
    assert (receipt["outcome"], receipt["verdict"], status_of(column)) == ("conflict", "undecided", "undecided")


def test_an_undecided_reading_of_the_former_piece_is_not_passed_by_a_later_limit(team, column):
    rule = "dbn.coat.paint-thickness"
    team.measure(column, rule, "150")
    change(team, column, facts=column.facts | {"steel": "C345"})
    set_limit(team, rule, lower="120")
    assert status_of(column) == "undecided"
    team.measure(column, rule, "160")
    assert status_of(column) == "incomplete"


def test_what_a_tablet_measured_on_the_former_piece_is_stale_however_late_it_arrives(team, column):
    tablet, offline = Tablet(team), inspection(column)
    change(team, column, facts=column.facts | {"steel": "C345"})
    receipt = tablet.send(offline)
    assert receipt["verdict"] == status_of(column) == "undecided"
    tablet.send(inspection(column))
    assert status_of(column) == "incomplete"


@pytest.mark.parametrize(("days_ago", "status"), [(1, "undecided"), (0, "incomplete")])
def test_so_is_a_sheet_dated_before_the_day_of_the_change(team, column, days_ago, status):
    change(team, column, facts=column.facts | {"steel": "C345"})
    day = timezone.localdate(timezone=team.project.zone) - timedelta(days_ago)
    warnings = team.import_file(f"mark,rule,value,date\nK1,{BOW},1,{day}")["warnings"]
    assert status_of(column) == status
    assert any("another profile or grade" in warning for warning in warnings) == bool(days_ago)


def test_so_is_a_reading_typed_in_with_an_earlier_time(team, column):
    before = timezone.now()
    change(team, column, facts=column.facts | {"steel": "C345"})
    record_inspection(user=team.inspector, piece=column, entries=[Entry(BOW, "1")], inspected_at=before)
    assert status_of(column) == "undecided"


def test_a_position_changed_by_hand_makes_stale_what_a_revised_model_would(team):
    footing = footing_at(team, "4")
    assert change(team, footing, start_m=[0, 0, 0]) == 0
    change(team, footing, start_m=[6, 0, 0])
    assert status_of(footing) == "undecided"


def test_no_act_rests_on_a_pass_that_the_rulebooks_next_revision_would_refuse(team, column):
    take_up(team, 0.5)
    team.measure(column, "acme.burr", "0.4")
    rulebooks.publish_rulebook(user=team.manager, project=team.project, source=ACME.format(limit=0.3))
    rulebooks.use_rulebook(user=team.manager, project=team.project, rulebook_id="acme", revision=2)
    assert obstacles(team, "final").get("overtaken") == ["K1/1"]


def test_a_report_does_not_say_conforms_over_a_weld_that_a_stricter_limit_would_refuse(team):
    weld = add_weld(team, footing_at(team, "4"))
    [finding] = examine(team, weld, 1, defects=[undercut("9", "0.3")]).judgement.findings
    set_limit(team, "dbn.weld.tested-share", lower="0")
    assert conclusion(team).status == "passed"
    # The weld's thickness plays no part in the limit by which it was judged.
    set_limit(team, finding.judgement.limit.rule, upper="thickness_mm / 200")
    assert conclusion(team).reservations == ["Passes that today's limits would refuse: 1."]
    assert obstacles(team, "final")["overtaken"] == [str(weld)]


def test_accepting_one_defect_of_a_weld_accepts_none_that_a_voided_repair_brings_back(team, column):
    weld = add_weld(team, column)
    examine(team, weld, 1, defects=[undercut("500", "4")])
    repaired = repair(team, weld, 2)
    examine(team, weld, 3, defects=[undercut("1500", "1.2")])
    accept(team)
    connection_records.void(user=team.manager, record=repaired, reason="It was another weld.")
    assert numbered(team).state == "open"


@pytest.mark.parametrize(("typed", "state"), [({"thickness_mm": "8"}, "open"), ({"position": "PA"}, "closed")])
def test_a_defect_accepted_in_one_weld_is_not_accepted_in_a_thinner_one(team, column, typed, state):
    weld = add_weld(team, column)
    examine(team, weld, 1, defects=[undercut("500", "1.2")])
    accept(team)
    save_weld(user=team.manager, piece=column, weld=weld, typed=typed)
    assert numbered(team).state == state


def test_an_engineer_who_corrected_a_weld_examination_cannot_accept_it(team, column):
    found = examine(team, add_weld(team, column), 1, defects=[undercut("500", "4")])
    projects.set_roles(user=None, project=team.project, person=team.engineer, roles=["engineer", "manager"])
    typed = {"method": "visual", "defects": [undercut("500", "1.2")]}
    heading = Heading(found.inspector_name, inspected_at=hour(1))
    correct_examination(user=team.engineer, examination=found, reason="Too deep.", heading=heading, **typed)
    with pytest.raises(Refused, match="another engineer"):
        accept(team)


@pytest.mark.parametrize("typed", [{"loading": "static-other"}, {"steel": "C235"}, {"quality_level": "D"}])
def test_a_blank_that_stands_for_the_pieces_or_projects_value_is_not_an_inspectors_to_fill(team, typed):
    piece = team.add_piece("B1", steel="C255", loading="dynamic")
    weld = add_weld(team, piece, steel="", loading="")
    with pytest.raises(Refused, match="Only a QA manager or an engineer"):
        save_weld(user=team.inspector, piece=piece, weld=weld, typed=typed)
    [(name, value)] = typed.items()
    with pytest.raises(Refused, match="but the register gives"):
        team.import_file(f"mark,item,defect,{name}\nB1,W1,none,{value}\n")


def test_an_inspector_may_spell_out_what_a_blank_stood_for(team):
    set_connection_terms(user=team.manager, project=team.project, rulebook="iso5817", quality_level="B")
    terms.map_grade(user=team.manager, project=team.project, grade="S235JR", steel_class="C235")
    piece = team.add_piece("B1", steel="S235JR")
    typed = {"steel": "C235", "quality_level": "B"}
    assert (
        save_weld(user=team.inspector, piece=piece, weld=add_weld(team, piece, steel=""), typed=typed).steel == "C235"
    )


def test_an_undated_rejection_equal_to_a_repaired_one_is_pointed_out(team, column):
    weld, table = add_weld(team, column), "mark,item,method,defect,at_mm,extent_mm\nK1,W1,visual,crack,500,10\n"
    examine(team, weld, 1, defects=[CRACK])
    assert not team.import_file(table)["warnings"]
    repair(team, weld, 2)
    examine(team, weld, 3)
    [warning] = team.import_file(table)["warnings"]
    assert warning.startswith("Row 2") and "K1/1" in warning


def test_an_inspector_cannot_undo_the_withdrawal_of_a_certificate_by_entering_it_again(team):
    typed = {"batch": "E-5", "kind": "consumable"}
    register(team, BatchCertificate, **typed, withdrawn="yes")
    with pytest.raises(Refused, match="was withdrawn"):
        save_entry(user=team.inspector, entry=BatchCertificate(project=team.project), typed=typed)
    assert not register(team, BatchCertificate, **typed).withdrawn


def test_the_piece_that_stands_in_for_a_removed_sample_owes_its_trial_assembly(team):
    first, second = (team.add_piece("F1", kind="foundation", run_mm=900) for _each in range(2))
    inspect(team, second, "foundations")
    sampling.set_sampling(user=team.manager, project=team.project, marks=["F1"], regime="jig")
    assert status_of(second) == "passed"
    change(team, first, removed=True)
    assert status_of(second) == "incomplete"


def test_a_failed_trial_assembly_proves_no_jig_for_another_section(team):
    first, second = team.add_piece("BR1", section="A", **BRACE), made_brace(team, section="B")
    sampling.set_sampling(user=team.manager, project=team.project, marks=["BR1"], regime="jig")
    inspect(team, first, checklist="dbn.trial-assembly", values={"dbn.trial.drifts": "9"})
    assert status_of(first) == "failed"
    assert obstacles(team, "works-certificate", second.section) == {"trial-assembly": ["BR1/1"]}


def test_a_piece_that_fails_after_its_certificate_is_held_from_dispatch(team):
    brace = made_brace(team)
    issue(team)
    team.measure(brace, "dbn.fab.bow", "40")
    assert state_at(team, brace, "delivery") == "waiting"


def test_tablets_hear_of_a_filed_certificate(team):
    brace = team.add_piece("BR1", **BRACE)
    file_paper(team, "works-certificates")
    assert Piece.objects.get().change_no > brace.change_no


def test_loose_bolts_cannot_be_accepted_behind_another_failure_of_their_joint(team, column):
    joint = add_joint(team, column, joint="bearing", preload_kn="", k="", clearance_mm="3")
    check = check_bolts(team, joint, 1, [], conditions={"mismatches_mm": "9", "hammer_test": "no"})
    assert len({each.judgement.limit.rule for each in check.judgement.findings if each.judgement.verdict == "fail"}) > 1
    with pytest.raises(Refused, match="cannot be accepted"):
        accept(team)


def test_a_revised_list_reaches_the_successor_of_the_piece_that_it_numbers(team):
    team.import_file("mark,piece,kind,profile\nB1,1,beam,IPE200\n")
    bent = decisions.raise_nonconformance(user=team.inspector, piece=Piece.objects.get(), description="Bent.")
    decisions.replace_piece(user=team.manager, nonconformance=bent, reason="Make another.")
    team.import_file("mark,piece,kind,profile\nB1,1,beam,IPE240\n")
    assert list(Piece.objects.values_list("removed", "profile")) == [(True, "IPE200"), (False, "IPE240")]


def test_steel_whose_certificate_was_withdrawn_is_not_signed_for(team):
    change(team, footing_at(team, "4"), heat="н-7")
    register(team, BatchCertificate, batch="H-7", kind="steel", withdrawn="yes")
    assert (conclusion(team).status, obstacles(team, "hidden-works").get("withdrawn-heat")) == ("undecided", ["F1/1"])
    register(team, BatchCertificate, batch="H-7", kind="steel")
    assert (conclusion(team).status, obstacles(team, "hidden-works").get("withdrawn-heat")) == ("passed", None)
