"""A project's own limits, grades and rulebooks."""

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction

from inspections.models.checklists import Checklist
from inspections.models.readings import Reading
from inspections.services import rejudging, rulebooks, summary, terms
from inspections.services.checklist_book import ChecklistBook
from inspections.services.judges import judge_for
from tests.team import make_team
from tolerances.errors import Refused

PLUMB, CAMBER = "dbn.erect.column-plumb", "dbn.fab.camber"
ACME = """
[rulebook]
id = "acme"
title = "Shop rules"
standard = "ACME QS-1"

[rule."acme.burr"]
title = "Burr"
how = "With a depth gauge."
clause = "4.2"
unit = "mm"
size_at_most = {limit}

[checklist."acme.edges"]
title = "Edges"
stage = "parts"
kinds = ["foundation"]
items = ["acme.burr", "dbn.edge.squareness"]
"""


def set_limit(team, rule, **limit):
    return terms.set_limit(user=team.manager, project=team.project, rule_id=rule, document="KM-7, note 3", **limit)


def take_up(team, limit):
    book = rulebooks.publish_rulebook(user=team.manager, project=team.project, source=ACME.format(limit=limit))
    rulebooks.use_rulebook(user=team.manager, project=team.project, rulebook_id="acme", revision=book.revision)


def test_the_projects_limit_replaces_the_standards_and_says_who_set_it(team, column):
    before = team.measure(column, PLUMB, "12")
    own = set_limit(team, PLUMB, upper="height_mm / 1200")
    after = team.measure(column, PLUMB, "12")
    assert (Reading.objects.get(pk=before.pk).verdict, after.verdict) == ("pass", "fail")
    assert "KM-7, note 3" in after.explanation
    assert after.snapshot.limit.set_by == team.manager.username
    terms.withdraw_limit(user=team.manager, limit=own, document="KM-7, revision B")
    assert team.measure(column, PLUMB, "12").verdict == "pass"


def test_one_projects_limit_is_not_anothers(team):
    set_limit(team, PLUMB, upper="100")
    assert judge_for(make_team("OTHER").project).judge(PLUMB, "20", {"height_mm": "9000"}).verdict == "fail"


def test_a_remembered_limit_never_outlives_the_terms_that_gave_it(team, column):
    def verdict(upper):
        set_limit(team, PLUMB, upper=upper)
        return team.measure(column, PLUMB, "12").verdict

    assert [verdict(upper) for upper in ("13", "11", "13", "11")] == ["pass", "fail", "pass", "fail"]


def test_a_rulebook_that_was_rolled_back_leaves_no_limit_or_checklist_behind(team, column):
    with transaction.atomic():
        take_up(team, 5)
        assert team.measure(column, "acme.burr", "3").verdict == "pass"
        transaction.set_rollback(True)
    take_up(team, 2)
    assert team.measure(column, "acme.burr", "3").verdict == "fail"
    stored = Checklist.objects.filter(project=team.project)
    assert [each.published_at for each in ChecklistBook(team.project).by_id.values()] == [
        each.published_at for each in stored
    ]


def test_only_a_manager_sets_a_limit(team):
    with pytest.raises(PermissionDenied):
        terms.set_limit(user=team.engineer, project=team.project, rule_id=PLUMB, upper="99", document="Mine")


def test_an_inverted_limit_is_refused(team):
    with pytest.raises(Refused, match="minus sign"):
        set_limit(team, CAMBER, lower="5", upper="3")


def test_a_limit_of_zero_and_a_one_sided_limit_hold(team, column):
    set_limit(team, CAMBER, lower="0")
    assert [team.measure(column, CAMBER, value).verdict for value in ("0", "500", "-0.1")] == ["pass", "pass", "fail"]


def test_a_project_cannot_allow_cracks(team):
    with pytest.raises(Refused, match="never allows"):
        set_limit(team, "dbn.weld.no-cracks", accepted=["yes", "no"])


def test_setting_a_limit_decides_the_readings_that_waited_for_it(team, column):
    assert team.measure(column, CAMBER, "7").verdict == "undecided"
    set_limit(team, CAMBER, lower="-5", upper="5,5")
    assert summary.readings_in_force(team.project).get().verdict == "fail"
    assert Reading.objects.count() == 2


def test_a_foreign_grade_is_undecided_until_mapped_and_stale_when_mapped_anew(team):
    beam = team.add_piece("B1", steel="S235JR")
    assert "S235JR" in team.measure(beam, "dbn.fab.tack-length", "60").explanation
    assert terms.unmapped_grades(team.project) == ["S235JR"]
    terms.map_grade(user=team.manager, project=team.project, grade="s235jr", steel_class="С235")
    assert summary.readings_in_force(team.project).get().verdict == "pass"
    terms.map_grade(user=team.manager, project=team.project, grade="S235JR", steel_class="C440")
    assert summary.readings_in_force(team.project).get().standing == "stale"


def test_a_company_rulebook_brings_its_rules_and_checklists(team):
    take_up(team, 0.5)
    footing = team.add_piece("F1", kind="foundation")
    assert team.measure(footing, "acme.burr", "0.6").explanation == "0.6 mm > 0.5 mm; ACME QS-1, 4.2"
    assert list(team.checklist("acme.edges").design_facts) == ["acme.burr", "dbn.edge.squareness"]


def test_a_project_keeps_its_revision_until_it_moves_and_sees_first_what_would_change(team, column):
    take_up(team, 0.5)
    reading = team.measure(column, "acme.burr", "0.4")
    rulebooks.publish_rulebook(user=team.manager, project=team.project, source=ACME.format(limit=0.3))
    assert not list(rejudging.changes(team.project))
    [change] = rejudging.changes(team.project, judge_for(team.project, {"acme": 2}))
    assert (change.reading, change.today.verdict) == (reading, "fail")
    rulebooks.use_rulebook(user=team.manager, project=team.project, rulebook_id="acme", revision=2)
    assert Reading.objects.get().verdict == "pass"
    assert list(rejudging.overtaken(team.project, Reading.objects.all())) == [reading]
    assert team.measure(column, "acme.burr", "0.4").verdict == "fail"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("acme", "dbn", "shipped standard"),
        ('"acme.edges"', '"dbn.material"', "must start with"),
        ('"mm"', '"cm"', "kind and unit"),
    ],
)
def test_a_company_rulebook_cannot_take_over_what_others_rest_on(team, old, new, cause):
    take_up(team, 0.5)
    with pytest.raises(Refused, match=cause):
        rulebooks.publish_rulebook(
            user=team.manager, project=team.project, source=ACME.format(limit=1).replace(old, new)
        )
