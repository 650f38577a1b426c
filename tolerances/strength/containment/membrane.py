"""A metre of shell with a through crack, outside the edge zones, in one direction: annex 4, section 2.

S is the steel at the outer face, S2 (the standard's S′) that at the inner face, sp the tendons and l the liner.
"""

from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.containment import liner
from tolerances.strength.containment.basis import SIGN_OFF, STANDARD
from tolerances.strength.defects import Changes, Defect, Finding, Model
from tolerances.strength.inputs import Input, Values
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

_REFER = N_("The standard does not treat this state of the section; refer it to the designer.")


def _share_with_liner(calc: Calculation) -> None:
    """Moduli are given hot, so the standard's factors β are already in them."""
    calc.let("E_b2", "E_b / (1 - nu_b)", "MPa", N_("Biaxial modulus of the concrete"), reconstructed("formula 2"))
    calc.let("E_l2", "E_l / (1 - nu_l)", "MPa", N_("Biaxial modulus of the liner"), reconstructed("formula 1"))
    for part, modulus in (("s", "E_s"), ("s2", "E_s"), ("sp", "E_sp"), ("l", "E_l2")):
        formula = f"A_{part} * {modulus} / E_b2"
        calc.let(f"A_{part}_red", formula, "mm²", N_("Reduced area"), reconstructed("formulas 6-9"))
        formula = f"alpha * t_{part} / 1e6"
        calc.let(f"epsilon_{part}", formula, "", N_("Thermal strain"), reconstructed("formulas 10-14"))
    calc.let("A_x", "A_s_red + A_s2_red + A_sp_red", "mm²", N_("Reduced section"), reconstructed("formula 4"))
    formula = "(A_s_red * epsilon_s + A_s2_red * epsilon_s2 + A_sp_red * epsilon_sp) / A_x"
    calc.let("epsilon_t", formula, "", N_("Mean thermal strain"), reconstructed("formula 5"))
    formula = "(N * A_x + (epsilon_l - epsilon_t) * E_b2 * A_l_red * A_x / 1e3 + (P + N_m) * A_l_red) / (A_x + A_l_red)"
    calc.let("N_l", formula, "kN", N_("Tension passed to the concrete part"), reconstructed("formula 3"))
    formula = "1e3 * (N - N_l) / A_l"
    stress = calc.let("sigma_m", formula, "MPa", N_("Membrane stress in the liner"), reconstructed("formula 25"))
    liner.anchor_factor(calc, "gamma_l", stress)
    formula = "1e3 * abs(N_l - N) / (gamma_l * R_l * A_l)"
    calc.utilisation("liner-force", formula, N_("Force in the liner"), reconstructed("formula 15"))


def _thermal_moment(calc: Calculation) -> None:
    if (
        calc.let("e_s", "h - a - a_2", "mm", N_("Distance between the two faces' bars"), practice())
        <= calc["tendon_depth_mm"]
    ):
        raise OutsideRules(N_("The tendons must lie between the bars of the two faces."))
    formula = "(A_s_red * a + A_sp_red * (a + e_sp) + A_s2_red * (h - a_2)) / A_x"
    calc.let("Y", formula, "mm", N_("Centroid from the outer face"), practice())
    calc.let("Y_s2", "h - Y - a_2", "mm", N_("Inner bars from the centroid"), reconstructed("formula 19"))
    formula = (
        "1.1 * E_b2 * (A_s_red * (a - Y) * epsilon_s + A_s2_red * Y_s2 * epsilon_s2"
        " + A_sp_red * (e_sp + a - Y) * epsilon_sp) / 1e6"
    )
    calc.let("M_t", formula, "kN·m", N_("Thermal moment"), reconstructed("formulas 16-18"))


