"""A block's floor panel: capacity by limit equilibrium, clause 5.32, and cracks in its ribs, clause 5.41."""

from tolerances.strength.blocks.basis import STANDARD
from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Changes, Defect, Finding, replaces
from tolerances.strength.inputs import Input, Values
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

# The ratio of the source's only example, rounded up. Beyond it the formula's cap is not known.
_HIGHEST_PRINTED_RATIO = 0.015


def _floor(calc: Calculation) -> None:
    if calc["short_span_mm"] > calc["long_span_mm"]:
        raise OutsideRules(N_("The short span is longer than the long one."))
    formula = "k_s * (M_1 + min(M_1s, M_1 / 3) + M_2 + M_2s)"
    calc.let("Sigma_M", formula, "kN·m", N_("Sum of the resisting moments"), standard("5.32"))
    formula = "24 * 1e9 * Sigma_M / (l_1 ** 2 * (3 * l_2 - l_1))"
    calc.let("q_u", formula, "kPa", N_("Capacity of the floor"), reconstructed("5.32"))
    calc.utilisation("floor", "q / q_u", N_("Load on the floor"), reconstructed("5.32"))


def _crack(calc: Calculation) -> None:
    calc.let("A_s", "k_s * n * pi * d ** 2 / 4", "mm²", N_("Area of the bars"), practice())
    calc.let("z", "h_0 * (1 - xi / 2)", "mm", N_("Lever arm"), reconstructed("5.41"))
    calc.let("sigma_a", "1e6 * M / (A_s * z)", "MPa", N_("Stress in the bars"), reconstructed("5.41"))
    capped = "highest_ratio" in calc
    formula = "min(A_s / (b * h_0), mu_max)" if capped else "A_s / (b * h_0)"
    ratio = calc.let("mu", formula, "", N_("Ratio of steel"), reconstructed("5.41"))
    if ratio >= 0.035:
        raise OutsideRules(N_("The formula gives no crack width for this much steel."))
    if ratio > _HIGHEST_PRINTED_RATIO and not capped:
        calc.doubt(N_("The ratio of steel is beyond the source's example; give the cap on it from SNiP II-21-75."))
    formula = "K * C * eta * sigma_a / E_a * 20 * (3.5 - 100 * mu) * d ** (1 / 3)"
    calc.let("a", formula, "mm", N_("Width of the cracks"), reconstructed("5.41"))
    calc.utilisation("crack", "max(a, a_m) / a_lim", N_("Width of the cracks"), reconstructed("5.41"))
    calc.utilisation("steel", "sigma_a / R_a", N_("Stress in the bars"), practice())


def _less_steel(finding: Finding, values: Values) -> Changes:
    if not finding.lower:
        raise OutsideRules(N_("The shortfall is not known until the project sets the least area of steel."))
    return [{"steel_share": min(values["steel_share"], finding.measured / finding.lower)}]


_STEEL_SHARE = Input("steel_share", N_("Steel fixed over steel drawn"), "", "k_s", role="defect", default=1, most=1)
_LESS_STEEL = Defect(("blocks.rebar.amount",), N_("All the floor's steel is short by the share found."), _less_steel)
_SUPPORT = N_("The total for both supports, with the support steel at 0.7 of its strength.")

FLOOR = Check(
    "blocks.floor",
    N_("Floor of a block"),
    STANDARD,
    (
        Input("load_kpa", N_("Design load"), "kPa", "q"),
        Input("short_span_mm", N_("Short span between bearing axes"), "mm", "l_1"),
        Input("long_span_mm", N_("Long span between bearing axes"), "mm", "l_2"),
        Input("short_span_knm", N_("Resisting moment in the short span"), "kN·m", "M_1"),
        Input("short_support_knm", N_("The same at its supports"), "kN·m", "M_1s", sign="not-negative", help=_SUPPORT),
        Input("long_span_knm", N_("Resisting moment in the long span"), "kN·m", "M_2"),
        Input("long_support_knm", N_("The same at its supports"), "kN·m", "M_2s", sign="not-negative", help=_SUPPORT),
        _STEEL_SHARE,
    ),
    _floor,
    (_LESS_STEEL,),
)
CRACK = Check(
    "blocks.crack",
    N_("Cracks in a floor rib"),
    STANDARD,
    (
        Input("moment_knm", N_("Long-term moment in the rib"), "kN·m", "M"),
        Input("rib_mm", N_("Width of the rib"), "mm", "b"),
        Input("effective_depth_mm", N_("Effective depth"), "mm", "h_0"),
        Input("compressed_share", N_("Relative depth of the compressed zone"), "", "xi", most=1),
        Input("bar_mm", N_("Diameter of the bars"), "mm", "d"),
        Input("bars", N_("Number of bars"), "", "n", kind="count"),
        Input("bar_mpa", N_("Design strength of the bars in tension"), "MPa", "R_a"),
        Input("bar_modulus_mpa", N_("Modulus of the bars"), "MPa", "E_a", default=200000),
        Input("crack_limit_mm", N_("Crack width allowed"), "mm", "a_lim"),
        Input("member_factor", N_("Factor for the kind of member"), "", "K", default=1),
        Input("duration_factor", N_("Factor for long-term load"), "", "C", default=1.5),
        Input("bond_factor", N_("Factor for the bars' surface"), "", "eta", default=1),
        Input("highest_ratio", N_("Cap on the ratio of steel"), "", "mu_max", required=False),
        _STEEL_SHARE,
        Input("crack_mm", N_("Crack width measured"), "mm", "a_m", role="defect", sign="not-negative", default=0),
    ),
    _crack,
    (
        _LESS_STEEL,
        Defect(
            ("blocks.floor.crack-width",),
            N_("The width measured counts where it exceeds the one calculated."),
            replaces("crack_mm", max),
        ),
    ),
)
