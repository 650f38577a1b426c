import io

import openpyxl
import pytest

from inspections.admin.blocks import url
from inspections.models.members import Piece
from inspections.models.readings import Reading
from inspections.reports.measurement_sheet import Selection, write_sheet
from inspections.services import catalogue, readings, terms
from inspections.services.answers import answers_of
from inspections.services.checklist_book import ChecklistBook
from inspections.services.entries import Entry
from inspections.services.photos.analyses import drawn_faces
from tests.inspections.files.parts import nc1
from tests.mobile_api import browsing
from tests.team import rows_of
from tolerances.errors import Refused
from tolerances.strength.checks import all_checks

DRAWN = [(None, 6000), ("v x=40", 40), ("v x=5960", 5960), ("v y=60", 60), ("v y=140", 140), ("Ø23", 23)]


def test_the_sheet_has_the_drawn_length_and_holes_and_judges_what_is_typed(team, tmp_path):
    team.import_file(nc1(quantity=1), "B1.nc1")
    terms.set_limit(
        user=team.manager, project=team.project, rule_id="dbn.hole.position", lower="-1", upper="1", document="KM"
    )
    write_sheet(team.project, Selection(checklists=["dbn.drawn-part"]), path := tmp_path / "sheet.xlsx")
    book = openpyxl.load_workbook(path)
    rows = rows_of(book.active)
    assert [(row["item"], row["design"]) for row in rows] == DRAWN
    for row, value in enumerate((6002, 40.5, 5961.5, 60, 139, 23.7), 4):
        book.active.cell(row, list(rows[0]).index("value") + 1, value)
    book.save(filled := io.BytesIO())
    team.import_file(filled.getvalue(), "sheet.xlsx")
    assert list(Reading.objects.filter(verdict="fail").values_list("item", "deviation")) == [
        ("v x=5960", "1.5"),
        ("Ø23", "0.7"),
    ]
    assert Reading.objects.filter(verdict="pass").count() == 4


def test_the_checklist_form_and_the_piece_page_show_the_holes(team, client):
    team.import_file(nc1(quantity=1), "B1.nc1")
    client.force_login(team.inspector)
    piece = Piece.objects.get()
    form = client.get(url("inspect", piece.pk, checklist=team.checklist("dbn.drawn-part").pk)).content.decode()
    assert all(f'value="{item}"' in form and f'value="{design}"' in form for item, design in DRAWN[1:])
    assert "<td>front (v)</td><td>5960</td><td>60</td>" in client.get(url("piece", piece.pk)).content.decode()


def test_a_recheck_starts_from_the_section_in_the_part_file(team):
    team.import_file(nc1(quantity=1), "B1.nc1")
    check = next(each for each in all_checks().values() if "flange_width_mm" in each.by_name)
    drawn = {"shape": "rolled-i", "depth_mm": "200", "flange_width_mm": "100", "flange_mm": "8.5", "web_mm": "5.6"}
    assert catalogue.suggestions(team.engineer, Piece.objects.get(), check).items() >= drawn.items()


POSITION = "dbn.hole.position"


@pytest.fixture
def begun(team):
    """All is measured but three of the four lines of holes."""
    team.import_file(nc1(quantity=1), "B1.nc1")
    terms.set_limit(user=team.manager, project=team.project, rule_id=POSITION, lower="-1", upper="1", document="KM")
    record(
        team,
        Entry("dbn.fab.length-bolted", "6000", "6000"),
        Entry("dbn.hole.drilled", "23", "23", "Ø23", {"diameter_mm": "23"}),
        Entry(POSITION, "40", "40", "v x=40"),
    )
    return Piece.objects.get()


def record(team, *entries):
    checklist = team.checklist("dbn.drawn-part")
    readings.record_inspection(user=team.inspector, piece=Piece.objects.get(), checklist=checklist, entries=entries)


def status(team, piece):
    work = answers_of({piece.pk: piece.kind}, ChecklistBook(team.project))[piece.pk]
    return next(each.status for each in work if each.checklist.key == "dbn.drawn-part")


def test_an_item_is_open_until_each_drawn_line_is_measured_or_skipped(team, begun, tmp_path):
    assert status(team, begun) == "incomplete"
    record(team, Entry(POSITION, "0"), Entry(POSITION, item="v y=60", skip_reason="Under a cleat"))
    write_sheet(team.project, Selection(checklists=["dbn.drawn-part"]), path := tmp_path / "sheet.xlsx")
    assert [row["item"] for row in rows_of(openpyxl.load_workbook(path).active)] == ["v x=5960", "v y=140"]
    record(team, Entry(POSITION, "140", "140", "v y=140"))
    assert status(team, begun) == "incomplete"
    record(team, Entry(POSITION, "5960", "5960", "v x=5960"))
    assert status(team, begun) == "passed"


def test_a_skip_that_names_no_place_is_for_the_whole_item(team, begun, tmp_path):
    record(team, Entry(POSITION, skip_reason="Drilled through a jig"))
    assert status(team, begun) == "passed"
    with pytest.raises(Refused, match="Nothing is open"):
        write_sheet(team.project, Selection(checklists=["dbn.drawn-part"]), tmp_path / "sheet.xlsx")


def test_the_desk_form_skips_the_lines_that_are_left(team, begun, client):
    client.force_login(team.inspector)
    address = url("inspect", begun.pk, checklist=team.checklist("dbn.drawn-part").pk)
    places = {f"{number}-item": item or "" for number, (item, _design) in enumerate(DRAWN, 1)}
    client.post(address, {"day": "2026-03-02", "3-value": "5960", "3-design": "5960", **places})
    assert (Reading.objects.count(), status(team, begun)) == (4, "incomplete")
    client.post(address, {"day": "2026-03-02", "skip_rest": "Painted over", **places})
    assert status(team, begun) == "passed"


def test_the_tablet_goes_on_at_the_first_line_that_is_left(team, begun, page, live_server):
    browsing.open_app(page, live_server.url, team.inspector)
    browsing.open_editor(page, f"piece/{begun.pk}/checklist/dbn.drawn-part", "")
    assert "v x=5960" in page.get_attribute(".steps [aria-current=step]", "aria-label")
    left = """async ([id, rule, items]) => {
        const { pieceOf } = await import("/static/app/state.js");
        const [work, piece] = [await import("/static/app/work.js"), await pieceOf(id)];
        const checklist = work.checklistsOf(piece.kind).find(({ key }) => key === "dbn.drawn-part");
        const record = { checklist: checklist.id, readings: items.map((item) => ({ rule, item, skip_reason: "" })) };
        return work.openRules(piece, checklist, [{ record }]);
    }"""
    assert page.evaluate(left, [begun.pk, POSITION, ["v x=5960", "v y=60"]]) == [POSITION]
    assert page.evaluate(left, [begun.pk, POSITION, ["v x=5960", "v y=60", "v y=140"]]) == []


def test_measuring_on_a_photo_gets_each_faces_round_holes_sides_and_slots(team):
    blocks = "AK\n  v 0u 0 0\n    90 0 0\n    0 60 0\n    0 0 0\nBO\n  v 20 20 18\n  v 40 10 12 0l 9 0 0\n"
    team.import_file(nc1(quantity=1, blocks=blocks), "B1.nc1")
    sides = [[0, 0, 90, 0], [90, 0, 0, 60], [0, 60, 0, 0]]
    assert drawn_faces(Piece.objects.get()) == [{"name": "front", "holes": [[20, 20, 18]], "sides": sides, "slots": 1}]
