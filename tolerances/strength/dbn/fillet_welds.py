"""Fillet welds: equal flank runs under a central force, and any group of straight runs under forces and moments."""

import math
from typing import Any, NamedTuple

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.dbn import fillets, joint_defects, steel
from tolerances.strength.inputs import Input, unless
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

_COMMON = (
    Input("leg_mm", N_("Leg"), "mm", "k", sign="not-negative"),
    Input("thickness_mm", N_("Thickness of the thicker part"), "mm", required=unless("run_mpa")),
    Input("thinner_mm", N_("Thickness of the thinner part"), "mm", required=False),
    Input("loaded_along", N_("The load enters along the whole length"), kind="flag", required=False),
    *steel.steel_inputs("run_mpa"),
    *fillets.INPUTS,
    *steel.FACTORS,
    Input("throat_mm", N_("Measured throat"), "mm", "a", sign="not-negative", required=False, role="defect"),
    Input("root_gap_mm", N_("Root gap"), "mm", "g", sign="not-negative", required=False, role="defect"),
)
_FLANK_FORCE = steel.force("n_kn", N_("Force along the welds"), "N", required=True)
_SHORT_RUN = N_("A run of {length} mm is too short to count (1.12.1.5).")
_NOTHING_LEFT = N_("No weld is left that can carry load.")


def _start(calc: Calculation) -> tuple[float, float]:
    """The effective leg, and the leg by which a run is long enough to count: a smaller one must not make it so."""
    steel.apply_factors(calc)
    drawn_leg = steel.unthinned(calc, "leg_mm")
    thicknesses = [steel.unthinned(calc, name) for name in ("thickness_mm", "thinner_mm") if name in calc]
    fillets.resistances(calc, drawn_leg, thicknesses)
    leg = fillets.effective_leg(calc)
    fillets.check_leg_limits(calc, leg)
    return leg, drawn_leg


def flank_welds(calc: Calculation) -> None:
    leg, drawn_leg = _start(calc)
    steel.design_forces(calc, [_FLANK_FORCE])
    if calc["runs"] < calc.drawn.get("runs", 0):
        calc.warn(N_("A run is missing. The force is still taken as central; check the joint as a group of welds."))
    pieces = calc.get("pieces_mm", [calc["length_mm"]])
    if sum(pieces) > calc["length_mm"] + 1e-9:
        raise OutsideRules(N_("The sound pieces add up to more than the run."))
    counted = []
    for number, length in enumerate(pieces, 1):
        if fillets.carries(length, drawn_leg):
            calc.symbols["l"] = length
            counted.append(f"l_{number}")
            calc.let(counted[-1], "l - max(2 * k_f, 10)", "mm", N_("Sound length less its ends"), practice("1.12.1"))
        else:
            calc.warn(_SHORT_RUN, length=length)
    if not counted or not leg or not calc["runs"]:
        calc.fail(_NOTHING_LEFT)
        return
    total = " + ".join(counted)
    formula = total if calc.get("loaded_along") else f"min({total}, 85 * beta_f * k_f)"
    calc.let("l_w", formula, "mm", N_("Effective length of a run"), standard("1.12.1.5"))
    calc.let("tau", "N / (n * k_f * l_w)", "MPa", N_("Force over the area of the legs"), standard("formula 1.12.2"))
    fillets.both_planes(calc, "tau")


class _Run(NamedTuple):
    """The effective part: its middle, and half of it as a vector."""

    x: float
    y: float
    dx: float
    dy: float
    area: float


def _effective_runs(calc: Calculation, runs: list[dict[str, Any]], leg: float, drawn_leg: float) -> list[_Run]:
    effective = []
    for run in runs:
        dx, dy = run["x2_mm"] - run["x1_mm"], run["y2_mm"] - run["y1_mm"]
        length = math.hypot(dx, dy)
        if not fillets.carries(length, drawn_leg):
            calc.warn(_SHORT_RUN, length=length)
            continue
        counted = length - max(2 * leg, 10)
        flank = calc.get("n_kn") if abs(dx) >= abs(dy) else calc.get("q_kn")
        if flank and not calc.get("loaded_along"):
            counted = min(counted, 85 * calc.symbols["beta_f"] * leg)
        half = counted / length / 2
        effective.append(_Run(run["x1_mm"] + dx / 2, run["y1_mm"] + dy / 2, dx * half, dy * half, leg * counted))
    return [run for run in effective if run.area]


def _centroid(runs: list[_Run]) -> tuple[float, float]:
    area = sum(run.area for run in runs)
    return sum(run.x * run.area for run in runs) / area, sum(run.y * run.area for run in runs) / area


