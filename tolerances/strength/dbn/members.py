"""Columns, beams and ties: which of the standard's checks a member gets."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from tolerances.strength.calculation import Calculation, practice
from tolerances.strength.checks import Check
from tolerances.strength.dbn import beam_column, buckling, fillets, member_defects, profiles, steel
from tolerances.strength.dbn.lateral_torsional import RESTRAINTS, lateral_torsional_buckling
from tolerances.strength.dbn.local_slenderness import beam_plates, strut_plates
from tolerances.strength.dbn.net_strength import angle_bolted_by_one_leg, imperfection, net_strength, total_moment
from tolerances.strength.dbn.profiles import BOXES, I_SHAPES, Profile
from tolerances.strength.dbn.shear import web_checks
from tolerances.strength.inputs import Input, Values
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

_FORCES = (
    steel.force("n_kn", N_("Axial force"), "N"),
    steel.force("mx_knm", N_("Moment about x"), "M_x"),
    steel.force("my_knm", N_("Moment about y"), "M_y"),
    steel.force("q_kn", N_("Shear force"), "Q"),
    steel.force("point_load_kn", N_("Point load on an unstiffened web"), "F"),
)


def _start(calc: Calculation) -> tuple[Profile, Profile]:
    steel.apply_factors(calc)
    drawn, built = profiles.measure(calc)
    steel.design_forces(calc, _FORCES)
    return drawn, built


def _report_lean(calc: Calculation) -> None:
    lean = max(abs(calc.get("lean_x_mm", 0)), abs(calc.get("lean_y_mm", 0)))
    if lean:
        calc.warn(
            N_(
                "The lean adds a horizontal force N·Δ/H = {force} kN to the bracing and anchors (H = {height} mm). "
                "A sway frame in which several columns lean needs a new analysis."
            )
            if "height_mm" in calc
            else N_(
                "The lean adds a horizontal force N·Δ/H to the bracing and anchors, with N·Δ = {moment} kN·m. "
                "A sway frame in which several columns lean needs a new analysis."
            ),
            force=calc.symbols["N"] * lean / calc.get("height_mm", 1) / 1e3,
            moment=calc.symbols["N"] * lean / 1e6,
            height=calc.get("height_mm", 0),
        )


def _bending_axes(calc: Calculation, drawn: Profile, built: Profile) -> list[str]:
    """Leaves the total moments `M_xt` and `M_yt`, and names the axes that have one."""
    shift = 0 if built.shape == "angle" else built.section.centroid[1] - drawn.section.centroid[1]
    axes = [axis for axis, moved in (("x", shift), ("y", 0)) if total_moment(calc, f"M_{axis}t", axis, moved)]
    if built.shape == "tube" and len(axes) == 2:
        axes = [max("xy", key=lambda axis: (calc.symbols[f"lambdabar_{axis}"], -calc.symbols[f"phi_{axis}"]))]
        calc.let(f"M_{axes[0]}t", "sqrt(M_xt**2 + M_yt**2)", "N·mm", N_("Resultant moment"), practice())
    if axes and (built.shape == "angle" or (built.shape == "flat" and "x" in axes)):
        raise OutsideRules(N_("A bent or bowed strut of this shape is not covered."))
    return axes


def _without_the_force(calc: Calculation, envelope: Profile) -> float:
    """The same member as a beam, whose sideways bow is worked on by the flange's force and not by N alone."""
    beam = Calculation((), calc.values, calc.drawn)
    beam.symbols = dict(calc.symbols)
    with suppress(OutsideRules):
        lateral_torsional_buckling(beam, envelope, "two-or-more", "M_xt")
    return beam.largest or 0


