import json
import stat
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from tests.installation import Installation
from tests.machines import s3_bucket, wait_until
from tests.support import CASES

COUNT_READINGS = "SELECT COUNT(*) FROM inspections_reading"
# The newest membership is deleted, so that an id which came again would show in the audit.
SET_UP = """
from inspections import demo
from inspections.services import projects
from tests.team import make_team
demo.load()
team = make_team("HALL")
projects.set_roles(user=None, project=team.project, person=team.viewer, roles=[])
"""
ADD_A_MEMBER = """
from django.contrib.auth.models import User
from inspections.services import projects
viewer = User.objects.get(username="hall-viewer")
projects.set_roles(user=None, project=projects.find_project("HALL"), person=viewer, roles=["inspector"])
"""
KEEP_WRITING = """
from qa.start import open_database; open_database()
import itertools
from tests.team import make_team
team = make_team("BUSY")
for number in itertools.count():
    team.import_file(f"mark,rule,value,height_mm\\nK{number},dbn.erect.column-plumb,20,12000\\n", create_members=True)
"""


def cells(site, project="DEMO"):
    site.run_json("report", "--project", project, "--out", path := site.home.with_suffix(".xlsx"))
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    site = Installation(tmp_path_factory.mktemp("source") / "home")
    site.python(SET_UP)
    site.run_json("import", CASES / "readings.csv", "--project", "HALL", "--create-members")
    site.cells, site.backup = cells(site), site.home.with_name("backup.zip")
    site.contents = site.run_json("backup", site.backup)
    return site


def test_a_backup_moves_to_postgresql_and_s3_and_back_with_the_same_workbook(source, postgresql, tmp_path):
    assert stat.S_IMODE(source.backup.stat().st_mode) == 0o600
    with s3_bucket() as (variables, bucket):
        servers = Installation(tmp_path / "servers", DATABASE_URL=postgresql.new_database(), **variables)
        assert servers.run_json("restore", source.backup)["rows"] == source.contents["rows"]
        assert len(list(bucket.objects.filter(Prefix="site/"))) == source.contents["files"] > 1
        assert not (servers.home / "evidence").exists()
        assert cells(servers) == source.cells
        servers.python(ADD_A_MEMBER)
        servers.run_json("backup", tmp_path / "second.zip")
        next(iter(bucket.objects.all())).delete()
        done = servers.run("audit", "--json")
        assert (done.returncode, {each["code"] for each in json.loads(done.stdout)["findings"]}) == (
            1,
            {"file-missing"},
        )
    folder = Installation(tmp_path / "folder")
    folder.run_json("restore", tmp_path / "second.zip")
    assert cells(folder) == source.cells
    assert folder.run_json("audit")["intact"]


def test_restore_refuses_to_overwrite_and_backup_to_replace_another_file(source, tmp_path):
    readings = source.value(COUNT_READINGS)
    done = source.run("restore", source.backup)
    assert (done.returncode, "empty" in done.stderr, source.value(COUNT_READINGS)) == (2, True, readings)
    (notes := tmp_path / "notes.txt").write_text("mine")
    assert (source.run("backup", notes).returncode, notes.read_text()) == (2, "mine")


def test_a_command_in_the_wrong_folder_does_not_replace_a_backup_with_an_empty_one(source, tmp_path):
    (earlier := tmp_path / "monday.zip").write_bytes(source.backup.read_bytes())
    done = Installation(tmp_path / "elsewhere").run("backup", earlier)
    assert (done.returncode, "STEELWITNESS_HOME" in done.stderr) == (2, True)
    assert earlier.read_bytes() == source.backup.read_bytes()


def test_a_damaged_or_newer_backup_restores_nothing_and_a_good_one_still_can(source, tmp_path):
    def variant(ending, change):
        with zipfile.ZipFile(source.backup) as good, zipfile.ZipFile(path := tmp_path / "bad.zip", "w") as bad:
            for name in good.namelist():
                bad.writestr(name, change(good.read(name)) if ending in name else good.read(name))
        return path

    site = Installation(tmp_path / "home")
    for ending, change, said in [
        ("manifest.json", lambda data: data.replace(b'"version": 1', b'"version": 2'), "newer release"),
        ("evidence/", lambda data: data + b".", "not a whole"),
        ("inspections.reading.jsonl", lambda data: data.partition(b"\n")[2], "not a whole"),
    ]:
        done = site.run("restore", variant(ending, change))
        assert (done.returncode, said in done.stderr) == (2, True), done.stderr
    assert site.value(COUNT_READINGS) == 0
    site.run_json("restore", source.backup)
    assert site.value(COUNT_READINGS) == source.value(COUNT_READINGS)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_made_while_someone_writes_is_of_one_moment(database, request, tmp_path):
    variables = {} if database == "sqlite" else {"DATABASE_URL": request.getfixturevalue(database).new_database()}
    with Installation(tmp_path / "busy", **variables) as busy:
        busy.python("")
        busy.processes.append(subprocess.Popen([sys.executable, "-c", KEEP_WRITING], env=busy.environment))
        wait_until(lambda: busy.value(COUNT_READINGS), "the first reading")
        busy.run_json("backup", tmp_path / "backup.zip")
        written = busy.value(COUNT_READINGS)
        wait_until(lambda: busy.value(COUNT_READINGS) > written, "the writer to go on")
    (copy := Installation(tmp_path / "copy")).run_json("restore", tmp_path / "backup.zip")
    assert 0 < copy.value(COUNT_READINGS) < busy.value(COUNT_READINGS)
    assert copy.value(COUNT_READINGS) == copy.value("SELECT COUNT(*) FROM inspections_nonconformance")
    assert copy.run_json("audit")["intact"]
