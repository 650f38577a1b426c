"""What a QA manager sets up in the admin, through the pages' own forms."""

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.admin.blocks import list_url, url
from inspections.models.members import Piece
from inspections.models.readings import Inspection, Reading
from inspections.services import access
from inspections.services.judges import judge_for
from tests.inspections.services.test_terms import ACME

PLUMB = "dbn.erect.column-plumb"


@pytest.fixture
def manager(client, team):
    client.force_login(team.manager)
    return client


def post(client, address, **data):
    return client.post(address, data, follow=True).text


def test_a_value_is_tried_against_a_limit_table(manager, team):
    page = manager.get(url("rule", team.project.pk, PLUMB, value="18", height_mm="16000")).text
    assert "18 mm &gt; min(H / 1000, 35) = 16 mm for H = 16000" in page
    assert not Reading.objects.exists()


def test_an_own_limit_shows_the_interval_that_it_accepts_and_an_inverted_one_is_refused(manager, team):
    address = url("limit-set", team.project.pk, "dbn.fab.camber")
    assert "Is a minus sign missing?" in post(manager, address, document="KM-7", lower="5", upper="2")
    assert "the project accepts -5 to 2 mm" in post(manager, address, document="KM-7", lower="-5", upper="2")


def test_a_provisional_limit_is_confirmed(manager, team):
    post(manager, url("limit-confirm", team.project.pk, "dbn.erect.base-level"), document="The 2011 print")
    assert not judge_for(team.project).judge("dbn.erect.base-level", "1", {}).provisional


def test_a_company_rule_and_its_checklist_are_written_and_used_without_python(manager, team, column):
    rule = {"name": "burr", "title": "Burr", "how": "Depth gauge.", "clause": "QS-1", "unit": "mm", "kind": "size"}
    post(manager, url("company-rule", team.project.pk), **rule, when_1="length_mm <= 6000", upper_1="0,5", upper_2="1")
    details = {"title_en": "Edges", "stage": "parts", "kinds": "column", "required": "on", "item_1": "company.burr"}
    checklist = manager.post(url("checklist-add", team.project.pk), details).url.split("/")[-2]
    page = post(manager, url("inspect", column.pk, checklist=checklist), **{"1-value": "1,1"}, day="2026-03-01")
    assert "1.1 mm &gt; 1 mm for L = 12000; Company rules, QS-1" in page
    assert 'value="0.5"' in manager.get(url("company-rule", team.project.pk, rule="company.burr")).text
    page = post(manager, url("company-rule", team.project.pk, rule="company.burr"), **rule, upper_1="2")
    assert "Verdicts that would change" in page
    assert "1.1 mm ≤ 2 mm" in page


def test_an_uploaded_rulebook_is_refused_with_its_slip_or_offered_for_use(manager, team):
    def upload(text):
        file = SimpleUploadedFile("acme.toml", text.encode("utf-16"))
        return post(manager, url("rulebook-upload", team.project.pk), file=file)

    assert "Did you mean “size_at_most”?" in upload(ACME.format(limit=1).replace("size_at_most", "size_at_mots"))
    assert "ACME QS-1, revision 1" in upload(ACME.format(limit=1))
    post(manager, url("rulebook-use", team.project.pk, rulebook="acme"), revision=1)
    assert team.checklist("acme.edges").version == 1


def test_a_bad_value_comes_back_on_its_field_and_nothing_is_stored(manager, team, column):
    address = url("inspect", column.pk, checklist=team.checklist("dbn.erected-column").pk)
    assert "“x” is not a number" in post(manager, address, **{"1-value": "1", "2-value": "x"}, day="2026-03-01")
    assert not Inspection.objects.exists()


def test_a_manager_makes_a_login_and_cannot_leave_the_project_without_a_manager(manager, team):
    address = url("person", team.project.pk)
    post(manager, address, username="night-shift", password="a long made-up phrase", roles="inspector")
    assert access.roles_of(User.objects.get(username="night-shift"), team.project) == {"inspector"}
    assert "is taken" in post(manager, address, username=team.viewer.username, password="a long made-up phrase")
    assert "needs a QA manager" in post(manager, address, username=team.manager.username)
    assert access.roles_of(team.manager, team.project) == {"manager"}


def test_a_change_to_a_piece_shows_in_its_history(manager, team, column):
    values = {"mark": "K1", "kind": "column", **column.facts, "height_mm": "11000", "reason": "Revision B"}
    assert "Height of the column: 12000 → 11000" in post(manager, url("piece-edit", column.pk), **values)


def test_a_changed_fact_can_go_to_the_whole_mark_and_a_renamed_piece_takes_a_free_number(manager, team, column):
    second, _namesake = team.add_piece("K1", kind="column", length_mm=9000), team.add_piece("K2")
    values = {"mark": "K2", "kind": "column", **column.facts, "height_mm": "11000", "reason": "Revision B"}
    assert "Mark: K1/1 → K2/2" in post(manager, url("piece-edit", column.pk), **values, whole_mark="on")
    second.refresh_from_db()
    assert (str(second), second.facts) == ("K1/2", {"length_mm": "9000", "height_mm": "11000"})


def test_a_piece_on_hold_cannot_simply_be_removed(manager, team, column):
    team.measure(column, PLUMB, "40")
    values = {"mark": "K1", "kind": "column", **column.facts, "removed": "on", "reason": "Out of sight"}
    assert "NC-0001 is open" in post(manager, url("piece-edit", column.pk), **values)
    assert not Piece.objects.get().removed


def test_pieces_are_found_by_mark_in_either_alphabet_and_by_number(manager, team, column):
    second = team.add_piece("K1", kind="column")
    longer = team.add_piece("K10")

    def found(words):
        return list(manager.get(list_url(Piece, team.project.pk, q=words)).context["cl"].result_list)

    assert (found("К1"), found("k1/2"), found("К")) == ([column, second], [second], [column, second, longer])


def test_users_text_stays_text_on_pages(manager, team):
    piece = team.add_piece("<script>x()</script>")
    reading = team.measure(piece, "dbn.base.level", "9", item="<img src=x>")
    for address in (
        url("piece", piece.pk),
        url("reading", reading.pk),
        url("index"),
        list_url(Reading, team.project.pk),
    ):
        page = manager.get(address).text
        assert "&lt;script&gt;x()" in page
        assert "<script>x()" not in page
        assert "<img src=x>" not in page


def test_pages_take_no_more_queries_for_more_records(manager, team, column):
    addresses = [
        url("index"),
        url("piece", column.pk),
        *(list_url(m, team.project.pk) for m in (Piece, Reading, Inspection)),
    ]

    def queries(count):
        rows = (f"{mark},{PLUMB},{n + count},12000" for n in range(20, 20 + count) for mark in ("K1", f"N{count}-{n}"))
        team.import_file("\n".join(["mark,rule,value,height_mm", *rows]), create_members=True)
        manager.get(url("index"))
        with CaptureQueriesContext(connection) as captured:
            assert {manager.get(address).status_code for address in addresses} == {200}
        return len(captured)

    assert queries(2) >= queries(20)
