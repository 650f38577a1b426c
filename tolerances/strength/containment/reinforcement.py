"""The least steel of a prestressed shell, clauses 5.2.14 and 5.2.15, and a tendon's resistance, clause 2.2.5."""

from tolerances.strength.calculation import Calculation, practice, standard
from tolerances.strength.checks import Check
from tolerances.strength.containment.basis import STANDARD
from tolerances.strength.defects import Changes, Defect, Finding, replaces
from tolerances.strength.inputs import Input, Values
from tolerances.words import gettext_noop as N_


def _ratio(calc: Calculation, key: str, formula: str, least: float, title: str, clause: str) -> None:
    if f"{key}_percent" in calc:
        formula = f"min({formula}, m_{key})"
    if calc.let(f"mu_{key}", formula, "%", title, practice(clause)):
        calc.utilisation(key, f"{least} / mu_{key}", title, standard(clause))
    else:
        calc.fail(N_("The steel that the standard asks for is absent."))


def _steel_ratios(calc: Calculation) -> None:
    _ratio(calc, "outer", "100 * pi * d_o ** 2 / 4 / (s_o * delta)", 0.1, N_("Steel at the outer face"), "5.2.15")
    _ratio(calc, "inner", "100 * pi * d_i ** 2 / 4 / (s_i * delta)", 0.05, N_("Steel at the inner face"), "5.2.15")
    least = 0.1 if calc["part"] == "dome" else 0.05
    _ratio(calc, "stirrup", "100 * pi * d_w ** 2 / 4 / (s_1 * s_2)", least, N_("Radial stirrups"), "5.2.14")
    calc.utilisation("pitch", "max(s_o, s_i) / 400", N_("Pitch of the bars"), standard("5.2.15"))


def _wider_pitch(finding: Finding, values: Values) -> Changes:
    return [change for face in ("outer", "inner") for change in replaces(f"{face}_pitch_mm", max)(finding, values)]


def _measured(key: str, title: str) -> Input:
    return Input(f"{key}_percent", title, "%", f"m_{key}", role="defect", sign="not-negative", required=False)


def _tendon(calc: Calculation) -> None:
    calc.let("F_d", "F_u / 1.6", "kN", N_("Design resistance of the tendon"), standard("2.2.5"))
    calc.let("R_sp", "1e3 * F_d / A_n", "MPa", N_("The same as a stress"), standard("2.2.5"))
    calc.utilisation("tendon", "F / F_d", N_("Tension in the tendon"), standard("2.2.5"))


_AS_MEASURED = N_("The whole face has the ratio measured.")
STEEL_RATIOS = Check(
    "containment.steel-ratios",
    N_("Least steel of a prestressed shell"),
    STANDARD,
    (
        Input("part", N_("Part of the shell"), choices={"cylinder": N_("Cylinder"), "dome": N_("Dome")}),
        Input("shell_mm", N_("Thickness of the shell"), "mm", "delta"),
        Input("outer_bar_mm", N_("Diameter of the outer bars"), "mm", "d_o"),
        Input("outer_pitch_mm", N_("Pitch of the outer bars"), "mm", "s_o"),
        Input("inner_bar_mm", N_("Diameter of the inner bars"), "mm", "d_i"),
        Input("inner_pitch_mm", N_("Pitch of the inner bars"), "mm", "s_i"),
        Input("stirrup_bar_mm", N_("Diameter of the stirrups"), "mm", "d_w"),
        Input("stirrup_hoop_mm", N_("Pitch of the stirrups round the shell"), "mm", "s_1"),
        Input("stirrup_meridian_mm", N_("Pitch of the stirrups along the meridian"), "mm", "s_2"),
        _measured("outer", N_("Ratio measured at the outer face")),
        _measured("inner", N_("Ratio measured at the inner face")),
        _measured("stirrup", N_("Ratio of stirrups measured")),
    ),
    _steel_ratios,
    (
        Defect(("containment.rebar.face-spacing",), N_("The worse face has the pitch measured."), _wider_pitch),
        Defect(("containment.rebar.ratio-outer",), _AS_MEASURED, replaces("outer_percent", min)),
        Defect(("containment.rebar.ratio-inner",), _AS_MEASURED, replaces("inner_percent", min)),
        Defect(
            ("containment.stirrup.*",), N_("All stirrups have the ratio measured."), replaces("stirrup_percent", min)
        ),
    ),
)
TENDON = Check(
    "containment.tendon",
    N_("Tendon"),
    STANDARD,
    (
        Input(
            "breaking_force_kn",
            N_("Breaking force of the tendon as a whole"),
            "kN",
            "F_u",
            worked_out_from=("tendon_mm2",),
        ),
        Input("tendon_mm2", N_("Net area of the tendon"), "mm²", "A_n"),
        Input("design_force_kn", N_("Design tension"), "kN", "F"),
    ),
    _tendon,
    (
        Defect(
            ("containment.tendon.breaking-force",),
            N_("The tendon breaks at the force found in the test."),
            replaces("breaking_force_kn", min),
        ),
    ),
)
