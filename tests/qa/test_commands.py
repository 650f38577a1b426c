"""The command line, as scripts rely on it."""

import csv
import subprocess
import sys

import openpyxl
import pytest

from tests.installation import Installation
from tests.support import CASES

READINGS = CASES / "readings.csv"


@pytest.fixture
def site(tmp_path):
    with Installation(tmp_path / "home") as site:
        yield site


def test_judge_gives_every_cases_verdict_and_stores_nothing(site):
    with READINGS.open(encoding="utf-8") as cases:
        expected = [(row["mark"], row["expected"]) for row in csv.DictReader(cases)]
    results = site.run_json("judge", READINGS)
    assert [(result["mark"], result["verdict"]) for result in results] == expected
    assert {result["mark"]: result["provisional"] for result in results}.items() >= {"K1": False, "K15": True}.items()
    assert not site.home.exists()


def test_judge_starts_without_django_or_the_numeric_libraries(site):
    script = f"import sys, qa.cli; qa.cli.main(['judge', {str(READINGS)!r}]); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], env=site.environment, capture_output=True, text=True)
    assert "tolerances.library" in done.stderr.split()
    assert not {"django", "numpy", "pandas", "celery", "cv2"} & set(done.stderr.split())


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            "mark,rule,value\nK1,dbn.base.level,1\nK2,dbn.base.level,one\n",
            ["bad.csv, row 3, column value", "not a number"],
        ),
        ("mark,rule,value,stgae\nK1,dbn.base.level,1,placement\n", ["stgae", "stage"]),
        ("mark,rule,value,design\nK1,dbn.fab.bow,1,2\n", ["column design", "takes no design"]),
        ("mark,rule,value\n", ["no rows"]),
    ],
)
def test_refused_input_exits_with_2_and_names_the_place(site, tmp_path, table, said):
    (path := tmp_path / "bad.csv").write_text(table)
    done = site.run("judge", path, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert all(words in done.stderr for words in said), done.stderr


def test_rules_are_searched(site):
    found = {rule["id"]: rule for rule in site.run_json("rules", "column-plumb")}
    assert (found["dbn.erect.column-plumb"]["clause"], found["dbn.erect.column-plumb"]["confidence"]) == (
        "table 3.5.1, item 3",
        "clear",
    )


def test_import_creates_the_database_and_the_project_and_report_writes_its_workbook(site, tmp_path):
    out = tmp_path / "report.xlsx"
    assert site.run("import", READINGS, "--project", "P1").returncode == 2
    refused = site.run("report", "--project", "P1", "--out", out)
    assert (refused.returncode, "no project" in refused.stderr) == (2, True)
    assert site.run_json("import", READINGS, "--project", "P1", "--create-members")["readings"] == 49
    assert site.run_json("import", READINGS, "--project", "P1")["unchanged"] == 49
    assert site.run_json("report", "--project", "P1", "--out", out)["status"] == "failed"
    assert openpyxl.load_workbook(out)["Readings"].max_row == 3 + 49


def test_each_installation_has_its_own_secret_and_debug_is_off(tmp_path):
    script = "from django.conf import settings as s; print(s.DEBUG, s.SECRET_KEY)"
    first, second, again = (
        Installation(tmp_path / name).run("shell", "-v0", "-c", script).stdout.split() for name in "aba"
    )
    assert (first[0], len(first[1]) >= 50) == ("False", True)
    assert first == again != second


def test_the_migrations_match_the_models(site):
    done = site.run("makemigrations", "--check", "--dry-run")
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_demo_opens_with_its_jobs_done_and_generated_logins(site):
    logins = site.serve("--demo", "--no-worker")
    assert set(logins) == {"admin", "demo-manager", "demo-inspector", "demo-engineer", "demo-viewer"}
    assert len(set(logins.values())) == 5
    assert site.query("SELECT DISTINCT state FROM inspections_job") == [("done",)]
