import csv
import json
import math

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.imaging.radiographs import detecting, films, grouping, masking
from inspections.imaging.radiographs.grouping import Spot
from inspections.imaging.rendering.exposures import Exposure, Flaw, pore
from qa.cli import main
from tests.inspections.imaging.pictures import diconde, saved

FLAWS = [pore(-20, 1, 2), pore(-8, -3, 1), Flaw("slag", 4, 2, 5, 1.5, 1), Flaw("slot", 18, -1, 10, 0.6, 1)]


def spots(exposure, least_strength=8):
    seam, found = detecting.search(exposure.pixels())
    located = [
        (grouping.locate(each.ends_px, each.width_px, each.uncertainty_px, seam, exposure.mm_per_px), each)
        for each in found
        if each.strength > least_strength
    ]
    return sorted(located, key=lambda pair: pair[0].at_mm)


def indications(capsys, *arguments):
    assert main(["indications", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("angle_deg", "negative", "bits"), [(0, True, 16), (37, False, 8), (90, True, 8), (-20, False, 16)]
)
def test_defects_are_placed_and_sized_at_any_angle_polarity_and_depth(angle_deg, negative, bits):
    found = spots(Exposure(FLAWS, angle_deg=angle_deg, negative=negative, bits=bits))
    assert [each.shape == "round" for _spot, each in found] == [True, True, False, False]
    assert [spot.length_mm for spot, _each in found[:2]] == pytest.approx([2, 1], abs=0.15)
    assert [spot.length_mm for spot, _each in found[2:]] == pytest.approx([5, 10], abs=0.5)
    for (spot, each), flaw in zip(found, FLAWS, strict=True):
        assert abs(spot.length_mm - flaw.length_mm) <= spot.uncertainty_mm < 0.7 and not each.cut_off
    assert np.diff([spot.centre_mm[0] for spot, _each in found]) == pytest.approx([12, 12, 14], abs=0.3)


def test_positions_count_from_where_the_weld_enters_the_film():
    [(spot, _each)] = spots(Exposure([pore(-20, 0, 2)]))
    assert (spot.at_mm, spot.extent_mm) == pytest.approx((45 - 20 - 1, 2), abs=0.2)


def test_a_sound_bent_weld_with_lead_letters_beside_it_gives_nothing_strong():
    assert spots(Exposure(bend_mm=2, lettered=True)) == []


@pytest.mark.parametrize("turned_deg", [0, 45, 90])
def test_a_fine_crack_is_found_whichever_way_it_runs(turned_deg):
    [(spot, each)] = spots(Exposure([Flaw("crack", 5, 0, 6, 0.15, 1.2, turned_deg)]))
    assert (each.shape, spot.length_mm) == ("linear", pytest.approx(6, abs=0.8))


def test_an_open_root_along_the_whole_film_is_not_taken_for_sound_metal():
    [(spot, each)] = spots(Exposure([Flaw("slot", 0, 0, 300, 0.8, 1)]))
    assert (each.metal, each.cut_off, spot.extent_mm) == ("missing", True, pytest.approx(90, abs=3))


def test_spatter_is_extra_metal():
    [(_spot, each)] = spots(Exposure([Flaw("spatter", 0, 9, 3, 3, 3)]))
    assert each.metal == "extra"


def test_a_weld_ground_flush_is_searched_all_over():
    [(spot, each)] = spots(Exposure([pore(10, 0, 2)], cap_mm=0))
    assert (each.metal, spot.at_mm) == ("unknown", pytest.approx(54, abs=0.3))


def test_a_long_narrow_film_with_a_clear_border_is_read():
    pixels = np.pad(Exposure([pore(60, 0, 2)], size_px=(2400, 330), angle_deg=1).pixels(), 40, constant_values=65535)
    seam, found = detecting.search(pixels)
    assert (seam.voids, seam.width_px) == ("dark", pytest.approx(140, abs=30))
    assert math.dist(np.mean(found[0].ends_px, axis=0), (1840, 235)) < 5


def test_a_weld_that_fills_most_of_the_view_keeps_its_polarity():
    [(_spot, each)] = spots(Exposure([pore(0, 0, 2)], weld_mm=36))
    assert each.metal == "missing"


def test_grey_padding_is_not_taken_for_plate():
    pixels = np.pad(Exposure(angle_deg=40).pixels(), ((200, 200), (0, 0)), constant_values=30_000)
    assert detecting.search(pixels).seam.axes[0] == pytest.approx(
        [math.cos(math.radians(40)), math.sin(math.radians(40))], abs=0.05
    )


def shaded(pixels):
    y, x = np.meshgrid(*(np.linspace(-1, 1, side) for side in pixels.shape), indexing="ij")
    return pixels * np.exp(-0.8 * (x**2 + y**2))


def captioned(pixels):
    return cv2.putText(pixels.copy(), "W32 SEC 25", (40, 180), cv2.FONT_HERSHEY_SIMPLEX, 1, 0, 2)


@pytest.mark.parametrize(
    ("spoil", "shift_px"),
    [
        (lambda pixels: np.pad(pixels, 200, "edge"), 200),
        (lambda pixels: np.pad(pixels, 500), 500),
        (shaded, 0),
        (lambda pixels: np.maximum(pixels, np.percentile(pixels, 72)), 0),
        (captioned, 0),
    ],
    ids=["smeared", "mostly-padding", "shaded", "burnt-out-plate", "captioned"],
)
def test_what_surrounds_or_covers_the_steel_changes_neither_polarity_nor_the_strongest_indication(spoil, shift_px):
    exposure = Exposure([pore(5, 1, 2)], angle_deg=25, bits=8)
    seam, found = detecting.search(spoil(exposure.pixels()))
    assert seam.voids == "dark"
    assert math.dist(np.mean(found[0].ends_px, axis=0), exposure.place_px(exposure.flaws[0]) + shift_px) < 3
    assert seam.length_px < 900 / math.cos(math.radians(25)) + 20


def test_pores_as_black_as_can_be_are_not_taken_for_lettering():
    pixels = Exposure(bits=8).pixels()
    for x in range(300, 500, 25):
        cv2.circle(pixels, (x, 320), 6, 0, cv2.FILLED)
    assert masking.steel(pixels)[300:340].all()


def test_a_picture_without_grain_is_not_taken_for_padding():
    drawn = np.full((300, 500), 60, np.uint8)
    drawn[110:190] = 180
    for pixels in (Exposure([pore(0, 0, 2)], grain_mm=0).pixels(), cv2.circle(drawn, (250, 150), 10, 90, cv2.FILLED)):
        seam, found = detecting.search(pixels)
        assert (seam.voids, math.dist(*found[0].ends_px)) == ("dark", pytest.approx(21, abs=3))


def test_a_detectors_bad_pixel_is_no_pore():
    pixels = Exposure(bits=8).pixels()
    pixels[320, 450] -= 40
    assert all(each.strength < 8 for each in detecting.search(pixels).indications)


def test_a_line_that_fades_in_places_is_proposed_once():
    pieces = [Flaw("slot", along, 0, 5, 0.4, 1) for along in (0, 5.6, 11.2)]
    [(spot, _each)] = spots(Exposure(pieces))
    assert spot.length_mm == pytest.approx(16.2, abs=0.5)


@given(st.integers(32, 300), st.integers(32, 90), st.integers(1, 40), st.booleans())
@settings(max_examples=40)
def test_any_picture_can_be_searched(width, height, blocks, turned):
    coarse = np.random.default_rng(blocks).integers(0, 4, (blocks, blocks), np.uint8) * 85
    pixels = cv2.resize(coarse, (height, width) if turned else (width, height), interpolation=blocks % 2)
    for each in detecting.search(pixels).indications:
        left, top, right, bottom = each.box_px
        assert 0 <= left < right <= pixels.shape[1] and 0 <= top < bottom <= pixels.shape[0]


@pytest.mark.parametrize("pixels", [np.zeros((40, 40), np.uint8), np.full((32, 900), 200, np.uint8)])
def test_a_blank_film_gives_nothing(pixels):
    assert detecting.search(pixels).indications == []


def test_pores_in_a_row_are_a_chain_and_pores_in_a_heap_a_cluster():
    row = [pore(-30 + 3 * step, 0, 1) for step in range(5)]
    heap = [pore(20 + along, across, 1) for along, across in ((0, 0), (2, 2), (2.5, -1.5), (4.5, 0.5), (-1, 2.5))]
    found = [spot for spot, _each in spots(Exposure([*row, pore(0, 0, 1), *heap]))]
    chain, cluster = grouping.groups(dict(enumerate(found)))
    assert len(found) == 11
    assert (chain.kind, chain.members) == ("chain", (0, 1, 2, 3, 4))
    assert (cluster.kind, cluster.per_cm2) == ("cluster", 5)


@pytest.mark.parametrize(("pitch_mm", "count", "groups"), [(4, 3, 1), (4.1, 3, 0), (2, 2, 0)])
def test_a_group_takes_three_pores_no_more_than_three_sizes_apart(pitch_mm, count, groups):
    assert len(grouping.groups({step: Spot(pitch_mm * step, 1, 0, 1, 1) for step in range(count)})) == groups


@pytest.mark.parametrize(("dpi", "mm_per_px"), [(508, 0.05), (96, None), (300, None)])
def test_only_a_scanners_resolution_is_taken_as_the_scale(dpi, mm_per_px):
    film = films.read(saved(np.zeros((40, 40), np.uint8), "TIFF", dpi=(dpi, dpi)))
    assert film.mm_per_px == pytest.approx(mm_per_px)


def test_oblong_pixels_are_made_square():
    film = films.read(diconde(np.zeros((40, 40), np.uint16), PixelSpacing=[0.2, 0.1]))
    assert (film.pixels.shape, film.mm_per_px) == ((80, 40), 0.1)


def test_the_command_sizes_by_a_diconde_files_own_scale(tmp_path, capsys):
    (tmp_path / "w.dcm").write_bytes(diconde(Exposure([pore(0, 0, 2)]).pixels(), PixelSpacing=[0.1, 0.1]))
    first = indications(capsys, tmp_path / "w.dcm")[0]
    assert (first["unit"], first["length"]) == ("mm", pytest.approx(2, abs=0.2))
    assert first["box"] == pytest.approx([435, 305, 465, 335], abs=3)


def test_the_command_says_when_it_leaves_weaker_indications_off(tmp_path, capsys):
    (tmp_path / "w.png").write_bytes(saved(Exposure(FLAWS).pixels(), "PNG"))
    assert main(["indications", str(tmp_path / "w.png"), "--most", "1"]) == 0
    assert "Weaker indications not listed" in capsys.readouterr().out


def test_the_command_refuses_a_damaged_file_by_name(tmp_path, capsys):
    (tmp_path / "w.png").write_bytes(saved(Exposure().pixels(), "PNG")[:5000])
    assert main(["indications", str(tmp_path / "w.png")]) == 2
    assert "w.png: The image is damaged" in capsys.readouterr().err


def test_six_of_the_seven_labelled_defects_on_real_frames_are_proposed(shared_data, capsys):
    folder = shared_data / "radiographs" / "steel-pipe"
    labels = list(csv.DictReader((folder / "boxes.csv").read_text().splitlines()))
    proposed = {name: indications(capsys, folder / name) for name in {label["file"] for label in labels}}

    def overlap(label, box):
        true = np.array([int(label[side]) for side in ("xmin", "ymin", "xmax", "ymax")])
        both = (np.minimum(true[2:], box[2:]) - np.maximum(true[:2], box[:2])).clip(0).prod()
        return both / ((true[2:] - true[:2]).prod() + np.subtract(box[2:], box[:2]).prod() - both)

    assert sum(any(overlap(label, row["box"]) > 0.25 for row in proposed[label["file"]]) for label in labels) >= 6
    assert all(row["found_in_all"] <= 10 for rows in proposed.values() for row in rows)
