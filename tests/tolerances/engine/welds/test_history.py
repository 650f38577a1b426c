from datetime import UTC, datetime
from decimal import Decimal
from itertools import count, permutations

from tests.tolerances.engine.welds.judged import PLAIN, broken, weld_judge
from tolerances.engine.welds.defects import Defect, Stretch
from tolerances.engine.welds.history import Examined, History, Repaired

FACTS = {name: str(value) for name, value in PLAIN.items()} | {"loading": "dynamic"}
_keys = count()


def stretch(start, end):
    return Stretch(Decimal(start), Decimal(end))


def judge(defects):
    return weld_judge().judge_weld(FACTS, defects)


def defect(kind, at, size=1):
    return Defect(kind, Decimal(at), None, Decimal(size))


def exam(hour, method, start, end, *defects, trusted=True):
    at = datetime(2026, 3, 2, hour, tzinfo=UTC)
    return Examined(next(_keys), at, method, stretch(start, end), defects, judge(defects), trusted)


def repair(hour, start, end):
    return Repaired(next(_keys), datetime(2026, 3, 2, hour, tzinfo=UTC), [stretch(start, end)])


def history(*events):
    return History(stretch(0, 3000), Decimal(15), judge).follow(events)


def owed(*events):
    return {each.why: list(each.stretches) for each in history(*events).owed() if each.why != "visual"}


CRACKED = exam(8, "radiographic", 0, 3000, defect("crack", 500, 10))


def test_inspect_repair_and_reinspect_end_the_same_in_all_six_orders():
    for events in permutations([CRACKED, repair(9, 485, 525), exam(10, "ultrasonic", 400, 600)]):
        assert (history(*events).verdict().verdict, owed(*events)) == ("pass", {})


def test_a_later_pass_does_not_hide_a_defect_that_was_never_cut_out():
    assert history(CRACKED, exam(9, "radiographic", 0, 3000)).verdict().verdict == "fail"
    large, small = (exam(hour, "ultrasonic", 0, 3000, defect("pore", 9, size)) for hour, size in ((8, 3), (9, 1)))
    assert history(large, small).verdict().verdict == "fail"


def test_a_repair_short_of_the_margin_leaves_the_defect():
    assert history(CRACKED, repair(9, 486, 525)).verdict().remove == (stretch(485, 525),)


def test_a_repair_needs_a_later_trusted_examination_that_could_see_the_defect():
    repaired = CRACKED, repair(10, 485, 525)
    for useless in (
        exam(9, "radiographic", 0, 3000),
        exam(11, "visual", 0, 3000),
        exam(11, "radiographic", 0, 3000, trusted=False),
    ):
        assert owed(*repaired, useless) == {"repair": [stretch(485, 525)]}
    assert owed(*repaired, exam(11, "radiographic", 0, 500)) == {"repair": [stretch(500, 525)]}


def test_welding_a_repair_again_does_not_lower_the_examination_that_it_needs():
    assert owed(CRACKED, repair(9, 485, 525), repair(10, 400, 600), exam(11, "visual", 0, 3000))


def test_new_weld_metal_must_be_looked_at():
    [visual] = history(exam(7, "visual", 0, 3000), CRACKED, repair(9, 485, 525), exam(10, "ultrasonic", 0, 900)).owed()
    assert (visual.why, visual.stretches) == ("visual", (stretch(485, 525),))


def test_a_rejected_spot_check_widens_on_both_sides_and_then_goes_to_the_whole_weld():
    spot = exam(8, "radiographic", 1000, 1300, defect("crack", 1100))
    assert owed(spot) == {"widen": [stretch(700, 1000), stretch(1300, 1600)]}
    left = exam(9, "radiographic", 700, 1000)
    assert owed(spot, left) == {"widen": [stretch(1300, 1600)]}
    assert owed(spot, left, exam(9, "ultrasonic", 1300, 1400)) == {}
    right = exam(9, "radiographic", 1300, 1600, defect("crack", 1400))
    assert owed(spot, left, right) == {"whole": [stretch(0, 700), stretch(1600, 3000)]}


def test_a_repair_that_fails_again_does_not_call_for_the_whole_weld():
    spot, again = (exam(hour, "radiographic", 0, 300, defect("crack", 100)) for hour in (8, 10))
    assert owed(spot, repair(9, 85, 116), again) == {"widen": [stretch(300, 600)]}


def test_defects_of_two_films_share_one_window():
    first = exam(8, "radiographic", 0, 300, *(defect("pore", at) for at in (100, 180, 260)))
    second = exam(9, "radiographic", 300, 600, *(defect("pore", at) for at in (340, 420)))
    assert (first.judgement.verdict, second.judgement.verdict) == ("pass", "pass")
    assert broken(history(first, second).verdict()) == {"tension-count"}
    assert [examined for examined, _finding in history(first, second).rejections] == [second]


def test_one_pore_seen_by_two_methods_is_one_pore():
    seen = (exam(8, method, 0, 3000, defect("pore", 100)) for method in ("radiographic", "ultrasonic"))
    assert history(*seen).verdict().verdict == "pass"


def test_an_open_defect_is_settled_only_by_a_trusted_look_at_all_of_it():
    def undercut(length, depth):
        return Defect("undercut", Decimal(100), Decimal(length), depth and Decimal(depth))

    def after(*later, **trust):
        return history(exam(8, "visual", 0, 3000, undercut(500, None)), exam(9, "visual", *later, **trust)).verdict()

    assert after(0, 700, undercut(500, "0.3")).verdict == "pass"
    assert after(0, 150, undercut(50, "0.3")).verdict == "undecided"
    assert after(0, 700, undercut(500, "0.3"), trusted=False).verdict == "undecided"
