"""The camera stands over the plate's right edge or beyond it, so that edge's wall shows."""

from functools import cache

import numpy as np
import pytest

from inspections.imaging.plates import hole_sizes, holes, measuring, snapping
from inspections.imaging.plates.calibration import calibrate
from inspections.imaging.rendering.scenes import CARD_AT_MM, Scene

# The wall is 15 mm high and looks about 3 mm wide.
ASLANT = {"size_px": (1600, 1200), "field_mm": 430, "tilt_deg": 40, "towards_deg": 90, "roll_deg": 0, "blur_px": 0.7}
ASLANT |= {"thickness_mm": 15, "holes": [(245, 160, 22)]}
FAINT_WALL = (0.25, 0.19, 0.7)


@cache
def photographed(**changes):
    scene = Scene(**ASLANT | changes)
    return scene, calibrate(scene.pixels())


def gap(scene, surface, *taps, reach_mm):
    points = [snapping.place(surface, surface.plane.to_mm(scene.pixel(*tap)), reach_mm) for tap in taps]
    result = measuring.measure(surface, "gap", points)
    return float(result.value_mm), float(result.uncertainty_mm)


def test_the_camera_is_placed_from_the_card_alone():
    scene, surface = photographed(greys=FAINT_WALL)
    _matrix, _lens, rotation, place = scene.camera
    x, y, z = -rotation.T @ place
    viewpoint = surface.plane.viewpoint
    assert x > 340
    assert np.linalg.norm(viewpoint.foot_mm + CARD_AT_MM - (x, y)) < 2 * viewpoint.deviation_mm < 60
    assert viewpoint.height_mm == pytest.approx(-z, rel=0.1)


def test_a_tap_on_the_plainer_foot_of_the_wall_snaps_to_the_faint_edge_above_it():
    scene, surface = photographed(greys=FAINT_WALL)
    value, uncertainty = gap(scene, surface, (0, 150), (293.5, 150), reach_mm=7)
    assert value == pytest.approx(290, abs=0.3) and uncertainty < 1.5


def test_the_uncertainty_reaches_the_edge_when_only_the_foot_is_within_reach():
    scene, surface = photographed(greys=FAINT_WALL)
    value, uncertainty = gap(scene, surface, (0, 150), (294, 150), reach_mm=1.5)
    assert 2 < value - 290 <= uncertainty


def test_a_wall_that_looks_like_the_face_makes_the_result_uncertain_and_not_wrong():
    scene, surface = photographed(greys=(0.25, 0.25, 0.05))
    value, uncertainty = gap(scene, surface, (0, 150), (292, 150), reach_mm=7)
    assert 2 < value - 290 <= uncertainty


def test_both_sides_of_a_narrow_gap_are_found_from_two_taps_on_the_same_side():
    scene, surface = photographed(greys=FAINT_WALL)
    value, uncertainty = gap(scene, surface, (96, 188), (97, 189), reach_mm=7)
    assert value == pytest.approx(3, abs=0.3) and uncertainty < 1


def test_a_wall_is_not_measured_as_a_gap():
    scene, surface = photographed(greys=FAINT_WALL)
    value, uncertainty = gap(scene, surface, (290, 150), (294, 150), reach_mm=2)
    assert uncertainty >= value


def test_a_scribed_line_is_not_proposed_as_an_edge():
    scene, _surface = photographed(greys=FAINT_WALL)
    pixels = scene.pixels()
    for y in np.arange(135, 240, 0.05):
        column, row = scene.pixel(272, y).round().astype(int)
        pixels[row, column : column + 2] = 40
    surface = calibrate(pixels)
    sizes = hole_sizes.measure(surface, *holes.find(surface))
    assert {round(size.value_mm) for size in sizes if size.edge} == {45, 90}


def test_a_short_slot_is_no_round_hole_of_its_own_width():
    scene = Scene(size_px=(1600, 1200), field_mm=430, blur_px=0.7, holes=[(245 + x / 4, 160, 22) for x in range(4)])
    surface = calibrate(scene.pixels())
    [size] = [size for size in hole_sizes.measure(surface, *holes.find(surface)) if size.kind == "diameter"]
    assert size.value_mm - size.uncertainty_mm <= 22 and size.value_mm + size.uncertainty_mm >= 22.75
