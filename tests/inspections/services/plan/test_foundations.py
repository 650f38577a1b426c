"""Tablets pull a piece again when the foundations under it move its hold point."""

import pytest

from inspections.services import members, readings, rulebooks
from inspections.services.entries import Entry
from tests.acceptance import BRACE, inspect, issue, name_parties
from tests.mobile_api.tablets import Tablet

GROUTING = """
rulebook = { id = "acme", title = "Site rules", standard = "ACME QS-2" }
stage.grout = { title = "Grouting", order = 1 }
table.plan.grout = { point = "hold", holds = ["erection"], by_section = true }
checklist."acme.grout" = { title = "Grout", stage = "grout", kinds = ["foundation"], items = ["dbn.base.level"] }
"""


@pytest.fixture
def footing(team):
    """In section A. B has one of its own, and C has none."""
    team.add_piece("F1", kind="foundation", section="B", run_mm=900)
    for name in "ABC":
        team.add_piece(name, section=name, **BRACE)
    return team.add_piece("F1", kind="foundation", section="A", run_mm=900)


@pytest.fixture
def told(team, footing):
    """Gives the sections whose braces have come since the last call."""
    (tablet := Tablet(team)).pull()
    return lambda: "".join(sorted(each["mark"] for each in tablet.pull()["pieces"] if each["mark"] != "F1"))


def test_of_one_that_passes_or_fails(team, footing, told):
    for level, sections in (("1", "AC"), ("2", ""), ("40", "AC"), ("50", "")):
        inspect(team, footing, "foundations", values={"dbn.base.level": level})
        assert told() == sections


def test_of_one_whose_checks_a_manager_waives(team, footing, told):
    checklist = team.checklist("dbn.foundation")
    entries = [Entry(rule, skip_reason="Accepted under another contract.") for rule in checklist.design_facts]
    readings.record_inspection(user=team.manager, piece=footing, checklist=checklist, entries=entries)
    assert told() == "AC"


@pytest.mark.parametrize(
    ("kind", "section", "sections"), [("foundation", "B", "BC"), ("foundation", "", "ABC"), ("beam", "A", "")]
)
def test_of_one_that_is_added(team, told, kind, section, sections):
    team.add_piece("F1", kind=kind, section=section)
    assert told() == sections


@pytest.mark.parametrize(
    ("values", "sections"),
    [({"removed": True}, "AC"), ({"kind": "beam", "facts": {}}, "AC"), ({"section": "B"}, "ABC"), ({"heat": "7"}, "")],
)
def test_of_one_that_is_removed_or_moved(team, footing, told, values, sections):
    members.update_pieces(user=team.manager, project=team.project, changes={footing.pk: values})
    assert told() == sections


def test_of_the_act_that_accepts_one(team, footing, told):
    name_parties(team)
    inspect(team, footing, "foundations")
    issue(team, "hidden-works", section=footing.section)
    inspect(team, footing, "foundations")
    told()
    issue(team, "hidden-works", section=footing.section)
    assert told() == "AC"


def test_of_a_company_rulebooks_own_stage_while_other_stages_are_still_open(team, footing, told):
    rulebooks.publish_rulebook(user=None, project=team.project, source=GROUTING)
    rulebooks.use_rulebook(user=None, project=team.project, rulebook_id="acme")
    told()
    inspect(team, footing, "grout")
    assert (footing.status, told()) == ("incomplete", "AC")
