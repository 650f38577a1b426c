"""A coupler to EN 74-1 against the characteristic resistances of table 4."""

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Changes, Defect, Finding, grows
from tolerances.strength.falsework import basis
from tolerances.strength.inputs import Input, Values
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

_ACTIONS = {
    "slip": Input("slip_kn", N_("Design slip force"), "kN", "F_s", sign="any"),
    "pull": Input("pull_kn", N_("Design pull-apart force"), "kN", "F_p", sign="any", default=0),
    "bending": Input("bending_knm", N_("Design bending moment"), "kN·m", "M_b", sign="any", default=0),
    "torsion": Input("torsion_knm", N_("Design torsional moment"), "kN·m", "M_t", sign="any", default=0),
}
_TABLE_4: dict[tuple[str, str], dict[str, float]] = {
    ("right-angle", "slip"): {"A": 10, "B": 15, "AA": 15, "BB": 25},
    ("right-angle", "bending"): {"B": 0.8},
    ("right-angle", "pull"): {"A": 20, "B": 30},
    ("right-angle", "torsion"): {"B": 0.13},
    ("sleeve", "slip"): {"A": 6, "B": 9},
    ("sleeve", "bending"): {"B": 1.4},
    ("swivel", "slip"): {"A": 10, "B": 15},
    ("parallel", "slip"): {"A": 10, "B": 15},
}
_RESTORED = {("right-angle", "torsion"), ("sleeve", "slip"), ("parallel", "slip")}


def _coupler(calc: Calculation) -> None:
    basis.resistance_divisor(calc)
    shares = []
    for key, action in _ACTIONS.items():
        if key != "slip" and not calc[action.name]:
            continue
        row = (calc["coupler"], key)
        resistance = _TABLE_4.get(row, {}).get(calc["coupler_class"])
        if resistance is None:
            raise OutsideRules(N_("Table 4 gives this coupler no resistance to: {action}."), action=[action.title])
        source = reconstructed("table 4") if row in _RESTORED else standard("table 4")
        calc.take(f"{action.symbol}_k", resistance, action.unit, N_("Characteristic resistance"), source)
        shares.append(f"abs({action.symbol}) / ({action.symbol}_k / gamma_R)")
        calc.utilisation(key, shares[-1], action.title, standard("formula 7"))
    if len(shares) > 1 and calc.ratio("together", " + ".join(shares), N_("All actions together"), practice()):
        calc.doubt(N_("The shares add up to more than 1, and the standard gives no formula for their interaction."))


def _as_fitted(finding: Finding, values: Values) -> Changes:
    fitted = {name: finding.facts[name] for name in ("coupler", "coupler_class") if name in finding.facts}
    return [change | fitted for change in grows("slip_kn")(finding, values)]


COUPLER = Check(
    "falsework.coupler",
    N_("Coupler"),
    basis.STANDARD,
    (
        Input(
            "coupler",
            N_("Type of coupler"),
            choices={
                "right-angle": N_("Right-angle coupler"),
                "sleeve": N_("Friction sleeve"),
                "swivel": N_("Swivel coupler"),
                "parallel": N_("Parallel coupler"),
            },
        ),
        Input("coupler_class", N_("Class of coupler"), choices={name: name for name in ("A", "B", "AA", "BB")}),
        basis.DESIGN_CLASS,
        basis.B2_DIVISOR,
        *_ACTIONS.values(),
    ),
    _coupler,
    (Defect(("falsework.coupler.resistance",), N_("The coupler fitted carries the force recorded."), _as_fitted),),
)
