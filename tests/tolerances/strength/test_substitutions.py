"""What `built` changes is never hidden by a figure that belonged to the drawn piece."""

import pytest
from pytest import approx

from tests.tolerances.strength.concrete_works.examples import EXAMPLES
from tests.tolerances.strength.designs import example, said
from tolerances.strength.checks import recheck


def test_a_weaker_steel_is_not_given_the_drawn_resistance():
    calc = example("E7", {"steel": "C235"}, ry_mpa=335, n_kn=450)
    assert (calc.verdict, calc.largest) == ("fail", approx(450e3 / (1620 * 230)))


def test_a_resistance_given_with_the_other_steel_stands():
    assert example("E7", {"steel": "C235", "ry_mpa": 220}).largest == approx(300e3 / (1620 * 220))


def test_naming_the_drawn_steel_again_keeps_its_resistance():
    assert example("E7", {"steel": "C245"}, steel="C245", ry_mpa=220).largest == approx(300e3 / (1620 * 220))


def test_weaker_bolts_are_not_given_the_drawn_resistance():
    calc = example("E9", {"bolt_class": "5.6"}, rbs_mpa=320, n_kn=250)
    assert (calc.verdict, calc.result("bolt-shear")) == ("fail", approx(62.5e3 / (210 * 314 * 0.9)))


def test_weaker_friction_bolts_have_their_own_pretension():
    assert example("E8", {"bolt_class": "10.9"}).largest == approx(450e3 / (10 * 700 * 245 * 0.35 / 1.17))


def test_another_electrode_and_process_have_their_own_figures():
    calc = example("E4", {"electrode": "E42", "process": "manual"}, rwf_mpa=215, beta_f=0.9)
    assert calc.largest == approx(320e3 / (0.7 * 2 * 8 * 184 * 180))


def test_a_smaller_leg_earns_no_higher_penetration_factor():
    calc = example("E4", {"leg_mm": 6, "beta_f": 1.1})
    assert (calc.verdict, calc.largest) == ("fail", approx(1.126, abs=0.001))


def test_a_thinned_plate_earns_its_weld_no_stronger_parent_metal():
    calc = example("E4", {"thickness_mm": 19}, run_mpa=None, steel="C345", thickness_mm=22)
    assert calc.symbols["R_wz"] == approx(0.45 * 460)


def test_falsework_on_another_bearing_is_not_given_the_drawn_friction():
    drawn = EXAMPLES["falsework.stability"] | {"friction": 0.5}
    calc = recheck("falsework.stability", drawn, {"bearing": "steel-concrete"}).built
    assert (calc.verdict, calc.largest) == ("fail", approx(6 / (21.6 * 0.3 / 1.3)))


def test_an_extra_hole_listed_without_the_drawn_ones_is_no_pass():
    calc = example("E7", {"holes": [{"diameter_mm": 23, "y_mm": 10}]})
    assert calc.verdict == "undecided"
    assert "list the drawn holes" in said(calc.doubts)


def test_a_slight_bow_leaves_a_flange_the_limit_of_the_governing_slenderness():
    # The outstand is 0.459. Its limit is about 0.7 by the slenderness about y, but would be 0.44 by that about x.
    calc = example("E1", {"bow_x_mm": 2}, flange_mm=9, length_x_mm=3000, n_kn=400)
    assert calc.verdict == "pass"


@pytest.mark.parametrize("drawn", [{}, {"ry_mpa": None, "steel": "C245"}])
def test_a_lower_yield_strength_lowers_the_design_resistance(drawn):
    calc = example("E7", {"ryn_mpa": 180}, **drawn)
    assert (calc.verdict, calc.largest) == ("fail", approx(300e3 / (1620 * 180 / 1.025)))


def test_a_higher_yield_strength_does_not_raise_it():
    assert example("E7", {"ryn_mpa": 300}).largest == approx(300e3 / (1620 * 240))


def test_a_lower_design_resistance_lowers_that_in_shear():
    assert example("E3", {"ry_mpa": 200}).symbols["R_s"] == approx(0.58 * 200)


def test_thinning_both_flanges_does_not_thicken_the_thinner_one():
    assert example("E3", {"flange_mm": 15}, top_flange_mm=10).symbols["t_f"] == 10


def test_a_size_that_is_only_in_built_is_asked_for():
    calc = example("E1", {"web_mm": 8}, web_mm=None)
    assert (calc.verdict, calc.needed) == ("undecided", ["web_mm"])


@pytest.mark.parametrize(
    ("check", "drawn", "built", "figure"),
    [
        ("containment.section", {}, {"outer_pitch_mm": 1200}, "outer_mm2"),
        ("containment.section", {}, {"inner_pitch_mm": 1200}, "inner_mm2"),
        ("containment.tendon", {}, {"tendon_mm2": 3000}, "breaking_force_kn"),
        ("blocks.free-corner", {}, {"left_mm": 20}, "left_kn_m"),
        ("blocks.free-corner", {}, {"pier_mm4": 1e6}, "facade_kn_m"),
        ("falsework.leg", {}, {"characteristic_resistance_kn": 10}, "design_resistance_kn"),
        ("formwork.prop", {"critical_load_kn": 50}, {"prop_length_mm": 4000}, "critical_load_kn"),
    ],
)
def test_a_figure_worked_out_for_the_drawn_piece_passes_no_other_until_it_is_given_again(check, drawn, built, figure):
    drawn = EXAMPLES[check] | drawn
    assert "as drawn" in said(recheck(check, drawn, built).built.doubts)
    assert recheck(check, drawn, built | {figure: drawn[figure]}).verdict == "pass"


def test_a_bearing_resistance_is_not_kept_for_a_weaker_plate():
    assert (example("E9").verdict, example("E9", {"run_mpa": 250}).verdict) == ("pass", "undecided")
