from decimal import Decimal

import numpy as np
import pytest
from PIL import Image, ImageFilter

from inspections.imaging import decoding
from inspections.imaging.plates import hole_sizes, holes, measuring, patterns, snapping
from inspections.imaging.plates.calibration import calibrate
from inspections.imaging.plates.plane import Plane
from inspections.imaging.plates.rectifying import rectify, view_of
from inspections.imaging.rendering.scenes import CARD_AT_MM, HOLES, Scene
from tests.imaging import SIDES
from tolerances.errors import Refused

SCENE = Scene(tilt_deg=28)
# As drawn: y runs up, so the photo's lower row is the drawing's first.
DRAWN = np.array([(x, 250 - y, diameter) for x, y, diameter in HOLES])
OUTLINE = np.array(SIDES)


@pytest.fixture(scope="module")
def surface():
    return calibrate(decoding.grey(SCENE.jpeg()))


@pytest.fixture(scope="module")
def found(surface):
    return holes.find(surface)


@pytest.fixture(scope="module")
def sizes(surface, found):
    return hole_sizes.measure(surface, *found)


def tapped(surface, tool, *taps, reach_mm=2, known=()):
    points = [snapping.place(surface, surface.plane.to_mm(SCENE.pixel(*tap)), reach_mm, known) for tap in taps]
    return measuring.measure(surface, tool, points)


@pytest.mark.parametrize(
    ("tool", "taps", "true_mm"),
    [
        ("length", [(46, 161), (243, 158)], 200),
        ("length", [(0.5, 249.2), (289.3, 249.6)], 290),
        ("gap", [(95.6, 185), (289.5, 192)], 195),
        ("gap", [(91.5, 188), (95.5, 190)], 3),
        ("offset", [(0.6, 140), (-0.5, 240), (145, 214)], 145),
    ],
    ids=["hole centres", "corners", "edges not opposite", "narrow gap", "hole from an edge"],
)
def test_careless_taps_snap_to_the_true_size(surface, found, tool, taps, true_mm):
    result = tapped(surface, tool, *taps, known=found[0])
    assert abs(result.value_mm - true_mm) <= min(result.uncertainty_mm, Decimal("0.3"))
    assert result.uncertainty_mm < 1.2


def test_a_point_placed_by_hand_stays_put_and_is_less_certain(surface, found):
    snapped = tapped(surface, "length", (45, 160), (145, 160), known=found[0])
    by_hand = tapped(surface, "length", (46, 160), (145, 160), reach_mm=0, known=found[0])
    assert float(by_hand.value_mm) == pytest.approx(99, abs=0.1)
    assert by_hand.uncertainty_mm > 2 * snapped.uncertainty_mm


def test_the_uncertainty_grows_away_from_the_card(surface):
    def deviation_mm(y):
        return surface.plane.deviation_mm(np.array([[0.0, y], [180.0, y]]), np.array([[-1, 0], [1, 0]]))

    assert deviation_mm(230) > 3 * deviation_mm(45)


@pytest.mark.parametrize(
    ("tool", "taps", "cause"),
    [
        ("gap", [(190, 188), (290, 188)], "needs an edge"),
        ("gap", [(290, 180), (290, 200)], "same edge"),
        ("gap", [(290, 188), (200, 250)], "do not face"),
        ("length", [(20, 188), (700, 188)], "outside the photo"),
        ("offset", [(20, 188), (200, 188)], "takes 3 points"),
    ],
)
def test_taps_that_make_no_measurement_are_refused_with_advice(surface, tool, taps, cause):
    with pytest.raises(Refused, match=cause):
        tapped(surface, tool, *taps)


def test_holes_are_measured_at_their_upper_rim_although_their_walls_show(found):
    measured = [(*(hole.centre_mm + CARD_AT_MM), hole.diameter_mm) for hole in found[0]]
    assert np.array(measured) == pytest.approx(np.array(HOLES), abs=0.25)


def test_pitches_run_along_rows_and_columns_and_edge_distances_to_the_nearest_edges(sizes):
    def rounded(kind):
        return {(each.holes, round(each.value_mm)) for each in sizes if each.kind == kind}

    assert rounded("pitch") == {(pair, 100) for pair in ((0, 1), (1, 2), (3, 4), (4, 5))} | {
        ((number, number + 3), 55) for number in range(3)
    }
    to_the_saw_cut = {((0,), 47), ((3,), 47), ((1,), 50), ((4,), 50)}
    to_the_outline = {((n,), 45) for n in (0, 2, 3, 5)} | {((n,), 35) for n in (3, 4, 5)}
    assert rounded("edge-distance") == to_the_outline | to_the_saw_cut


