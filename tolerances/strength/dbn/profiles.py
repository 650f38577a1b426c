"""A member's cross-section: its inputs, and the gross, net and envelope sections that they describe."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from tolerances.strength import sections
from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.dbn import steel
from tolerances.strength.inputs import Input, Values, missing, unless
from tolerances.strength.messages import Missing, OutsideRules
from tolerances.strength.sections import Flange, Section
from tolerances.words import gettext_noop as N_

SHAPES = {
    "welded-i": N_("welded I"),
    "rolled-i": N_("rolled I"),
    "channel": N_("channel"),
    "angle": N_("angle"),
    "box": N_("welded box"),
    "rectangular-tube": N_("rectangular tube"),
    "tube": N_("round tube"),
    "flat": N_("flat"),
}
I_SHAPES = ("welded-i", "rolled-i")
BOXES = ("box", "rectangular-tube")
FLANGED = (*I_SHAPES, "channel", "box")
ROLLED = ("rolled-i", "channel", "angle")
PARTS = {"web": N_("web"), "top-flange": N_("top flange"), "bottom-flange": N_("bottom flange")}


def _size(name: str, title: str, *shapes: str, **options: Any) -> Input:
    return Input(name, title, "mm", only_for=("shape", shapes), **options)


def _depth_is_needed(values: Values) -> bool:
    return values["shape"] != "angle" and "web_height_mm" not in values


DIMENSIONS = (
    Input("shape", N_("Shape"), choices=SHAPES, open_ended=True),
    _size("depth_mm", N_("Overall depth"), *FLANGED, "rectangular-tube", "angle", required=_depth_is_needed),
    _size("web_height_mm", N_("Clear height of the web, instead of the depth"), *FLANGED, required=False),
    _size("web_mm", N_("Web thickness"), *FLANGED),
    _size("flange_width_mm", N_("Flange width"), *FLANGED),
    _size("flange_mm", N_("Flange thickness"), *FLANGED, required=unless("top_flange_mm")),
    _size("width_mm", N_("Width"), "rectangular-tube", "angle", "flat"),
    _size("thickness_mm", N_("Thickness"), "angle", "flat"),
    _size("diameter_mm", N_("Outer diameter"), "tube"),
    _size("wall_mm", N_("Wall thickness"), "tube", "rectangular-tube"),
    _size("root_radius_mm", N_("Root radius"), *ROLLED, sign="not-negative", required=False),
    _size("toe_radius_mm", N_("Toe radius"), *ROLLED, sign="not-negative", required=False),
    _size("corner_radius_mm", N_("Outer corner radius"), "rectangular-tube", sign="not-negative"),
    Input(
        "flange_slope_percent",
        N_("Slope of the flanges"),
        "%",
        sign="not-negative",
        most=20,
        required=False,
        only_for=("shape", ("rolled-i", "channel")),
    ),
)
HOLES = Input(
    "holes",
    N_("Holes in one cross-section"),
    kind="rows",
    required=False,
    columns=(
        Input("diameter_mm", N_("Diameter"), "mm"),
        Input("y_mm", N_("Offset from the plate's centre line"), "mm", sign="any"),
        Input("part", N_("Plate"), choices=PARTS, required=False),
    ),
)
INPUTS = (
    *DIMENSIONS,
    _size("top_flange_mm", N_("Top flange thickness, if different"), *FLANGED, required=False),
    _size("bottom_flange_mm", N_("Bottom flange thickness, if different"), *FLANGED, required=False),
    _size("top_flange_width_mm", N_("Top flange width, if different"), *I_SHAPES, required=False),
    _size("bottom_flange_width_mm", N_("Bottom flange width, if different"), *I_SHAPES, required=False),
    HOLES,
)


@dataclass(frozen=True)
class Profile:
    """Any shape as a web and two flanges. A tube's diameter and a flat's width stand as the height of the web."""

    shape: str
    web_height: float
    web: float
    top: Flange
    bottom: Flange
    root: float = 0
    toe: float = 0
    slope: float = 0

    @property
    def section(self) -> Section:
        match self.shape:
            case "tube":
                return sections.tube(self.web_height, self.web)
            case "flat":
                return sections.flat(self.web_height, self.web)
            case "angle":
                return sections.angle(self.web_height, self.top.width, self.web, self.root, self.toe)
            case "box" | "rectangular-tube":
                return sections.box(self.web_height, self.web, self.top, self.bottom, self.root)
        build = sections.channel if self.shape == "channel" else sections.i_section
        return build(self.web_height, self.web, self.top, self.bottom, self.root, self.toe, self.slope)

    @property
    def envelope(self) -> "Profile":
        """Both flanges at the smaller size, which the formulas for symmetric sections cover."""
        smaller = Flange(min(self.top.width, self.bottom.width), min(self.top.thickness, self.bottom.thickness))
        return replace(self, top=smaller, bottom=smaller)

    @property
    def thicknesses(self) -> tuple[float, float, float]:
        return self.web, self.top.thickness, self.bottom.thickness


def _flange(values: Values, drawn: Values, side: str) -> Flange:
    def size(own: str, common: str) -> float:
        changed = [values[common]] if values.get(common) != drawn.get(common) else []
        if own not in values and common not in values:
            raise OutsideRules(N_("Give the thickness of both flanges."))
        # A change to both flanges does not enlarge one that has a smaller size of its own.
        return min([*changed, values[own]]) if own in values else values[common]

    return Flange(size(f"{side}_flange_width_mm", "flange_width_mm"), size(f"{side}_flange_mm", "flange_mm"))


def _web_height(values: Values, drawn: Values) -> float:
    """Thinner flanges leave the clear height as drawn."""
    flanges = sum(_flange(drawn, drawn, side).thickness for side in ("top", "bottom"))
    heights = {"web_height_mm": 0, "depth_mm": flanges}
    given = {name: values[name] - less for name, less in heights.items() if name in values}
    return min([height for name, height in given.items() if values[name] != drawn.get(name)] or given.values())


def read_profile(values: Values, drawn: Values) -> Profile:
    shape = values["shape"]
    radii = values.get("root_radius_mm", 0), values.get("toe_radius_mm", 0)
    if shape in FLANGED:
        top, bottom = _flange(values, drawn, "top"), _flange(values, drawn, "bottom")
        slope = values.get("flange_slope_percent", 0) / 100
        return Profile(shape, _web_height(values, drawn), values["web_mm"], top, bottom, *radii, slope)
    thickness = values["wall_mm" if "tube" in shape else "thickness_mm"]
    plate = Flange(values["diameter_mm" if shape == "tube" else "width_mm"], thickness)
    if shape == "rectangular-tube":
        return Profile(shape, values["depth_mm"] - 2 * thickness, thickness, plate, plate, values["corner_radius_mm"])
    if shape == "flat" and thickness > plate.width:
        raise OutsideRules(N_("These dimensions do not make a section."))
    return Profile(shape, values.get("depth_mm", plate.width), thickness, plate, plate, *radii)


def measure(calc: Calculation) -> tuple[Profile, Profile]:
    """The profile as drawn and as built, with its steel looked up."""
    if calc["shape"] != calc.drawn.get("shape"):
        raise OutsideRules(N_("The shape differs from the drawing: check it as a new member."))
    if absent := missing(DIMENSIONS, calc.drawn):
        raise Missing(*absent)
    drawn, built = read_profile(calc.drawn, calc.drawn), read_profile(calc.values, calc.drawn)
    pairs = list(zip(drawn.thicknesses, built.thicknesses, strict=True))
    steel.flag_loss(calc, *min(pairs, key=lambda pair: pair[1] / pair[0]))
    # A rolled shape goes by its flanges.
    product, plates = ("shape", pairs[1:]) if built.shape in ROLLED else ("plate", pairs)
    steel.look_up_steel(calc, product, map(max, plates), "ry_mpa", "ryn_mpa", "ru_mpa")
    calc.symbols["E"] = steel.E_MPA
    return drawn, built


def record_gross(calc: Calculation, profile: Profile) -> Profile:
    """The symmetric section on which stability is checked."""
    envelope = profile.envelope
    section = envelope.section
    source = standard("1.1.3.9") if envelope == profile else practice("1.14.3.2")
    calc.take("E", steel.E_MPA, "MPa", N_("Modulus of elasticity"), reconstructed("table G.1"))
    calc.symbols.update(h_w=envelope.web_height, t_w=envelope.web, b_f=envelope.top.width, t_f=envelope.top.thickness)
    if envelope != profile:
        calc.take("t_f", envelope.top.thickness, "mm", N_("For stability, both flanges at the smaller size"), source)
    plates = envelope.shape == "welded-i"
    for symbol, formula, value, unit, title in (
        ("A", "2 * b_f * t_f + h_w * t_w", section.area, "mm²", N_("Gross area")),
        (
            "I_x",
            "(b_f * (h_w + 2 * t_f)**3 - (b_f - t_w) * h_w**3) / 12",
            section.ix,
            "mm⁴",
            N_("Second moment of area"),
        ),
        ("I_y", "(2 * t_f * b_f**3 + h_w * t_w**3) / 12", section.iy, "mm⁴", N_("Second moment of area")),
        ("W_x", "2 * I_x / (h_w + 2 * t_f)", section.wx, "mm³", N_("Section modulus")),
        ("W_y", "2 * I_y / b_f", section.wy, "mm³", N_("Section modulus")),
    ):
        if plates:
            calc.let(symbol, formula, unit, title, source)
        else:
            calc.take(symbol, value, unit, title, source)
    return envelope


def net_section(profile: Profile, holes: list[dict[str, Any]]) -> Section:
    section = profile.section
    remaining = section.moments
    for hole in holes:
        part = hole.get("part", "web" if profile.shape in ("flat", "angle", "tube") else "")
        if part not in section.plates:
            raise OutsideRules(N_("Say which plate each hole is in: {parts}."), parts=", ".join(section.plates))
        offset = 0 if profile.shape == "tube" else hole["y_mm"]
        remaining = remaining.less(section.hole(part, offset, hole["diameter_mm"]))
    ix, iy, _product = remaining.inertia if remaining.area > 0 else (0, 0, 0)
    if min(ix, iy) <= 0:
        raise OutsideRules(N_("The holes leave no section."))
    return replace(section, moments=remaining)


def check_hole_spacing(calc: Calculation, profile: Profile) -> None:
    holes, plates = calc.get("holes", []), profile.section.plates
    if profile.shape == "tube":
        return
    for hole in holes:
        edge = plates[hole.get("part", "web")].width / 2 - abs(hole["y_mm"])
        if edge < (1.2 if profile.shape in ROLLED else 1.5) * hole["diameter_mm"]:
            calc.warn(N_("A hole is {edge} mm from the edge, nearer than table 1.12.3 allows."), edge=edge)
    for first, second in combinations(holes, 2):
        gap = abs(first["y_mm"] - second["y_mm"])
        same_plate = first.get("part", "web") == second.get("part", "web")
        if same_plate and gap < 2 * max(first["diameter_mm"], second["diameter_mm"]):
            calc.warn(N_("Two holes are {gap} mm apart, nearer than table 1.12.3 allows."), gap=gap)
            break