def _strut(calc: Calculation, drawn: Profile, built: Profile) -> None:
    calc.need("length_x_mm", "length_y_mm")
    if built.shape == "channel":
        raise OutsideRules(N_("A channel strut needs the flexural-torsional check of 1.4.1.5, which is not covered."))
    envelope = profiles.record_gross(calc, built)
    for axis in "xy":
        buckling.flexural_buckling(calc, envelope, axis)
    axes = _bending_axes(calc, drawn, built)
    under_less = [beam_column.in_plane(calc, envelope, axis) for axis in axes]
    as_beam = any(f"phi_e{axis}" not in calc.symbols for axis in axes)
    if built.shape in BOXES:
        for axis in axes:
            beam_column.box_interaction(calc, axis, "y" if axis == "x" else "x")
    elif built.shape in I_SHAPES and "x" in axes:
        under_less.append(beam_column.out_of_plane(calc, envelope))
        if "y" in axes:
            beam_column.both_axes(calc)
            under_less[-1] *= calc.symbols["phi_y"] / calc.symbols["phi_ey"]
        if as_beam or "restraints" in calc:
            lateral_torsional_buckling(calc, envelope, calc.get("restraints", "two-or-more"), "M_xt")
        elif calc.symbols["M_x"]:
            under_less.append(_without_the_force(calc, envelope))
    buckling.compression_limit(calc)
    if as_beam or len(axes) == 2 or calc.get("holes") or calc.get("ryn_mpa", calc["ry_mpa"]) > steel.HIGH_YIELD_MPA:
        net_strength(calc, drawn, built)
    web_checks(calc, built)
    strut_plates(calc, built)
    largest = calc.largest or 0
    if largest <= 1 < max(under_less, default=0):
        calc.doubt(
            N_("Under a smaller force or moment the standard's formulas give {utilisation}, so no pass is given."),
            utilisation=max(under_less),
        )
    if calc.get("bow_y_mm") and built.shape != "tube" and largest > 0.9:
        calc.warn(N_("A bow about the weak axis with a utilisation above 0.9: the model holds no spare margin."))
    if built.shape == "angle" and calc["gamma_c"] > 0.75:
        calc.warn(N_("A single angle fixed by one leg takes a service factor of 0.75 to 0.9 (table 1.1.1)."))
    _report_lean(calc)


def _beam_or_tie(calc: Calculation, drawn: Profile, built: Profile, either_flange: bool) -> None:
    """Tension is not counted on to steady a beam."""
    net_strength(calc, drawn, built)
    if "bolts" in calc:
        angle_bolted_by_one_leg(calc, built)
    web_checks(calc, built)
    bent = calc.symbols["M_x"] or calc.symbols["M_y"] or calc.symbols["Q"]
    slender = calc.symbols["N"] and "length_x_mm" in calc and "length_y_mm" in calc
    if not bent and not slender:
        return
    envelope = profiles.record_gross(calc, built)
    if slender:
        buckling.tension_limit(calc, envelope)
    stretched = calc.symbols["N"] / calc.symbols["A"] >= calc.symbols["M_x"] / calc.symbols["W_x"]
    if calc.symbols["M_x"] and (not stretched or (built.shape in I_SHAPES and "restraints" in calc)):
        restraints = calc.get("restraints", "two-or-more") if built.shape in (*BOXES, "tube") else calc["restraints"]
        lateral_torsional_buckling(calc, envelope, restraints)
    if bent:
        hogging = calc.get("mx_knm", 0) < 0 or calc.get("restraints", "").startswith("cantilever")
        beam_plates(calc, built, either_flange or hogging)
    if not calc.symbols["N"] and imperfection(calc, "x"):
        calc.warn(N_("A bow in the plane of bending costs a beam no strength, but must not hinder its use (1.14.3.4)."))


def _check_extra_holes(calc: Calculation) -> None:
    if len(calc.get("holes", [])) < len(calc.drawn.get("holes", [])):
        calc.doubt(N_("Fewer holes are built than drawn: list the drawn holes too, and not only an extra one."))
    if len([hole for hole in calc.get("holes", []) if hole not in calc.drawn.get("holes", [])]) > 1:
        calc.warn(N_("The holes are taken in one cross-section, where they may balance; if not, check each alone."))


def member(calc: Calculation) -> None:
    """Compression is positive; the signs of the moments are not trusted."""
    if not any(entry.name in calc for entry in _FORCES):
        calc.need("n_kn")
    drawn, built = _start(calc)
    _check_extra_holes(calc)
    if calc.get("n_kn", 0) > 0:
        _strut(calc, drawn, built)
    elif any(calc.get(entry.name) for entry in _FORCES):
        _beam_or_tie(calc, drawn, built, either_flange=True)
    else:
        calc.utilisation("strength", "0", N_("No force in this combination"), practice())


def _own_sense(calc: Calculation) -> None:
    if calc["n_kn"] < 0:
        raise OutsideRules(N_("The axial force has the wrong sign for this check; dbn.member takes either."))
    if not calc["n_kn"]:
        raise OutsideRules(N_("The axial force is zero; dbn.member takes any forces."))


def column(calc: Calculation) -> None:
    _own_sense(calc)
    member(calc)


def tie(calc: Calculation) -> None:
    _own_sense(calc)
    _check_extra_holes(calc)
    _beam_or_tie(calc, *_start(calc), either_flange=True)


def beam(calc: Calculation) -> None:
    if calc.get("n_kn"):
        raise OutsideRules(N_("A beam with an axial force is checked by dbn.member."))
    if calc.get("lean_x_mm") or calc.get("lean_y_mm"):
        raise OutsideRules(N_("A beam that leans is twisted, which is not covered."))
    if "q_kn" not in calc:
        calc.warn(N_("Shear was not checked: no shear force is given."))
    _check_extra_holes(calc)
    _beam_or_tie(calc, *_start(calc), either_flange=False)


