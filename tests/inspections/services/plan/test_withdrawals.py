import pytest
from django.core.exceptions import PermissionDenied

from inspections.models.members import Piece
from inspections.models.plan import Release
from inspections.services import terms
from inspections.services.acts import issuing
from inspections.services.judges import judge_for
from inspections.services.plan import points, releases
from inspections.services.plan.holds import Holds
from tests.acceptance import days_ago, draft, inspect, issue, made_brace, obstacles, only, state_at
from tests.inspections.services.acts.test_issuing import standing_of
from tests.inspections.services.plan.test_holds import release, waive
from tests.team import rows_of
from tolerances.errors import Refused

STAGE = "shop-acceptance"


def withdraw(team, piece, *, waiver, user=None, reason="The wrong piece.", stage=STAGE):
    chosen = {"stage": stage, "pieces": only(piece), "waiver": waiver, "reason": reason}
    return releases.withdraw(user=user or team.manager, project=team.project, **chosen)


@pytest.fixture
def released(team):
    """Past a hold point of the client's."""
    brace = made_brace(team)
    change = {"point": "hold", "party": "client", "holds": ["painting"], "reason": "Contract 4.2"}
    points.set_point(user=team.manager, project=team.project, stage=STAGE, **change)
    release(team, STAGE, brace, user=team.viewer)
    return brace


def test_a_withdrawn_release_holds_the_piece_again_and_can_be_given_anew(team, released):
    pulled = Piece.objects.get().change_no
    assert withdraw(team, released, waiver=False) == 1
    assert Holds(team.project, judge_for(team.project)).held_stages([released.pk])[released.pk]["painting"] == STAGE
    assert Piece.objects.get().change_no > pulled
    assert obstacles(team, "works-certificate") == {"hold-point": ["BR1/1"]}
    assert release(team, STAGE, released, user=team.viewer) == 1
    assert (state_at(team, released, STAGE), Release.objects.count()) == ("cleared", 2)
    rows = [(row["Status"], row["Note"]) for row in rows_of(team.workbook()["Hold points"])]
    assert rows == [("Released", None), ("Release withdrawn", "The wrong piece."), ("Released", None)]


def test_only_a_manager_withdraws_with_a_reason_and_only_what_stands(team, released):
    with pytest.raises(PermissionDenied):
        withdraw(team, released, waiver=False, user=team.viewer)
    with pytest.raises(Refused, match="Give a reason"):
        withdraw(team, released, waiver=False, reason=" ")
    with pytest.raises(Refused, match="nothing of this kind"):
        withdraw(team, released, waiver=True)
    withdraw(team, released, waiver=False)
    with pytest.raises(Refused, match="nothing of this kind"):
        withdraw(team, released, waiver=False)


def test_an_act_falls_with_a_release_that_it_rested_on_but_not_with_a_later_stages_waiver(team, released):
    waive(team, "foundations", released)
    act = issue(team)
    withdraw(team, released, waiver=True, stage="foundations")
    assert standing_of(act) == "in-force"
    withdraw(team, released, waiver=False)
    assert standing_of(act) == "outdated"
    release(team, STAGE, released, user=team.viewer)
    assert standing_of(issue(team)) == "in-force"


def test_withdrawing_a_waiver_on_its_page_puts_the_work_out_of_order_again(team, client):
    brace = made_brace(team)
    terms.set_limit(user=None, project=team.project, rule_id="dbn.coat.paint-thickness", lower="120", document="PS-1")
    inspect(team, brace, "painting", at=days_ago(20), user=team.manager)
    waive(team, STAGE, brace)
    act, address = issue(team, "painting"), f"/admin/projects/{team.project.pk}/plan/withdraw/?stage={STAGE}"
    client.force_login(team.manager)
    assert address in client.get(address.replace("withdraw", "point")).content.decode()
    client.post(address, {"what": "waiver", "reason": "The client never agreed."})
    assert (obstacles(team, "painting"), standing_of(act)) == ({"out-of-order": ["BR1/1"]}, "outdated")
    assert issuing.examine(draft(team, "painting")).content["waivers"] == []
    assert "The client never agreed." in client.get("/admin/inspections/release/", follow=True).content.decode()
