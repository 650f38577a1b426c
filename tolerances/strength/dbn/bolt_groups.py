"""What bearing and friction joints share: the bolts' places, the share of the worst bolt, and the plate's holes."""

import math
from itertools import combinations
from typing import Any

from tolerances.strength.calculation import Calculation, practice, standard
from tolerances.strength.dbn import steel
from tolerances.strength.dbn.lookup import rows
from tolerances.strength.inputs import Input
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

Place = tuple[float, float]
_XY = (Input("x_mm", "x", "mm", sign="any"), Input("y_mm", "y", "mm", sign="any"))
_MOST_MISSING = 8
_SHARE = "sqrt((N / n + T * y / J)**2 + (Q / n + T * x / J)**2)"

FORCES = (
    steel.force("n_kn", N_("Force along x"), "N", required=True),
    steel.force("q_kn", N_("Force along y"), "Q"),
    steel.force("m_knm", N_("Moment in the plane of the joint"), "M"),
    steel.force("tension_per_bolt_kn", N_("Tension in one bolt, prying included"), "N_t"),
)
MISSING = Input("missing_xy_mm", N_("Places of missing bolts"), kind="rows", columns=_XY, required=False, role="defect")


def places_input(required: Any) -> Input:
    help_text = N_("x runs along the force.")
    return Input("bolts_xy_mm", N_("Places of the bolts"), kind="rows", columns=_XY, required=required, help=help_text)


def places(entries: list[dict[str, float]]) -> list[Place]:
    return [(entry["x_mm"], entry["y_mm"]) for entry in entries]


def bolts_in_place(calc: Calculation) -> tuple[list[Place], list[Place]]:
    """As drawn and as built."""
    built = places(calc["bolts_xy_mm"])
    drawn, missing = places(calc.drawn.get("bolts_xy_mm", [])) or built, places(calc.get("missing_xy_mm", []))
    if not drawn or len(set(built)) < len(built):
        raise OutsideRules(N_("Give each bolt a place of its own."))
    if not set(missing) <= set(built):
        raise OutsideRules(N_("A missing bolt is not at the place of any drawn bolt."))
    return drawn, [place for place in built if place not in missing]


def bolt_area(calc: Calculation, net: bool) -> str:
    name, symbol, title = (
        ("abn_mm2", "A_bn", N_("Stress area of a bolt")) if net else ("ab_mm2", "A_b", N_("Shank area"))
    )
    if name in calc and "diameter_mm" in calc.changed and name not in calc.changed:
        del calc.values[name]  # It was the drawn bolt's.
    if name not in calc:
        found = rows("bolt_areas", d_mm=calc["diameter_mm"])
        if not found:
            raise OutsideRules(N_("The standard lists no bolt of {diameter} mm."), diameter=calc["diameter_mm"])
        calc.take(symbol, found[0]["Abn_mm2" if net else "Ab_mm2"], "mm²", title, standard("annex Zh"), at=["d_b"])
    return symbol


def _geometry(drawn: list[Place], bolts: list[Place]) -> tuple[dict[str, float], list[Place]]:
    x, y = (sum(axis) / len(bolts) for axis in zip(*bolts, strict=True))
    drawn_x, drawn_y = (sum(axis) / len(drawn) for axis in zip(*drawn, strict=True))
    arms = [(bolt[0] - x, bolt[1] - y) for bolt in bolts]
    polar = sum(dx * dx + dy * dy for dx, dy in arms)
    return {"n": len(bolts), "J": polar, "e_x": round(drawn_x - x, 9), "e_y": round(drawn_y - y, 9)}, arms


def _worst(symbols: dict[str, float], drawn: list[Place], bolts: list[Place]) -> tuple[float, float, float, float]:
    """The force in the worst bolt, with the moment and the two arms that give it, signed so that all parts add.

    The forces keep to their drawn lines. Their signs, and the moment's, are not trusted: the worse is taken.
    """
    group, arms = _geometry(drawn, bolts)
    cases = []
    for side in (1, -1):
        for turning in (1, -1):
            moment = turning * symbols["M"] + side * symbols["Q"] * group["e_x"] - symbols["N"] * group["e_y"]
            if moment and not group["J"]:
                return math.inf, abs(moment), 0, 0
            twist, sense = abs(moment) / (group["J"] or 1), math.copysign(1, moment)
            for dx, dy in arms:
                x, y = side * sense * dx, -sense * dy
                force = math.hypot(symbols["N"] / group["n"] + twist * y, symbols["Q"] / group["n"] + twist * x)
                cases.append((force, abs(moment), x, y))
    return max(cases)


