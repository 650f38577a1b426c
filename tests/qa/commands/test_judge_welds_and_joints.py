import json

from qa.cli import main
from tests.inspections.files.tables.reading import workbook
from tests.support import CASES


def results(capsys, name):
    assert main(["judge", str(CASES / name), "--json"]) == 0
    return {result["mark"]: result for result in json.loads(capsys.readouterr().out)}


def test_each_weld_has_one_result_with_what_to_remove_or_what_is_missing(capsys):
    welds = results(capsys, "weld-defects.csv")
    assert len(welds) == 25
    assert (welds["W2"]["verdict"], welds["W2"]["remove_mm"]) == ("fail", [["85", "117"]])
    assert (welds["W24"]["verdict"], welds["W24"]["missing"]) == ("undecided", ["loading"])


def test_each_joint_has_one_result_with_what_to_check_next(capsys):
    joints = results(capsys, "bolt-torques.csv")
    assert (joints["J5"]["bad_bolts"], joints["J5"]["next_required"]) == (["3"], 12)
    assert (joints["J1"]["provisional"], joints["J8"]["provisional"]) == (False, True)


def test_a_sheet_of_readings_beside_the_welds_is_named_as_not_judged(capsys, tmp_path):
    def add(first):
        second = first.parent.create_sheet("Levels")
        second.append(["mark", "rule", "value"])
        second.append(["F1", "dbn.base.level", 99])

    assert main(["judge", str(workbook(tmp_path, [["mark", "defect"], ["W1", "crack"]], add)), "--json"]) == 0
    assert capsys.readouterr().err == "Sheets that were not read: Levels\n"