def _with_compressed_zone(calc: Calculation) -> None:
    factors = ("0.9 * " if calc["tendon_mm2"] else "") + ("1.2 * " if calc["tendon_mm2"] and calc["biaxial"] else "")
    calc.let("R_bc", f"{factors}R_b", "MPa", N_("Strength of the concrete with its factors"), standard("2.1.3"))
    formula = "(1e3 * (T - N_tot) - R_sc * A_s2) / (1e3 * R_bc)"
    if calc.let("X", formula, "mm", N_("Depth of the compressed zone"), reconstructed("formula 24")) <= 0:
        # Formula 20 is not meant for this case, so it may show a failure but never a pass.
        calc.utilisation("section", "N_tot * e / (1e3 * M_u)", N_("Strength of the section"), practice("formula 20"))
        calc.doubt(_REFER)
        return
    formula = "M_u - 1e3 * R_bc * X * (X / 2 - a_2) / 1e6"
    if calc.let("M_u2", formula, "kN·m", N_("Resisting moment with that zone"), reconstructed("formula 23")) <= 0:
        raise OutsideRules(_REFER)
    calc.utilisation("section", "N_tot * e / (1e3 * M_u2)", N_("Strength of the section"), reconstructed("formula 23"))


def _strength(calc: Calculation) -> None:
    if calc["tendon_stress_mpa"] > calc["tendon_mpa"]:
        calc.fail(N_("The tendons' stress is above their design strength."))
        return
    if calc.let("N_tot", "N_l - (P + N_m)", "kN", N_("Net tension"), reconstructed("formula 22")) <= 0:
        calc.doubt(_REFER)
        return
    formula = "1e3 * M_t / N_tot + Y_s2"
    lever = calc.let("e", formula, "mm", N_("Net tension from the inner bars"), reconstructed("formula 21"))
    formula = "((R_sp - sigma_sp) * (e_s - e_sp) * A_sp + R_s * A_s * e_s) / 1e6"
    calc.let("M_u", formula, "kN·m", N_("Resisting moment"), reconstructed("formula 20"))
    formula = "(R_s * A_s + (R_sp - sigma_sp) * A_sp) / 1e3"
    calc.let("T", formula, "kN", N_("Resistance of outer bars and tendons"), practice())
    resultant = calc.let("z", "1e3 * M_u / T", "mm", N_("Their resultant from the inner bars"), practice())
    if lever < 0:
        calc.doubt(_REFER)
    elif lever > resultant:
        _with_compressed_zone(calc)
    else:
        title = N_("Strength of the section")
        calc.utilisation("section", "N_tot * e / (1e3 * M_u)", title, reconstructed("formula 20"))
        # Formula 20 takes moments about the inner bars, so it cannot see their absence.
        if calc.ratio("inner-bars", "1e3 * N_tot * (z - e) / (z * R_s * A_s2)", N_("Inner bars"), practice()):
            calc.doubt(N_("The inner bars cannot carry their share, which the standard's formula does not check."))


def _section(calc: Calculation) -> None:
    calc.warn(SIGN_OFF)
    _share_with_liner(calc)
    if "cross_stress_mpa" in calc:
        liner.biaxial_stress(calc)
    else:
        calc.warn(N_("Without the stress in the other direction, the liner's biaxial stress is not checked."))
    _thermal_moment(calc)
    _strength(calc)


def _ratio_measured(area: str) -> Model:
    return lambda finding, values: [{area: min(values[area], finding.measured / 100 * 1000 * values["shell_mm"])}]


def _wider_pitch(finding: Finding, values: Values) -> Changes:
    alternatives = []
    for face in ("outer", "inner"):
        area, pitch = finding.drawn[f"{face}_mm2"], finding.drawn[f"{face}_pitch_mm"]
        alternatives.append({f"{face}_mm2": min(values[f"{face}_mm2"], area * pitch / max(finding.measured, pitch))})
    return alternatives


def _heating(name: str, title: str, symbol: str) -> Input:
    return Input(name, title, "°C", symbol, sign="any")


