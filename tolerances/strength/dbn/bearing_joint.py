"""Bolts in shear, bearing and tension, with the net section of the plate (1.12.2)."""

import math
from typing import Any

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.dbn import bolt_groups, joint_defects, steel
from tolerances.strength.dbn.bolt_groups import Place
from tolerances.strength.dbn.lookup import rows, table
from tolerances.strength.inputs import Input, unless
from tolerances.strength.messages import Missing, OutsideRules
from tolerances.words import gettext_noop as N_

_CLASSES = {str(row["class"]): row for row in table("bolt_classes")}
_FITTED_CLEARANCE_MM = 0.3


def _accuracy(calc: Calculation) -> str:
    clearance = calc["hole_mm"] - calc["diameter_mm"]
    if clearance < 0:
        raise OutsideRules(N_("The bolt is larger than its hole."))
    # Table 2.9.1 gives an M24 bolt a hole of 28 mm.
    if clearance > (4 if calc["diameter_mm"] == 24 else 3) + 1e-9:
        raise OutsideRules(
            N_("A clearance of {clearance} mm is more than a bearing bolt may have."), clearance=clearance
        )
    reamed = calc["hole_mm"] > calc.drawn.get("hole_mm", math.inf) or clearance > _FITTED_CLEARANCE_MM + 1e-9
    return "B" if calc["accuracy"] == "A" and reamed else calc["accuracy"]


def _bolt_resistance(calc: Calculation, name: str, symbol: str, title: str) -> None:
    if name in calc:
        return
    bolt_class = calc["bolt_class"]
    found = (
        rows("bolt_high_strength", d_mm=calc["diameter_mm"]) if bolt_class == "40Kh-select" else [_CLASSES[bolt_class]]
    )
    resistance = found[0][f"{symbol.replace('_', '')}_MPa"] if found else None
    if resistance is None or (bolt_class == "12.9" and symbol == "R_bt"):
        raise OutsideRules(N_("{title}: the standard gives none for this class and diameter."), title=[title])
    if (found[0]["Rbun_MPa"] or math.inf) <= calc.get("run_mpa", 0):
        raise OutsideRules(N_("The bolts are no stronger than the plate, so the bearing resistance does not apply."))
    calc.take(symbol, resistance, "MPa", title, standard("1.14.2.4" if bolt_class == "unknown" else "annex Zh"))


def _bearing_resistance(calc: Calculation, accuracy: str) -> None:
    title = N_("Design bearing resistance")
    if "rbp_mpa" in calc:
        if calc.drawn.get("accuracy") == "A" and accuracy != "A" and "rbp_mpa" not in calc.changed:
            calc.let("R_bp", "R_bp * 1.35 / 1.60", "MPa", N_("Bearing resistance once the fit is lost"), practice())
        return
    if calc["ryn_mpa"] > steel.HIGH_YIELD_MPA:
        raise OutsideRules(N_("The bearing resistance is given only for a yield strength up to 440 MPa."))
    found = rows("bolt_bearing", Run_MPa=calc["run_mpa"])
    grade = calc.get("steel", "C")
    if found and grade.startswith("C") and grade != "C355":
        column = "Rbp_class_A_MPa" if accuracy == "A" else "Rbp_class_B_C_high_strength_MPa"
        calc.take("R_bp", found[0][column], "MPa", title, standard("annex Zh"), at=["R_un"])
    else:
        calc.let("R_bp", "1.60 * R_u" if accuracy == "A" else "1.35 * R_u", "MPa", title, standard("1.3"))


def _pitch(calc: Calculation, holes: list[Place]) -> float | None:
    gaps = [abs(x - other_x) for x, y in holes for other_x, other_y in holes if y == other_y and x != other_x]
    return min([*gaps, calc["pitch_mm"]] if "pitch_mm" in calc else gaps, default=None)