def test_a_hole_off_its_drawn_place_shows_in_its_pitch_and_edge_distance(found, sizes):
    drawn = DRAWN.copy()
    drawn[2] += (-3, 0, 2)
    other_face = patterns.Face("web", np.array([(50, 50, 22), (150, 50, 22)]), OUTLINE)
    match = patterns.compare([other_face, patterns.Face("top", drawn, OUTLINE)], found[0], sizes)
    off = {(m.kind, m.holes): round(m.value_mm - m.design_mm) for m in match.measurements if m.design_mm}
    assert (match.face, match.mirrored, match.extra, len(match.unseen_mm)) == ("top", False, [], 0)
    assert {key: mm for key, mm in off.items() if mm} == {
        ("diameter", (2,)): -2,
        ("pitch", (1, 2)): 3,
        ("edge-distance", (2,)): -3,
    }


def test_a_missing_hole_an_extra_one_and_the_wrong_hand_are_named(found, sizes):
    drawn = np.vstack([DRAWN[1:], (200, 60, 22)]) * (-1, 1, 1) + (290, 0, 0)
    match = patterns.compare([patterns.Face("top", drawn, OUTLINE)], found[0], sizes)
    assert (match.mirrored, match.extra) == (True, [0])
    assert match.unseen_mm[:, :2] + CARD_AT_MM == pytest.approx(np.array([[200, 190]]), abs=0.5)


def test_an_edge_distance_is_drawn_to_the_notch_that_was_not_cut(found, sizes):
    notched = np.array([*SIDES[::2], SIDES[3], (285, 0, 285, 60), (285, 60, 290, 60), (290, 60, 290, 250)])
    match = patterns.compare([patterns.Face("top", DRAWN, notched)], found[0], sizes)
    to_the_right = {m.holes: m.design_mm for m in match.measurements if m.edge and m.line_mm[0][0] > 220}
    assert to_the_right == {(2,): 45, (5,): 40}


def test_a_hole_drilled_to_another_faces_size_gets_no_design_value(found, sizes):
    smaller = DRAWN.copy()
    smaller[5, 2] = 24
    faces = [patterns.Face("top", smaller, OUTLINE), patterns.Face("bottom", DRAWN, OUTLINE)]
    match = patterns.compare(faces, found[0], sizes)
    assert match.ambiguous
    assert [m.design_mm for m in match.measurements if m.kind == "diameter"] == [22, 22, 22, 18, 18, None]


def test_another_parts_drawing_does_not_match(found, sizes):
    assert patterns.compare([patterns.Face("top", DRAWN * (0.7, 0.7, 1), OUTLINE)], found[0], sizes) is None


def test_the_halos_of_a_sharpened_photo_do_not_widen_its_holes():
    plain = Image.fromarray(Scene((1600, 1200), field_mm=400, blur_px=0.7, noise=1).pixels())
    surface = calibrate(np.asarray(plain.filter(ImageFilter.UnsharpMask(radius=2, percent=120, threshold=0))))
    assert surface.sharpness.halos.amount > 0.5
    assert [hole.diameter_mm for hole in holes.find(surface)[0]] == pytest.approx([d for *_, d in HOLES], abs=0.2)


def test_the_rectified_view_shows_each_hole_where_it_is(surface):
    plane = Plane.from_record(surface.plane.to_record())
    view = view_of(plane, 1500)
    picture = rectify(surface.pixels, plane, view)
    for x, y, diameter in HOLES:
        column, row = ((x, y) - CARD_AT_MM - (view.left_mm, view.top_mm)) * view.px_per_mm
        inside, outside = (picture[int(row), int(column + (diameter / 2 + mm) * view.px_per_mm)] for mm in (-1, 1))
        assert inside < 0.8 * outside


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"with_card": False}, "No scale card"),
        ({"tilt_deg": 52, "towards_deg": 90, "field_mm": 380}, "straight above"),
        ({"field_mm": 560}, "too small"),
        ({"blur_px": 1.4, "field_mm": 380}, "too blurred"),
        ({"blur_px": 6}, "too blurred"),
        ({"curl_mm": 8, "field_mm": 380, "towards_deg": 0}, "not flat"),
    ],
)
def test_a_photo_that_cannot_be_measured_is_refused_with_advice(changes, advice):
    with pytest.raises(Refused, match=advice):
        calibrate(Scene(size_px=(1300, 980), holes=[], **changes).pixels())
