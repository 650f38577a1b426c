from itertools import permutations

import pytest
from django.core.exceptions import PermissionDenied

from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.models.welds import Examination
from inspections.services import connection_records, members, terms
from inspections.services.connection_records import Heading
from inspections.services.connection_terms import set_connection_terms
from inspections.services.welds import recording
from inspections.services.welds.register import save_weld
from inspections.services.welds.state import state_of
from inspections.services.welds.testing import SHARE_RULE, summarise_testing
from tests.connections import CRACK, add_weld, examine, hour, nonconformance_of, repair
from tolerances.errors import Refused

PORE = {"defect": "pore", "at_mm": "100", "size_mm": "1.5"}


@pytest.fixture
def weld(team, column):
    return add_weld(team, column)


def change(team, weld, **typed):
    save_weld(user=team.manager, piece=weld.piece, weld=weld, typed=typed)
    weld.refresh_from_db()


def test_a_weld_is_accepted_once_all_of_it_has_been_looked_at(team, weld):
    examine(team, weld, 8, "ultrasonic")
    examine(team, weld, 9, stretch=("0", "1500"))
    assert weld.status == "incomplete"
    assert "Look at 1500–2000 mm" in state_of(weld).sentences[-1]
    examine(team, weld, 10, stretch=("1500", ""))
    assert (weld.status, weld.cleared) == ("accepted", False)


def test_a_rejected_weld_opens_one_nonconformance_and_holds_its_piece(team, weld):
    examine(team, weld, 8, "radiographic", [CRACK])
    last = examine(team, weld, 9, "visual", [CRACK])
    opened = nonconformance_of(weld)
    assert (opened.rule, opened.item, opened.never_allowed, opened.record_id) == (
        "dbn.defect.crack",
        "W1",
        True,
        last.pk,
    )
    assert (weld.status, Piece.objects.get(pk=weld.piece_id).status) == ("rejected", "failed")


def test_inspect_repair_and_reinspect_end_the_same_in_all_six_orders(team, column):
    steps = (
        lambda weld: examine(team, weld, 8, "visual", [CRACK]),
        lambda weld: repair(team, weld, 9),
        lambda weld: examine(team, weld, 10, "visual", stretch=("400", "600")),
    )
    welds = []
    for number, order in enumerate(permutations(steps)):
        welds.append(add_weld(team, column, f"W{number}"))
        for step in order:
            step(welds[-1])
    assert {(weld.status, weld.cleared) for weld in welds} == {("accepted", True)}
    assert all(weld.state == welds[0].state for weld in welds)
    assert len({nonconformance_of(weld).state for weld in welds}) == 1


def test_a_repair_clears_nothing_until_it_is_examined_and_the_spot_check_is_widened(team, weld):
    examine(team, weld, 8, "radiographic", [CRACK], ("400", "700"))
    repair(team, weld, 9)
    assert (weld.status, weld.cleared) == ("repaired", False)
    examine(team, weld, 10, "radiographic", stretch=("400", "700"))
    assert not weld.cleared
    assert "test beside it, at 100–400; 700–1000 mm" in " ".join(state_of(weld).sentences)
    examine(team, weld, 11, "ultrasonic", stretch=("100", "1000"))
    assert weld.cleared


def test_a_rejected_defect_does_not_hide_an_undecided_one_from_the_piece(team, weld):
    examine(team, weld, 8, "visual", [{"defect": "undercut", "at_mm": "5", "size_mm": "1.2"}])
    assert weld.progress == "passed"
    examine(team, weld, 9, "ultrasonic", [{"defect": "pore", "at_mm": "900"}])
    assert (weld.status, weld.progress) == ("rejected", "undecided")


def test_a_correction_is_a_revision_and_withdraws_the_nonconformance(team, weld):
    wrong = examine(team, weld, 8, "visual", [{"defect": "undercut", "at_mm": "5", "size_mm": "5"}])
    typed = {"method": "visual", "defects": [{"defect": "undercut", "at_mm": "5", "size_mm": "0,5"}]}
    right = recording.correct_examination(
        user=team.inspector, examination=wrong, reason="typo", heading=Heading(inspected_at=hour(8)), **typed
    )
    wrong.refresh_from_db()
    assert (wrong.verdict, wrong.replaced, right.verdict, right.original) == ("fail", True, "pass", wrong)
    assert nonconformance_of(weld).state == Nonconformance.State.WITHDRAWN


def test_only_a_manager_voids(team, weld):
    examination = examine(team, weld, 8, "visual", [CRACK])
    with pytest.raises(PermissionDenied):
        connection_records.void(user=team.inspector, record=examination, reason="wrong weld")
    connection_records.void(user=team.manager, record=examination, reason="wrong weld")
    weld.refresh_from_db()
    assert weld.status == "not-examined"


def test_a_viewer_records_nothing(team, weld):
    with pytest.raises(PermissionDenied):
        recording.record_examination(user=team.viewer, weld=weld, method="visual", defects=[])


def test_a_fact_given_later_decides_the_weld_and_keeps_the_first_verdict(team, column):
    weld = add_weld(team, column, loading="")
    examine(team, weld, 8, "unstated", [PORE])
    assert weld.status == "undecided"
    members.update_pieces(
        user=team.manager, project=team.project, changes={column.pk: {"facts": column.facts | {"loading": "dynamic"}}}
    )
    weld.refresh_from_db()
    assert weld.status == "rejected"
    assert list(Examination.objects.order_by("pk").values_list("verdict", flat=True)) == ["undecided", "fail"]


