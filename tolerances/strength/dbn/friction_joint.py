"""A friction joint with pretensioned bolts (1.12.3)."""

import math

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.dbn import bolt_groups, joint_defects, steel
from tolerances.strength.dbn.lookup import rows, table
from tolerances.strength.inputs import Input, Values, unless
from tolerances.strength.messages import Missing, OutsideRules
from tolerances.words import gettext_noop as N_

# The first four in the order of table 1.12.5.
SURFACES = {
    "shot-blasted": N_("shot-blasted"),
    "flame-cleaned": N_("flame-cleaned"),
    "wire-brushed": N_("wire-brushed"),
    "untreated": N_("untreated or doubtful"),
    "coated": N_("painted or oily"),
}
_FRICTION = dict(zip(SURFACES, table("friction"), strict=False))


def _pretension(calc: Calculation) -> bool:
    """Leaves `P`. True if it is below the specified pretension."""
    if "rbh_mpa" not in calc:
        title = N_("Design tension resistance of a pretensioned bolt")
        if calc["bolt_class"] == "40Kh-select":
            found = rows("bolt_high_strength", d_mm=calc["diameter_mm"])
            if not found:
                raise OutsideRules(N_("The standard lists no bolt of {diameter} mm."), diameter=calc["diameter_mm"])
        else:
            found = rows("bolt_classes", **{"class": float(calc["bolt_class"])})
        calc.take("R_bun", found[0]["Rbun_MPa"], "MPa", N_("Tensile strength of the bolts"), standard("annex Zh"))
        calc.let("R_bh", "0.7 * R_bun", "MPa", title, standard("formula 1.3.3"))
    bolt_groups.bolt_area(calc, net=True)
    specified = calc.let("P", "R_bh * A_bn", "N", N_("Specified pretension"), standard("1.12.3"))
    if "torque_nm" in calc:
        title = N_("Pretension at the lowest torque, given to every bolt")
        calc.let("P", "min(P, M_t * 1e3 / (K * d_b))", "N", title, practice("3.7.3.1"))
    if calc.symbols["P"] < specified:
        calc.warn(N_("The bolts must be retightened (3.7.3.19); this check shows only the risk until then."))
    return calc.symbols["P"] < specified


def _friction(calc: Calculation, slack: bool) -> None:
    if calc.get("surface") == "coated":
        raise OutsideRules(N_("Painted or oily faces have no friction coefficient in the standard."))
    clearance = calc.get("hole_mm", calc["diameter_mm"]) - calc["diameter_mm"]
    if not 0 <= clearance <= 6:
        raise OutsideRules(N_("A clearance of {clearance} mm is outside table 1.12.5."), clearance=clearance)
    source, title = reconstructed("table 1.12.5"), N_("Reliability factor")
    column = f"gamma_h_{'small' if clearance <= (4 if calc['loading'] == 'static' else 1) else 'large'}_clearance"
    changed = calc.changed & {"surface", "hole_mm", "diameter_mm"}
    row = _FRICTION.get(calc.get("surface")) or next(iter(rows("friction", mu=calc.get("mu"))), None)
    if row and ("mu" not in calc or "surface" in changed):
        calc.take("mu", min(row["mu"], calc.get("mu", 1)), "", N_("Friction coefficient"), source)
    if "gamma_h" in calc:
        # A factor given as a number belongs to the drawn hole and faces.
        if changed and "gamma_h" not in calc.changed:
            if row is None:
                raise Missing("surface")
            calc.take("gamma_h", max(calc["gamma_h"], row[column]), "", title, source)
        return
    if row is None:
        raise Missing("surface")
    calc.need("hole_mm")
    calc.take("gamma_h", row[column], "", title, source)
    if calc["tightening"] == "turn-of-nut" and not slack:
        calc.let("gamma_h", "0.9 * gamma_h", "", N_("Reliability factor for turn-of-nut tightening"), source)


def _net_section(calc: Calculation, holes: list[bolt_groups.Place], weakened: bool) -> None:
    across = bolt_groups.holes_in_section(holes, calc["hole_mm"]) if holes and "hole_mm" in calc else None
    across = across or calc.get("bolts_across")
    if "thickness_mm" in calc:
        steel.look_up_steel(calc, "plate", [steel.unthinned(calc, "thickness_mm")], "ry_mpa", "ryn_mpa", "ru_mpa")
    if not across or not all(name in calc for name in ("width_mm", "thickness_mm", "hole_mm", "ry_mpa")):
        calc.warn(bolt_groups.NET_SECTION_LEFT_OUT)
        return
    if not bolt_groups.net_area(calc, across):
        return
    source, force, area = standard("1.12.3"), "N", "A_n"
    if not weakened:
        force = "N * (1 - 0.5 * min(n_h / n, 1))"
        if calc["loading"] == "static":
            area = "A_ef"
            gross = calc.symbols["A_n"] >= 0.85 * calc["width_mm"] * calc["thickness_mm"]
            calc.let(area, "b * t" if gross else "min(1.18 * A_n, b * t)", "mm²", N_("Effective area"), source)
    formula = f"{force} / ({area} * {steel.strength_resistance(calc)} * gamma_c)"
    calc.utilisation("net-section", formula, N_("Strength of the net section"), source)


