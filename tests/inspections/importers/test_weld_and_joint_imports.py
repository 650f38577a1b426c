import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.models.joints import BoltCheck, Joint
from inspections.models.traceability import BatchCertificate, Calibration, Procedure, Qualification
from inspections.models.welds import Examination, Weld
from tests.connections import add_weld
from tests.support import CASES
from tolerances.errors import Refused

REGISTER = "mark,item,weld_type,length_mm,thickness_mm,steel,access,loading,welder\n"
SEAM = "K1,a,butt,800,12,C255,both-sides,dynamic,W1\n"


@pytest.mark.parametrize(("name", "model"), [("weld-defects.csv", Examination), ("bolt-torques.csv", BoltCheck)])
def test_the_cases_are_stored_with_their_verdicts_and_only_once(team, name, model):
    text = (CASES / name).read_text("utf-8")
    expected = {row["mark"]: row["expected"] for row in csv.DictReader(io.StringIO(text))}
    team.import_file(text, create_members=True)
    assert team.import_file(text)["counts"]["unchanged"] == len(expected)
    assert sorted(model.objects.values_list("piece__mark", "verdict")) == sorted(expected.items())


def test_a_register_then_results_a_repair_and_a_new_examination_all_on_one_day(team, column):
    assert team.import_file(REGISTER + SEAM)["counts"]["registered"] == 1
    header = "mark,item,method,date,defect,at_mm,extent_mm\n"
    team.import_file(header + "K1,a,RT,02.03.2026,none,,\nK1,a,VT,02.03.2026,none,,\nK1,a,VT,25.02.2026,none,,\n")
    team.import_file(header + "K1,a,UT,2026-03-02,crack,100,10\n")
    assert Weld.objects.get().status == "rejected"
    repairs = "mark,item,repaired_from_mm,repaired_to_mm,date,welder\nK1,a,85,125,2026-03-02,W2\n"
    assert [team.import_file(repairs)["counts"]["repairs"] for _ in range(2)] == [1, 0]
    assert (Weld.objects.get().status, Weld.objects.get().cleared) == ("accepted", True)


def test_a_register_may_change_a_weld_with_history_but_results_must_agree_with_it(team, column):
    team.import_file(REGISTER + SEAM)
    assert team.import_file(REGISTER + SEAM.replace("12", "14"))["counts"]["changed"] == 1
    assert [each.thickness_mm for each in Weld.objects.get().history.order_by("history_id")] == ["12", "14"]
    with pytest.raises(Refused, match="row 2, column thickness_mm: This row gives 12, but the register gives 14"):
        team.import_file("mark,item,thickness_mm,defect\nK1,a,12,none\n")


def test_one_bad_row_stores_nothing(team, column):
    rows = "K1,a,800,none,\nK1,b,800,crack,900\nK9,a,800,none,\n"
    with pytest.raises(Refused) as refusal:
        team.import_file("mark,item,length_mm,defect,at_mm\n" + rows)
    assert [(problem.row, problem.column) for problem in refusal.value.problems] == [(3, "at_mm"), (4, "mark")]
    assert not Weld.objects.exists()


def test_a_row_must_say_which_of_several_welds_it_means(team, column):
    add_weld(team, column, "a"), add_weld(team, column, "b")
    with pytest.raises(Refused, match="has several"):
        team.import_file("mark,defect\nK1,none\n")


def test_a_misspelt_result_column_is_not_taken_for_a_register(team, column):
    with pytest.raises(Refused, match="torque_nm"):
        team.import_file("mark,joint,bolts,bolt,torqe_nm\nK1,friction,4,1,1000\n")


def test_a_misspelt_defect_column_is_not_taken_for_a_member_list(team, column):
    with pytest.raises(Refused, match="Did you mean “defect”"):
        team.import_file("mark,length_mm,defcet\nK1,800,crack\n")


def test_a_failed_check_and_the_next_one_may_come_in_one_file(team, column):
    team.import_file("mark,item,joint,bolts,diameter_mm,preload_kn,k\nK1,j,friction,6,24,250,0.17\n")
    rows = [f"K1,{bolt},1050,2026-03-03" for bolt in range(1, 7)] + ["K1,2,900,2026-03-02"]
    counts = team.import_file("mark,bolt,torque_nm,date\n" + "\n".join(rows) + "\n")["counts"]
    assert (counts["fail"], counts["pass"], BoltCheck.objects.count(), Joint.objects.get().cleared) == (1, 1, 2, True)


def test_the_wait_of_a_flange_is_not_counted_up_to_the_time_of_the_import(team, column):
    with pytest.raises(Refused, match="hour of the check"):
        team.import_file("mark,joint,bolts,bolt,torque_nm,tightened_at\nK1,flange,2,1,950,2026-03-02 08:00\n")


@pytest.mark.parametrize(
    ("model", "text"),
    [
        (Procedure, "procedure;processes;thickness_to_mm\nWPS-1;111, 135;20,5\n"),
        (Qualification, "trade,stamp,valid_from,valid_to\nWelder,W1,15.01.2026,15.01.2028\n"),
        (Calibration, "instrument,kind,calibrated_at\nTW-1,torque wrench,2026-03-02 07:30\n"),
        (BatchCertificate, "heat,kind,certificate\nH-1,steel,77/26\n"),
    ],
)
def test_each_register_is_imported_once(team, model, text):
    assert [team.import_file(text)["counts"]["entries"] for _ in range(2)] == [1, 0]
    assert model.objects.count() == 1


def test_more_welds_take_no_more_reading_queries(team, column):
    def selects(items):
        with CaptureQueriesContext(connection) as queries:
            team.import_file(
                "mark,item,length_mm,defect,at_mm\n" + "".join(f"K1,{item},800,crack,5\n" for item in items)
            )
        return sum(query["sql"].startswith("SELECT") for query in queries)

    selects(range(1))  # the project's terms are read once and remembered
    assert selects(range(4, 40)) <= selects(range(1, 4)) + 2


@pytest.mark.parametrize(
    ("table", "name"),
    [("mark,item,joint,bolts\nK1,1,glued,12\n", "joint"), (REGISTER + SEAM.replace("butt", "spot"), "weld_type")],
)
def test_a_bad_fact_in_the_only_row_of_a_weld_or_joint_is_refused_by_its_place(team, column, table, name):
    with pytest.raises(Refused, match=f"row 2, column {name}"):
        team.import_file(table)


def test_numbers_as_an_export_spells_them_name_the_same_joint_and_class(team, column):
    team.import_file("mark,item,joint,bolts,bolt_class\nK1,1,friction,12,10.9\n")
    team.import_file("mark;item;joint;bolts;bolt_class\nK1;1.0;friction;12;10,9\nK1;1.10;friction;8;8,8\n")
    assert sorted(Joint.objects.values_list("item", "bolt_class")) == [("1", "10.9"), ("1.10", "8.8")]
