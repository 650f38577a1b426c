"""How the defects of welds and bolted joints enter their checks."""

import math
from itertools import combinations

from tolerances.strength.defects import MAX_ALTERNATIVES, Changes, Defect, Finding, replaces
from tolerances.strength.inputs import Values
from tolerances.strength.messages import Missing, OutsideRules
from tolerances.words import gettext_noop as N_


def _short_flank(finding: Finding, values: Values) -> Changes:
    return [{"length_mm": max(0, values["length_mm"] - finding.measured)}]


def _short_run(finding: Finding, values: Values) -> Changes:
    """Any run, short at either end."""
    runs, changes = values["runs_xy_mm"], []
    for index, run in enumerate(runs):
        length = math.hypot(run["x2_mm"] - run["x1_mm"], run["y2_mm"] - run["y1_mm"])
        share = min(finding.measured / length, 1) if length else 0
        for near, far in ("12", "21"):
            end = {f"{a}{near}_mm": (1 - share) * run[f"{a}{near}_mm"] + share * run[f"{a}{far}_mm"] for a in "xy"}
            changes.append({"runs_xy_mm": [*runs[:index], run | end, *runs[index + 1 :]]})
    return changes


def _small_throat(finding: Finding, values: Values) -> Changes:
    return [{"leg_mm": min(values["leg_mm"], max(0, finding.drawn["leg_mm"] - math.sqrt(2) * finding.measured))}]


def _unfused(finding: Finding, values: Values) -> Changes:
    sound = max(0, values["thickness_mm"] - finding.measured)
    return [{"sound_thickness_mm": min(sound, values.get("sound_thickness_mm", sound))}]


def _thinner(finding: Finding, values: Values) -> Changes:
    if "thickness_mm" not in values:
        raise Missing("thickness_mm")
    loss = values["thickness_mm"] - finding.measured
    if finding.rule == "defect.corrosion":
        loss = finding.measured + finding.facts.get("future_loss_mm", 0)
    return [{name: values[name] - max(loss, 0) for name in ("thickness_mm", "sound_thickness_mm") if name in values}]


def _wider_hole(finding: Finding, values: Values) -> Changes:
    if "hole_mm" not in values:
        raise Missing("hole_mm")
    hole = {
        "defect.reamed-hole": finding.measured,
        "dbn.bolt.clearance": values["diameter_mm"] + finding.measured,
    }.get(finding.rule, finding.drawn["hole_mm"] + finding.deviation)
    fitted = {"diameter_mm": finding.facts["bolt_mm"]} if finding.facts.get("bolt_mm") else {}
    return [{"hole_mm": max(values["hole_mm"], hole), **fitted}]


def _missing_bolts(finding: Finding, values: Values) -> Changes:
    """The worst of the places that they may be missing from."""
    if "bolts_xy_mm" not in values:
        raise Missing("bolts_xy_mm")
    gone = values.get("missing_xy_mm", [])
    present = [place for place in values["bolts_xy_mm"] if place not in gone]
    count = min(math.ceil(finding.measured), len(present))
    if count == 1 and (known := {name: finding.facts.get(name) for name in ("x_mm", "y_mm")}) in values["bolts_xy_mm"]:
        return [{"missing_xy_mm": [*gone, known]}]
    if math.comb(len(present), count) > MAX_ALTERNATIVES:
        raise OutsideRules(N_("Too many patterns of missing bolts to try: raise each bolt with its place."))
    return [{"missing_xy_mm": [*gone, *places]} for places in combinations(present, count)]


_THINNER = Defect(
    ("defect.thin-plate", "defect.corrosion"), N_("The plate has its least sound thickness."), _thinner, needs_item=True
)
FILLET = (
    Defect(
        ("defect.small-weld", "dbn.weld.leg"),
        N_("Every run has the smallest leg measured; the penetration factors stay those of the drawn leg."),
        replaces("leg_mm", min),
    ),
    Defect(
        ("iso5817.throat-too-small",), N_("Every run's leg is short by √2 times what its throat lacks."), _small_throat
    ),
)
FLANK = (Defect(("defect.short-weld",), N_("Every run is short by the length missing."), _short_flank),)
GROUP = (
    Defect(
        ("defect.short-weld",),
        N_("The length is missing where it costs most, and the forces keep to their drawn lines."),
        _short_run,
    ),
)
BUTT = (
    Defect(
        ("defect.short-weld",), N_("The length is missing at one end, and the force keeps to its line."), _short_flank
    ),
    Defect(
        ("defect.incomplete-penetration", "dbn.defect.*penetration-depth"),
        N_("The whole weld has the sound thickness, at 0.85 of the steel's resistance."),
        _unfused,
    ),
    _THINNER,
)
BOLTED = (
    Defect(
        ("defect.reamed-hole", "dbn.hole.drilled", "dbn.hole.punched", "dbn.bolt.clearance"),
        N_("Every hole has the measured size, about its drawn centre."),
        _wider_hole,
    ),
    Defect(
        ("defect.missing-bolt",),
        N_("The bolt is removed, its hole stays, and the force keeps to its drawn line."),
        _missing_bolts,
    ),
    _THINNER,
)


def _low_torque(finding: Finding, values: Values) -> Changes:
    if finding.upper is not None and finding.deviation > finding.upper:
        raise OutsideRules(N_("Over-tightened bolts are not covered."))
    return replaces("torque_nm", min)(finding, values)


LOW_PRETENSION = Defect(
    ("defect.low-pretension", "dbn.bolt.torque"), N_("Every bolt has the pretension of the lowest torque."), _low_torque
)
