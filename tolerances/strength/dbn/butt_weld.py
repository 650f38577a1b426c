"""A butt weld across a plate (1.12.1)."""

from tolerances.strength.calculation import Calculation, practice, standard
from tolerances.strength.checks import Check
from tolerances.strength.dbn import joint_defects, steel
from tolerances.strength.inputs import Input
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_


def _section(calc: Calculation) -> bool:
    """The sound thickness and effective length. True if the penetration is incomplete."""
    incomplete = calc.get("sound_thickness_mm", calc["thickness_mm"]) < calc["thickness_mm"]
    if incomplete and calc["loading"] != "static":
        raise OutsideRules(N_("Incomplete penetration is assessed only under static load."))
    calc.let("t", "t_s" if incomplete else "t_p", "mm", N_("Sound thickness"), practice("1.14.3.2"))
    calc.symbols["t_nom"] = steel.unthinned(calc, "thickness_mm")
    lost = max(0, calc.drawn.get("length_mm", 0) - calc["length_mm"])
    formula = "l" if calc.get("run_off_tabs") and not lost else "max(l - 2 * t_nom, 0)"
    calc.let("l_w", formula, "mm", N_("Effective length"), standard("formula 1.12.1"))
    if lost and calc.symbols["N"]:
        calc.take("e", lost / 2, "mm", N_("Shift of the centroid"), practice("1.14.3.2"))
        calc.let("M", "M + N * e", "N·mm", N_("Moment with the deviations"), practice("1.14.3.2"))
    return incomplete


def butt_weld(calc: Calculation) -> None:
    steel.apply_factors(calc)
    steel.look_up_steel(calc, "plate", [steel.unthinned(calc, "thickness_mm")], "ry_mpa", "ryn_mpa", "ru_mpa")
    steel.flag_loss(calc, steel.unthinned(calc, "thickness_mm"), calc["thickness_mm"])
    steel.design_forces(calc, _FORCES)
    incomplete = _section(calc)
    if not calc.symbols["t"] or not calc.symbols["l_w"]:
        calc.fail(N_("No weld is left that can carry load."))
        return
    stretched = calc["n_kn"] > 0 or calc.symbols["M"]
    base = steel.strength_resistance(calc)
    formula = f"0.85 * {base}" if incomplete or (stretched and not calc.get("tested")) else base
    calc.let("R_wy", formula, "MPa", N_("Design resistance of the weld"), standard("table 1.3.3"))
    source = standard("formula 1.12.1")
    bending = " + 6 * M / (t * l_w**2)" if calc.symbols["M"] else ""
    calc.let("sigma", f"N / (t * l_w){bending}", "MPa", N_("Normal stress"), source)
    calc.utilisation("butt-weld", "sigma / (R_wy * gamma_c)", N_("Butt weld"), source)
    if calc.symbols["Q"]:
        steel.shear_resistance(calc)
        calc.let("tau", "1.5 * Q / (t * l_w)", "MPa", N_("Largest shear stress"), standard("formula 1.5.2"))
        calc.utilisation("shear", "tau / (R_s * gamma_c)", N_("Shear"), standard("table 1.3.3"))
        formula = "0.87 * sqrt(sigma**2 + 3 * tau**2) / (R_wy * gamma_c)"
        calc.utilisation("combined", formula, N_("Combined stress"), standard("formula 1.5.4"))


_FORCES = (
    steel.force("n_kn", N_("Force across the weld"), "N", required=True),
    steel.force("q_kn", N_("Force along the weld"), "Q"),
    steel.force("m_knm", N_("Moment in the plane of the joint"), "M"),
)
BUTT_WELD = Check(
    "dbn.butt-weld",
    N_("Butt weld"),
    steel.STANDARD,
    (
        Input("thickness_mm", N_("Thickness of the thinner part"), "mm", "t_p"),
        Input("length_mm", N_("Length of the weld"), "mm", "l", sign="not-negative"),
        Input("run_off_tabs", N_("Welded onto run-off tabs"), kind="flag", required=False),
        Input("tested", N_("Tested by ultrasound or radiography"), kind="flag", required=False),
        *steel.steel_inputs("ry_mpa"),
        *steel.FACTORS,
        Input(
            "sound_thickness_mm", N_("Sound thickness"), "mm", "t_s", sign="not-negative", required=False, role="defect"
        ),
        *_FORCES,
    ),
    butt_weld,
    joint_defects.BUTT,
    tension_positive=True,
)
