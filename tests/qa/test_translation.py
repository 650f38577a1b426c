"""The Ukrainian catalogues are whole and current, and reach the command line, the admin and the workbook."""

import gettext
import os
import re
import shutil
import subprocess
import sys

import pytest
from babel.messages.pofile import read_po
from django.utils import translation

from inspections.admin.blocks import url
from tests.installation import Installation
from tests.support import CASES, ROOT
from tests.team import rows_of

FOLDER = ROOT / "qa" / "locale" / "uk" / "LC_MESSAGES"
DOMAINS = ("django", "djangojs")


def catalogue(path):
    with path.open("rb") as file:
        return {(message.context, message.id): message for message in read_po(file) if message.id}


def placeholders(text):
    return set(re.findall(r"\{[^{}]*\}|%\(\w+\)s", text))


@pytest.mark.parametrize("domain", DOMAINS)
def test_every_string_is_translated_with_its_placeholders_and_compiled(domain):
    compiled = gettext.translation(domain, FOLDER.parents[1], ["uk"])
    for (context, english), message in catalogue(FOLDER / f"{domain}.po").items():
        assert (bool(message.string), message.fuzzy) == (True, False), english
        assert placeholders(message.string) == placeholders(english), english
        served = compiled.pgettext(context, english) if context else compiled.gettext(english)
        assert served == message.string, "run `make messages`"


def test_the_catalogues_hold_every_string_of_the_source(tmp_path):
    if not shutil.which("xgettext") and not os.environ.get("CI"):
        pytest.skip("GNU gettext is not installed")
    source = tmp_path / "source"
    for package in ("qa", "inspections", "mobile_api", "tolerances"):
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("*.po", "__pycache__"))
    environment = Installation(tmp_path / "home").environment
    for domain in DOMAINS:
        command = [sys.executable, "-m", "qa", "makemessages", "--locale", "uk", "--domain", domain]
        subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True)
        found = catalogue(source / FOLDER.relative_to(ROOT) / f"{domain}.po")
        assert found.keys() == catalogue(FOLDER / f"{domain}.po").keys(), "run `make messages`"


def test_judge_explains_in_ukrainian_with_decimal_commas(tmp_path):
    results = Installation(tmp_path / "home").run_json("judge", CASES / "readings.csv", "--language", "uk")
    assert results[1]["verdict"] == "fail"
    assert results[1]["reason"].startswith("15,1 мм > 15 мм")
    assert "ДБН В.2.6-163:2010, таблиця 3.5.1" in results[1]["reason"]


def test_a_verdict_recorded_in_english_is_shown_and_reported_in_ukrainian(client, team, column):
    team.import_file("mark,rule,value,date\nK1,dbn.erect.column-plumb,15.5,2026-03-01\n")
    client.force_login(team.viewer)
    page = client.get(url("piece", column.pk), headers={"accept-language": "uk"}).text
    assert all(words in page for words in ("Відхилення верху колони", "15,5 мм", "01.03.2026", "Не відповідає"))
    with translation.override("uk"):
        book = team.workbook()
    [row] = rows_of(book.worksheets[1])
    assert (row["Виміряно"], row["Висновок"]) == (15.5, "Не відповідає")


def test_a_ukrainian_workbook_imports_again_and_changes_nothing(team, column):
    team.import_file("mark,rule,value\nK1,dbn.erect.column-plumb,15.5\nK1,dbn.weld.no-cracks,так\n")
    with translation.override("uk"):
        content = team.workbook_bytes()
    counts = team.import_file(content, "звіт.xlsx")["counts"]
    assert (counts["readings"], counts["unchanged"]) == (0, 2)
