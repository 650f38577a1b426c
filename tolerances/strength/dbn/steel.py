"""Resistances of the steel, the partial factors and the design forces: where every check starts."""

from collections.abc import Iterable
from typing import Any

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.dbn.lookup import rows, table
from tolerances.strength.inputs import Input, unless
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

STANDARD = "DBN V.2.6-163:2010"
E_MPA = 206000
HIGH_YIELD_MPA = 440

_TUBE_GRADES = {
    "VSt3": "VSt3kp/ps/sp GOST 10705",
    "VSt3-10706": "VSt3ps4/sp4 GOST 10706",
    "St20": "20 GOST 8731",
    "16G2AF": "16G2AF",
    "09G2S": "09G2S",
}
_GRADES = {row["grade"]: row["grade"] for row in table("steel_resistances") if row["product"] != "tube"} | _TUBE_GRADES
# Table 1.3.2, and what table E.2 implies for C355 and C590.
_GAMMA_M = {"C355": 1.05, "C590": 1.1, "C590K": 1.05, "St20": 1.1, "16G2AF": 1.1, "09G2S": 1.1}

FACTORS = (
    Input("gamma_n", N_("Importance factor"), "", "gamma_n", most=2, help=N_("1 if the forces already include it.")),
    Input(
        "gamma_c", N_("Service factor"), "", "gamma_c", default=1, most=2, help=N_("Table 1.1.1; 1 at most is used.")
    ),
    Input(
        "loading",
        N_("Loading"),
        choices={"static": N_("static"), "dynamic": N_("dynamic"), "fatigue": N_("needs a fatigue check")},
        default="static",
    ),
)
_RESISTANCES = {
    "ry_mpa": ("R_y", N_("Design yield resistance")),
    "ryn_mpa": ("R_yn", N_("Characteristic yield strength")),
    "ru_mpa": ("R_u", N_("Design ultimate resistance")),
    "run_mpa": ("R_un", N_("Characteristic tensile strength")),
}


def steel_inputs(needed: str | None) -> tuple[Input, ...]:
    """A grade, or resistances as numbers; `needed` is the one without which the check cannot start."""
    return (
        Input(
            "steel", N_("Steel grade"), choices=_GRADES, open_ended=True, required=unless(needed) if needed else False
        ),
        *(
            Input(name, title, "MPa", symbol, required=False, most=2000, role="override", stands_for="steel")
            for name, (symbol, title) in _RESISTANCES.items()
        ),
        Input(
            "gamma_m", N_("Material factor"), "", "gamma_m", required=False, most=2, role="override", stands_for="steel"
        ),
    )


def force(name: str, title: str, symbol: str, required: bool = False) -> Input:
    unit = "kN·m" if name.endswith("knm") else "kN"
    return Input(name, title, unit, f"{symbol}_d", sign="any", role="force", required=required)


def apply_factors(calc: Calculation) -> None:
    if calc["gamma_c"] > 1:
        calc.take("gamma_c", 1, "", N_("Service factor: none above 1 is used on a defective piece"), practice())
    if calc["loading"] == "fatigue":
        calc.doubt(N_("Fatigue is not checked."))
    elif calc["loading"] == "dynamic":
        calc.warn(N_("The load is dynamic, and fatigue is not checked."))


def design_forces(calc: Calculation, forces: Iterable[Input]) -> list[float]:
    return [_design_force(calc, entry.name, entry.symbol.removesuffix("_d"), entry.title) for entry in forces]


def _design_force(calc: Calculation, name: str, symbol: str, title: str) -> float:
    """Its size in N or N·mm, with the importance factor; zero where it is not given."""
    if not calc.get(name):
        calc.symbols[symbol] = 0
        return 0
    given = f"abs({symbol}_d)" if calc[name] < 0 else f"{symbol}_d"
    scale, unit = ("1e6", "N·mm") if name.endswith("knm") else ("1e3", "N")
    return calc.let(symbol, f"gamma_n * {given} * {scale}", unit, title, practice("1.1.4.1"))


