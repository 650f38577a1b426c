"""Defects, and stretches of a weld. Positions are exact millimetres from the weld's start."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, NamedTuple

from tolerances.engine.numbers import EXACT, show
from tolerances.errors import Refused
from tolerances.words import gettext as _

ZERO = Decimal(0)
_TRACE_MM = Decimal("0.001")
UNCERTAINTIES = ("extent_uncertainty_mm", "size_uncertainty_mm")
NUMBERS = ("at_mm", "extent_mm", "size_mm", "per_cm2", "angle_deg", *UNCERTAINTIES)
# Facts that change along a weld, so that each defect brings its own.
OWN_FACTS = ("bead_width_mm", "parent_affected")


class Stretch(NamedTuple):
    start: Decimal
    end: Decimal

    @property
    def length(self) -> Decimal:
        return EXACT.subtract(self.end, self.start)

    def widened(self, margin: Decimal, weld_length: Decimal | None) -> "Stretch":
        end = EXACT.add(self.end, margin)
        return Stretch(max(ZERO, EXACT.subtract(self.start, margin)), min(end, weld_length) if weld_length else end)

    def __str__(self) -> str:
        return show(self.start) if self.start == self.end else f"{show(self.start)}–{show(self.end)}"


def merged(stretches: Iterable[Stretch]) -> list[Stretch]:
    """In order, with those that overlap or touch made one."""
    joined: list[Stretch] = []
    for stretch in sorted(stretches):
        if joined and stretch.start <= joined[-1].end:
            joined[-1] = Stretch(joined[-1].start, max(joined[-1].end, stretch.end))
        else:
            joined.append(stretch)
    return joined


def without(stretches: Iterable[Stretch], taken: Iterable[Stretch]) -> list[Stretch]:
    """What is left of `stretches` outside `taken`."""
    left, holes, first = [], merged(taken), 0
    for start, end in merged(stretches):
        while first < len(holes) and holes[first].end <= start:
            first += 1
        for index in range(first, len(holes)):
            if holes[index].start >= end:
                break
            if holes[index].start > start:
                left.append(Stretch(start, holes[index].start))
            start = holes[index].end
        if start < end:
            left.append(Stretch(start, end))
    return left


def total_length(stretches: Iterable[Stretch]) -> Decimal:
    return sum((stretch.length for stretch in merged(stretches)), ZERO)


@dataclass(frozen=True, slots=True, eq=False)
class Defect:
    """`size_mm` is a depth, height or diameter. `extent_mm`, the length along the weld, defaults to it."""

    kind: str
    at_mm: Decimal | None = None
    extent_mm: Decimal | None = None
    size_mm: Decimal | None = None
    per_cm2: Decimal | None = None
    angle_deg: Decimal | None = None
    facts: tuple[tuple[str, str], ...] = ()
    # How far the true figure may lie to either side, as when it was read off a radiograph.
    extent_uncertainty_mm: Decimal | None = None
    size_uncertainty_mm: Decimal | None = None

    @property
    def length_mm(self) -> Decimal | None:
        return self.size_mm if self.extent_mm is None else self.extent_mm

    @property
    def stretch(self) -> Stretch | None:
        if self.at_mm is None:
            return None
        return Stretch(self.at_mm, EXACT.add(self.at_mm, self.length_mm or ZERO))

    def at_its(self, end: Literal["least", "most"]) -> "Defect":
        """As small or as large as its uncertainties allow, about the same middle."""

        def moved(number: Decimal | None, uncertainty: Decimal | None) -> Decimal | None:
            if number is None or not uncertainty:
                return number
            if end == "most":
                return EXACT.add(number, uncertainty)
            # It was seen, so it is there: a rule that allows none of any size must still reject it.
            return max(EXACT.subtract(number, uncertainty), min(number, _TRACE_MM))

        along = self.extent_uncertainty_mm or (self.size_uncertainty_mm if self.extent_mm is None else None)
        extent, at = moved(self.length_mm, along), self.at_mm
        if at is not None and extent is not None and self.length_mm is not None:
            at = max(ZERO, EXACT.fma(EXACT.subtract(self.length_mm, extent), Decimal("0.5"), at))
        return replace(self, at_mm=at, extent_mm=extent, size_mm=moved(self.size_mm, self.size_uncertainty_mm))


def refuse_outside(defect: Defect, weld_length: Decimal | None) -> None:
    if weld_length is None:
        return
    stretch = defect.stretch or Stretch(ZERO, defect.extent_mm or ZERO)
    if stretch.end > weld_length:
        raise Refused(
            _("The defect at {stretch} mm lies outside the weld, which is {length} mm long.").format(
                stretch=stretch, length=show(weld_length)
            ),
            column="at_mm" if stretch.start >= weld_length or defect.extent_mm is None else "extent_mm",
        )
