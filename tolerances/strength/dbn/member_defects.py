"""How a member's defects enter its checks. The standard asks for the real geometry (1.14.3.2) but gives no models."""

from tolerances.strength.dbn.profiles import FLANGED, read_profile
from tolerances.strength.defects import Changes, Defect, Finding, Model, grows
from tolerances.strength.inputs import Values
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_


def _in_either_plane(kind: str) -> Model:
    def model(finding: Finding, values: Values) -> Changes:
        axes = finding.facts["plane"] if finding.facts.get("plane") in ("x", "y") else "xy"
        return grows(*(f"{kind}_{axis}_mm" for axis in axes))(finding, values)

    return model


def _plates(finding: Finding, drawn: Values) -> dict[str, float]:
    """The inputs for the plates that a finding may be in, with their drawn thicknesses."""
    if drawn["shape"] not in FLANGED:
        name = "wall_mm" if "tube" in drawn["shape"] else "thickness_mm"
        return {name: drawn[name]}
    plates = dict(
        zip(("web_mm", "top_flange_mm", "bottom_flange_mm"), read_profile(drawn, drawn).thicknesses, strict=True)
    )
    part = str(finding.facts.get("part") or "").replace("-", "_")
    return {name: thickness for name, thickness in plates.items() if name.endswith(f"{part}_mm")}


def _thinned(values: Values, name: str, drawn: float, thickness: float) -> dict[str, float]:
    if thickness <= 0:
        raise OutsideRules(N_("Nothing is left of the plate; treat a perforation as a hole."))
    return {name: min(values.get(name, drawn), thickness)}


def _thin_plate(finding: Finding, values: Values) -> Changes:
    return [_thinned(values, name, drawn, finding.measured) for name, drawn in _plates(finding, finding.drawn).items()]


def _corrosion(finding: Finding, values: Values) -> Changes:
    """The loss is taken from the thickness so far. Where several plates may have it, each alone is tried too."""
    loss = finding.measured + finding.facts.get("future_loss_mm", 0)
    plates = _plates(finding, finding.drawn)
    each = [_thinned(values, name, drawn, values.get(name, drawn) - loss) for name, drawn in plates.items()]
    # A tube rusts from outside.
    outer = {name: values[name] - 2 * loss for name in ("diameter_mm", "depth_mm", "width_mm") if name in values}
    together = {name: size for change in each for name, size in change.items()}
    if "tube" in values["shape"]:
        return [together | outer]
    return [together, *each] if len(each) > 1 else each


def _extra_hole(finding: Finding, values: Values) -> Changes:
    holes, diameter = values.get("holes", []), finding.measured
    part = str(finding.facts.get("part") or "")
    plates = read_profile(values, finding.drawn).section.plates
    changes = []
    for name in [name for name in plates if name.endswith(part)] or plates:
        edge = max(0, plates[name].width - diameter) / 2
        given = finding.facts.get("y_mm")
        offsets = (edge, -edge) if given is None else (given, -given) if holes and given else (given,)
        changes += [{"holes": [*holes, {"diameter_mm": diameter, "y_mm": y, "part": name}]} for y in offsets]
    return changes


def _wider_holes(finding: Finding, values: Values) -> Changes:
    drawn = finding.drawn.get("holes")
    if not drawn:
        raise OutsideRules(N_("The design data list no holes."))
    oversize = finding.rule != "defect.reamed-hole"
    sizes = [hole["diameter_mm"] + finding.deviation if oversize else finding.measured for hole in drawn]
    wider = [
        hole | {"diameter_mm": max(hole["diameter_mm"], size)}
        for hole, size in zip(values["holes"], sizes, strict=False)
    ]
    return [{"holes": wider + values["holes"][len(drawn) :]}]


def _depth(finding: Finding, values: Values) -> Changes:
    names = [name for name in ("depth_mm", "web_height_mm") if name in finding.drawn]
    if not names:
        raise OutsideRules(N_("This shape has no depth among its inputs."))
    # A deeper section is stiffer, but its web is more slender, so either sign counts.
    return [{name: finding.drawn[name] + finding.deviation for name in names}]


MEMBER = (
    Defect(
        (
            "defect.bow",
            "dbn.fab.bow",
            "dbn.stock.bow",
            "dbn.erect.column-bow",
            "dbn.erect.support-bow",
            "dbn.erect.chord-bow",
        ),
        N_("The whole bow f adds an adverse moment N·f; in a beam it bends the compressed flange sideways."),
        _in_either_plane("bow"),
    ),
    Defect(
        ("defect.lean", "dbn.erect.column-plumb"),
        N_("The whole lean Δ adds a moment N·Δ with the adverse sign, on top of any bow."),
        _in_either_plane("lean"),
    ),
    Defect(
        ("defect.thin-plate",), N_("The plate has its least measured thickness over its whole length."), _thin_plate
    ),
    Defect(("defect.corrosion",), N_("The loss, with any future loss, is taken off the whole length."), _corrosion),
    Defect(
        ("defect.extra-hole",),
        N_("The hole is deducted in the section of the drawn holes; with no offset given, at the plate's edge."),
        _extra_hole,
    ),
    Defect(
        ("defect.reamed-hole", "dbn.hole.drilled", "dbn.hole.punched"),
        N_("Every hole has the measured size."),
        _wider_holes,
    ),
    Defect(("dbn.fab.section-height",), N_("The section has the measured depth over its whole length."), _depth),
)
