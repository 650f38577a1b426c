"""A skip counts as an answer, so it must pass a QA manager's eyes and stand before each signer's."""

import pytest

from inspections.models.readings import Inspection
from inspections.services import corrections
from inspections.services.acts import issuing
from inspections.services.plan import points, reviews
from tests.acceptance import (
    approve_all,
    confirm_limits,
    draft,
    inspect,
    issue,
    name_parties,
    obstacles,
    skip_all_but_one,
)
from tests.inspections.services.acts.test_issuing import texts_of
from tests.inspections.test_later_changes import conclusion

HIDDEN = "hidden-works"


@pytest.fixture
def footing(team):
    """At a stage for which the plan asks no review."""
    name_parties(team)
    change = {"point": "none", "party": "qc", "holds": [], "reason": "A small job."}
    points.set_point(user=team.manager, project=team.project, stage="foundations", **change)
    return team.add_piece("F1", kind="foundation", run_mm=1000)


@pytest.fixture
def skipped(team, footing):
    """How many checks were."""
    inspection = skip_all_but_one(team, footing, "foundations", "Flooded.")
    confirm_limits(team)
    return len(inspection.checklist.items) - 1


def test_nothing_is_accepted_over_unreviewed_skips_whatever_the_plan_says(team, skipped):
    assert (obstacles(team, HIDDEN), conclusion(team).status) == ({"skipped": ["F1/1"]}, "undecided")
    approve_all(team)
    assert (obstacles(team, HIDDEN), conclusion(team).status) == ({}, "passed")


def test_the_signer_and_the_printed_act_are_told_of_each_skip(team, skipped, client):
    approve_all(team)
    client.force_login(team.viewer)
    page = client.get(f"/admin/acts/{draft(team, HIDDEN).pk}/").content.decode()
    assert f"skipped, not measured: {skipped}." in page
    texts = texts_of(issue(team, HIDDEN))
    assert texts.count("Flooded.") == page.count("Flooded.") == skipped > 0
    assert any(str(text).endswith(f"may be covered. Checks skipped with a reason: {skipped}.") for text in texts)


def test_a_check_that_was_measured_after_all_is_not_listed_as_skipped(team, footing, skipped):
    inspect(team, footing, "foundations")
    assert issuing.examine(draft(team, HIDDEN)).content["skips"] == []


def test_approve_all_takes_skips_only_from_their_own_list(team, footing, skipped, client):
    inspect(team, footing, "foundations")
    client.force_login(team.manager)
    address = f"/admin/projects/{team.project.pk}/review/"
    typed = {"action": "approve-all", "seen": reviews.newest_reading_id(team.project)}
    page = client.post(address, typed, follow=True).content.decode()
    assert (reviews.unreviewed(team.project).count(), page.count("Flooded.")) == (1, skipped)
    client.post(f"{address}?show=skipped", typed)
    assert not reviews.unreviewed(team.project).exists()


def test_an_inspector_cannot_clear_a_returned_inspection_by_correcting_it(team, footing):
    reading = inspect(team, footing, "foundations").readings.get(rule="dbn.base.level")
    confirm_limits(team)
    chosen = {"project": team.project, "inspections": Inspection.objects.all()}
    reviews.review(user=team.manager, **chosen, approved=False, note="Copied from another footing.")
    corrections.correct_reading(user=team.inspector, reading=reading, value="1", reason="A slip.")
    assert (obstacles(team, HIDDEN), conclusion(team).status) == ({"unreviewed": ["F1/1"]}, "undecided")
