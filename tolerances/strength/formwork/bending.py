"""A deck, rib or beam as a simple span: clauses 5.3, 5.4.2 and 10.2 to 10.4."""

from dataclasses import replace
from typing import Any, NamedTuple

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Changes, Defect, Finding, replaces
from tolerances.strength.formwork import loads
from tolerances.strength.inputs import Input, Values, unless
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_


class _Material(NamedTuple):
    """In kgf/cm² as printed; 0 where the standard leaves it to the designer."""

    title: str
    bending: float
    modulus: float
    shear: float = 0  # only timber and plywood have one here
    thinnest_mm: float = 0


MATERIALS = {
    "St3": _Material(N_("St3 steel"), 2200, 2.1e6),
    "aluminium": _Material(N_("Aluminium AD31T1"), 0, 7.1e5),
    "timber-1": _Material(N_("Spruce or European larch, grade 1"), 140, 1e5, 18),
    "timber-2": _Material(N_("Spruce or European larch, grade 2"), 130, 1e5, 16),
    "timber-3": _Material(N_("Spruce or European larch, grade 3"), 85, 1e5, 16),
    "birch-along": _Material(N_("Birch plywood, along the face grain"), 160, 9e4, 8, 8),
    "birch-across": _Material(N_("Birch plywood, across the face grain"), 65, 6e4, 8, 8),
    "larch-along": _Material(N_("Larch plywood, along the face grain"), 180, 7e4, 6, 8),
    "larch-across": _Material(N_("Larch plywood, across the face grain"), 110, 5.5e4, 5, 8),
    "bakelised-along": _Material(N_("Bakelised plywood, along the face grain"), 330, 1.2e5, 18, 7),
    "bakelised-across": _Material(N_("Bakelised plywood, across the face grain"), 250, 8.5e4, 18, 7),
    "glued-i-beam": _Material(N_("Glued timber I-beam"), 0, 0),
}
_DEEPEST_TIMBER_MM = 500


def _load(calc: Calculation) -> None:
    if calc["load"] == "wall":
        loads.wall_pressure(calc)
    elif calc["load"] == "slab":
        loads.slab_load(calc)
    else:
        calc.let("q_d", "gamma_q * q_n", "kPa", N_("Design load"), standard("7.3"))


def _section(calc: Calculation, material: _Material) -> None:
    if calc["section"] == "given":
        return
    depth = calc["depth_mm"]
    if material.shear and not material.thinnest_mm <= depth <= _DEEPEST_TIMBER_MM:
        raise OutsideRules(N_("The table of resistances does not cover a depth of {depth} mm."), depth=depth)
    if calc["section"] == "sheet":
        calc.let("b", "s", "mm", N_("Width of the strip"), practice())
    calc.let("J", "b * t ** 3 / 12", "mm⁴", N_("Moment of inertia"), reconstructed("annex Д"))
    calc.let("W", "b * t ** 2 / 6", "mm³", N_("Section modulus"), reconstructed("annex Д"))


def resistance_and_modulus(calc: Calculation, material: _Material) -> None:
    source = reconstructed("annex Г") if material.shear else standard("6.2")
    if "resistance_mpa" not in calc:
        calc.take("R", material.bending * loads.MPA_PER_KGF_CM2, "MPa", N_("Resistance in bending"), source)
        if material.shear:
            calc.let("R", "0.85 * 1.2 * R", "MPa", N_("The same in the open air, under short-term load"), source)
    if "modulus_mpa" not in calc:
        source = reconstructed("annex Г" if material.shear else "6.2, 6.3")
        calc.take("E", material.modulus * loads.MPA_PER_KGF_CM2, "MPa", N_("Modulus of elasticity"), source)
        if material.shear:
            calc.let("E", "0.85 * E", "MPa", N_("The same for formwork"), standard("annex Г"))


def deflection_limit(calc: Calculation, load: str) -> None:
    """The stricter of 5.4.2 and 10.4.1, unless the design states its own."""
    if "deflection_ratio" in calc:
        return
    if load == "slab":
        calc.take("n", 500, "", N_("Span over the deflection allowed"), standard("10.4.1"))
    elif load == "wall" and calc["accuracy_class"] != "3":
        ratio = 400 if calc["accuracy_class"] == "1" else 300
        calc.take("n", ratio, "", N_("Span over the deflection allowed"), standard("5.4.2"))
    else:
        calc.need("deflection_ratio")


def _shear(calc: Calculation, material: _Material) -> None:
    resistance = 0.85 * 1.2 * material.shear * loads.MPA_PER_KGF_CM2
    calc.take(
        "R_s", resistance, "MPa", N_("Resistance in shear, in the open air, short-term"), reconstructed("annex Г")
    )
    calc.let("Q", "q_d * s * l / (2 * 1e6) + 1.3 * P", "kN", N_("Shear force"), practice())
    if calc.ratio("shear", "1.5 * Q * 1e3 / (b * t * R_s)", N_("Shear"), practice()):
        calc.doubt(N_("The shear stress is above the resistance; the standard gives no formula for it."))


