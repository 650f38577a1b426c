from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied

from inspections.models.photos import Markup, Photo
from inspections.models.readings import Inspection, Reading
from inspections.services.photos import keeping, measurements, screens
from tests.imaging import analysed, drilled_piece, plate_jpeg, upload
from tests.inspections.imaging.pictures import saved, workshop
from tolerances.errors import Refused

HOLE = {"proposal": 5, "rule": "dbn.hole.drilled", "design": "20", "item": "Hole 6"}


@pytest.fixture
def analysis(team):
    return analysed(team, upload(team, drilled_piece(team), plate_jpeg()), "measure")


def record(team, analysis, *readings, **terms):
    terms = {"user": team.inspector, "uuid": uuid4()} | terms
    return measurements.record_measurements(analysis=analysis, readings=readings, **terms)


def test_an_analysis_proposes_sizes_against_the_drawing_and_records_nothing(team, analysis):
    sizes = screens.screen_of(team.inspector, analysis)["proposals"]["measurements"]
    drawn = [size for size in sizes if size["design_mm"]]
    off = [size for size in drawn if abs(float(size["value_mm"]) - float(size["design_mm"])) > 0.3]
    assert {size["kind"] for size in drawn} == {"diameter", "pitch", "edge-distance"}
    assert [(size["holes"], size["design_mm"]) for size in off] == [([6], "20")]
    assert record(team, analysis, HOLE, preview=True)["readings"][0]["verdict"] == "fail"
    assert not Reading.objects.exists()
    assert analysed(team, analysis.photo, "measure") == analysis


def test_a_confirmed_size_is_recorded_once_with_a_marked_copy_and_the_original_untouched(team, analysis):
    uuid = uuid4()
    assert record(team, analysis, HOLE, uuid=uuid) == record(team, analysis, HOLE, uuid=uuid)
    reading, copy = Reading.objects.get(), Photo.objects.get(record=uuid)
    assert (reading.verdict, reading.inspection.source, reading.inspection.uuid) == ("fail", "image", uuid)
    assert abs(float(reading.value) - 26) <= float(reading.uncertainty) < 0.7
    assert keeping.bytes_of(copy.original.file) == plate_jpeg() != keeping.bytes_of(copy.file)
    assert keeping.warnings_of(copy) == []
    with pytest.raises(Refused, match="already recorded under this id"):
        record(team, analysis, HOLE | {"design": "26"}, uuid=uuid)


def test_one_bad_reading_stores_none_and_a_viewer_stores_nothing(team, analysis):
    for wrong, cause in (
        ({"design": " "}, "row 2, column design"),
        ({"rule": "dbn.hole.deburred"}, "not measured in millimetres"),
        ({"proposal": 99}, "one of the proposed"),
    ):
        with pytest.raises(Refused, match=cause):
            record(team, analysis, HOLE, HOLE | wrong)
    with pytest.raises(PermissionDenied):
        record(team, analysis, HOLE, user=team.viewer)
    assert not Inspection.objects.exists() and not Markup.objects.exists()


def test_a_photo_without_the_card_ends_in_advice(team, column):
    analysis = analysed(team, upload(team, column, saved(workshop())), "measure")
    screen = screens.screen_of(team.inspector, analysis)
    assert screen["state"] == "refused" and screen["problems"][0].startswith("No scale card was found.")
    with pytest.raises(Refused, match="No scale card"):
        record(team, analysis, HOLE)
