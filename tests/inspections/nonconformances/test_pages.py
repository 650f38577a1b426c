import io
import re

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.admin.blocks import list_url, url
from inspections.models.design import DesignData, Recheck
from inspections.models.jobs import Job
from inspections.models.nonconformances import Nonconformance
from inspections.reports.measurement_sheet import Selection, write_sheet
from inspections.services.nonconformances import decisions
from tests.connections import CRACK, add_joint, add_weld, check_bolts, examine
from tests.nonconformances import BOW, design, numbered, work
from tests.team import rows_of
from tolerances.strength.checks import all_checks


@pytest.fixture
def engineer(client, team):
    client.force_login(team.engineer)
    return client


def hidden_fields(response):
    return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', response.text))


@pytest.mark.parametrize("language", ["en", "uk"])
def test_every_kind_of_nonconformance_has_its_page(engineer, team, column, language):
    design(team)
    team.measure(column, BOW, "25")
    examine(team, add_weld(team, column), 1, defects=[CRACK])
    check_bolts(team, add_joint(team, column), 1, [1], torque="700")
    hole = {
        "rule": "defect.extra-hole",
        "value": "23",
        "facts": {"part": "web"},
        "description": "<b>Drilled</b> on site",
    }
    decisions.raise_nonconformance(user=team.inspector, piece=column, **hole)
    work()
    pages = [url("nonconformance", each.pk) for each in Nonconformance.objects.order_by("number")]
    pages += [url("calculation-note", Recheck.objects.get().pk), list_url(Nonconformance, team.project.pk)]
    texts = [engineer.get(page, headers={"accept-language": language}).text for page in pages]
    assert all("NC-000" in text and "<b>Drilled" not in text for text in texts)
    assert "&lt;b&gt;Drilled" in texts[3]


def test_every_check_has_a_form_that_can_be_saved_unfinished(engineer, column):
    for check in all_checks():
        address = url("design-data-new", column.pk, check=check)
        assert engineer.post(address, hidden_fields(engineer.get(address)), follow=True).redirect_chain, check
    assert DesignData.objects.count() == len(all_checks())


def test_places_are_typed_one_on_a_line_and_shown_again(engineer, column):
    address = url("design-data-new", column.pk, check="dbn.bearing-joint", item="J1")
    engineer.post(address, {"version": 0, "v_bolts_xy_mm": "0 -40,5\r\n60;40\r\n"})
    assert DesignData.objects.get().values["bolts_xy_mm"] == [{"x_mm": 0, "y_mm": -40.5}, {"x_mm": 60, "y_mm": 40}]
    assert "0 -40.5\n60 40" in engineer.get(address).text
    assert "Someone has changed these data" in engineer.post(address, {"version": 0}).text


def test_an_acceptance_is_refused_if_the_piece_changed_while_the_form_was_open(engineer, team, column):
    team.measure(column, BOW, "25")
    address = url("nonconformance-accept", numbered(team).pk)
    form = hidden_fields(engineer.get(address)) | {"reason": "Lightly loaded.", "sign": "on"}
    team.measure(column, BOW, "60")
    assert "have changed since you opened this" in engineer.post(address, form).text
    assert numbered(team).state == "open"


def test_forces_are_previewed_with_the_confirmed_sign(engineer, team, column):
    (file := io.BytesIO(b"mark,combination,N\nK1,snow,-900\n")).name = "forces.csv"
    answers = {"force_unit": "kN", "moment_unit": "kN·m", "compression": "negative", "axes": "xy"}
    engineer.post(url("forces-import", team.project.pk), answers | {"file": file})
    work()
    page = engineer.get(url("job", Job.objects.get().pk)).text
    assert ("900 compression" in page, "Preview only" in page) == (True, True)
    assert not DesignData.objects.exists()


def test_the_register_takes_no_more_queries_for_more_rows(engineer, team, column):
    counts = []
    for size in range(20, 24):
        team.measure(column, BOW, str(size))
        with CaptureQueriesContext(connection) as queries:
            engineer.get(list_url(Nonconformance, team.project.pk))
        counts.append(len(queries))
    assert counts[1] == counts[-1]


def repaired_at_axis_a(team, column):
    team.measure(column, BOW, "25", item="axis A")
    decisions.order_repair(user=team.manager, nonconformance=numbered(team), reason="Straighten it")


def test_a_repaired_place_is_measured_again_from_its_nonconformance(client, team, column):
    repaired_at_axis_a(team, column)
    client.force_login(team.inspector)
    address = url("nonconformance-reinspect", numbered(team).pk)
    assert address in client.get(url("nonconformance", numbered(team).pk)).text
    assert "is required" in client.post(address, {"value": ""}).text
    client.post(address, {"value": "4", "length_mm": "12000"})
    assert (numbered(team).state, column.readings.latest("pk").item) == ("closed", "axis A")


def test_a_repaired_place_comes_back_on_the_measurement_sheet(team, column, tmp_path):
    repaired_at_axis_a(team, column)
    write_sheet(team.project, Selection(stage="erection"), path := tmp_path / "sheet.xlsx")
    sheet = (book := openpyxl.load_workbook(path)).active
    [row] = [number for number, cells in enumerate(rows_of(sheet), 4) if cells["item"] == "axis A"]
    sheet.cell(row, [cell.value for cell in sheet[3]].index("value") + 1, 4)
    book.save(path)
    team.import_file(path.read_bytes(), "sheet.xlsx")
    assert numbered(team).state == "closed"