def _record_group(calc: Calculation, runs: list[_Run], drawn: list[_Run]) -> list[tuple[float, float]]:
    """Returns the ends of the runs, from the centroid."""
    source = reconstructed("formula 1.12.4")
    (x, y), (drawn_x, drawn_y) = _centroid(runs), _centroid(drawn)
    calc.take("A_w", sum(run.area for run in runs), "mm²", N_("Area of the legs over the effective lengths"), source)
    for symbol, value in (
        ("I_x", sum(run.area * ((run.y - y) ** 2 + run.dy**2 / 3) for run in runs)),
        ("I_y", sum(run.area * ((run.x - x) ** 2 + run.dx**2 / 3) for run in runs)),
        ("I_xy", sum(run.area * ((run.x - x) * (run.y - y) + run.dx * run.dy / 3) for run in runs)),
    ):
        calc.take(symbol, value, "mm⁴", N_("Second moment of that area"), source)
    for symbol, shift in (("e_x", x - drawn_x), ("e_y", y - drawn_y)):
        calc.take(symbol, round(abs(shift), 6), "mm", N_("Shift of the centroid"), practice("1.14.3.2"))
    return [(run.x - x + end * run.dx, run.y - y + end * run.dy) for run in runs for end in (-1, 1)]


def weld_group(calc: Calculation) -> None:
    """Signs are not trusted: every part of the stress is taken to add to the others."""
    leg, drawn_leg = _start(calc)
    forces = steel.design_forces(calc, _GROUP_FORCES)
    if not any(forces):
        calc.need("n_kn")
    runs = _effective_runs(calc, calc["runs_xy_mm"], leg, drawn_leg)
    drawn = _effective_runs(calc, calc.drawn.get("runs_xy_mm", []), drawn_leg, drawn_leg)
    if not runs or not drawn:
        calc.fail(_NOTHING_LEFT)
        return
    ends, source, symbols = _record_group(calc, runs, drawn), reconstructed("formula 1.12.9"), calc.symbols
    calc.let("T", "M + N * e_y + Q * e_x", "N·mm", N_("Moment in the plane of the welds"), practice("1.14.3.2"))
    normal = "P / A_w"
    if symbols["M_x"] or symbols["M_y"] or (symbols["P"] and symbols["e_x"] + symbols["e_y"]):
        determinant = calc.let("D", "I_x * I_y - I_xy**2", "mm⁸", N_("Determinant of the second moments"), source)
        if determinant < 1e-9 * (symbols["I_x"] + symbols["I_y"]) ** 2:
            raise OutsideRules(N_("Welds in one line are not checked for a moment out of their plane."))
        normal += " + ((M_x + P * e_y) * abs(y * I_y - x * I_xy) + (M_y + P * e_x) * abs(x * I_x - y * I_xy)) / D"
    formula = f"sqrt((N / A_w + T * abs(y) / (I_x + I_y))**2 + (Q / A_w + T * abs(x) / (I_x + I_y))**2 + ({normal})**2)"
    x, y = max(ends, key=lambda end: calc.trial(formula, x=end[0], y=end[1]))
    calc.take("x", x, "mm", N_("Worst point, from the centroid"), source)
    calc.take("y", y, "mm", N_("Worst point, from the centroid"), source)
    calc.let("tau", formula, "MPa", N_("Resultant stress over the legs"), source)
    fillets.both_planes(calc, "tau")


_GROUP_FORCES = (
    steel.force("n_kn", N_("Force along x"), "N"),
    steel.force("q_kn", N_("Force along y"), "Q"),
    steel.force("m_knm", N_("Moment in the plane of the joint"), "M"),
    steel.force("pull_kn", N_("Force across the plane of the joint"), "P"),
    steel.force("mx_knm", N_("Moment about x"), "M_x"),
    steel.force("my_knm", N_("Moment about y"), "M_y"),
)
FLANK_WELDS = Check(
    "dbn.flank-welds",
    N_("Flank fillet welds"),
    steel.STANDARD,
    (
        Input("runs", N_("Number of equal runs"), "", "n", kind="count", sign="not-negative"),
        Input("length_mm", N_("Length of one run"), "mm", sign="not-negative"),
        *_COMMON,
        Input("pieces_mm", N_("Sound pieces of a broken run"), "mm", kind="numbers", required=False, role="defect"),
        _FLANK_FORCE,
    ),
    flank_welds,
    (*joint_defects.FILLET, *joint_defects.FLANK),
)
WELD_GROUP = Check(
    "dbn.fillet-welds",
    N_("Group of fillet welds"),
    steel.STANDARD,
    (
        Input(
            "runs_xy_mm",
            N_("Ends of each run"),
            kind="rows",
            columns=tuple(Input(f"{name}_mm", name, "mm", sign="any") for name in ("x1", "y1", "x2", "y2")),
        ),
        *_COMMON,
        *_GROUP_FORCES,
    ),
    weld_group,
    (*joint_defects.FILLET, *joint_defects.GROUP),
)
