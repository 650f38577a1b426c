"""The whole analysis of a photo, from its bytes to proposals that can be stored as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from PIL import Image

from inspections.imaging import decoding
from inspections.imaging.plates import calibration, card, hole_sizes, holes, patterns, rectifying
from inspections.imaging.plates.halos import Halos
from inspections.imaging.plates.holes import Hole
from inspections.imaging.plates.measuring import Measurement
from inspections.imaging.plates.plane import Plane
from inspections.imaging.plates.sharpness import Sharpness
from inspections.imaging.plates.surface import Surface
from inspections.imaging.radiographs import films
from tolerances.engine.numbers import plain

_VIEW_PX = 4000

Record = dict[str, Any]


def analyse_photo(data: bytes, faces: Sequence[Record] = ()) -> tuple[Record, bytes]:
    """The proposals, and the rectified view as a JPEG. A face has a name, holes and sides."""
    surface = calibration.calibrate(_photo_pixels(data))
    found, lines = holes.find(surface)
    sizes = hole_sizes.measure(surface, found, lines)
    drawn = [
        patterns.Face(f["name"], np.array(f["holes"]), np.reshape(f["sides"], (-1, 4))) for f in faces if f["holes"]
    ]
    match = patterns.compare(drawn, found, sizes)
    view = rectifying.view_of(surface.plane, _VIEW_PX)
    record = {
        "plane": surface.plane.to_record(),
        "sharpness": asdict(surface.sharpness),
        "tilt_deg": round(calibration.tilt_deg(surface.plane)),
        "view": asdict(view),
        "holes": [{**vars(hole), "centre_mm": hole.centre_mm.tolist()} for hole in found],
        "measurements": [measurement_record(size) for size in (match.measurements if match else sizes)],
        "drawing": match and _match_record(match, surface),
    }
    return record, decoding.jpeg(Image.fromarray(rectifying.rectify(surface.pixels, surface.plane, view)), 90)


def restore_photo(data: bytes, record: Record) -> tuple[Surface, list[Hole]]:
    found = [Hole(**each | {"centre_mm": np.array(each["centre_mm"])}) for each in record["holes"]]
    halos = Halos(**record["sharpness"]["halos"])
    sharpness = Sharpness(**record["sharpness"] | {"halos": halos})
    return Surface(halos.removed_from(_photo_pixels(data)), Plane.from_record(record["plane"]), sharpness), found


def measurement_record(size: Measurement) -> Record:
    return {
        "kind": size.kind,
        "value_mm": str(size.value_mm),
        "uncertainty_mm": str(size.uncertainty_mm),
        "design_mm": "" if size.design_mm is None else plain(size.design_mm),
        "line_mm": np.round(size.line_mm, 3).tolist(),
        "holes": [number + 1 for number in size.holes],
    }


def _photo_pixels(data: bytes) -> np.ndarray:
    return decoding.eight_bit(films.read(data).pixels if decoding.is_dicom(data) else decoding.grey(data))


def _match_record(match: patterns.Match, surface: Surface) -> Record:
    places = match.unseen_mm[:, :2]
    in_view = surface.plane.shows(places) & ~card.covers(places, 10) & card.covers(places, rectifying.REACH_MM)
    return {
        "face": match.face,
        "mirrored": match.mirrored,
        "ambiguous": match.ambiguous,
        "extra": [number + 1 for number in match.extra],
        "missing_mm": match.unseen_mm[in_view].round(2).tolist(),
        "out_of_view": int(np.sum(~in_view)),
    }
