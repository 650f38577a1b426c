"""Turns marks on a radiograph, in pixels, into defects of a weld, in millimetres and with their uncertainty."""

import math
from collections.abc import Collection
from dataclasses import asdict, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from tolerances.engine.numbers import plain, read_number, read_size
from tolerances.errors import Refused

if TYPE_CHECKING:
    from inspections.imaging.radiographs.grouping import Group, Spot

Record = dict[str, Any]
REJECTED = "rejected"
# Their size is what the film shows. That of any other defect is a depth, which it does not.
SIZED_ON_FILM = ("pore", "slag")
LEAST_SCALE_PX = 50
# Allowances for a length between two points that a person placed: on sharp lead marks, and on an indication too faint
# for the search, whose ends fade into the grain.
SCALE_UNCERTAINTY_PX = 2
DRAWN_UNCERTAINTY_PX, DRAWN_UNCERTAINTY_SHARE = 3, 0.1


class MarkedFilm:
    """`reading` is what `requests.FilmReading` describes. Indications go by their index in it."""

    def __init__(self, proposals: Record, reading: Record) -> None:
        from inspections.imaging.radiographs.proposals import seam_of

        self.marks: list[Record] = reading["indications"]
        self._proposed = dict(enumerate(proposals["indications"]))
        self._mm_per_px, self._scale_uncertainty = _scale(proposals, reading.get("scale"))
        self._seam = seam = seam_of(reading["seam"])
        width, height = proposals["size_px"]
        # A weld drawn past the film's edge would count as examined where nothing was seen.
        if not all(-1 <= x <= width + 1 and -1 <= y <= height + 1 for x, y in (seam.start_px, seam.end_px)):
            raise Refused(_("Both ends of the weld's axis must lie on the film."), column="seam")
        try:
            self._start_mm = read_number(reading.get("start_mm") or "0")
        except Refused as refusal:
            raise Refused(str(refusal), column="start_mm") from None
        self._spots = [self._spot(index) for index in range(len(self.marks))]

    def spots(self) -> list[dict[str, float]]:
        return [asdict(spot) | {"at_mm": float(self._start_mm) + spot.at_mm} for spot in self._spots]

    def stretch(self, weld_end: Decimal) -> dict[str, str]:
        end = self._start_mm + _rounded(self._seam.length_px * self._mm_per_px, "0.1", ROUND_FLOOR)
        return {"from_mm": plain(max(self._start_mm, Decimal(0))), "to_mm": plain(min(end, weld_end))}

    def groups(self, kinds: Collection[str]) -> list["Group"]:
        """Those of the kinds that the weld's rulebook knows."""
        from inspections.imaging.radiographs.grouping import groups

        singles = {
            index: self._spots[index] for index, mark in enumerate(self.marks) if mark["defect"] in SIZED_ON_FILM
        }
        return [group for group in groups(singles) if group.kind in kinds]

    def defects(self, groups: list["Group"], weld_end: Decimal) -> dict[int, dict[str, str]]:
        """Each as typed text, by the indication that it came from."""
        defects = {}
        for group in groups:
            spots = [self._spots[member] for member in group.members]
            density = {"per_cm2": str(group.per_cm2)} if group.kind == "cluster" else {}
            defects[group.members[0]] = {"defect": group.kind} | self._place(spots, weld_end) | _size(spots) | density
        grouped = {member for group in groups for member in group.members}
        for index, (mark, spot) in enumerate(zip(self.marks, self._spots, strict=True)):
            if mark["defect"] != REJECTED and index not in grouped:
                defects[index] = {**mark.get("numbers", {}), "defect": mark["defect"]} | self._place([spot], weld_end)
                defects[index] |= _size([spot]) if mark["defect"] in SIZED_ON_FILM else {}
        return defects

    def cut_off(self) -> list[int]:
        """The defects that run off the film, so that it shows only how long they are at least."""
        return [
            index
            for index, mark in enumerate(self.marks)
            if mark["defect"] != REJECTED
            and self._spots[index].uncertainty_mm
            and self._proposed.get(mark.get("proposal", -1), {}).get("cut_off")
        ]

    def _spot(self, index: int) -> "Spot":
        from inspections.imaging.radiographs.grouping import locate

        mark = self.marks[index]
        length_px = max(math.dist(*mark["ends_px"]), mark["width_px"])
        # Dragging a proposal's handles makes its edges no sharper.
        proposal = self._proposed.get(mark.get("proposal", -1))
        drawn_px = math.hypot(DRAWN_UNCERTAINTY_PX, DRAWN_UNCERTAINTY_SHARE * min(length_px, self._seam.width_px))
        uncertainty_px = (proposal["uncertainty_px"] if proposal else drawn_px) + self._scale_uncertainty * length_px
        spot = locate(mark["ends_px"], mark["width_px"], uncertainty_px, self._seam, self._mm_per_px)
        name = "size_mm" if mark["defect"] in SIZED_ON_FILM else "extent_mm"
        try:
            measured = read_size(mark.get("numbers", {}).get(name), name)
        except Refused as refusal:
            raise Refused(of_indication(index, refusal.problems[0].cause), column="indications") from None
        if measured is None:
            return spot
        if not measured:
            raise Refused(of_indication(index, _("A size must be above zero.")), column="indications")
        # A figure that the inspector measured is judged as any other of theirs: as it stands.
        growth = float(measured) / (spot.length_mm if name == "size_mm" else spot.extent_mm)
        extent, length = spot.extent_mm * growth, spot.length_mm * growth
        at, width = spot.centre_mm[0] - extent / 2, min(spot.width_mm, length)
        return replace(spot, at_mm=at, extent_mm=extent, length_mm=length, width_mm=width, uncertainty_mm=0)

    def _place(self, spots: list["Spot"], weld_end: Decimal) -> dict[str, str]:
        first, last = min(spot.at_mm for spot in spots), max(spot.at_mm + spot.extent_mm for spot in spots)
        start = self._start_mm + _rounded(first, "0.1", ROUND_HALF_UP)
        end = start + _rounded(last - first, "0.1")
        if end > 0 and start < weld_end:
            start, end = max(start, Decimal(0)), min(end, weld_end)
        place = {"at_mm": plain(start), "extent_mm": plain(end - start)}
        if uncertainty := max(spot.uncertainty_mm for spot in spots):
            # A tenth more, for the rounding of the start.
            place["extent_uncertainty_mm"] = plain(_rounded(uncertainty + 0.1, "0.1"))
        return place


