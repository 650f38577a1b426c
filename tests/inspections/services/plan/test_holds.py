from itertools import permutations

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.models.members import Piece
from inspections.models.plan import Release
from inspections.services import members, rejudging, rulebooks, terms
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.nonconformances import decisions
from inspections.services.plan import points, releases
from inspections.services.plan.holds import Holds
from tests.acceptance import BRACE, SHOP, days_ago, file_paper, inspect, issue, made_brace, name_parties, only, state_at
from tests.connections import add_weld, examine
from tests.mobile_api.tablets import Tablet
from tests.nonconformances import numbered
from tests.team import rows_of
from tolerances import library
from tolerances.errors import Refused

BOW = "dbn.fab.bow"


@pytest.fixture
def brace(team):
    terms.set_limit(user=None, project=team.project, rule_id="dbn.coat.paint-thickness", lower="120", document="PS-1")
    return team.add_piece("BR1", section="A", **BRACE)


def release(team, stage, *pieces, user=None, **details):
    chosen = {"stage": stage, "pieces": only(*pieces)}
    return releases.release(user=user or team.manager, project=team.project, **chosen, **details)


def waive(team, stage, *pieces, user=None, reason="The client agreed."):
    chosen = {"stage": stage, "pieces": only(*pieces)}
    return releases.waive(user=user or team.manager, project=team.project, reason=reason, **chosen)


def plan(team):
    return points.plan_of(team.project, judge_for(team.project))


def test_the_steel_plan_has_the_four_hold_points_of_the_standard(team):
    held = {stage: (point.holds[0], point.clause) for stage, point in plan(team).items() if point.point == "hold"}
    assert held == {
        "fit-up": ("welding", "2.8.8"),
        "shop-acceptance": ("surface-preparation", "2.12.2"),
        "delivery": ("delivery", "2.12.5"),
        "foundations": ("placement", "3.9.4"),
    }


@pytest.mark.parametrize(
    ("book", "stage"),
    [
        ("formwork", "formwork-before-pour"),
        ("falsework", "falsework-permit"),
        ("containment", "containment-before-pour"),
        ("blocks", "blocks-demoulding"),
    ],
)
def test_a_permit_to_load_pour_or_lift_is_a_hold_point(team, book, stage):
    rulebooks.use_rulebook(user=None, project=team.project, rulebook_id=book)
    assert plan(team)[stage].point == "hold"
    assert [key for key in plan(team) if key.startswith(book)] == list(library.rulebook(book).stages)


def test_a_company_rulebook_adds_its_stage_and_a_slip_in_its_plan_is_refused(team):
    text = (
        '[rulebook]\nid="acme"\ntitle="A"\nstandard="A"\n[stage.blast]\ntitle="Blast"\norder=75\n[table.plan.blast]\n'
    )
    for slip, cause in (
        ('point="hodl"', "cannot be hodl"),
        ('holds=["parts"]', "earlier stage"),
        ('holds=["x"]', "“x”"),
    ):
        with pytest.raises(Refused, match=cause):
            rulebooks.publish_rulebook(user=None, project=team.project, source=text + slip)
    rulebooks.publish_rulebook(user=None, project=team.project, source=text + 'point="hold"\nholds=["priming"]')
    rulebooks.use_rulebook(user=None, project=team.project, rulebook_id="acme")
    assert (plan(team)["blast"].holds, plan(team)["fit-up"].point) == (("priming",), "hold")
    assert "formwork-pour" not in plan(team)


def test_a_piece_is_not_released_until_its_stage_and_the_earlier_ones_have_passed(team, brace):
    inspect(team, brace, "shop-acceptance")
    with pytest.raises(Refused, match=r"BR1/1.*has not passed"):
        release(team, "shop-acceptance", brace)
    inspect(team, brace, "parts")
    assert (release(team, "shop-acceptance", brace), release(team, "shop-acceptance", brace)) == (1, 0)


def test_one_failed_piece_refuses_the_whole_release(team, brace):
    bent = team.add_piece("BR1", **BRACE)
    inspect(team, brace, *SHOP)
    inspect(team, bent, *SHOP, values={BOW: "40"})
    with pytest.raises(Refused, match=r"BR1/2.*nonconformance is open"):
        release(team, "shop-acceptance", brace, bent)
    assert not Release.objects.exists()


