"""Each zip here is a backup of the made-up demo under an earlier schema. None is ever made again."""

import json
from collections import Counter
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

from tests.installation import Installation
from tests.team import rows_of


def table(archive, manifest, label):
    columns = manifest["tables"][label]["columns"]
    return [dict(zip(columns, json.loads(line), strict=True)) for line in archive.open(f"tables/{label}.jsonl")]


@pytest.mark.parametrize("backup", sorted(Path(__file__).parent.glob("*.zip")), ids=lambda path: path.stem)
def test_an_earlier_backup_opens_whole_and_its_verdicts_stand(backup, tmp_path):
    site = Installation(tmp_path / "home")
    site.run_json("restore", backup)
    with ZipFile(backup) as archive:
        manifest = json.load(archive.open("manifest.json"))
        [demo] = [row["id"] for row in table(archive, manifest, "inspections.project") if row["code"] == "DEMO"]
        readings = table(archive, manifest, "inspections.reading")

    # The trail still holds its last digest, and every record and file matches it.
    site.run_json("audit", "--project", "DEMO", "--digest", manifest["audit"]["DEMO"][1])
    site.run_json("audit")

    site.run_json("report", "--project", "DEMO", "--out", path := tmp_path / "report.xlsx")
    shown = Counter(
        (row["Rule"], row["Verdict"] == "Fail") for row in rows_of(openpyxl.load_workbook(path)["Readings"])
    )
    in_force = [row for row in readings if row["project_id"] == demo and row["standing"] in ("current", "stale")]
    assert shown == Counter((row["rule"], row["verdict"] == "fail") for row in in_force)
    assert any(failed for _rule, failed in shown)
