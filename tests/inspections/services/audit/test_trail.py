import io
import json
from contextlib import suppress

import pytest
from django.core.files.storage import default_storage
from django.db import connection, transaction

from inspections import demo
from inspections.models.audit import AuditEntry, AuditPart
from inspections.models.members import Piece
from inspections.models.readings import Reading
from inspections.services import corrections, files, members, projects
from inspections.services.audit import checking, rows, sealing
from inspections.services.ledger import changing
from tests.team import make_team
from tolerances.errors import Refused

PLUMB = "dbn.erect.column-plumb"


def behind_the_back(sql, *values):
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        assert cursor.rowcount


def found(project=None, **options):
    return [
        (each.code, each.subject.removeprefix("inspections.")) for each in checking.check(project, **options).findings
    ]


@pytest.fixture
def failed(team, column):
    """20 mm against 12, with a passing reading before it."""
    team.measure(column, PLUMB, "3", item="east")
    return team.measure(column, PLUMB, "20")


def test_the_whole_demo_leaves_a_trail_without_findings(db):
    demo.load()
    audit = checking.check()
    assert audit.findings == []
    assert audit.rows > Reading.objects.count() + Piece.objects.count()


def test_corrections_edits_and_deletions_by_the_product_are_no_findings(team, column, failed):
    revision = corrections.correct_reading(user=team.manager, reading=failed, value="2", reason="Misread.")
    corrections.void_inspection(user=team.manager, inspection=revision.inspection, reason="Wrong column.")
    members.update_pieces(
        user=team.manager, project=team.project, changes={column.pk: {"facts": {"height_mm": "9000"}}}
    )
    projects.update_project(user=team.manager, project=team.project, name="Цех «№ 2»")
    projects.set_roles(user=team.manager, project=team.project, person=team.viewer, roles=[])
    assert found() == []


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("reading", "value = '2'"),
        ("reading", "verdict = 'pass'"),
        ("reading", "standing = 'void'"),
        ("reading", 'facts = \'{"stage": "x"}\''),
        ("inspection", "void = true"),
        ("inspection", "inspected_at = '2020-01-01 00:00:00'"),
        ("nonconformance", "state = 'closed'"),
        ("piece", "status = 'passed'"),
        ("limitsnapshot", "provisional = NOT provisional"),
        ("membership", "role = 'manager'"),
        ("project", "name = 'Another'"),
    ],
)
def test_an_altered_row_is_named(failed, table, change):
    name = f"inspections_{table}"
    behind_the_back(f"UPDATE {name} SET {change} WHERE id = (SELECT MAX(id) FROM {name})")
    assert found() == [("row-altered", table)]


def test_a_deleted_failure_is_named(failed):
    behind_the_back("DELETE FROM inspections_reading WHERE id = %s", failed.pk)
    assert checking.check().findings == [("row-deleted", "HALL", "inspections.reading", failed.pk)]


def test_a_planted_row_is_not_sealed_by_later_honest_work(team, column, failed):
    failed.pk, failed.verdict = None, "pass"
    failed.save()
    team.measure(column, PLUMB, "1", item="west")
    assert checking.check().findings == [("row-added", "HALL", "inspections.reading", failed.pk)]


def test_nor_is_one_planted_with_an_id_that_is_still_to_come(team, column):
    planted = Piece.objects.create(project=team.project, pk=column.pk + 1000, mark="X1", mark_key="x1", number=1)
    team.add_piece("K2")
    assert [(each.code, each.id) for each in checking.check().findings] == [("row-added", planted.pk)]


def test_rows_inserted_in_bulk_and_then_singly_are_all_sealed(team):
    with changing(team.project):
        team.add_piece("K2")
        Piece.objects.create(project=team.project, mark="K3", mark_key="k3", number=1)
    assert found() == []


def test_an_honest_change_does_not_cover_an_earlier_alteration(team, failed):
    behind_the_back("UPDATE inspections_reading SET value = '19' WHERE id = %s", failed.pk)
    corrections.void_reading(user=team.manager, reading=failed, reason="Wrong column.")
    assert found() == [("row-altered", "reading")]


@pytest.mark.parametrize("voided_again", [False, True])
def test_a_void_reading_that_was_brought_back_is_named(team, column, voided_again):
    passed = team.measure(column, PLUMB, "3")
    corrections.void_reading(user=team.manager, reading=passed, reason="Wrong column.")
    behind_the_back("UPDATE inspections_reading SET standing = 'current'")
    if voided_again:
        with changing(team.project):
            Reading.objects.update(standing="void")
    assert found() == [("row-altered", "reading")]