def _grade_row(grade: str, product: str, thickness: float) -> dict[str, Any]:
    if grade in _TUBE_GRADES:
        candidates = rows("steel_resistances", grade=_TUBE_GRADES[grade])
    else:
        candidates = rows("steel_resistances", grade=grade, product=product)
    for row in candidates:
        least, most = row["t_min_mm"] or 0, row["t_max_mm"] or thickness
        if (thickness > least or (thickness == least and row["t_min_inclusive"])) and thickness <= most:
            return row
    raise OutsideRules(
        N_("Tables E.2 and E.3 give no resistance for {grade} in this product at {thickness} mm."),
        grade=grade,
        thickness=thickness,
    )


def look_up_steel(calc: Calculation, product: str, thicknesses: Iterable[float], *names: str) -> None:
    """Fills in the named resistances that were not given as numbers, from the weakest of the plates."""
    _from_grade(calc, product, thicknesses, names)
    # A strength found by test bounds the design resistance that went with the drawn steel.
    for design, tested in (("ry_mpa", "ryn_mpa"), ("ru_mpa", "run_mpa")):
        if tested in calc.changed and design in calc and design not in calc.changed:
            symbol, title = _RESISTANCES[design]
            if calc[tested] / _material_factor(calc) < calc[design]:
                formula = f"{_RESISTANCES[tested][0]} / gamma_m"
                calc.values[design] = calc.let(symbol, formula, "MPa", title, standard("table 1.3.1"))


def _from_grade(calc: Calculation, product: str, thicknesses: Iterable[float], names: tuple[str, ...]) -> None:
    if "steel" not in calc or all(name in calc for name in names):
        return
    found = [(_grade_row(calc["steel"], product, thickness), thickness) for thickness in thicknesses]
    source = reconstructed("table E.3" if calc["steel"] in _TUBE_GRADES else "table E.2")
    for name in names:
        if name not in calc:
            symbol, title = _RESISTANCES[name]
            column = f"{symbol.replace('_', '')}_MPa"
            value, calc.symbols["t_nom"] = min((row[column], thickness) for row, thickness in found)
            calc.values[name] = calc.take(symbol, value, "MPa", title, source, at=["t_nom"])


def unthinned(calc: Calculation, name: str) -> float:
    """The thickness by which a resistance is looked up: thinning must never raise it."""
    return max(calc[name], calc.drawn.get(name, 0))


def strength_resistance(calc: Calculation) -> str:
    """The symbol of the resistance for a strength check."""
    if calc.get("ryn_mpa", calc["ry_mpa"]) <= HIGH_YIELD_MPA:
        return "R_y"
    calc.let("R", "min(R_y, R_u / 1.3)", "MPa", N_("Resistance of high-strength steel"), standard("1.4.1.1"))
    return "R"


def _material_factor(calc: Calculation) -> float:
    if "gamma_m" not in calc.symbols:
        grade = calc.get("steel")
        factor = _GAMMA_M.get(grade, 1.05 if grade in _TUBE_GRADES else 1.025)
        calc.take("gamma_m", factor, "", N_("Material factor"), standard("table 1.3.2"))
    return calc.symbols["gamma_m"]


def shear_resistance(calc: Calculation) -> None:
    formula = "0.58 * R_y"
    if "ryn_mpa" in calc:
        _material_factor(calc)
        formula = "0.58 * min(R_yn / gamma_m, R_y)" if "ry_mpa" in calc.changed else "0.58 * R_yn / gamma_m"
    calc.let("R_s", formula, "MPa", N_("Design shear resistance"), standard("table 1.3.1"))


def flag_loss(calc: Calculation, drawn_mm: float, built_mm: float) -> None:
    if built_mm < 0.9 * drawn_mm - 1e-9:
        calc.warn(
            N_("A plate has lost {share} % of its thickness. Corrosion above 10 % also lowers ductility (1.14.2.2)."),
            share=round(100 * (1 - built_mm / drawn_mm), 1),
        )