@pytest.mark.parametrize("arrival", list(permutations(range(3))))
@pytest.mark.parametrize(("painted", "state"), [(1, "cleared"), (4, "out-of-order")])
def test_order_is_judged_by_when_the_work_was_done_whenever_it_arrives(team, brace, arrival, painted, state):
    work = [("parts", 5), ("shop-acceptance", 3), ("painting", painted)]
    for index in arrival:
        inspect(team, brace, work[index][0], at=days_ago(work[index][1]))
    assert state_at(team, brace, "shop-acceptance") == state
    assert brace.readings.filter(inspection__stage="painting", verdict="pass").count() == 3


def test_measuring_again_after_painting_is_not_out_of_order(team, brace):
    for stages, days in ((SHOP, 5), (["painting"], 3), (SHOP, 1)):
        inspect(team, brace, *stages, at=days_ago(days))
    assert state_at(team, brace, "shop-acceptance") == "cleared"


@pytest.mark.parametrize(("repaired", "state"), [(4, "cleared"), (2, "out-of-order")])
def test_painting_over_a_failure_stays_flagged_after_its_repair(team, brace, repaired, state):
    inspect(team, brace, *SHOP, at=days_ago(5), values={BOW: "40"})
    inspect(team, brace, "painting", at=days_ago(3))
    decisions.order_repair(user=team.manager, nonconformance=numbered(team), reason="Straighten it.")
    inspect(team, brace, "shop-acceptance", at=days_ago(repaired))
    assert (numbered(team).state, state_at(team, brace, "shop-acceptance")) == ("closed", state)


def test_a_late_release_leaves_the_flag_and_only_a_managers_waiver_with_a_reason_lifts_it(team, column):
    inspect(team, column, "parts", at=days_ago(3))
    examine(team, add_weld(team, column), 1)
    assert state_at(team, column, "fit-up") == "out-of-order"
    release(team, "fit-up", column)
    assert state_at(team, column, "fit-up") == "out-of-order"
    with pytest.raises(PermissionDenied):
        waive(team, "fit-up", column, user=team.inspector)
    with pytest.raises(Refused, match="Give a reason"):
        waive(team, "fit-up", column, reason=" ")
    assert [row["Status"] for row in rows_of(team.workbook()["Hold points"])] == ["Work out of order", "Released"]
    waive(team, "fit-up", column)
    assert state_at(team, column, "fit-up") == "waived"


def test_a_waiver_passes_nothing(team, brace):
    inspect(team, brace, *SHOP, values={BOW: "40"})
    waive(team, "shop-acceptance", brace)
    brace.refresh_from_db()
    assert (brace.status, numbered(team).state) == ("failed", "open")


def test_an_earlier_hold_point_must_be_cleared_first(team, column):
    facts = {"length_mm": 6000, "depth_mm": 200, "width_mm": 100, "thickness_mm": 8, "steel": "C255"}
    beam = team.add_piece("B1", **facts)
    inspect(team, beam, "parts", "welding", "shop-acceptance")
    with pytest.raises(Refused, match="earlier hold point “Fit-up”"):
        release(team, "shop-acceptance", beam)


def test_dispatch_waits_for_a_certificate_in_force(team):
    brace = made_brace(team)
    with pytest.raises(Refused, match="No issued act"):
        release(team, "delivery", brace)
    issue(team)
    assert state_at(team, brace, "delivery") == "cleared"
    team.measure(brace, BOW, "1")
    with pytest.raises(Refused, match="superseded"):
        release(team, "delivery", brace)


@pytest.mark.parametrize("rule", [BOW, "dbn.erect.column-plumb"])
def test_a_certificate_clears_no_piece_whose_shop_work_has_come_into_doubt(team, rule):
    brace = made_brace(team)
    issue(team)
    reading = brace.readings.filter(rule=BOW).first() if rule == BOW else team.measure(brace, rule, "1")
    with changing(team.project):
        rejudging.flag_stale(team.project, brace.readings.filter(pk=reading.pk))
    assert (state_at(team, brace, "delivery") == "cleared") == (rule != BOW)