def test_a_row_moved_to_another_project_is_missed_here_and_foreign_there(team, failed):
    other = make_team("YARD").project
    behind_the_back("UPDATE inspections_reading SET project_id = %s WHERE id = %s", other.pk, failed.pk)
    assert (found(team.project), found(other)) == ([("row-altered", "reading")], [("row-added", "reading")])


def test_altered_and_missing_files_are_named(team):
    stored = [
        files.store_file(user=None, project=team.project, content=io.BytesIO(f"audit {name}".encode()), name=name)
        for name in ("kept", "altered", "missing")
    ]
    with default_storage.open(files.storage_name(stored[1].sha256), "ab") as file:
        file.write(b".")
    default_storage.delete(files.storage_name(stored[2].sha256))
    assert sorted(found()) == [("file-altered", "altered"), ("file-missing", "missing")]


def test_a_seal_rewritten_to_fit_breaks_the_chain(failed):
    behind_the_back("UPDATE inspections_reading SET verdict = 'pass' WHERE id = %s", failed.pk)
    part = AuditPart.objects.filter(model="inspections.reading").latest("pk")
    part.content = next(sealing._added(Reading, failed.pk - 1, failed.project_id)).content
    part.save()
    assert checking.check().findings == [("entry-altered", "HALL", "", part.entry_number)]


@pytest.mark.parametrize(
    ("sql", "code"),
    [
        ("UPDATE inspections_auditentry SET username = 'another' WHERE number = 2", "entry-altered"),
        ("UPDATE inspections_auditpart SET content = '[' WHERE entry_number = 2", "entry-altered"),
        ("DELETE FROM inspections_auditentry WHERE number = 2", "entry-missing"),
    ],
)
def test_a_damaged_trail_is_named(failed, sql, code):
    behind_the_back(sql)
    assert checking.check().findings[0] == (code, "HALL", "", 2)


def test_a_trail_cut_short_with_its_rows_is_found_by_a_digest_noted_earlier(team):
    team.add_piece("B1")
    number, digest = checking.check().heads["HALL"]
    assert found(noted_digests=[digest]) == []
    behind_the_back("DELETE FROM inspections_piece")
    behind_the_back("DELETE FROM inspections_auditpart WHERE entry_number = %s", number)
    behind_the_back("DELETE FROM inspections_auditentry WHERE number = %s", number)
    assert found(noted_digests=[digest]) == [("digest-unknown", "")]


def test_work_that_is_rolled_back_leaves_no_entry(team, column, failed):
    entries = AuditEntry.objects.count()
    with changing(team.project), suppress(Refused), transaction.atomic():
        corrections.void_reading(user=team.manager, reading=failed, reason="Wrong column.")
        team.measure(column, PLUMB, "4", item="north")
        raise Refused("No.")
    assert (AuditEntry.objects.count(), found()) == (entries, [])


@pytest.mark.parametrize("last_value", ["3", "20"])
def test_an_import_is_one_entry_sealed_in_batches(team, last_value):
    entries, count = AuditEntry.objects.count(), rows.ROWS_A_PART + 1
    lines = "".join(f"K1,{PLUMB},3,12000,{place}\n" for place in range(count - 1))
    lines += f"K1,{PLUMB},{last_value},12000,last\n"
    team.import_file(f"mark,rule,value,height_mm,item\n{lines}", create_members=True)
    assert AuditEntry.objects.count() == entries + 1
    assert sorted(AuditPart.objects.filter(model="inspections.reading").values_list("rows", flat=True)) == [
        1,
        count - 1,
    ]
    assert found() == []
    # Every row of the batch has this verdict.
    behind_the_back("UPDATE inspections_reading SET verdict = 'fail' WHERE item = '7'")
    assert found() == [("row-altered", "reading")]


def test_the_admin_shows_who_changed_what_and_checks_it(team, failed, client, django_capture_on_commit_callbacks):
    client.force_login(team.manager)
    client.post(f"/admin/readings/{failed.pk}/void/", {"reason": "Wrong column."})
    entry = AuditEntry.objects.latest("number")
    change = AuditPart.objects.get(entry_number=entry.number, model="inspections.reading")
    assert (entry.made_by, json.loads(change.content)["changes"]) == (
        team.manager,
        [[failed.pk, "standing", "current", "void"]],
    )
    address = f"/admin/projects/{team.project.pk}/audit/"
    assert "Reading · Changed: 1" in client.get(address).text
    assert "<td>Standing</td><td>Current</td><td>Voided</td>" in client.get(f"/admin/audit/{entry.pk}/").text
    behind_the_back("UPDATE inspections_reading SET value = '2' WHERE id = %s", failed.pk)
    with django_capture_on_commit_callbacks(execute=True):
        job_address = client.post(address).url
    assert f"HALL: inspections.reading {failed.pk} was altered" in client.get(job_address).text
