"""A bearing wall on a linear bed, clauses 5.49 to 5.55. It can fail but never pass: formula 37 is illegible."""

from tolerances.strength.blocks.basis import STANDARD
from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Changes, Defect, Finding, grows, replaces
from tolerances.strength.inputs import Input, Values, unless
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

# Prism strength and initial modulus in MPa: the only grades for which the source gives them.
_CONCRETE = {"M250": (9.5, 21000), "M300": (11.5, 23000)}


def _load(calc: Calculation) -> None:
    """A thinner wall is not credited with drawing less of the stack's load."""
    if calc["load"] == "given":
        return
    calc.take("d_0", calc.drawn.get("wall_mm", calc["wall_mm"]), "mm", N_("Thickness as drawn"), practice())
    formula = "1e3 * P / F + 1e6 * (abs(M_x) / W_x + abs(M_y) / W_y)"
    calc.let("sigma", formula, "MPa", N_("Stress at the most loaded corner"), reconstructed("formula 25"))
    near = calc.let("N_c", "sigma * d_0", "kN/m", N_("Line load at that corner"), reconstructed("formula 25"))
    formula = "N_c"
    if "far_corner_kn_m" in calc:
        if "section_mm" not in calc:
            title = N_("Design section from that corner")
            calc.let("x", "max(min(l_0, L - l_0), 0)", "mm", title, reconstructed("5.50"))
        formula = "N_c - (N_c - N_f) * min(x / L, 1)" if calc["far_corner_kn_m"] < near else "N_f"
    calc.let("N_p", formula, "kN/m", N_("Line load at the design section"), reconstructed("5.50"))


def _critical_load(calc: Calculation) -> None:
    for name, symbol, index, title in (
        ("prism_mpa", "R_pr", 0, N_("Design prism strength")),
        ("modulus_mpa", "E_b", 1, N_("Initial modulus")),
    ):
        if name not in calc:
            calc.take(symbol, _CONCRETE[calc["concrete"]][index], "MPa", title, reconstructed("5.53"))
    calc.take("gamma", 0.9 if calc["heat_cured"] else 1, "", N_("Factor for the curing"), reconstructed("formula 33"))
    calc.let("K", "1 + gamma * k_l", "", N_("Factor for long-term load"), reconstructed("formula 33"))
    formula = "max(e_0 / d, 0.5 - 0.01 * l_0 / d - 0.01 * R_pr)"
    if "relative_eccentricity" in calc:
        formula = f"max(t_d, {formula[4:]}"
    else:
        calc.doubt(N_("Formula 32 does not give the source's own example and errs on the unsafe side; give t."))
    calc.let("t", formula, "", N_("Relative eccentricity"), reconstructed("formula 32"))
    formula = "6.4 * E_b * d ** 3 / 12 / (K * l_0 ** 2) * (0.11 / (0.1 + t) + 0.1)"
    calc.let("N_cr", formula, "kN/m", N_("Critical load"), reconstructed("formula 31"))


def _wall(calc: Calculation) -> None:
    calc.doubt(N_("The source also requires a check of the tension face, formula 37, which is illegible."))
    above = calc["storeys_above"]
    calc.let("l_0", "0.8 * H" if above >= 4 else "0.9 * H", "mm", N_("Effective height"), reconstructed("5.53"))
    _load(calc)
    calc.take("e_a", 15 if above < 5 else 10, "mm", N_("Offset that the design allows for"), standard("4.4"), at=["n"])
    eccentricity = calc.let("e_0", "e_d + max(abs(e_m) - e_a, 0)", "mm", N_("Eccentricity"), practice("formula 30"))
    if 2 * eccentricity >= calc["wall_mm"]:
        raise OutsideRules(N_("The load lies at or beyond the wall's face, where formula 34 does not hold."))
    _critical_load(calc)
    calc.let("N_0", "R_pr * d", "kN/m", N_("Squash load"), reconstructed("formula 34"))
    formula = "(N_0 + N_cr - sqrt((N_0 - N_cr) ** 2 + 8 * e_0 * N_0 * N_cr / d)) / 2"
    calc.let("N_u", formula, "kN/m", N_("Capacity of the wall"), reconstructed("formula 34"))
    calc.utilisation("wall", "N_p / N_u", N_("Compression of the wall"), reconstructed("5.52"))


