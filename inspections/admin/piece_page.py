"""One piece: what it is, what is still to check, and its whole history."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin.blocks import Panel, badge, button, joined, notice, pairs, table, url
from inspections.admin.lists import judge_of
from inspections.admin.members import section_choices
from inspections.admin.pages import Request, form_block, may, record_page, show
from inspections.admin.readings import readings_table
from inspections.admin.recording import OtherChecklistForm
from inspections.models.members import Piece, Status
from inspections.models.nonconformances import Nonconformance
from inspections.registry import Registry
from inspections.services import access, summary
from inspections.services.answers import answers_of
from inspections.services.checklist_book import ChecklistBook
from inspections.services.traceability.instruments import doubted_inspections
from tolerances.engine.wording import local

panels = Registry[Callable[[Request, Piece], Any]]()


@record_page(Piece, "pieces/<int:pk>/", "piece")
def piece_page(request: Request, piece: Piece) -> HttpResponse:
    edit = may(request, access.PLANNERS) and button(url("piece-edit", piece.pk), _("Change"))
    blocks = (panel(request, piece) for panel in panels)
    return show(request, str(piece), blocks, buttons=[edit], status=badge(piece.status, piece.get_status_display()))


@panels.add(0)
def _particulars(request: Request, piece: Piece) -> Any:
    judge = judge_of(request)
    items: list[tuple[Any, Any]] = [
        (_("Kind"), judge.kinds[piece.kind].title),
        (_("Section"), piece.section),
        (_("Profile"), piece.profile),
        (_("Heat"), piece.heat),
    ]
    items += [
        (judge.facts[name].title, f"{text} {local(judge.facts[name].unit)}") for name, text in piece.facts.items()
    ]
    removed = piece.removed and notice("doubt", _("This piece was removed from the structure."))
    return joined(removed, Panel("", pairs([*items, (_("Model GUID"), piece.guid)])))


@panels.add(20)
def _checklists(request: Request, piece: Piece) -> Any:
    judge, book, records = judge_of(request), ChecklistBook(piece.project), may(request, access.RECORDERS)
    held = set(piece.nonconformances.filter(state=Nonconformance.State.OPEN).values_list("stage", flat=True))
    doubted = {doubt.stage for doubt in doubted_inspections(piece.project, [piece.pk])}
    order = {key: index for index, key in enumerate(judge.stages)}
    rows = []
    for answers in sorted(
        answers_of({piece.pk: piece.kind}, book)[piece.pk], key=lambda each: order.get(each.stage, len(order))
    ):
        status, checklist = Status(Status.FAILED if answers.stage in held else answers.status), answers.checklist
        if status == Status.PASSED and answers.stage in doubted:
            status = Status.UNDECIDED
        items = len(checklist.items) if checklist else 0
        rows.append(
            [
                summary.stage_title(judge, answers.stage),
                checklist or _("Single readings"),
                f"{items - len(answers.open_rules)} / {items}" if items else "",
                badge(status, status.label),
                button(url("inspect", piece.pk, checklist=checklist.pk), _("Inspect")) if checklist and records else "",
            ]
        )
    other = records and form_block(
        request, OtherChecklistForm(book, judge, piece), _("Show"), action=url("inspect", piece.pk), method="get"
    )
    return Panel(
        _("Checklists"), joined(table([_("Stage"), _("Checklist"), _("Answered"), _("Status"), ""], rows), other)
    )


@panels.add(30)
def _readings(request: Request, piece: Piece) -> Any:
    return Panel(_("Readings"), readings_table(request, piece.readings.order_by("-inspection__inspected_at", "pk")))


@panels.add(90)
def _changes(request: Request, piece: Piece) -> Any:
    facts, sections = judge_of(request).facts, dict(section_choices(request))

    def flat(version: Any) -> dict[str, Any]:
        own = {_("Mark"): f"{version.mark}/{version.number}", _("Kind"): judge_of(request).kinds[version.kind].title}
        own |= {_("Section"): sections.get(version.section_id), _("Profile"): version.profile, _("Heat"): version.heat}
        own[_("Removed")] = _("yes") if version.removed else _("no")
        titled = {str(facts[name].title) if name in facts else name: text for name, text in version.facts.items()}
        return {title: str(value) for title, value in (own | titled).items() if value}

    versions = list(piece.history.select_related("history_user").order_by("history_id"))
    rows = [
        [
            new.history_date,
            access.name_of(new.history_user),
            "; ".join(
                f"{name}: {before.get(name, '—')} → {after.get(name, '—')}"
                for name in before | after
                if before.get(name) != after.get(name)
            ),
            new.history_change_reason,
        ]
        for old, new in pairwise(versions)
        if (before := flat(old)) != (after := flat(new))
    ]
    return rows and Panel(
        _("Changes to the piece"), table([_("When"), _("By"), _("What changed"), _("Reason")], rows[::-1])
    )
