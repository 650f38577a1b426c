"""In 20 mm steel a pore may have 2 mm, and incomplete penetration may be 50 mm long and 250 mm from the next."""

import pytest

from tests.tolerances.engine.welds.judged import found, judged
from tolerances.engine.welds.findings import WeldJudgement


def pore(size):
    return found("pore", 100, None, size, size_uncertainty_mm="0.2")


def unfused(at, extent):
    return found("incomplete-penetration", at, extent, 1, extent_uncertainty_mm=1)


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ([pore("1.8")], "pass"),
        ([pore("1.81")], "undecided"),
        ([pore("2.2")], "undecided"),
        ([pore("2.21")], "fail"),
        ([unfused(100, 49)], "pass"),
        ([unfused(100, "49.1")], "undecided"),
        ([unfused(100, "51.1")], "fail"),
        ([unfused(100, 20), unfused(371, 20)], "pass"),
        ([unfused(100, 20), unfused("370.9", 20)], "undecided"),
        ([unfused(100, 20), unfused("368.9", 20)], "fail"),
        ([pore("1.9"), found("crack", 900, 1, extent_uncertainty_mm=2)], "fail"),
    ],
)
def test_a_verdict_stands_only_if_it_holds_at_both_ends_of_the_uncertainty(rows, verdict):
    assert judged(*rows).verdict == verdict


def test_a_size_in_doubt_says_what_settles_it_and_orders_no_repair():
    judgement = WeldJudgement.from_json(judged(pore("2.1")).to_json())
    assert "it may be 2.3, against ≤ 2 mm: measure the defect and enter its exact size" in judgement.reason
    assert not judgement.remove


def test_a_blank_fact_is_asked_for_if_it_matters_at_the_larger_size():
    """Under tension a pore may have only 1 mm."""
    assert judged(pore("0.8"), loading=None).verdict == "pass"
    assert judged(pore("0.9"), loading=None).missing == ("loading",)


def test_a_defect_that_may_have_no_size_fails_however_uncertain_it_is():
    surface_pore = found("surface-pore", 100, None, "0.1", size_uncertainty_mm="0.2")
    assert judged(surface_pore, quality_level="B").verdict == "fail"