def _offset(finding: Finding, values: Values) -> Changes:
    if finding.facts.get("bearing_scheme") == "corner":
        raise OutsideRules(N_("The formulas for a block that bears on its corners are illegible."))
    return grows("offset_mm")(finding, values)


_STACK = ("load", ("stack",))
WALL = Check(
    "blocks.wall",
    N_("Bearing wall of a block"),
    STANDARD,
    (
        Input("load", N_("Load"), choices={"stack": N_("From the forces in the stack"), "given": N_("Given")}),
        Input("line_load_kn_m", N_("Line load at the design section"), "kN/m", "N_p", only_for=("load", ("given",))),
        Input("stack_kn", N_("Vertical force in the stack"), "kN", "P", only_for=_STACK),
        Input("stack_mx_knm", N_("Moment in the stack about x"), "kN·m", "M_x", sign="any", only_for=_STACK),
        Input("stack_my_knm", N_("Moment in the stack about y"), "kN·m", "M_y", sign="any", only_for=_STACK),
        Input("walls_mm2", N_("Net area of the bearing walls"), "mm²", "F", only_for=_STACK),
        Input("walls_wx_mm3", N_("Their section modulus about x"), "mm³", "W_x", only_for=_STACK),
        Input("walls_wy_mm3", N_("Their section modulus about y"), "mm³", "W_y", only_for=_STACK),
        Input("far_corner_kn_m", N_("Line load at the other corner"), "kN/m", "N_f", only_for=_STACK, required=False),
        Input("wall_length_mm", N_("Length of the wall"), "mm", "L", only_for=_STACK, required=False),
        Input(
            "section_mm",
            N_("Design section from the most loaded corner"),
            "mm",
            "x",
            sign="not-negative",
            only_for=_STACK,
            required=False,
            help=N_("For the edge of an opening. Left empty, it is the effective height from the worse corner."),
        ),
        Input("wall_mm", N_("Thickness of the wall"), "mm", "d"),
        Input("height_mm", N_("Height"), "mm", "H"),
        Input("storeys_above", N_("Storeys above"), "", "n", kind="count", sign="not-negative"),
        Input(
            "design_e0_mm",
            N_("Eccentricity at the design section"),
            "mm",
            "e_d",
            sign="not-negative",
            help=N_("From the designer's frame analysis; it is not the erection offset."),
        ),
        Input(
            "concrete",
            N_("Grade of the concrete"),
            choices={grade: grade for grade in _CONCRETE},
            open_ended=True,
            required=unless("prism_mpa"),
        ),
        Input(
            "prism_mpa",
            N_("Design prism strength"),
            "MPa",
            "R_pr",
            role="override",
            required=False,
            stands_for="concrete",
        ),
        Input(
            "modulus_mpa", N_("Initial modulus"), "MPa", "E_b", role="override", required=False, stands_for="concrete"
        ),
        Input("heat_cured", N_("Heat-cured heavy concrete"), kind="flag", default=False),
        Input("long_term_share", N_("Long-term share of the moment"), "", "k_l", default=0.85, most=1),
        Input("relative_eccentricity", N_("Designer's relative eccentricity t"), "", "t_d", required=False),
        Input("offset_mm", N_("Offset from the block below"), "mm", "e_m", role="defect", sign="any", default=0),
    ),
    _wall,
    (
        Defect(("blocks.erection.offset*",), N_("The whole excess over the allowance is eccentricity."), _offset),
        Defect(
            ("blocks.wall.thickness", "blocks.wall.thickness-design"),
            N_("The whole wall has the thickness measured."),
            replaces("wall_mm", min),
        ),
    ),
)