def _share(calc: Calculation) -> tuple[list[bolt_groups.Place], list[bolt_groups.Place], bool]:
    """Leaves `n` and `N_b`. Returns the drawn and the present bolts, if placed, and whether they can carry load."""
    if "bolts_xy_mm" in calc:
        drawn, bolts = bolt_groups.bolts_in_place(calc)
        if calc.get("bolts", len(bolts)) not in (len(bolts), calc.drawn.get("bolts") and len(drawn)):
            raise OutsideRules(N_("The number of bolts does not match their places."))
        return drawn, bolts, bolt_groups.worst_bolt(calc, drawn, bolts)
    if calc.symbols["M"] or calc.get("missing_xy_mm"):
        raise Missing("bolts_xy_mm")
    if calc["bolts"] < calc.drawn.get("bolts", 0):
        if calc.symbols["N_t"]:
            raise OutsideRules(N_("A missing bolt in a joint under tension changes the prying, which is not covered."))
        calc.warn(N_("Without the places of the bolts, the eccentricity that a missing one causes is left out."))
    if not calc["bolts"]:
        calc.fail(N_("The bolts that are left cannot hold the joint."))
        return [], [], False
    formula = "sqrt(N**2 + Q**2) / n" if calc.symbols["Q"] else "N / n"
    calc.let("N_b", formula, "N", N_("Force in the worst bolt"), standard("formula 1.12.18"))
    return [], [], True


def friction_joint(calc: Calculation) -> None:
    steel.apply_factors(calc)
    steel.design_forces(calc, bolt_groups.FORCES)
    slack = _pretension(calc)
    _friction(calc, slack)
    drawn, bolts, holds = _share(calc)
    if not holds:
        return
    if calc.symbols["P"] <= calc.symbols["N_t"]:
        calc.fail(N_("No pretension is left to press the faces together."))
        return
    source, count = reconstructed("formula 1.12.17"), calc.symbols["n"]
    calc.let("Q_bh", "P * mu / gamma_h", "N", N_("Friction of one bolt on one plane"), source)
    calc.take(
        "gamma_b", 0.8 if count < 5 else 0.9 if count < 10 else 1, "", N_("Joint factor"), standard("1.12.3"), ["n"]
    )
    if calc.symbols["N_t"]:
        calc.let("gamma_b", "gamma_b * (1 - N_t / P)", "", N_("Joint factor under tension"), standard("1.12.3"))
    slip = calc.utilisation(
        "slip", "N_b / (n_f * Q_bh * gamma_b * gamma_c)", N_("Slip"), reconstructed("formula 1.12.18")
    )
    if "hole_mm" in calc:
        bolt_groups.check_spacing(calc, drawn, friction=True)
    _net_section(calc, drawn, slack or count < (len(drawn) or calc.drawn.get("bolts", math.inf)))
    bolt_groups.distrust_symmetry(calc, drawn, bolts, slip)


def _has_torque(values: Values) -> bool:
    return "torque_nm" in values


FRICTION_JOINT = Check(
    "dbn.friction-joint",
    N_("Friction joint"),
    steel.STANDARD,
    (
        Input(
            "bolts", N_("Number of bolts"), "", "n", kind="count", sign="not-negative", required=unless("bolts_xy_mm")
        ),
        bolt_groups.places_input(required=False),
        Input(
            "bolt_class",
            N_("Bolt class"),
            choices={name: name for name in ("40Kh-select", "10.9")},
            required=unless("rbh_mpa"),
        ),
        Input("diameter_mm", N_("Bolt diameter"), "mm", "d_b"),
        Input("hole_mm", N_("Hole diameter; a slot's length"), "mm", "d", required=unless("gamma_h")),
        Input("planes", N_("Friction planes"), "", "n_f", kind="count"),
        Input("surface", N_("Friction faces"), choices=SURFACES, required=unless("mu")),
        Input(
            "tightening",
            N_("Tightening"),
            choices={"torque": N_("by torque"), "turn-of-nut": N_("by turn of the nut")},
            default="torque",
        ),
        Input("k", N_("Torque coefficient"), "", "K", most=1, required=_has_torque),
        Input("thickness_mm", N_("Thickness of the plate"), "mm", "t", required=False),
        Input("bolts_across", N_("Bolts in one cross-section"), kind="count", required=False),
        Input("end_mm", N_("End distance along the force"), "mm", required=False),
        *bolt_groups.PLATE,
        *steel.steel_inputs(None),
        Input(
            "rbh_mpa",
            N_("Design tension resistance of a pretensioned bolt"),
            "MPa",
            "R_bh",
            required=False,
            role="override",
            stands_for="bolt_class",
        ),
        Input("mu", N_("Friction coefficient"), "", "mu", required=False, most=1, role="override"),
        Input("gamma_h", N_("Reliability factor"), "", "gamma_h", required=False, role="override"),
        *steel.FACTORS,
        Input("torque_nm", N_("Lowest torque"), "N·m", "M_t", sign="not-negative", required=False, role="defect"),
        bolt_groups.MISSING,
        *bolt_groups.FORCES,
    ),
    friction_joint,
    (*joint_defects.BOLTED, joint_defects.LOW_PRETENSION),
)
