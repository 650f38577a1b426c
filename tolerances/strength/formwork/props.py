"""A steel prop under a slab: buckling, an eccentric load and a lean, clause 10.6."""

import math

from tolerances.strength import tubes
from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Defect, grows, replaces
from tolerances.strength.formwork import loads
from tolerances.strength.inputs import Input
from tolerances.words import gettext_noop as N_


def _buckling(calc: Calculation) -> None:
    if "critical_load_kn" not in calc:
        formula = "mu * l / sqrt(J / A)"
        slenderness = calc.let("lambda_p", formula, "", N_("Slenderness"), reconstructed("formulas 10.10-10.14"))
        formula = "pi ** 2 * E * J / (mu * l) ** 2 / 1e3"
        calc.let("P_cr", formula, "kN", N_("Critical load"), reconstructed("formula 10.9"))
        if slenderness < 100:
            calc.doubt(N_("Euler's formula overstates a prop with a slenderness under 100; give its critical load."))
        if calc["prop"] == "telescopic":
            calc.doubt(N_("The formulas for a telescopic prop are illegible; give its critical load."))
    calc.utilisation("buckling", "N / (P_cr / 2.8)", N_("Buckling"), reconstructed("formulas 10.22, 10.35"))


def _stress(calc: Calculation) -> None:
    """A pin-ended prop with the same offset at both ends bends as two posts of half its length."""
    formula = "sqrt(1e3 * N / (E * J)) * mu * l / 2"
    if calc.let("kl", formula, "", N_("Parameter of the axial force"), practice("10.6.8.2")) >= math.pi / 2:
        calc.fail(N_("The load is at or above the critical load."))
        return
    calc.let("f", "abs(e) * (1 - cos(kl)) / cos(kl)", "mm", N_("Added deflection"), reconstructed("formula 10.27"))
    calc.let("M", "N * (abs(e) + f) / 1e3", "kN·m", N_("Bending moment"), standard("formula 10.29"))
    calc.let("sigma", "1e3 * N / A + 1e6 * M / W", "MPa", N_("Stress"), reconstructed("formula 10.23"))
    calc.utilisation("stress", "sigma / R", N_("Compression with bending"), reconstructed("formula 10.23"))


def _bracing(calc: Calculation) -> None:
    thrust = calc.let("H", "P * tan(alpha)", "kN", N_("Horizontal force from the lean"), reconstructed("formula 10.7"))
    if "bracing_kn" in calc:
        calc.utilisation("bracing", "H / H_R", N_("Bracing"), practice())
    else:
        calc.doubt(
            N_("The lean pushes the head sideways with {force} kN; give what the bracing carries."), force=thrust
        )


def _prop(calc: Calculation) -> None:
    if calc["load"] == "slab":
        loads.slab_load(calc)
        calc.let("P", "q_d * A_t", "kN", N_("Design load on the prop"), standard("5.2"))
    tubes.properties(calc)
    calc.take("E", 2.1e6 * loads.MPA_PER_KGF_CM2, "MPa", N_("Modulus of elasticity"), reconstructed("6.2"))
    if "resistance_mpa" not in calc:
        calc.take("R", 2200 * loads.MPA_PER_KGF_CM2, "MPa", N_("Design resistance of St3 steel"), standard("6.2.2"))
    calc.let("alpha", "atan(abs(Delta) / l)", "rad", N_("Angle of the lean"), practice())
    calc.let("N", "P / cos(alpha)", "kN", N_("Axial force"), reconstructed("formula 10.6"))
    _buckling(calc)
    _stress(calc)
    if calc["lean_mm"]:
        _bracing(calc)
    if "area_m2" in calc.changed:
        calc.warn(N_("The beams above span further too, which the check of a prop does not cover."))


PROP = Check(
    "formwork.prop",
    N_("Formwork prop"),
    loads.STANDARD,
    (
        Input("load", N_("Load"), choices={"slab": N_("Weight of a slab"), "given": N_("Given")}),
        *loads.only_for((*loads.SLAB, *loads.CONCRETE), "load", "slab"),
        Input("area_m2", N_("Area carried"), "m²", "A_t", only_for=("load", ("slab",))),
        Input("load_kn", N_("Design load on the prop"), "kN", "P", only_for=("load", ("given",))),
        Input(
            "prop",
            N_("Type of prop"),
            choices={"uniform": N_("One steel tube"), "telescopic": N_("Telescopic: give the inner tube")},
        ),
        *tubes.INPUTS,
        Input("prop_length_mm", N_("Length of the prop"), "mm", "l"),
        Input("length_factor", N_("Effective length factor"), "", "mu", help=N_("1 if both ends are pinned and held.")),
        Input("resistance_mpa", N_("Design resistance"), "MPa", "R", role="override", required=False),
        Input(
            "critical_load_kn",
            N_("Critical load"),
            "kN",
            "P_cr",
            role="override",
            required=False,
            worked_out_from=("prop", "tube_mm", "tube_wall_mm", "prop_length_mm", "length_factor"),
        ),
        Input("bracing_kn", N_("Horizontal force that the bracing carries per prop"), "kN", "H_R", required=False),
        Input("eccentricity_mm", N_("Offset of the load"), "mm", "e", role="defect", sign="any", default=0),
        Input("lean_mm", N_("Lean"), "mm", "Delta", role="defect", sign="any", default=0),
    ),
    _prop,
    (
        Defect(("formwork.prop.area",), N_("The prop carries the area measured."), replaces("area_m2", max)),
        Defect(("formwork.prop.eccentricity",), N_("The load is offset at both ends."), grows("eccentricity_mm")),
        Defect(("formwork.prop.plumb",), N_("The prop leans, and bracing holds its head."), grows("lean_mm")),
    ),
)