def _member(calc: Calculation) -> None:
    material = MATERIALS[calc["material"]]
    _load(calc)
    _section(calc, material)
    resistance_and_modulus(calc, material)
    deflection_limit(calc, calc["load"])
    glued = calc["material"] == "glued-i-beam"
    if glued:
        calc.take("K", 1.4, "", N_("Reliability factor of a glued I-beam"), reconstructed("10.6.2"))
    times = "K * " if glued else ""
    calc.let(
        "M", "q_d * s * l ** 2 / (8 * 1e9) + 1.3 * P * l / (4 * 1e3)", "kN·m", N_("Bending moment"), practice("10.2")
    )
    calc.let("sigma", "M * 1e6 / W", "MPa", N_("Bending stress"), reconstructed("formula 10.1"))
    calc.utilisation("bending", f"{times}sigma / R", N_("Bending"), reconstructed("5.3, formula 10.1"))
    spread, point = ("q_d", "1.3 * P") if calc["deflection_load"] == "factored" else ("q_n", "P")
    formula = f"{times}(5 * {spread} * s * l ** 4 / (384 * 1e3) + 1e3 * {point} * l ** 3 / 48) / (E * J)"
    calc.let("y", formula, "mm", N_("Deflection"), reconstructed("formulas 10.4, 10.5"))
    calc.utilisation("deflection", "y / (l / n)", N_("Deflection"), standard("5.4.2, 10.4.1"))
    if material.shear and calc["section"] != "given":
        _shear(calc, material)
    elif material.shear or glued:
        calc.warn(N_("Shear and bearing of this timber section are not checked."))


def _longer_span(finding: Finding, values: Values) -> Changes:
    """A piece has a deck and beams, so the span as drawn tells which of them was measured."""
    drawn = finding.facts.get("design_span_mm")
    if drawn is not None and float(drawn) != finding.drawn["span_mm"]:
        raise OutsideRules(N_("The span measured is drawn as {span} mm, so it is not this member's."), span=drawn)
    return replaces("span_mm", max)(finding, values)


def _on_walls(defect: Defect) -> Defect:
    def model(finding: Finding, values: Values) -> Changes:
        if values["load"] != "wall":
            raise OutsideRules(N_("The load on this member is not worked out from the way of pouring."))
        return defect.model(finding, values)

    return replace(defect, model=model)


def _left_to_designer(field: str) -> Any:
    return lambda values: values.get("material") in MATERIALS and not getattr(MATERIALS[values["material"]], field)


MEMBER = Check(
    "formwork.member",
    N_("Formwork deck or beam"),
    loads.STANDARD,
    (
        Input(
            "load",
            N_("Load"),
            choices={"wall": N_("Pressure in a wall or column"), "slab": N_("Weight of a slab"), "given": N_("Given")},
        ),
        *loads.only_for(loads.WALL, "load", "wall"),
        *loads.only_for(loads.SLAB, "load", "slab"),
        *loads.only_for(loads.CONCRETE, "load", "wall", "slab"),
        Input("load_kpa", N_("Load without factors"), "kPa", "q_n", only_for=("load", ("given",))),
        Input("load_factor", N_("Load factor"), "", "gamma_q", only_for=("load", ("given",))),
        Input("point_load_kn", N_("Point load of plant at mid-span"), "kN", "P", sign="not-negative", default=0),
        Input("span_mm", N_("Span"), "mm", "l"),
        Input("loaded_width_mm", N_("Loaded width"), "mm", "s", help=N_("A beam's spacing, or any strip of a deck.")),
        Input(
            "section",
            N_("Section"),
            choices={"sheet": N_("Sheet or boards"), "rectangle": N_("Solid rectangle"), "given": N_("Given")},
        ),
        Input("depth_mm", N_("Thickness or depth"), "mm", "t", only_for=("section", ("sheet", "rectangle"))),
        Input("breadth_mm", N_("Breadth"), "mm", "b", only_for=("section", ("rectangle",))),
        Input("inertia_mm4", N_("Moment of inertia"), "mm⁴", "J", only_for=("section", ("given",))),
        Input("section_modulus_mm3", N_("Section modulus"), "mm³", "W", only_for=("section", ("given",))),
        Input("material", N_("Material"), choices={key: entry.title for key, entry in MATERIALS.items()}),
        Input(
            "resistance_mpa",
            N_("Design resistance"),
            "MPa",
            "R",
            required=_left_to_designer("bending"),
            stands_for="material",
        ),
        Input(
            "modulus_mpa",
            N_("Modulus of elasticity"),
            "MPa",
            "E",
            required=_left_to_designer("modulus"),
            stands_for="material",
        ),
        Input(
            "accuracy_class",
            N_("Accuracy class"),
            choices={"1": N_("Class 1"), "2": N_("Class 2"), "3": N_("Class 3")},
            only_for=("load", ("wall",)),
            required=unless("deflection_ratio"),
        ),
        Input("deflection_ratio", N_("Span over the deflection allowed"), "", "n", required=False),
        Input(
            "deflection_load",
            N_("Load for deflection"),
            choices={"unfactored": N_("Load without factors"), "factored": N_("Design load")},
            help=N_("The standard does not say which, so the project chooses."),
        ),
    ),
    _member,
    (
        Defect(("formwork.member.span",), N_("The member is a simple span of the length measured."), _longer_span),
        *map(_on_walls, loads.POUR_DEFECTS),
    ),
)
