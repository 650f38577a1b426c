"""Where a weld stands after its examinations and repairs. They are taken by their own times, never as they arrived."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from tolerances.engine.welds.defects import Defect, Stretch, merged, without
from tolerances.engine.welds.findings import Finding, WeldJudgement
from tolerances.engine.welds.measures import MEASURES

VOLUMETRIC = frozenset({"ultrasonic", "radiographic"})
SURFACE = frozenset({"visual", "magnetic", "penetrant"})
# For each method, those that can see what it sees.
STANDS_IN = {
    "visual": SURFACE | {"unstated"},
    "magnetic": SURFACE - {"visual"},
    "penetrant": SURFACE - {"visual"},
    "ultrasonic": VOLUMETRIC,
    "radiographic": VOLUMETRIC,
    "leak": frozenset({"leak"}),
    "unstated": VOLUMETRIC | {"unstated"},
}
# Where a weld of unknown length ends: past any position that can be typed.
FAR_END = Decimal(10) ** 16


@dataclass(frozen=True, eq=False)
class Examined:
    key: int
    at: datetime
    method: str
    stretch: Stretch
    defects: Sequence[Defect]
    judgement: WeldJudgement
    # False if the instrument or the operator had lapsed: what it found stands, but it clears nothing.
    trusted: bool = True


@dataclass(frozen=True, eq=False)
class Repaired:
    key: int
    at: datetime
    stretches: Sequence[Stretch]


class Owed(NamedTuple):
    """An examination that must still be made. `why` is repair, widen, whole or visual."""

    why: str
    method: str
    stretches: tuple[Stretch, ...]


@dataclass
class History:
    whole: Stretch
    margin_mm: Decimal
    judge: Callable[[Sequence[Defect]], WeldJudgement]
    # The defects that are still in the weld, with the examination that found each.
    standing: dict[Defect, Examined] = field(default_factory=dict)
    # Examinations that rejected the weld, with the finding that did.
    rejections: list[tuple[Examined, Finding]] = field(default_factory=list)
    _findings: list[tuple[Finding, set[Defect]]] = field(default_factory=list)
    _covered: dict[str, list[Stretch]] = field(default_factory=lambda: defaultdict(list))
    _repaired: dict[str, list[Stretch]] = field(default_factory=lambda: defaultdict(list))
    _ever_covered: dict[str, list[Stretch]] = field(default_factory=lambda: defaultdict(list))
    _rejected_spots: dict[frozenset[str], Examined] = field(default_factory=dict)
    _cut_out: list[Stretch] = field(default_factory=list)
    _whole_weld: set[str] = field(default_factory=set)

    def follow(self, events: Iterable[Examined | Repaired]) -> "History":
        for event in sorted(events, key=_in_time):
            if isinstance(event, Examined):
                self._examine(event)
            else:
                self._repair(event)
        return self

    def _examine(self, examined: Examined) -> None:
        rejected = {defect for _finding, culprits in self._findings for defect in culprits}
        still_open = []
        for defect in _seen_again(self.standing, examined.defects):
            if defect in rejected:
                continue
            if self.standing[defect].judgement.verdict == "pass" or _settles(examined, defect):
                del self.standing[defect]
            else:
                still_open.append(defect)
        failing = _failing(examined.judgement, examined.defects)
        # A harmless glimpse of an open defect is not a second defect, which would crowd the first.
        glimpses = set(_seen_again(examined.defects, still_open) if examined.judgement.verdict == "pass" else ())
        found = [defect for defect in examined.defects if defect not in glimpses]
        self.standing |= dict.fromkeys(found, examined)
        if not failing and found and len(self.standing) > len(found):
            # Defects of two examinations may crowd one window.
            together, own = list(self.standing), set(found)
            failing = [each for each in _failing(self.judge(together), together) if each[1] & own]
        if failing:
            self._findings += failing
            self.rejections.append((examined, failing[0][0]))
            self._escalate(examined, {defect for _finding, culprits in failing for defect in culprits})
        if examined.trusted:
            for covered in (self._covered, self._ever_covered):
                covered[examined.method].append(examined.stretch)
            for method, stretches in self._repaired.items():
                if not method or examined.method in STANDS_IN[method]:
                    self._repaired[method] = without(stretches, [examined.stretch])

    def _escalate(self, examined: Examined, culprits: set[Defect]) -> None:
        """2.8.27: a rejected spot check is widened; a rejection beyond it calls for the whole weld."""
        if examined.method == "visual":
            return
        first = self._rejected_spots.setdefault(STANDS_IN[examined.method], examined)
        places = (defect.stretch or examined.stretch for defect in culprits if self.standing[defect] is examined)
        known_ground = merged([first.stretch, *self._cut_out])
        if first is not examined and not all(_inside(place, known_ground) for place in places):
            self._whole_weld.add(first.method)

    def _repair(self, repaired: Repaired) -> None:
        stretches = merged(repaired.stretches)
        rejected = {defect for _finding, culprits in self._findings for defect in culprits}
        methods = {""}
        for defect, examined in list(self.standing.items()):
            place = defect.stretch or examined.stretch
            needed = place.widened(self.margin_mm, self.whole.end) if defect in rejected else place
            if _inside(needed, stretches):
                del self.standing[defect]
                methods |= {examined.method} if defect in rejected else set()
        # A repair that is done over is examined as the first one had to be.
        methods |= {method for method, owed in self._repaired.items() if without(owed, stretches) != merged(owed)}
        for method in methods:
            self._repaired[method] += stretches
        for method, covered in self._covered.items():
            self._covered[method] = without(covered, stretches)
        self._cut_out.extend(stretches)

    def covered_by(self, methods: Iterable[str]) -> list[Stretch]:
        """The metal that is in the weld now and has been examined."""
        return merged(stretch for method in methods for stretch in self._covered.get(method, ()))

    def verdict(self) -> WeldJudgement:
        """On the standing defects, in their order. A recorded rejection stands until its defects are cut out."""
        defects, sources = list(self.standing), set(self.standing.values())
        if len(sources) == 1 and len((only := sources.pop()).defects) == len(defects):
            return only.judgement
        judgement = self.judge(defects)
        index = {defect: place for place, defect in enumerate(defects)}
        kept = [
            Finding(finding.judgement, finding.measure, finding.stretch, tuple(sorted(index[each] for each in left)))
            for finding, culprits in self._findings
            if (left := culprits & index.keys()) and (left == culprits or not MEASURES[finding.measure].joint)
        ]
        if not kept or judgement.verdict == "fail":
            return judgement
        places = (defects[place].stretch for finding in kept for place in finding.culprits)
        remove = merged(place.widened(self.margin_mm, self.whole.end) for place in places if place)
        return WeldJudgement(
            "fail", tuple(kept), all(each.judgement.provisional for each in kept), remove=tuple(remove)
        )

    def owed(self) -> list[Owed]:
        named = [stretch for method, stretches in self._repaired.items() if method for stretch in stretches]
        owed = [
            Owed("repair", method, tuple(merged(stretches) if method else without(stretches, named)))
            for method, stretches in sorted(self._repaired.items())
        ]
        for methods, first in self._rejected_spots.items():
            untested = without(
                [self.whole], (each for method in methods for each in self._ever_covered.get(method, ()))
            )
            if first.method in self._whole_weld:
                owed.append(Owed("whole", first.method, tuple(untested)))
            else:
                owed.append(Owed("widen", first.method, _beside(first.stretch, untested)))
        owed.append(Owed("visual", "visual", tuple(without([self.whole], self.covered_by(("visual", "unstated"))))))
        return [each for each in owed if each.stretches]


def _in_time(event: Examined | Repaired) -> tuple[object, ...]:
    """At one and the same time, as in a table that gives only dates, a rejection comes before its repair."""
    if isinstance(event, Repaired):
        return event.at, 1, sorted(event.stretches)
    return event.at, 0 if event.judgement.verdict == "fail" else 2, event.stretch, event.method, event.key


def _failing(judgement: WeldJudgement, defects: Sequence[Defect]) -> list[tuple[Finding, set[Defect]]]:
    findings = judgement.deciding if judgement.verdict == "fail" else []
    return [(finding, {defects[index] for index in finding.culprits}) for finding in findings]


def _inside(stretch: Stretch, in_order: Sequence[Stretch]) -> bool:
    index = bisect_left(in_order, stretch.end, key=lambda other: other.end)
    return index < len(in_order) and in_order[index].start <= stretch.start


def _settles(examined: Examined, defect: Defect) -> bool:
    """Whether a new description may replace one that left the weld open: only a trusted look at all of the defect."""
    return examined.trusted and _inside(defect.stretch or examined.stretch, [examined.stretch])


def _seen_again(earlier: Iterable[Defect], later: Sequence[Defect]) -> list[Defect]:
    """Earlier defects that a later one of the same kind overlaps: the same defect, described anew."""
    places = defaultdict(list)
    for defect in later:
        if stretch := defect.stretch:
            places[defect.kind].append(stretch)
    by_kind = {kind: merged(stretches) for kind, stretches in places.items()}
    again = []
    for defect in earlier:
        if (stretch := defect.stretch) and (others := by_kind.get(defect.kind)):
            index = bisect_left(others, stretch.start, key=lambda other: other.end)
            if index < len(others) and others[index].start <= stretch.end:
                again.append(defect)
    return again


def _beside(spot: Stretch, untested: Sequence[Stretch]) -> tuple[Stretch, ...]:
    """The standard sets no length for the widening, so any will do; the spot's own length is offered."""
    before = [
        Stretch(max(gap.start, spot.start - spot.length), spot.start)
        for gap in untested
        if gap.start < spot.start <= gap.end
    ]
    after = [
        Stretch(spot.end, min(gap.end, spot.end + spot.length)) for gap in untested if gap.start <= spot.end < gap.end
    ]
    return (*before, *after)
