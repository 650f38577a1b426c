"""Compliance of a mortar bed and its effect on a stack's stiffness, clause 5.14. There is no formula for strength."""

from tolerances.strength.blocks.basis import STANDARD
from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Changes, Defect, Finding, replaces
from tolerances.strength.inputs import Input, Values, unless
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

# Table 3 in mm/MPa, for a 10 mm joint, by the mortar's grade.
_COMPRESSION = {"compression": {100: 0.04, 200: 0.035}, "compression-with-shear": {100: 0.012, 200: 0.01}}
_SHEAR = {100: 0.3, 200: 0.12}
_THICKNESS = {10: 1, 20: 1.2}


def _compliance(calc: Calculation) -> None:
    if "compliance_mm_mpa" in calc:
        return
    grade, thickness = calc["mortar_grade"], calc["joint_mm"]
    if grade not in _SHEAR or thickness not in _THICKNESS:
        raise OutsideRules(N_("Table 3 covers only mortar M100 and M200 in joints of 10 and 20 mm."))
    source = reconstructed("table 3")
    calc.take("k", _THICKNESS[thickness], "", N_("Factor for the joint's thickness"), standard("5.14"), at=["t"])
    calc.take("lambda_10", _COMPRESSION[calc["action"]][grade], "mm/MPa", N_("Compliance at 10 mm"), source, at=["M"])
    calc.let("lambda_c", "k * lambda_10", "mm/MPa", N_("Compliance in compression"), source)
    if calc["action"] == "compression-with-shear":
        calc.let("lambda_s", f"k * {_SHEAR[grade]}", "mm/MPa", N_("Compliance in shear, while σ/τ ≤ 3"), source)


def _joint(calc: Calculation) -> None:
    _compliance(calc)
    formula = "1 / (1 / E_0 + lambda_c / H)"
    calc.let("E_red", formula, "MPa", N_("Modulus of the wall with its joint"), reconstructed("formula 70"))
    calc.utilisation("stiffness", "E_min / E_red", N_("Stiffness that the analysis needs"), practice("formula 70"))
    if "bed_mm" in calc and calc.symbols["lambda_c"]:
        formula = "b ** 3 / (12 * lambda_c) / 1e3"
        calc.let("B", formula, "kN·m/m", N_("Rotational stiffness of the bed"), reconstructed("formula 9"))
    if "building_height_mm" in calc:
        formula = "1 / (H_b ** 3 / (3 * E_red * 1e12 * J) + H_b / (0.4 * E_red * 1e6 * F_w))"
        calc.let("C", formula, "kN/m", N_("Lateral stiffness of the stack"), reconstructed("formula 71"))
    if any(calc.get(name, 0) < calc.drawn.get(name, 0) for name in ("mortar_grade", "bed_mm")):
        calc.doubt(N_("The source has no formula for the strength of a weaker or narrower bed."))
    elif calc.changed & {"mortar_grade", "joint_mm"}:
        calc.warn(N_("Only the joint's stiffness is checked; the source has no formula for its strength."))


def _as_laid(finding: Finding, values: Values) -> Changes:
    if finding.measured < finding.drawn["joint_mm"]:
        raise OutsideRules(N_("A bed that is too thin may bear unevenly, which the source does not treat."))
    return replaces("joint_mm", max)(finding, values)


JOINT = Check(
    "blocks.joint",
    N_("Mortar joint between blocks"),
    STANDARD,
    (
        Input("mortar_grade", N_("Grade M of the mortar"), "", "M", required=unless("compliance_mm_mpa")),
        Input("joint_mm", N_("Thickness of the joint"), "mm", "t", required=unless("compliance_mm_mpa")),
        Input(
            "action",
            N_("Action on the joint"),
            choices={"compression": N_("Compression alone"), "compression-with-shear": N_("Compression with shear")},
            default="compression",
        ),
        Input(
            "compliance_mm_mpa",
            N_("Compliance in compression"),
            "mm/MPa",
            "lambda_c",
            role="override",
            sign="not-negative",
            required=False,
            worked_out_from=("mortar_grade", "joint_mm"),
        ),
        Input("modulus_mpa", N_("Initial modulus"), "MPa", "E_0"),
        Input("storey_mm", N_("Height of a storey"), "mm", "H"),
        Input("least_modulus_mpa", N_("Least modulus with which the building's analysis holds"), "MPa", "E_min"),
        Input("bed_mm", N_("Width of the bed"), "mm", "b", required=False),
        Input("building_height_mm", N_("Height of the building"), "mm", "H_b", required=False),
        Input("stack_inertia_m4", N_("Moment of inertia of the stack"), "m⁴", "J", required=False),
        Input("stack_webs_m2", N_("Area of the stack's walls along the load"), "m²", "F_w", required=False),
    ),
    _joint,
    (
        Defect(("blocks.joint.mortar-grade",), N_("The mortar has the grade found."), replaces("mortar_grade", min)),
        Defect(("blocks.joint.mortar-thickness",), N_("The bed is as thick as measured."), _as_laid),
        Defect(
            ("blocks.joint.bearing-width",),
            N_("The bed is as narrow as measured."),
            lambda finding, values: [{"bed_mm": min(values["bed_mm"], finding.measured)}],
        ),
    ),
)