def test_a_remade_piece_needs_a_new_certificate(team):
    brace = made_brace(team)
    issue(team)
    members.update_pieces(
        user=None, project=team.project, changes={brace.pk: {"facts": brace.facts | {"steel": "C245"}}}
    )
    inspect(team, brace, *SHOP)
    assert state_at(team, brace, "delivery") == "waiting"
    issue(team)
    assert state_at(team, brace, "delivery") == "cleared"


def test_a_replaced_certificate_dates_the_dispatch_but_clears_no_piece_that_its_successor_leaves_out(team):
    stays, moved = made_brace(team), made_brace(team, "BR2")
    issue(team, section=stays.section)
    inspect(team, stays, "erection")
    members.update_pieces(user=None, project=team.project, changes={moved.pk: {"section": "B"}})
    (tablet := Tablet(team)).pull()
    issue(team, section=stays.section)
    assert [state_at(team, piece, "delivery") for piece in (stays, moved)] == ["cleared", "waiting"]
    assert moved.pk in {piece["id"] for piece in tablet.pull()["pieces"]}


def test_an_outside_works_certificate_counts_from_its_own_date_and_for_its_own_section(team, brace):
    other = team.add_piece("BR2", section="B", **BRACE)
    for piece in (brace, other):
        inspect(team, piece, "erection", at=days_ago(3))
    file_paper(team, "works-certificates", brace.section, dated=days_ago(5).date())
    assert [state_at(team, piece, "delivery") for piece in (brace, other)] == ["cleared", "out-of-order"]


def test_erection_waits_for_every_foundation_of_the_section_and_for_the_erectors_own_word(team, brace):
    name_parties(team)
    first, second, elsewhere = (team.add_piece("F1", kind="foundation", section=s, run_mm=900) for s in "AAB")
    inspect(team, first, "foundations")
    with pytest.raises(Refused, match="on which it stands"):
        release(team, "foundations", brace, user=team.inspector)
    inspect(team, second, "foundations")
    with pytest.raises(PermissionDenied):
        release(team, "foundations", brace, user=team.manager)
    assert Holds(team.project, judge_for(team.project)).held_stages([brace.pk])[brace.pk]["erection"] == "delivery"
    release(team, "foundations", brace, user=team.inspector)
    assert (state_at(team, brace, "foundations"), elsewhere.status) == ("cleared", "not-started")
    assert state_at(team, team.add_piece("BR2", section="Upper storey", **BRACE), "foundations") == "waiting"


def test_a_party_with_no_login_is_spoken_for_only_with_its_paper(team, brace):
    with pytest.raises(Refused, match="Name the paper"):
        release(team, "foundations", brace)
    assert release(team, "foundations", brace, note="Letter 12") == 1


def test_a_point_given_to_the_client_is_not_cleared_by_inspection_alone(team, brace):
    name_parties(team)
    change = {"stage": "shop-acceptance", "point": "hold", "party": "client", "reason": "Contract 4.2"}
    with pytest.raises(Refused, match="earlier stage"):
        points.set_point(user=team.manager, project=team.project, holds=["parts"], **change)
    points.set_point(user=team.manager, project=team.project, holds=["painting"], **change)
    inspect(team, brace, *SHOP)
    assert state_at(team, brace, "shop-acceptance") == "ready"
    release(team, "shop-acceptance", brace, user=team.viewer)
    assert state_at(team, brace, "shop-acceptance") == "cleared"


def test_a_spreadsheets_work_of_one_day_is_in_order(team, brace):
    inspect(team, brace, *SHOP)
    team.import_file("mark,rule,value\nBR1,dbn.coat.paint-thickness,150\n")
    assert state_at(team, brace, "shop-acceptance") == "cleared"


def test_gates_take_no_more_queries_for_more_pieces(team, brace):
    def queries(count):
        for _each in range(count):
            inspect(team, team.add_piece("BR2", **BRACE), *SHOP, "painting")
        with CaptureQueriesContext(connection) as captured:
            assert list(Holds(team.project, judge_for(team.project)).gates(Piece.objects.all()))
        return len(captured)

    assert queries(1) == queries(4)
