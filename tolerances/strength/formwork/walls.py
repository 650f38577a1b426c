"""Wall and column formwork under the pressure of fresh concrete: the panels as a whole, and their ties."""

from tolerances.strength.calculation import Calculation, practice, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Defect, replaces
from tolerances.strength.formwork import loads
from tolerances.strength.inputs import Input, unless
from tolerances.words import gettext_noop as N_


def _pressure(calc: Calculation) -> None:
    loads.wall_pressure(calc)
    calc.utilisation("pressure", "q_d / q_R", N_("Design pressure on the formwork"), standard("9.5"))
    loads.highest_safe_rate(calc, "q_R")


def _tie(calc: Calculation) -> None:
    loads.wall_pressure(calc)
    calc.let("P", "q_d * a * b / 1e6", "kN", N_("Load on one tie"), practice("5.2"))
    if "tie_resistance_mpa" not in calc:
        calc.take("R", 2200 * loads.MPA_PER_KGF_CM2, "MPa", N_("Design resistance of St3 steel"), standard("6.2.2"))
    if "tie_area_mm2" not in calc:
        calc.let("F", "pi * d ** 2 / 4", "mm²", N_("Section of the tie"), practice())
    elif "tie_diameter_mm" in calc:
        calc.let("F", "min(F, pi * d ** 2 / 4)", "mm²", N_("Section of the tie"), practice())
    calc.let("F_req", "1e3 * P / (0.9 * R)", "mm²", N_("Section needed"), standard("5.5.1"))
    calc.let("d_req", "sqrt(4 * F_req / pi)", "mm", N_("Diameter needed"), practice("5.5.1"))
    calc.utilisation("tie", "F_req / F", N_("Tension in the tie"), standard("5.5.1"))
    loads.highest_safe_rate(calc, "0.9 * R * F * 1e3 / (a * b)")
    if calc.changed & {"rate_m_h", "slump_mm", "mix_c", "hydrostatic", "spacing_x_mm", "spacing_y_mm"}:
        calc.warn(N_("This changes the load on the deck and walers too, which the check of ties does not cover."))


PRESSURE = Check(
    "formwork.pressure",
    N_("Pressure of concrete on formwork"),
    loads.STANDARD,
    (
        *loads.WALL,
        *loads.CONCRETE,
        Input(
            "allowed_kpa",
            N_("Design pressure that the formwork carries"),
            "kPa",
            "q_R",
            help=N_("From its calculation, or the maker's rating for this tie pattern."),
        ),
    ),
    _pressure,
    loads.POUR_DEFECTS,
)
TIE = Check(
    "formwork.tie",
    N_("Formwork tie"),
    loads.STANDARD,
    (
        *loads.WALL,
        *loads.CONCRETE,
        Input("spacing_x_mm", N_("Horizontal spacing of ties"), "mm", "a"),
        Input("spacing_y_mm", N_("Vertical spacing of ties"), "mm", "b"),
        Input("tie_diameter_mm", N_("Diameter, at the root of any thread"), "mm", "d", required=unless("tie_area_mm2")),
        Input("tie_area_mm2", N_("Section of the tie"), "mm²", "F", role="override", required=False),
        Input("tie_steel", N_("Steel of the tie"), choices={"St3": N_("St3")}, required=unless("tie_resistance_mpa")),
        Input("tie_resistance_mpa", N_("Design resistance"), "MPa", "R", role="override", required=False),
    ),
    _tie,
    (
        *loads.POUR_DEFECTS,
        Defect(("formwork.tie.area",), N_("Every tie has the section measured."), replaces("tie_area_mm2", min)),
        Defect(
            ("formwork.tie.spacing-horizontal",), N_("Every bay is as wide as measured."), replaces("spacing_x_mm", max)
        ),
        Defect(
            ("formwork.tie.spacing-vertical",), N_("Every bay is as high as measured."), replaces("spacing_y_mm", max)
        ),
    ),
)
