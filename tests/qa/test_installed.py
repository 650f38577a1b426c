"""Installed outside the checkout, the product has all its files and does the main job."""

import shutil
import site
import subprocess
import sys
import venv

import openpyxl
import pytest
import requests

from tests.installation import Installation
from tests.support import CASES, ROOT


def sh(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, **options).stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the files as they are now, committed or not."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    folder = tmp_path_factory.mktemp("source")
    for name in sh("git", "ls-files", "--cached", "--others", "--exclude-standard", "-z", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "All"],
    ):
        sh("git", *step, cwd=folder)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_installed_command_does_the_main_job(source, tmp_path, way):
    # The libraries come from this environment, so that nothing is downloaded.
    venv.create(environment := tmp_path / "environment")
    [packages] = environment.glob("lib/*/site-packages")
    (packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))
    pip = [environment / "bin" / "python", "-m", "pip", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if way == "wheel":
        sh(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
    sh(*pip, "install", *offline, next(tmp_path.glob("*.whl")) if way == "wheel" else f"git+{source.as_uri()}")

    packaged = [
        name
        for name in sh("git", "ls-files", cwd=source).splitlines()
        if (source / name.split("/")[0] / "__init__.py").exists()
    ]
    assert [
        name for name in packaged if not (packages / name).exists() and not name.startswith(("tests", "benchmarks"))
    ] == []
    with Installation(tmp_path / "home", [str(environment / "bin" / "steelwitness")], PYTHONPATH="") as installed:
        assert installed.run_json("import", CASES / "readings.csv", "--project", "P", "--create-members")["fail"] == 23
        installed.run_json("report", "--project", "P", "--out", tmp_path / "report.xlsx")
        assert "Failures" in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames
        installed.start_web()
        for path in ("/admin/login/", "/static/inspections/admin.css"):
            assert requests.get(installed.address + path, timeout=60).status_code == 200
