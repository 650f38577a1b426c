"""What every survey format is reduced to."""

import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from tolerances.engine.spelling import match_key
from tolerances.errors import Refused
from tolerances.words import gettext as _

AXES = ("east-north", "north-east")
FOOT_M = Decimal("0.3048")
_COORDINATE = re.compile(r"[-+]?([0-9]{1,9}(\.[0-9]{0,16})?|\.[0-9]{1,16})")


@dataclass(frozen=True, slots=True)
class Point:
    name: str
    east_m: Decimal
    north_m: Decimal
    height_m: Decimal | None = None
    code: str = ""
    row: int = 0


@dataclass
class Survey:
    format: str
    points: list[Point] = field(default_factory=list)
    # Sightings recorded as angles and distances alone.
    raw_sightings: int = 0
    # Neither the file nor the user said which axis comes first, so east was taken.
    axes_assumed: bool = False

    @property
    def repeated_names(self) -> list[str]:
        counts = Counter(name_key(point.name) for point in self.points)
        return list({name_key(p.name): p.name for p in self.points if counts[name_key(p.name)] > 1}.values())

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.axes_assumed:
            notes.append(
                _("The file does not say which axis comes first. East was assumed; choose the order to be sure.")
            )
        if repeated := self.repeated_names:
            names = ", ".join(repeated[:20]) + (", …" if len(repeated) > 20 else "")
            notes.append(
                _("Point names that are repeated ({count}): {names}.").format(count=len(repeated), names=names)
            )
        if self.raw_sightings:
            note = _("Sightings with raw angles but no coordinates, so left out: {count}.")
            notes.append(note.format(count=self.raw_sightings))
        if flat := sum(point.height_m is None for point in self.points):
            notes.append(_("Points without a height: {count}.").format(count=flat))
        return notes


def name_key(name: str) -> str:
    """Instruments pad names with zeros, and many can only write Latin capitals."""
    return match_key(name).lstrip("0") or "0"


def bad_line(row: int, cause: str = "") -> Refused:
    return Refused(cause or _("The record is damaged or cut short."), row=row)


def coordinate(text: str, row: int) -> Decimal | None:
    if not (text := text.strip()):
        return None
    if not _COORDINATE.fullmatch(text):
        raise bad_line(row, _("“{text}” is not a number.").format(text=text[:60]))
    return Decimal(text)