def _distance_factor(calc: Calculation, joint: str, ratio: str) -> str:
    """The formula of table 1.12.4 for a/d or s/d."""
    value = calc.symbols[ratio[0]] / calc["hole_mm"] + 1e-12
    found = [
        row
        for row in rows("bolt_gamma_b", joint=joint, ratio=ratio)
        if row["Ryn_over_MPa"] < calc["ryn_mpa"] <= (row["Ryn_upto_MPa"] or math.inf) and value >= row["ratio_from"]
    ]
    if not found:
        raise OutsideRules(N_("{ratio} = {value} is below the range of table 1.12.4."), ratio=ratio, value=value)
    row = found[-1]
    if not row["slope"]:
        return "1"
    constant = f" {'-' if row['intercept'] < 0 else '+'} {abs(row['intercept'])}" if row["intercept"] else ""
    return f"{row['slope']} * {ratio[0]} / d{constant}"


def _joint_factors(calc: Calculation, drawn: list[Place], accuracy: str) -> None:
    """By the joint as drawn: the last bolt of a group does not become a single bolt with its higher factor."""
    several, source = len(drawn) > 1, reconstructed("table 1.12.4")
    if several and accuracy != "A" and calc["ryn_mpa"] > 390:
        raise OutsideRules(N_("Several bolts of accuracy B or C are allowed only up to a yield strength of 390 MPa."))
    loose = several and (accuracy != "A" or calc.get("bolt_class") == "40Kh-select")
    calc.take("gamma_bs", 0.9 if loose else 1, "", N_("Joint factor for shear"), source)
    formulas = [_distance_factor(calc, "multi" if several else "single", "a/d")]
    if several and (pitch := _pitch(calc, bolt_groups.places(calc["bolts_xy_mm"]))) is not None:
        calc.symbols["s"] = pitch
        formulas.append(_distance_factor(calc, "multi", "s/d"))
    calc.let("gamma_bp", f"gamma_bs * min({', '.join(formulas)}, 1)", "", N_("Joint factor for bearing"), source)


def _raise_force(calc: Calculation, drawn: list[Place]) -> None:
    calc.symbols["L"] = max(x for x, _y in drawn) - min(x for x, _y in drawn)
    # A wider hole round the same bolt must not make the joint count as shorter.
    same_bolt = calc["diameter_mm"] <= calc.drawn.get("diameter_mm", 0)
    calc.symbols["d_0"] = min(calc["hole_mm"], calc.drawn.get("hole_mm", math.inf)) if same_bolt else calc["hole_mm"]
    if calc.symbols["L"] > 16 * calc.symbols["d_0"]:
        formula = "N_b / max(0.75, 1 - 0.005 * (L / d_0 - 16))"
        calc.let("N_b", formula, "N", N_("Force raised for a long joint"), reconstructed("1.12.2"))
    if factor := {"packing": 1.1, "lug-angle": 1.5}.get(calc["cover"]):
        calc.let("N_b", f"{factor} * N_b", "N", N_("Force raised for an indirect joint"), practice("1.12.2"))


def _bolt_checks(calc: Calculation, accuracy: str) -> float:
    _bolt_resistance(calc, "rbs_mpa", "R_bs", N_("Design shear resistance of the bolts"))
    _bearing_resistance(calc, accuracy)
    area = bolt_groups.bolt_area(calc, net=bool(calc.get("threads_in_shear")))
    source = reconstructed("formula 1.12.12")
    calc.let("N_bs", f"R_bs * {area} * n_s * gamma_bs * gamma_c", "N", N_("Shear capacity of a bolt"), source)
    shear = calc.utilisation("bolt-shear", "N_b / N_bs", N_("Bolt shear"), source)
    source = reconstructed("formula 1.12.13")
    calc.let("N_bp", "R_bp * d_b * t * gamma_bp * gamma_c", "N", N_("Bearing capacity at a bolt"), source)
    bearing = calc.utilisation("bearing", "N_b / N_bp", N_("Bearing"), source)
    if calc.symbols["N_t"]:
        _bolt_resistance(calc, "rbt_mpa", "R_bt", N_("Design tension resistance of the bolts"))
        bolt_groups.bolt_area(calc, net=True)
        calc.let(
            "N_bt", "R_bt * A_bn * gamma_c", "N", N_("Tension capacity of a bolt"), reconstructed("formula 1.12.14")
        )
        formula = "sqrt((N_b / N_bs)**2 + (N_t / N_bt)**2)"
        calc.utilisation("shear-tension", formula, N_("Shear with tension"), standard("formula 1.12.16"))
    return max(shear, bearing)


