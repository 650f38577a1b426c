"""The axial force in one leg under the four load cases of table 1, against its design resistance."""

from dataclasses import replace

from tolerances.strength.calculation import Calculation, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Defect, replaces
from tolerances.strength.falsework import basis
from tolerances.strength.inputs import Input, unless
from tolerances.words import gettext_noop as N_

# The factor for settlement in case 2 is illegible; 1 is the unfavourable reading.
_CASES = (
    (1, N_("Case 1: unloaded"), "1.35 * Q_1 + 1.5 * (W_max + 0.7 * Q_6)"),
    (2, N_("Case 2: being loaded"), "1.35 * Q_1 + 1.5 * (Q_2 + Q_4 + W_work + 0.7 * Q_6 + Q_8 + Q_9)"),
    (3, N_("Case 3: loaded"), "1.35 * Q_1 + 1.5 * (Q_2 + W_max + 0.7 * Q_6 + Q_8 + Q_9)"),
    (4, N_("Case 4: seismic"), "Q_1 + Q_2 + 0.7 * Q_6 + Q_7 + Q_8 + Q_9"),
)


def _actions(calc: Calculation) -> None:
    calc.let("Q_1", "g * A_t", "kN", N_("Self-weight"), standard("8.2.1"))
    calc.let("g_c", "25 * t / 1e3", "kPa", N_("Weight of the concrete"), standard("8.2.2.1.1"))
    loads = "g_c + max(q_p, 0.75)"
    if calc["storage_kpa"]:
        loads += " + max(q_st, 1.5)"
    if calc["snow_kpa"]:
        loads += " + q_sn"
    calc.let("Q_2", f"({loads}) * A_t", "kN", N_("Imposed vertical load"), standard("8.2.2.1"))
    calc.let("Q_3d", "1.5 * 0.01 * Q_2", "kN", N_("Design horizontal load for the bracing"), standard("8.2.2.2"))
    formula = "max(min(max(0.1 * g_c, 0.75), 1.75), q_heap) * min(A_t, 9)"
    calc.let("Q_4", formula, "kN", N_("Heaped concrete"), standard("8.2.3.1"))
    basis.working_wind(calc)


def _leg(calc: Calculation) -> None:
    _actions(calc)
    if "design_resistance_kn" not in calc:
        basis.resistance_divisor(calc)
        calc.let("R_d", "R_k / gamma_R", "kN", N_("Design resistance"), reconstructed("formula 9"))
    for case, title, formula in _CASES if calc["seismic_kn"] else _CASES[:3]:
        calc.let(f"N_{case}", formula, "kN", title, reconstructed("table 1, formula 8"))
        calc.utilisation(f"case-{case}", f"N_{case} / R_d", title, standard("formula 7"))
    if "area_m2" in calc.changed:
        calc.warn(N_("The beams above span further too, which the check of a leg does not cover."))


def _action(name: str, title: str, unit: str, symbol: str) -> Input:
    return Input(name, title, unit, symbol, sign="not-negative", default=0)


LEG = Check(
    "falsework.leg",
    N_("Falsework leg"),
    basis.STANDARD,
    (
        Input("area_m2", N_("Area carried"), "m²", "A_t"),
        Input("slab_mm", N_("Thickness of the slab"), "mm", "t"),
        Input("self_weight_kpa", N_("Weight of falsework and formwork"), "kPa", "g"),
        Input("personnel_kpa", N_("Working load"), "kPa", "q_p", default=0.75),
        _action("storage_kpa", N_("Stored material"), "kPa", "q_st"),
        _action("snow_kpa", N_("Snow and ice"), "kPa", "q_sn"),
        replace(_action("heaping_kpa", N_("Heaped concrete"), "kPa", "q_heap"), role="defect"),
        *basis.WIND,
        _action("water_kn", N_("Force in the leg from flowing water"), "kN", "Q_6"),
        _action("seismic_kn", N_("Force in the leg from an earthquake"), "kN", "Q_7"),
        _action("indirect_kn", N_("Force in the leg from temperature, settlement and prestress"), "kN", "Q_8"),
        _action("other_kn", N_("Force in the leg from other actions"), "kN", "Q_9"),
        Input(
            "design_resistance_kn",
            N_("Design resistance"),
            "kN",
            "R_d",
            required=unless("characteristic_resistance_kn"),
            worked_out_from=("characteristic_resistance_kn", "design_class", "b2_divisor"),
        ),
        Input("characteristic_resistance_kn", N_("Characteristic resistance"), "kN", "R_k", required=False),
        replace(basis.DESIGN_CLASS, required=False),
        replace(basis.B2_DIVISOR, required=unless("design_resistance_kn")),
    ),
    _leg,
    (
        Defect(("falsework.leg.area",), N_("The leg carries the area measured."), replaces("area_m2", max)),
        Defect(("falsework.load.storage",), N_("The stored load covers the leg's area."), replaces("storage_kpa", max)),
        Defect(("falsework.load.snow-ice",), N_("The snow covers the leg's area."), replaces("snow_kpa", max)),
        Defect(("falsework.load.heaping",), N_("The heap stands over the leg."), replaces("heaping_kpa", max)),
        basis.STRONGER_WIND,
    ),
)
