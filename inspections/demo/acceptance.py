"""The hall's hold points, and a small canopy with two issued acts that is a few steps from its section act."""

import io
from collections.abc import Iterator, Sequence

from django.db.models import QuerySet

from inspections.demo import Demo, parts
from inspections.demo.hall import typed_entries
from inspections.models.acts import Act, Journal, Paper
from inspections.models.members import Piece, Section
from inspections.models.projects import Party
from inspections.models.readings import Inspection, Source
from inspections.services import members, projects, readings, summary, terms
from inspections.services.acts import documents, issuing, templates
from inspections.services.acts.scope import select_pieces
from inspections.services.entries import Entry
from inspections.services.ledger import changing
from inspections.services.members import NewPiece
from inspections.services.plan import assignments, releases, reviews, sampling

CANOPY = "Canopy"
FINDINGS = {("CK1/2", "dbn.erect.column-plumb"): "17"}


def _canopy_pieces() -> Iterator[NewPiece]:
    steel = {"steel": "C255", "depth_mm": "200", "width_mm": "200", "web_mm": "8", "thickness_mm": "12"}
    column = steel | {"length_mm": "4000", "height_mm": "4000", "tiers": "1"}
    for y in (9, 15):
        foot, head = (-5, y, 0), (-5, y, 4)
        yield NewPiece("CF1", 0, "foundation", CANOPY, facts={"run_mm": "800"}, start_m=(-5, y, -1), end_m=foot)
        yield NewPiece("CK1", 0, "column", CANOPY, "20К1", "H-4100", facts=column, start_m=foot, end_m=head)
    beam = steel | {"length_mm": "6000", "width_mm": "100"}
    yield NewPiece("CB1", 0, "beam", CANOPY, "20Б1", "H-4100", facts=beam, start_m=(-5, 9, 4), end_m=(-5, 15, 4))


def _inspect(demo: Demo, pieces: QuerySet[Piece], stages: Sequence[str], days_ago: float) -> None:
    with changing(demo.hall):
        recorder = readings.Recorder(user=demo.inspector, project=demo.hall, source=Source.TABLET)
        for piece in pieces:
            for checklist in recorder.entries.checklists.required_of(piece.kind):
                if checklist.stage in stages:
                    entries = [
                        Entry(each.rule, FINDINGS.get((str(piece), each.rule), each.value), each.design)
                        for each in typed_entries(demo, recorder, piece, checklist)
                    ]
                    moment = demo.days_ago(days_ago and days_ago - stages.index(checklist.stage))
                    judged = readings.judge_entries(recorder.entries, piece, checklist, entries)
                    recorder.add(readings.Visit(piece.pk, checklist, inspected_at=moment), judged)
        recorder.finish()


def _paper(demo: Demo, kind: str, title: str, section: Section | None, days_ago: float) -> None:
    documents.file_document(
        user=demo.manager,
        project=demo.hall,
        kind=kind,
        section=section,
        title=title,
        dated=demo.days_ago(days_ago).date(),
        content=io.BytesIO(f"{title}\nMade-up demo data: this stands for a scanned paper.\n".encode()),
        name=f"{title}.txt",
    )


def _clear_hold_points(demo: Demo) -> None:
    """Those of the work that the other parts of the demo have recorded. What failed stays flagged."""
    hall, sections = demo.hall, Section.objects.filter(project=demo.hall)
    for section in sections.exclude(name__in=("Axes 8-10", CANOPY)):
        _paper(demo, Paper.CERTIFICATES, f"Made-up works certificate, {section}", section, 50)
    pieces = summary.live_pieces(hall)
    for stage, user, days_ago in (("fit-up", demo.manager, 46), ("foundations", demo.inspector, 30)):
        chosen = pieces.exclude(section__name=CANOPY) if stage == "foundations" else pieces
        releases.release(
            user=user, project=hall, stage=stage, pieces=chosen, at=demo.days_ago(days_ago), only_ready=True
        )