def _without_the_lost_metal(drawn: Values, built: Values) -> list[Values]:
    """The same member with its plates as drawn, if they have only shrunk."""
    sizes = {entry.name for entry in profiles.INPUTS if entry.unit == "mm"} & built.keys()
    if sizes and all(built[name] <= drawn.get(name, drawn.get(name.partition("_")[2], 0)) for name in sizes):
        return [{name: value for name, value in built.items() if name not in sizes}]
    return []


def _offset(name: str, title: str, symbol: str) -> Input:
    return Input(name, title, "mm", symbol, sign="any", required=False, role="defect")


_CURVES = {name: name for name in "abc"}
_ANGLE = ("shape", ("angle",))
_INPUTS = (
    *profiles.INPUTS,
    *steel.steel_inputs("ry_mpa"),
    Input(
        "length_x_mm", N_("Effective length about x"), "mm", "l_x", required=lambda values: values.get("n_kn", 1) > 0
    ),
    Input(
        "length_y_mm", N_("Effective length about y"), "mm", "l_y", required=lambda values: values.get("n_kn", 1) > 0
    ),
    Input("height_mm", N_("Height of the storey"), "mm", required=False),
    Input(
        "duty", N_("What the member does"), choices={k: v[0] for k, v in buckling.DUTIES.items()}, default="main-column"
    ),
    Input("restraints", N_("Lateral restraints of a beam"), choices=RESTRAINTS, required=False),
    Input("curve_x", N_("Buckling curve about x"), choices=_CURVES, required=False, role="override"),
    Input("curve_y", N_("Buckling curve about y"), choices=_CURVES, required=False, role="override"),
    Input("same_section", N_("Moment and shear act at one section"), kind="flag", default=True),
    Input("stiffener_spacing_mm", N_("Spacing of the web stiffeners"), "mm", "a_s", required=False),
    Input("bearing_length_mm", N_("Bearing length of the point load"), "mm", "b", required=False),
    Input("hole_pitch_mm", N_("Pitch of the holes in the web"), "mm", required=False),
    Input("weld_leg_mm", N_("Leg of the flange welds"), "mm", required=False, only_for=("shape", ("welded-i",))),
    *(replace(entry, required=False, default=None, only_for=("shape", ("welded-i",))) for entry in fillets.INPUTS),
    Input("bolts", N_("Bolts in the one connected leg"), kind="count", required=False, only_for=_ANGLE),
    Input("end_mm", N_("End distance along the force"), "mm", required=False, only_for=_ANGLE),
    Input("pitch_mm", N_("Pitch along the force"), "mm", required=False, only_for=_ANGLE),
    *steel.FACTORS,
    _offset("bow_x_mm", N_("Bow that bends the member about x"), "f_x"),
    _offset("bow_y_mm", N_("Bow that bends the member about y"), "f_y"),
    _offset("lean_x_mm", N_("Lean that bends the member about x"), "Delta_x"),
    _offset("lean_y_mm", N_("Lean that bends the member about y"), "Delta_y"),
    *_FORCES,
)


def _inputs(**changes: Any) -> tuple[Input, ...]:
    return tuple(replace(entry, **changes.get(entry.name, {})) for entry in _INPUTS)


_NEEDED, _OPTIONAL = {"required": True}, {"required": False}
MEMBER = Check(
    "dbn.member",
    N_("Member under any forces"),
    steel.STANDARD,
    _INPUTS,
    member,
    member_defects.MEMBER,
    milder=_without_the_lost_metal,
)
COLUMN = replace(MEMBER, id="dbn.column", title=N_("Column or strut"), calculate=column, inputs=_inputs(n_kn=_NEEDED))
BEAM = replace(
    MEMBER,
    id="dbn.beam",
    title=N_("Beam"),
    calculate=beam,
    inputs=_inputs(mx_knm=_NEEDED, length_x_mm=_OPTIONAL, length_y_mm=_OPTIONAL, same_section={"default": False}),
)
_TIE = {"n_kn": _NEEDED, "length_x_mm": _OPTIONAL, "length_y_mm": _OPTIONAL, "duty": {"default": "chord"}}
TIE = replace(MEMBER, id="dbn.tie", title=N_("Tie"), calculate=tie, inputs=_inputs(**_TIE), tension_positive=True)
TIE_PLATE = replace(
    TIE,
    id="dbn.tie-plate",
    title=N_("Tie plate with holes"),
    inputs=_inputs(**_TIE, shape={"default": "flat", "choices": {"flat": profiles.SHAPES["flat"]}}),
)
