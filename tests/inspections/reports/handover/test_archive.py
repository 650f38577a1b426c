"""The handover file, and verifying it and the acts in it."""

import hashlib
import io
import json
import zipfile

import openpyxl
import pytest
from django.core.files.storage import default_storage
from django.utils import timezone

from inspections.models.acts import Act
from inspections.models.projects import Project
from inspections.models.traceability import BatchCertificate, Calibration, Qualification
from inspections.reports.handover.archive import safe_name
from inspections.services import files, jobs, members
from inspections.services.acts import documents
from inspections.services.acts.handover import start_handover
from inspections.services.acts.verifying import verify
from inspections.services.ledger import changing
from inspections.services.nonconformances import decisions
from inspections.services.photos.keeping import add_photo
from qa.cli import main
from tests.acceptance import erected_brace, file_paper, issue, made_brace
from tests.connections import add_joint, add_weld, examine, register
from tests.inspections.imaging.pictures import saved, workshop
from tests.nonconformances import BOW, accept_on_recheck, design, numbered, work
from tests.team import make_team, rows_of
from tolerances.errors import Refused


def bytes_of(stored):
    with files.open_file(stored) as content:
        return content.read()


def hand_over(team, section=None):
    job = start_handover(user=team.viewer, project=team.project, section=section, queue=False)
    jobs.run_job(job.pk)
    job.refresh_from_db()
    return job