def _issue(demo: Demo, section: Section, kind: str, description: str, next_work: str) -> None:
    texts = {"description": description, "next_work": next_work}
    act = issuing.draft_act(user=demo.manager, project=demo.hall, kind=kind, section=section, **texts)
    draft = issuing.examine(act)
    if provisional := [link for each in draft.obstacles if each.code == "provisional" for link in each.links]:
        for link in provisional:
            terms.confirm_limit(user=demo.manager, project=demo.hall, rule_id=link.args[1], document="Made-up check")
        draft = issuing.examine(act)
    for party in Party.objects.filter(project=demo.hall, kind__in=draft.unsigned).select_related("user"):
        assert party.user
        issuing.sign(user=party.user, act=act, seen_sha256=draft.sha256)
    issuing.issue(user=demo.manager, act=act)


def _company_form() -> io.BytesIO:
    import xlsxwriter

    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        sheet, box = book.add_worksheet("Form"), book.add_format({"border": 1, "text_wrap": True, "align": "left"})
        head = book.add_format({"border": 1, "bold": True, "bg_color": "#E2EDF9"})
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, 3, 20)
        title = book.add_format({"bold": True, "font_size": 14, "align": "center"})
        sheet.merge_range("A1:D1", "Made-up form F-12: {{act.title}} {{act.number}}", title)
        sheet.merge_range("A3:D3", "{{project.name}}: {{act.scope}}")
        sheet.write_row("A5", ["Mark", "Profile", "Numbers", "Count"], head)
        sheet.write_row("A6", ["{{mark.mark}}", "{{mark.profile}}", "{{mark.numbers}}", "{{mark.quantity}}"], box)
        sheet.write_row("C7", ["In all", "=SUM(D6:D6)"], box)
        sheet.merge_range("A9:D9", "{{act.conclusion}}")
        sheet.write_row("A11", ["For", "Organisation", "Signed by", "Date"], head)
        sheet.set_row(11, 32)
        names = ("party", "organisation", "signed_by", "signed_on")
        sheet.write_row("A12", [f"{{{{signature.{name}}}}}" for name in names], box)
    return content


@parts.add(60)
def acceptance(demo: Demo) -> None:
    hall, manager = demo.hall, demo.manager
    works = {"organisation": "Made-up fabricator Ltd", "representative": manager.first_name}
    projects.set_party(user=manager, project=hall, kind="fabricator", signer=manager, **works)
    members.add_pieces(user=manager, project=hall, pieces=list(_canopy_pieces()))
    canopy = Section.objects.get(project=hall, name=CANOPY)
    pieces = select_pieces(hall, canopy)
    _inspect(demo, pieces, ("foundations", "parts", "welding", "shop-acceptance", "painting"), 10)
    _clear_hold_points(demo)
    earlier = Inspection.objects.filter(project=hall, inspected_at__lt=demo.days_ago(4))
    reviews.review(user=manager, project=hall, inspections=earlier, approved=True)
    _issue(demo, canopy, Act.Kind.CERTIFICATE, "Two columns and a beam for the entrance canopy.", "Dispatch.")
    _issue(demo, canopy, Act.Kind.HIDDEN, "The tops of the two pad foundations.", "Erection of the canopy.")
    _inspect(demo, pieces.filter(kind="column"), ("erection",), 0)

    _paper(demo, Paper.MATERIALS, "Made-up mill certificates for the canopy", canopy, 12)
    _paper(demo, Paper.WELDERS, "Made-up list of the welders' certificates", canopy, 12)
    _paper(demo, Journal.WELDING, "Made-up shop welding journal", canopy, 6)
    for kind in (Journal.CORROSION, Journal.BOLTS, Paper.BOLTING_CREWS, Paper.PRESTRESSING):
        reason = "No site welds, preloaded bolts or prestressing in the canopy."
        documents.declare_not_applicable(user=manager, project=hall, kind=kind, section=canopy, reason=reason)
    entry = {"place": "CK1/1 and CK1/2", "work": "Bases grouted.", "materials": "Made-up grout", "done_by": "Demo crew"}
    day = demo.days_ago(1).date()
    documents.write_entry(user=demo.inspector, project=hall, journal=Journal.GROUTING, day=day, section=canopy, **entry)
    templates.set_template(
        user=manager, project=hall, kind="painting", content=_company_form(), name="made-up-form.xlsx"
    )
    sampling.set_sampling(user=manager, project=hall, marks=["T1"], regime="jig")
    work = {"inspector": demo.inspector, "stage": "erection", "due": demo.days_ago(-2).date()}
    assignments.assign(user=manager, project=hall, piece_ids=[demo.piece("CB1").pk], **work)  # type: ignore[arg-type]