def bearing_joint(calc: Calculation) -> None:
    steel.apply_factors(calc)
    thickness = steel.unthinned(calc, "thickness_mm")
    steel.look_up_steel(calc, "plate", [thickness], "ry_mpa", "ryn_mpa", "ru_mpa", "run_mpa")
    steel.flag_loss(calc, thickness, calc["thickness_mm"])
    if "rbp_mpa" not in calc and "run_mpa" not in calc:
        raise Missing("steel")
    steel.design_forces(calc, bolt_groups.FORCES)
    drawn, bolts = bolt_groups.bolts_in_place(calc)
    # An empty hole still weakens the plate.
    holes = bolt_groups.places(calc["bolts_xy_mm"])
    holes = drawn if set(holes) <= set(drawn) else holes
    bolt_groups.check_spacing(calc, holes, friction=False)
    accuracy = _accuracy(calc)
    _joint_factors(calc, drawn, accuracy)
    if not bolt_groups.worst_bolt(calc, drawn, bolts):
        return
    _raise_force(calc, drawn)
    utilisation = _bolt_checks(calc, accuracy)
    if "width_mm" not in calc or "ry_mpa" not in calc:
        calc.warn(bolt_groups.NET_SECTION_LEFT_OUT)
    elif bolt_groups.net_area(calc, bolt_groups.holes_in_section(holes, calc["hole_mm"])):
        formula = f"N / (A_n * {steel.strength_resistance(calc)} * gamma_c)"
        calc.utilisation("net-section", formula, N_("Strength of the net section"), standard("formula 1.4.1"))
    bolt_groups.distrust_symmetry(calc, drawn, bolts, utilisation)


def _override(name: str, title: str, symbol: str, unit: str = "MPa", **options: Any) -> Input:
    return Input(name, title, unit, symbol, required=False, most=2000, role="override", **options)


BEARING_JOINT = Check(
    "dbn.bearing-joint",
    N_("Bolted joint in shear and bearing"),
    steel.STANDARD,
    (
        bolt_groups.places_input(required=True),
        Input("bolt_class", N_("Bolt class"), choices={name: name for name in _CLASSES}, required=unless("rbs_mpa")),
        Input("accuracy", N_("Accuracy class"), choices={name: name for name in "ABC"}, default="B"),
        Input("diameter_mm", N_("Bolt diameter"), "mm", "d_b"),
        Input("hole_mm", N_("Hole diameter; a slot's length"), "mm", "d"),
        Input("end_mm", N_("End distance along the force"), "mm", "a"),
        Input("pitch_mm", N_("Pitch along the force"), "mm", required=False),
        Input("planes", N_("Shear planes"), "", "n_s", kind="count"),
        Input("thickness_mm", N_("Least total thickness that bears one way"), "mm", "t"),
        Input("threads_in_shear", N_("The thread reaches a shear plane"), kind="flag", required=False),
        Input(
            "cover",
            N_("Load path"),
            choices={
                "direct": N_("direct"),
                "packing": N_("through packing or a one-sided cover"),
                "lug-angle": N_("through a lug angle"),
            },
            default="direct",
        ),
        *bolt_groups.PLATE,
        *steel.steel_inputs("ryn_mpa"),
        _override("rbs_mpa", N_("Design shear resistance of the bolts"), "R_bs", stands_for="bolt_class"),
        _override("rbt_mpa", N_("Design tension resistance of the bolts"), "R_bt", stands_for="bolt_class"),
        _override(
            "rbp_mpa",
            N_("Design bearing resistance"),
            "R_bp",
            stands_for="steel",
            worked_out_from=("ru_mpa", "run_mpa"),
        ),
        _override("ab_mm2", N_("Shank area"), "A_b", "mm²"),
        *steel.FACTORS,
        bolt_groups.MISSING,
        *bolt_groups.FORCES,
    ),
    bearing_joint,
    joint_defects.BOLTED,
)