def test_a_change_of_facts_can_undo_a_pass_but_only_a_manager_undoes_a_rejection(team, weld):
    examine(team, weld, 8, "unstated", [PORE])
    change(team, weld, loading="dynamic")
    assert weld.status == "rejected"
    change(team, weld, loading="static-other")
    assert weld.status == "rejected"
    assert recording.judge_weld_again(user=team.manager, weld=weld, reason="designer's letter") == 1
    weld.refresh_from_db()
    assert weld.status == "accepted"


def test_an_inspector_fills_blanks_but_alters_nothing(team, weld):
    save_weld(user=team.inspector, piece=weld.piece, weld=weld, typed={"welder": "W7", "thickness_mm": "20,0"})
    with pytest.raises(Refused, match="Only a QA manager"):
        save_weld(user=team.inspector, piece=weld.piece, weld=weld, typed={"thickness_mm": "40"})


def test_a_weld_that_grows_is_not_covered_by_the_old_examination_and_cannot_shrink_below_it(team, weld):
    examine(team, weld, 8)
    change(team, weld, length_mm="2500")
    assert weld.status == "incomplete"
    with pytest.raises(Refused, match="beyond that length"):
        change(team, weld, length_mm="1000")


def test_the_projects_rulebook_holds_unless_the_weld_has_its_own(team, column):
    set_connection_terms(user=team.manager, project=team.project, rulebook="iso5817", execution_class="EXC3")
    undercut = [{"defect": "undercut", "at_mm": "5", "size_mm": "0.8"}]
    welds = (
        add_weld(team, column, "a"),
        add_weld(team, column, "b", rulebook="dbn"),
        add_weld(team, column, "c", quality_level="D"),
    )
    assert [examine(team, weld, 8, "visual", undercut).verdict for weld in welds] == ["fail", "pass", "pass"]


def test_a_pore_that_is_seen_on_the_surface_is_a_surface_pore(team, column):
    weld = add_weld(team, column, quality_level="B", throat_mm="20")
    assert examine(team, weld, 8, "visual", [PORE]).judgement.deciding[0].judgement.limit.rule == "iso5817.surface-pore"


def test_a_pore_seen_under_one_rulebook_is_a_surface_pore_under_the_next(team, weld):
    examine(team, weld, 8, "visual", [PORE])
    change(team, weld, quality_level="B", throat_mm="20")
    assert nonconformance_of(weld).rule == "iso5817.surface-pore"


def test_a_blank_process_or_structure_does_not_excuse_cold_steel(team, column):
    assert add_weld(team, column, steel_temperature_c="-25").status == "flagged"


def test_confirming_a_single_source_limit_settles_the_welds_that_waited(team, column):
    weld = add_weld(team, column, quality_level="C")
    examine(team, weld, 8, "visual", [{"defect": "509", "at_mm": "5", "extent_mm": "20", "size_mm": "0.4"}])
    assert weld.status == "undecided"
    terms.confirm_limit(user=team.manager, project=team.project, rule_id="iso5817.short", document="our copy")
    weld.refresh_from_db()
    assert weld.status == "accepted"


@pytest.mark.parametrize(
    ("defects", "stretch", "cause"),
    [
        ([PORE, CRACK | {"at_mm": "1995"}], ("", ""), "row 2, column extent_mm: .* outside the weld"),
        ([PORE], ("500", "900"), "outside the stretch"),
        ([], ("0", "2001"), "only 2000 mm long"),
        ([], ("900", "900"), "start before it ends"),
    ],
)
def test_an_impossible_examination_is_refused_and_not_stored(team, weld, defects, stretch, cause):
    with pytest.raises(Refused, match=cause):
        examine(team, weld, 8, "ultrasonic", defects, stretch)
    assert not Examination.objects.exists()


def test_tested_length_counts_each_millimetre_once_against_the_projects_share(team, column):
    first, second = add_weld(team, column, "a", welder="А7"), add_weld(team, column, "b", welder="a7")
    examine(team, first, 8, "ultrasonic", stretch=("0", "300"))
    examine(team, first, 8, "radiographic", stretch=("200", "399"))
    examine(team, second, 8, "visual", [CRACK])
    repair(team, second, 9)
    assert summarise_testing(team.project).verdict == "undecided"
    terms.set_limit(user=team.manager, project=team.project, rule_id=SHARE_RULE, lower="10", document="drawing 1")
    summary = summarise_testing(team.project)
    assert (summary.verdict, summary.total.tested_mm, summary.shortfall_mm) == ("fail", 399, 1)
    [welder] = summary.welders
    assert (welder.rejected_percent, welder.repaired_percent) == (50, 1)


def test_a_weld_with_its_own_share_waits_for_it(team, column):
    weld = add_weld(team, column, tested_percent="100")
    examine(team, weld, 8)
    assert weld.status == "incomplete"
    examine(team, weld, 9, "ultrasonic")
    assert weld.status == "accepted"


@pytest.mark.parametrize(
    ("steel_c", "preheat_c", "status"),
    [("-20", "", "accepted"), ("-21", "", "flagged"), ("-21", "140", "accepted"), ("-21", "80", "flagged")],
)
def test_welding_cold_steel_without_preheat_is_flagged(team, column, steel_c, preheat_c, status):
    weld = add_weld(team, column, process="135", structure="plate", steel_temperature_c=steel_c, preheat_c=preheat_c)
    examine(team, weld, 8)
    assert weld.status == status