def of_indication(index: int, cause: str) -> str:
    return _("Indication {number}: {cause}").format(number=index + 1, cause=cause)


def _scale(proposals: Record, scale: Record | None) -> tuple[float, float]:
    """Millimetres to a pixel, and the share by which that may be out."""
    if scale is None:
        if not proposals["mm_per_px"]:
            raise Refused(_("The file gives no scale. Set it from two points a known distance apart."), column="scale")
        return proposals["mm_per_px"], 0
    length_mm, apart_px = float(read_size(scale["length_mm"], "scale") or 0), math.dist(*scale["ends_px"])
    if apart_px < LEAST_SCALE_PX or not 0.001 <= length_mm / apart_px <= 5:
        raise Refused(_("That scale cannot be right. Check the distance, or set points further apart."), column="scale")
    return length_mm / apart_px, SCALE_UNCERTAINTY_PX / apart_px


def _size(spots: list["Spot"]) -> dict[str, str]:
    """The range in which the largest of them lies."""
    least, most = (max(spot.length_mm + side * spot.uncertainty_mm for spot in spots) for side in (-1, 1))
    size = {"size_mm": plain(_rounded((least + most) / 2, "0.01"))}
    return size | ({"size_uncertainty_mm": plain(_rounded((most - least) / 2, "0.01"))} if most > least else {})


def _rounded(mm: float, step: str, rounding: str = ROUND_CEILING) -> Decimal:
    # Through six places, so that a float a hair above a typed figure is not rounded up.
    return Decimal(f"{mm:.6f}").quantize(Decimal(step), rounding)
