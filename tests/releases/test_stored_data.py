"""Each zip here is a backup of the made-up demo under an earlier schema. None is ever made again."""

import json
from collections import Counter
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

from tests.installation import Installation
from tests.team import rows_of

OPEN_PAGES = """
import json
from django.contrib.auth.models import User
from django.test import Client
from inspections.admin.blocks import url
from inspections.models.acts import Act
from inspections.models.joints import Joint
from inspections.models.nonconformances import Nonconformance
from inspections.models.photos import Photo
from inspections.models.projects import Project
from inspections.models.welds import Weld
(client := Client(headers={"host": "localhost"})).force_login(User.objects.get(username="demo-manager"))
pages = {"overview": Project} | {model._meta.model_name: model for model in (Act, Nonconformance, Weld, Joint, Photo)}
addresses = [url(page, row.pk) for page, model in pages.items() for row in model.objects.all()]
print(json.dumps(list({client.get(address).status_code for address in addresses})))
"""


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
    assert json.loads(site.python(OPEN_PAGES)) == [200]