_AS_MEASURED = N_("The whole face has the ratio measured.")
SECTION = Check(
    "containment.section",
    N_("Membrane section of the containment"),
    STANDARD,
    (
        Input("tension_kn", N_("Tension from pressure per metre"), "kN", "N"),
        Input("prestress_kn", N_("Prestress per metre"), "kN", "P", sign="not-negative"),
        Input("weight_kn", N_("Weight from above per metre"), "kN", "N_m", sign="not-negative"),
        Input("shell_mm", N_("Thickness of the shell"), "mm", "h"),
        Input("outer_mm2", N_("Area of the outer bars per metre"), "mm²", "A_s", worked_out_from=("outer_pitch_mm",)),
        Input("outer_depth_mm", N_("Outer bars' centre from their face"), "mm", "a"),
        Input("outer_pitch_mm", N_("Pitch of the outer bars"), "mm", required=False),
        Input("inner_mm2", N_("Area of the inner bars per metre"), "mm²", "A_s2", worked_out_from=("inner_pitch_mm",)),
        Input("inner_depth_mm", N_("Inner bars' centre from their face"), "mm", "a_2"),
        Input("inner_pitch_mm", N_("Pitch of the inner bars"), "mm", required=False),
        Input("tendon_mm2", N_("Area of the tendons per metre"), "mm²", "A_sp", sign="not-negative"),
        Input("tendon_depth_mm", N_("Tendons from the outer bars"), "mm", "e_sp", sign="not-negative"),
        Input("liner_mm2", N_("Area of the liner per metre"), "mm²", "A_l"),
        Input("concrete_modulus_mpa", N_("Modulus of the concrete, when hot"), "MPa", "E_b"),
        Input("concrete_poisson", N_("Poisson's ratio of the concrete"), "", "nu_b", default=0.2, most=0.5),
        Input("bar_modulus_mpa", N_("Modulus of the bars, when hot"), "MPa", "E_s"),
        Input("tendon_modulus_mpa", N_("Modulus of the tendons, when hot"), "MPa", "E_sp"),
        Input("liner_modulus_mpa", N_("Modulus of the liner, when hot"), "MPa", "E_l"),
        Input("expansion_um_m_c", N_("Thermal expansion of the steel"), "µm/(m·°C)", "alpha"),
        _heating("outer_c", N_("Heating of the outer bars"), "t_s"),
        _heating("inner_c", N_("Heating of the inner bars"), "t_s2"),
        _heating("tendon_c", N_("Heating of the tendons"), "t_sp"),
        _heating("liner_c", N_("Heating of the liner"), "t_l"),
        Input("bar_mpa", N_("Design strength of the bars in tension"), "MPa", "R_s"),
        Input("bar_compression_mpa", N_("Design strength of the bars in compression"), "MPa", "R_sc"),
        Input("tendon_mpa", N_("Design strength of the tendons"), "MPa", "R_sp"),
        Input(
            "tendon_stress_mpa", N_("Tendons' stress at zero concrete stress"), "MPa", "sigma_sp", sign="not-negative"
        ),
        Input("concrete_mpa", N_("Design strength of the concrete, before the factors of 2.1.3"), "MPa", "R_b"),
        Input("biaxial", N_("The concrete is compressed in both directions"), kind="flag", default=False),
        *liner.INPUTS,
        Input(
            "cross_stress_mpa",
            N_("Liner's stress in the other direction"),
            "MPa",
            "sigma_2",
            sign="any",
            required=False,
        ),
    ),
    _section,
    (
        Defect(("containment.rebar.face-spacing",), N_("The worse face has the pitch measured."), _wider_pitch),
        Defect(("containment.rebar.ratio-outer",), _AS_MEASURED, _ratio_measured("outer_mm2")),
        Defect(("containment.rebar.ratio-inner",), _AS_MEASURED, _ratio_measured("inner_mm2")),
    ),
    # Less steel restrains the hot liner less, which can lower the forces.
    milder=lambda drawn, built: [{}, *({name: value} for name, value in built.items())],
)
