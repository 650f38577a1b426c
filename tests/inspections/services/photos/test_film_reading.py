from datetime import UTC, datetime
from uuid import uuid4

import pytest

from inspections.imaging.rendering.exposures import Exposure, Flaw, pore
from inspections.models.photos import Photo
from inspections.models.welds import Examination
from inspections.services.photos import radiographs
from tests.connections import add_weld
from tests.imaging import FLAWS, analysed, film_diconde, upload
from tests.inspections.imaging.pictures import diconde, saved
from tolerances.errors import Refused


@pytest.fixture
def weld(team, column):
    return add_weld(team, column)  # 2000 mm long and 20 mm thick, so a pore may have 2 mm


@pytest.fixture
def analysis(team, column):
    return analysed(team, upload(team, column, film_diconde()), "radiograph")


def classified(analysis, *, big="pore", small="pore", slot="rejected"):
    def defect(each):
        if each["strength"] < 8:
            return "rejected"
        return slot if each["shape"] == "linear" else big if each["width_px"] > 20 else small

    found = enumerate(analysis.job.result["indications"])
    return [each | {"proposal": index, "defect": defect(each)} for index, each in found]


def examine(team, analysis, weld, /, **changes):
    reading = {"uuid": uuid4(), "weld": weld.pk, "seam": analysis.job.result["seam"], "start_mm": "100"}
    reading |= {"indications": classified(analysis), "whole_film_read": True}
    return radiographs.examine(user=team.inspector, analysis=analysis, **reading | changes)


def test_confirmed_indications_become_an_examination_of_the_films_stretch_at_the_time_of_exposure(team, analysis, weld):
    uuid = uuid4()
    assert examine(team, analysis, weld, uuid=uuid) == examine(team, analysis, weld, uuid=uuid)
    examination = Examination.objects.get()
    sizes = {
        each["defect"]: [float(each[key]) for key in ("at_mm", "extent_mm", "size_mm")] for each in examination.defects
    }
    assert sizes == {"pore": pytest.approx([123.5, 3, 3], abs=0.3), "chain": pytest.approx([144.5, 10, 1], abs=0.3)}
    assert (examination.verdict, examination.method) == ("fail", "radiographic")
    assert (examination.from_mm, examination.to_mm) == ("100", "190")
    assert examination.inspected_at == datetime(2026, 3, 2, 10, tzinfo=UTC)
    assert Photo.objects.get(record=uuid).original == analysis.photo


def test_a_rejected_indication_does_not_count(team, analysis, weld):
    assert examine(team, analysis, weld, indications=classified(analysis, big="rejected"))["verdict"] == "pass"


def test_a_films_width_is_never_taken_for_a_depth(team, analysis, weld):
    indications = classified(analysis, big="rejected", small="rejected", slot="incomplete-penetration")
    assert examine(team, analysis, weld, indications=indications, preview=True)["verdict"] == "undecided"
    with_depth = [each | {"numbers": {"size_mm": "0,8"}} for each in indications]
    assert examine(team, analysis, weld, indications=with_depth, preview=True)["verdict"] == "pass"


def film_of(team, column, *flaws):
    data = diconde(Exposure(list(flaws)).pixels(), PixelSpacing=[0.1, 0.1])
    return analysed(team, upload(team, column, data), "radiograph")


def test_a_pore_near_its_limit_is_undecided_until_the_inspector_measures_it(team, column, weld):
    analysis = film_of(team, column, pore(0, 0, 1.9))
    for typed, verdict in (("2", "pass"), ("2.001", "fail")):
        measured = [each | {"numbers": {"size_mm": typed}} for each in classified(analysis)]
        assert examine(team, analysis, weld, indications=measured, preview=True)["verdict"] == verdict
    assert "enter its exact size" in examine(team, analysis, weld)["reason"]
    weld.refresh_from_db()
    assert weld.status == "undecided"


def test_a_mark_drawn_by_hand_is_uncertain_too(team, analysis, weld):
    for length_px, verdict in ((15, "pass"), (19, "undecided"), (25, "fail")):
        drawn = {"ends_px": [[50, 320], [50 + length_px, 320]], "width_px": 10, "defect": "pore"}
        marks = [*classified(analysis, big="rejected", small="rejected"), drawn]
        assert examine(team, analysis, weld, indications=marks, preview=True)["verdict"] == verdict


def test_a_defect_that_runs_off_the_film_needs_its_whole_length(team, column, weld):
    analysis = film_of(team, column, Flaw("slot", 50, 0, 50, 0.6, 1))

    def outcome(**numbers):
        marks = [each | {"numbers": numbers} for each in classified(analysis, slot="incomplete-penetration")]
        return examine(team, analysis, weld, indications=marks, preview=True)

    assert "runs off the film" in outcome(size_mm="0.8")["problems"][0]
    assert [outcome(size_mm="0.8", extent_mm=typed)["verdict"] for typed in ("50", "50.1")] == ["pass", "fail"]


def test_a_film_read_from_its_other_end_counts_from_there(team, analysis, weld):
    seam = analysis.job.result["seam"]
    examine(team, analysis, weld, seam=seam | {"start_px": seam["end_px"], "end_px": seam["start_px"]})
    [found] = [each for each in Examination.objects.get().defects if each["defect"] == "pore"]
    assert float(found["at_mm"]) == pytest.approx(100 + 90 - 25 - 1.5, abs=0.3)


def test_nothing_is_recorded_until_a_person_has_decided_everything(team, analysis, weld):
    too_long = analysis.job.result["seam"] | {"end_px": [5000, 320]}
    for changes, cause in (
        ({"indications": []}, "Classify or reject every indication"),
        ({"indications": classified(analysis, slot="")}, "Still open: 1"),
        ({"whole_film_read": False}, "read the whole film"),
        ({"seam": too_long}, "must lie on the film"),
        ({"start_mm": "1960"}, r"Indication \d: .* outside the weld"),
        ({"weld": add_weld(team, team.add_piece("B1")).pk}, "which weld of this piece"),
    ):
        with pytest.raises(Refused, match=cause):
            examine(team, analysis, weld, **changes)
    assert not Examination.objects.exists()


def test_a_film_without_a_scale_takes_one_from_two_points(team, column, weld):
    analysis = analysed(team, upload(team, column, saved(Exposure(FLAWS).pixels(), "PNG")), "radiograph")
    assert "gives no scale" in examine(team, analysis, weld, preview=True)["problems"][0]
    outcome = examine(team, analysis, weld, scale={"ends_px": [[0, 0], [300, 400]], "length_mm": "25"})
    assert (outcome["verdict"], outcome["to_mm"]) == ("pass", "145")
