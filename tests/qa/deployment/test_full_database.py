"""SQLite runs out of room at every point of a write. Its page limit gives the same error as a full disk."""

import io
from contextlib import contextmanager
from itertools import count

import pytest
from django.db import connection

from inspections.models.jobs import Job
from inspections.models.nonconformances import Nonconformance
from inspections.models.readings import Reading
from inspections.services import imports, jobs
from inspections.services.audit import checking
from qa.cli import main
from tests.mobile_api.tablets import PLUMB, Tablet, inspection

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="the page limit is SQLite's"),
]
ROWS = 150
TABLE = "mark,rule,value,item\n" + "".join(f"K1,{PLUMB},20,{row}\n" for row in range(ROWS))


@contextmanager
def room_for(pages):
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        [(most,)], [(used,)] = (
            cursor.execute(f"PRAGMA {name}").fetchall() for name in ("max_page_count", "page_count")
        )
        cursor.execute(f"PRAGMA max_page_count = {used + pages}")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA max_page_count = {most}")


def stored():
    return Reading.objects.count(), Nonconformance.objects.count(), checking.check().found


def test_a_push_is_told_of_the_full_disk_until_all_of_it_fits(team, column):
    tablet = Tablet(team)
    record = inspection(column, readings=[{"rule": PLUMB, "value": "20", "item": str(row)} for row in range(ROWS)])
    for pages in count(0, 3):
        with room_for(pages):
            status, answer = tablet.call("POST", "records/", {"records": [record]})
        if status == 200:
            break
        assert (status, answer["error"]["code"], stored()) == (507, "disk_full", (0, 0, 0))
    assert (pages > 9, answer["receipts"][0]["outcome"], stored()) == (True, "created", (ROWS, ROWS, 0))


def test_an_import_job_says_so_until_all_of_it_fits(team, column):
    for pages in count(2, 3):
        file = {"content": io.BytesIO(TABLE.encode()), "name": "table.csv"}
        job = imports.start_import(user=team.manager, project=team.project, preview=False, queue=False, **file)
        with room_for(pages):
            jobs.run_job(job.pk)
        job.refresh_from_db()
        if job.state == Job.State.DONE:
            break
        assert (job.state, "disk is full" in job.problems[0]["cause"], stored()) == ("failed", True, (0, 0, 0))
    assert (pages > 9, stored()) == (True, (ROWS, ROWS, 0))


def test_the_import_command_says_so_until_all_of_it_fits(team, column, tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text(TABLE)
    for pages in count(0, 3):
        with room_for(pages):
            exit_code = main(["import", str(path), "--project", "HALL"])
        if not exit_code:
            break
        assert (exit_code, "disk is full" in capsys.readouterr().err, stored()) == (1, True, (0, 0, 0))
    assert (pages > 9, stored()) == (True, (ROWS, ROWS, 0))