def unpacked(job):
    assert job.state == "done", job.problems
    with zipfile.ZipFile(io.BytesIO(bytes_of(job.output))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def book_of(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def index_of(contents):
    rows = rows_of(book_of(contents["index.xlsx"]).active)
    return {row["Document (clause 3.9.6)"]: row for row in rows}


@pytest.fixture
def checked(tmp_path):
    def check(data, projects=None):
        (path := tmp_path / "held").write_bytes(data)
        return verify(path, Project.objects.all() if projects is None else projects)

    return check


def test_an_accepted_section_is_handed_over_complete_with_a_checksum_for_every_file(team):
    piece = erected_brace(team)
    add_photo(user=team.inspector, piece=piece, content=io.BytesIO(photo := saved(workshop(1))), name="base.jpg")
    act = issue(team, "section", section=piece.section)
    file_paper(team, "painting-acts")
    contents = unpacked(job := hand_over(team, piece.section))
    sums = contents.pop("SHA256SUMS").decode().splitlines()
    assert sorted(sums) == sorted(f"{hashlib.sha256(data).hexdigest()}  {name}" for name, data in contents.items())
    assert contents["acts/HALL-ACT-0003-section.xlsx"] == bytes_of(act.file)
    assert contents["photos/BR1-1/base.jpg"] == photo
    index = index_of(contents)
    numbers = [row["No."] for row in index.values() if row["No."]]
    assert numbers == [*"1234567", *(f"7.{n}" for n in "12345"), *map(str, range(8, 14))]
    assert (index["Works certificates"]["Status"], index["Test acts"]["Remarks"]) == ("Present", "None here.")
    assert (job.result["status"], job.result["missing"], job.result["acts"]) == ("passed", [], [1, 2, 3])


def test_an_unfinished_project_is_handed_over_as_incomplete_and_says_why(team):
    team.measure(made_brace(team), "dbn.fab.bow", "40")
    contents = unpacked(job := hand_over(team))
    index = index_of(contents)
    assert [index[title]["Status"] for title in ("Drawings", "Journals", "Acceptance acts")] == ["Missing"] * 3
    assert index["Works certificates"]["Remarks"] == "Not covered (1): BR1/1"
    assert rows_of(book_of(contents["index.xlsx"])["Still open"])[0]["Where"] == "NC-0001 (BR1/1)"
    assert job.result["conclusion"].startswith("Incomplete.")


def test_journals_certificates_and_calculation_notes_come_from_the_records(team):
    facts = {"length_mm": 6000, "height_mm": 6000, "depth_mm": 300, "steel": "C255"}
    column = team.add_piece("K1", kind="column", section="A", **facts)
    members.update_pieces(user=None, project=team.project, changes={column.pk: {"heat": "H-1"}})
    register(team, BatchCertificate, batch="H-1", kind="steel")
    register(team, Qualification, trade="welder", stamp="W7", valid_from="2026-01-01", valid_to="2027-01-01")
    examine(team, add_weld(team, column, welder="W7", welded_on="2026-03-01"), 1)
    add_joint(team, column, crew="C2")
    add_weld(team, team.add_piece("Elsewhere", section="B"))
    design(team)
    team.measure(column, BOW, "25")
    work()
    accept_on_recheck(team)
    for journal in ("grouting-journal", "corrosion-journal"):
        entry = {"place": "K1/1", "work": "=Done", "done_by": "Crew 2", "day": timezone.localdate().replace(year=2025)}
        documents.write_entry(user=team.inspector, project=team.project, journal=journal, **entry)
    contents = unpacked(hand_over(team, column.section))
    assert len([name for name in contents if name.startswith("07-journals/")]) == 5
    assert [row["Mark"] for row in rows_of(book_of(contents["07-journals/welding-journal.xlsx"]).active)] == ["K1"]
    assert rows_of(book_of(contents["07-journals/grouting-journal.xlsx"]).active)[0]["Work done"] == "=Done"
    assert "0.947" in str(list(book_of(contents["calculation-notes/calculation-notes.xlsx"]).active.values))
    index = index_of(contents)
    assert [index[kind]["Status"] for kind in ("Agreed deviations", "Welders' certificates")] == ["Present"] * 2
    assert index["Material certificates"]["Remarks"] == "Not covered (1): H-1"
    assert index["Bolting crews' certificates"]["Remarks"] == "Not covered (1): C2"


def test_an_engineers_own_calculation_goes_along(team):
    team.measure(made_brace(team), "dbn.fab.bow", "9")
    note = {"calculation": io.BytesIO(b"A calculation"), "calculation_name": "note.pdf"}
    decisions.accept_as_is(user=team.engineer, nonconformance=numbered(team), reason="See it.", **note)
    assert unpacked(hand_over(team))["calculation-notes/NC-0001 note.pdf"] == b"A calculation"


@pytest.mark.parametrize(
    ("name", "safe"), [("../../x.pdf", "_.._x.pdf"), ("a:b\n.pdf", "a_b_.pdf"), ("CON.txt", "_CON.txt"), ("..", "file")]
)
def test_a_name_stays_inside_its_folder_on_any_system(name, safe):
    assert safe_name(name) == safe


def test_files_of_one_name_are_all_kept_and_a_lost_one_stops_the_file(team):
    made_brace(team)
    file_paper(team, "drawings", name="km.pdf")
    lost = file_paper(team, "drawings", name="KM.pdf")
    assert {"01-drawings/km.pdf", "01-drawings/KM (2).pdf"} <= unpacked(hand_over(team)).keys()
    default_storage.delete(files.storage_name(lost.file.sha256))
    assert "lost or damaged" in hand_over(team).problems[0]["cause"]


def test_an_act_is_genuine_until_it_is_edited_or_its_records_change(team, checked):
    piece = made_brace(team)
    data = bytes_of(issue(team).file)
    assert (checked(data).outcome, checked(data).acts) == ("genuine", ["ACT-0001"])
    book = book_of(data)
    book.active["A1"] = "Final acceptance act · ACT-0001"
    book.save(edited := io.BytesIO())
    assert checked(edited.getvalue()).outcome == "altered"
    assert checked(b"something else").outcome == "unknown"
    assert checked(data, Project.objects.filter(pk=make_team("OTHER").project.pk)).outcome == "unknown"
    with pytest.raises(Refused, match="damaged"):
        checked(data[:-100])
    team.measure(piece, "dbn.fab.bow", "1")
    assert checked(data).outcome == "superseded"


def test_a_record_that_was_changed_in_the_database_verifies_nothing(team, checked):
    made_brace(team)
    act = issue(team)
    with changing(team.project):
        Act.objects.update(content=act.content | {"description": "And the roof."})
    assert checked(bytes_of(act.file)).outcome == "damaged-record"


def test_a_handover_file_is_verified_file_by_file_even_after_repacking(team, checked):
    piece = erected_brace(team)
    contents = unpacked(job := hand_over(team))

    def repacked(changes):
        with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in (contents | changes).items():
                if data:
                    archive.writestr(f"sent/{name}", data)
        return checked(result.getvalue())

    assert (checked(bytes_of(job.output)).outcome, repacked({}).outcome) == ("genuine", "genuine")
    found = repacked({"index.xlsx": b"x", "01-drawings/paper.pdf": None, "more.pdf": b"x"})
    assert (found.outcome, found.lines[1:]) == (
        "altered",
        ["Changed: sent/index.xlsx", "Added: sent/more.pdf", "Missing: sent/01-drawings/paper.pdf"],
    )
    assert repacked({"SHA256SUMS": contents["SHA256SUMS"][1:]}).outcome == "unknown"
    team.measure(piece, "dbn.fab.bow", "1")
    assert checked(bytes_of(job.output)).outcome == "superseded"


def test_the_commands_write_and_verify_a_handover_file(team, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("qa.start.open_database", lambda language=None: None)
    erected_brace(team)
    path = str(tmp_path / "a.zip")
    assert main(["handover", "--project", "HALL", "--section", "Z", "--out", path]) == 2
    assert main(["handover", "--project", "HALL", "--section", "A", "--out", path]) == 0
    capsys.readouterr()
    assert main(["verify", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["acts"] == ["ACT-0001", "ACT-0002"]
    assert main(["verify", __file__]) == 1


def test_a_reading_taken_out_of_calibration_is_no_pass_in_the_records(team, column):
    register(team, Calibration, instrument="T1", kind="measuring", calibrated_at="2025-01-01", valid_to="2025-12-31")
    team.import_file(f"mark,rule,value,instrument,date\nK1,{BOW},1,T1,2026-03-01\n")
    [row] = rows_of(book_of(unpacked(hand_over(team))["records/inspection-records.xlsx"])["Readings"])
    assert row["Verdict"] == "Flagged"
    assert "T1 had no valid calibration" in row["Remarks"]
    [row] = rows_of(team.workbook()["Readings"])
    assert row["Verdict"] == "Flagged"
    assert "T1 had no valid calibration" in row["Explanation"]