def worst_bolt(calc: Calculation, drawn: list[Place], bolts: list[Place]) -> bool:
    """Leaves `N_b`, the shear force in the worst bolt. False if the bolts cannot carry the load at all."""
    if calc.symbols["N_t"] and len(bolts) < len(drawn):
        raise OutsideRules(N_("A missing bolt in a joint under tension changes the prying, which is not covered."))
    force, moment, x, y = _worst(calc.symbols, drawn, bolts) if bolts else (math.inf, 0, 0, 0)
    if force == math.inf:
        calc.fail(N_("The bolts that are left cannot hold the joint."))
        return False
    source, group = standard("1.12.2"), _geometry(drawn, bolts)[0]
    calc.take("n", len(bolts), "", N_("Bolts in place"), source)
    if moment:
        calc.symbols.update(e_x=group["e_x"], e_y=group["e_y"])
        title = N_("Moment about the centroid of the bolts in place")
        calc.take("T", moment, "N·mm", title, practice("1.14.3.2"), at=["M", "N", "e_y", "Q", "e_x"])
        calc.take("J", group["J"], "mm²", N_("Sum of the squared distances from the centroid"), source)
        calc.take("x", x, "mm", N_("Worst point, from the centroid"), source)
        calc.take("y", y, "mm", N_("Worst point, from the centroid"), source)
    formula = _SHARE if moment else "sqrt(N**2 + Q**2) / n" if calc.symbols["Q"] else "N / n"
    calc.let("N_b", formula, "N", N_("Force in the worst bolt"), source)
    return True


def distrust_symmetry(calc: Calculation, drawn: list[Place], bolts: list[Place], utilisation: float) -> None:
    """A second missing bolt can restore the symmetry that the first one broke; that must not earn a pass."""
    missing = [place for place in drawn if place not in bolts]
    if len(missing) < 2 or calc.verdict != "pass" or not utilisation:
        return
    if len(missing) > _MOST_MISSING:
        calc.doubt(N_("More than {most} bolts are missing."), most=_MOST_MISSING)
        return
    own = _worst(calc.symbols, drawn, bolts)[0]
    refits = (back for count in range(1, len(missing)) for back in combinations(missing, count))
    if any(_worst(calc.symbols, drawn, [*bolts, *back])[0] / own * utilisation > 1 for back in refits):
        calc.doubt(N_("The joint would fail with only some of these bolts missing, so no pass is given."))


def holes_in_section(holes: list[Place], diameter: float) -> int:
    """In the worst cross-section. A staggered hole counts too, unless it is u + 1.5d along the force from it."""

    def count(section_x: float) -> int:
        lines = {y for x, y in holes if x == section_x}
        near = {y for x, y in holes if abs(x - section_x) < min(abs(y - line) for line in lines) + 1.5 * diameter}
        return len(lines | near)

    return max(map(count, {x for x, _y in holes}))


def net_area(calc: Calculation, across: int) -> bool:
    """Leaves `A_n`. False, and a failure, if the holes take the whole width."""
    calc.take("n_h", across, "", N_("Holes in one cross-section"), standard("table 1.12.3, note 3"))
    if calc.let("A_n", "(b - n_h * d) * t", "mm²", N_("Net area"), standard("1.1.3.9")) <= 0:
        calc.fail(N_("The holes leave no section."))
        return False
    if calc.symbols["M"] or calc.symbols["Q"]:
        calc.warn(N_("The plate's net section is checked for the force along x alone."))
    return True


def check_spacing(calc: Calculation, holes: list[Place], friction: bool) -> None:
    """Table 1.12.3. The greatest distances go by the thinnest outer part where it is given."""
    hole, high = calc["hole_mm"], calc.get("ryn_mpa", 0) > 390
    outer = calc.get("outer_mm", math.inf)
    nearest = [min(math.dist(one, other) for other in holes if other != one) for one in holes if len(holes) > 1]
    distances: list[tuple[str, float, float, float]] = [
        (N_("pitch"), gap, 3 if high else 2, min(8 * hole, 12 * outer)) for gap in nearest
    ]
    if "pitch_mm" in calc:
        distances.append((N_("pitch"), calc["pitch_mm"], 3 if high else 2, min(8 * hole, 12 * outer)))
    farthest = min(4 * hole, 8 * outer)
    if "end_mm" in calc:
        distances.append((N_("end distance"), calc["end_mm"], 1.3 if friction else 2.5 if high else 1.5, farthest))
    if "width_mm" in calc and holes:
        edge = (calc["width_mm"] - max(y for _x, y in holes) + min(y for _x, y in holes)) / 2
        distances.append((N_("edge distance"), edge, 1.3 if friction else 1.5, farthest))
    for name, distance, least, most in distances:
        if not least * hole - 1e-9 <= distance <= most + 1e-9:
            calc.warn(
                N_("The {name} of {distance} mm is outside table 1.12.3: {least} to {most} mm."),
                name=[name],
                distance=distance,
                least=least * hole,
                most=most,
            )


PLATE = (
    Input("width_mm", N_("Width of the plate"), "mm", "b", required=False),
    Input("outer_mm", N_("Thickness of the thinnest outer part"), "mm", required=False),
    Input("abn_mm2", N_("Stress area of a bolt"), "mm²", "A_bn", required=False, role="override"),
)
NET_SECTION_LEFT_OUT = N_("The plate's net section was not checked: it needs the plate's sizes, holes and steel.")
