"""Gives each surveyed point its target: by name at once, by nearness only once a person has confirmed it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from statistics import fmean

from inspections.surveying.fit import Spot
from inspections.surveying.targets import NAMED_REACH_M, Target, Targets
from tolerances.errors import Problem, Refused
from tolerances.words import gettext as _

# Two shots of one rail this close together are of the same place.
_SAME_STATION_M = 0.1


@dataclass(frozen=True, slots=True)
class Shot:
    name: str
    row: int
    spot: Spot


@dataclass
class Matches:
    matched: list[tuple[Target, Shot]] = field(default_factory=list)
    # Every point that lies near some targets without naming one, confirmed or not.
    proposed: list[tuple[Shot, list[Target]]] = field(default_factory=list)
    confirmed: dict[int, str] = field(default_factory=dict)  # by row, the target's key
    unmatched: list[Shot] = field(default_factory=list)


def mean_shot(shots: list[Shot], agree_mm: float) -> Shot:
    """Repeated shots of one place. Where they disagree, picking the better one could hide a fault."""
    heights = [shot.spot.z for shot in shots if shot.spot.z is not None]
    xs, ys = [shot.spot.x for shot in shots], [shot.spot.y for shot in shots]
    spread_mm = round(1000 * max(max(values) - min(values) for values in (xs, ys, heights) if values), 1)
    if spread_mm > agree_mm:
        cause = _("The shots of {name} in rows {rows} differ by {spread:g} mm. Leave out the wrong one.")
        rows = ", ".join(str(shot.row) for shot in shots[:20])
        raise Refused(cause.format(name=shots[0].name, rows=rows, spread=spread_mm), row=shots[0].row)
    return Shot(shots[0].name, shots[0].row, Spot(fmean(xs), fmean(ys), fmean(heights) if heights else None))


def _by_name(shot: Shot, named: list[Target]) -> Target | None:
    """None where a bare mark leaves it to nearness which of its pieces is meant."""
    plan_m, height_m = named[0].away_m(shot.spot)
    if max(plan_m, height_m) > NAMED_REACH_M:
        cause = _("Point {name} lies {distance:.2f} m from its place on {piece}. Check its name, or leave it out.")
        text = cause.format(name=shot.name, distance=math.hypot(plan_m, height_m), piece=named[0].member)
        raise Refused(text, row=shot.row)
    return named[0] if len({target.member.pk for target in named}) == 1 else None


def _places(target: Target, shots: list[Shot]) -> Iterable[list[Shot]]:
    if target.role != "head":
        return [shots]
    places: list[list[Shot]] = []
    for shot in sorted(shots, key=lambda shot: abs(shot.spot.plan - target.member.start.plan)):
        if not places or abs(target.design(shot.spot).plan - target.design(places[-1][0].spot).plan) > _SAME_STATION_M:
            places.append([])
        places[-1].append(shot)
    return places


def match(
    shots: Iterable[Shot], targets: Targets, confirmed: Mapping[str, str], *, accept_nearest: bool, agree_mm: float
) -> Matches:
    """`confirmed` takes a row to a target's key, or to "" to leave it. `accept_nearest` takes each sole candidate."""
    matches, problems, by_target = Matches(), list[Problem](), defaultdict(list)
    for shot in shots:
        try:
            named = targets.named(shot.name, shot.spot)
            target = _by_name(shot, named) if named else None
        except Refused as refusal:
            problems += refusal.problems
            continue
        if not target:
            near = [each for each in named if max(each.away_m(shot.spot)) <= NAMED_REACH_M] or targets.near(shot.spot)
            if not near:
                matches.unmatched.append(shot)
                continue
            matches.proposed.append((shot, near))
            choice = confirmed.get(str(shot.row), near[0].key if accept_nearest and len(near) == 1 else "")
            if target := next((each for each in near if each.key == choice), None):
                matches.confirmed[shot.row] = target.key
        if target:
            by_target[target].append(shot)
    for target, its_shots in by_target.items():
        for place in _places(target, its_shots):
            try:
                matches.matched.append((target, mean_shot(place, agree_mm)))
            except Refused as refusal:
                problems += refusal.problems
    if problems:
        raise Refused(problems)
    return matches
