"""The weld register, and the pages of a weld, an examination and a repair."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import piece_page
from inspections.admin.blocks import Panel, badge, button, joined, link, notice, shown, small, table, url
from inspections.admin.connections import shared
from inspections.admin.connections.lists import ConnectionList
from inspections.admin.connections.strip import strip_block
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, may, record_page, show
from inspections.drawing.weld_strip import Strip
from inspections.models.connections import Outcome
from inspections.models.members import Piece
from inspections.models.welds import Examination, Repair, Weld
from inspections.registry import Registry
from inspections.services import access
from inspections.services.connection_register import REGISTRARS
from inspections.services.connections import Bench
from inspections.services.welds.preheat import preheat_of
from inspections.services.welds.register import FIELDS, defects_of, facts_of, stretch_of, whole_of
from inspections.services.welds.settling import examination_flags, welding_flags
from inspections.services.welds.state import defect_title, state_of, where
from tolerances.engine.numbers import show as show_number
from tolerances.engine.welds.defects import Defect
from tolerances.engine.welds.findings import WeldJudgement
from tolerances.engine.wording import source

LISTED_DEFECTS = 200
STYLES = ["inspections/welds.css"]

menu.add(30)(MenuItem("work", gettext_lazy("Welds"), "bolt", Weld))
weld_panels = Registry[Callable[[Request, Weld], Any]]()
examination_panels = Registry[Callable[[Request, Examination], Any]]()


@admin.register(Weld)
class WeldList(ConnectionList):
    page = "weld"
    list_display = ["piece", "item", "weld_type", "length_mm", "welder", "outcome"]
    search_fields = ["piece__mark", "item", "welder", "procedure", "consumable_batch"]


@piece_page.panels.add(40)
def _welds_of_piece(request: Request, piece: Piece) -> Any:
    rows = [
        [
            link(url("weld", each.pk), each.item or _("Weld")),
            each.get_weld_type_display(),
            each.length_mm,
            each.welder,
            shared.status_badge(each),
        ]
        for each in piece.welds.defer("state").order_by("item")
    ]
    add = may(request, REGISTRARS) and button(url("weld-add", piece.pk), _("Register a weld"))
    columns = [_("Weld"), _("Type"), _("Length, mm"), _("Welder"), _("Status")]
    return (rows or add) and Panel(_("Welds"), table(columns, rows), [add])


def _defects_table(bench: Bench, facts: dict[str, str], defects: Sequence[Defect], judgement: WeldJudgement) -> str:
    broken: dict[int, list[str]] = {}
    for finding in judgement.deciding:
        for index in finding.culprits:
            broken.setdefault(index, []).append(
                joined(finding.judgement.limit.title, small(source(finding.judgement.limit)))
            )
    order = sorted(range(len(defects)), key=lambda index: (index not in broken, defects[index].at_mm or 0))
    rows = []
    for index in order[:LISTED_DEFECTS]:
        defect = defects[index]
        size = "" if defect.size_mm is None else show_number(defect.size_mm)
        size += f" ± {show_number(defect.size_uncertainty_mm)}" if size and defect.size_uncertainty_mm else ""
        more = [
            f"{name} = {value}" for name in ("per_cm2", "angle_deg") if (value := getattr(defect, name)) is not None
        ]
        more += [f"{name} = {value}" for name, value in defect.facts]
        verdict = joined(badge("fail", _("Fail")), *broken[index]) if index in broken else ""
        rows.append(
            [
                defect_title(bench, facts, defect.kind),
                str(defect.stretch or ""),
                joined(size, small(", ".join(more))),
                verdict,
            ]
        )
    left_out = len(defects) > len(rows) and small(
        _("Shown: {shown} of {count}.").format(shown=len(rows), count=len(defects))
    )
    return joined(table([_("Defect"), _("At, mm"), _("Size, mm"), _("Breaks")], rows), left_out)


def _length(weld: Weld) -> Decimal | None:
    return Decimal(weld.length_mm) if weld.length_mm else None


def _records_table(bench: Bench, weld: Weld) -> str:
    current, whole, rows = {"replaced": False}, whole_of(weld), []
    records: list[Examination | Repair] = [*weld.examinations.filter(**current), *weld.repairs.filter(**current)]
    for each in sorted(records, key=lambda each: (each.inspected_at, each.pk), reverse=True):
        if isinstance(each, Examination):
            what, place, who = each.get_method_display(), [stretch_of(each, whole)], each.inspector_name
            found, flags = (
                _("Defects: {count}").format(count=len(each.defects)),
                examination_flags(bench.registers, each),
            )
        else:
            what, place, who = _("Repair"), each.stretches or [whole], each.welder
            found, flags = "", welding_flags(bench.registers, weld, each)
        address = url(shared.PAGE_NAMES[type(each)], each.pk)
        flagged = flags and badge("doubt", _("Flagged"))
        rows.append(
            [
                link(address, shown(each.inspected_at)),
                what,
                where(place),
                found,
                joined(shared.record_badges(each), flagged),
                who,
            ]
        )
    return table(
        [_("When"), _("What"), _("Where"), _("Found"), _("Verdict"), _("By")], rows, empty=_("Nothing is examined yet.")
    )


@record_page(Weld, "welds/<int:pk>/", "weld")
def weld_page(request: Request, weld: Weld) -> HttpResponse:
    records = may(request, access.RECORDERS)
    buttons = [
        records and button(url("weld-examine", weld.pk), _("Record an examination"), primary=True),
        records and button(url("weld-repair", weld.pk), _("Record a repair")),
        may(request, REGISTRARS) and button(url("weld-edit", weld.pk), _("Change")),
        may(request, access.MANAGERS) and weld.examined and button(url("weld-judge-again", weld.pk), _("Judge again")),
    ]
    title = _("Weld {weld}").format(weld=weld)
    blocks = (panel(request, weld) for panel in weld_panels)
    return show(request, title, blocks, buttons=buttons, status=shared.status_badge(weld), styles=STYLES)


@weld_panels.add(0)
def _standing(request: Request, weld: Weld) -> Any:
    bench, state = Bench(weld.project), state_of(weld)
    facts = facts_of(weld, bench)
    preheat = preheat_of(weld, facts, bench.judge)
    strip = strip_block(Strip(_length(weld), state.defects, state.judgement, state.tested, state.repaired))
    return joined(
        state.sentences and notice(Outcome(weld.status).tone, *state.sentences),
        shared.nonconformance_notice(weld),
        preheat and preheat.required and notice("doubt", preheat.advice),
        Panel(
            _("The weld as it is now"),
            joined(strip, state.judgement and _defects_table(bench, facts, state.defects, state.judgement)),
        ),
        Panel(_("Examinations and repairs"), _records_table(bench, weld)),
        Panel(
            _("Register"),
            joined(shared.particulars(weld, FIELDS, facts), preheat and not preheat.required and small(preheat.advice)),
        ),
    )


@weld_panels.add(90)
def _changes(request: Request, weld: Weld) -> Any:
    return shared.changes_panel(weld, FIELDS)


@record_page(Examination, "examinations/<int:pk>/", "examination")
def examination_page(request: Request, examination: Examination) -> HttpResponse:
    blocks = (panel(request, examination) for panel in examination_panels)
    buttons, status = shared.amend_buttons(request, examination), shared.record_badges(examination)
    return show(request, str(examination), blocks, buttons=buttons, status=status, styles=STYLES)


@examination_panels.add(0)
def _found(request: Request, examination: Examination) -> Any:
    bench, weld, judgement = Bench(examination.project), examination.weld, examination.judgement
    defects, flags = defects_of(examination), examination_flags(bench.registers, examination)
    stretch = (_("Examined"), where([stretch_of(examination, whole_of(weld))]))
    strip = strip_block(Strip(_length(weld), defects, judgement))
    return joined(
        flags and notice("doubt", *map(str, flags)),
        notice(
            shared.record_tone(examination),
            *judgement.sentences,
            judgement.provisional and _("A provisional limit decided this."),
        ),
        Panel(_("What was found"), joined(strip, _defects_table(bench, examination.basis, defects, judgement))),
        shared.record_heading(examination, weld, (_("Method"), examination.get_method_display()), stretch),
    )


@record_page(Repair, "repairs/<int:pk>/", "repair")
def repair_page(request: Request, repair: Repair) -> HttpResponse:
    weld, flags = repair.weld, welding_flags(Bench(repair.project).registers, repair.weld, repair)
    items = [
        (_("Welded again"), where(repair.stretches or [whole_of(weld)])),
        (_("Welder"), shared.traced(repair.project_id, repair.welder)),
        (_("Process"), repair.get_process_display()),
        (_("Procedure"), shared.traced(repair.project_id, repair.procedure)),
        (_("Consumable batch"), shared.traced(repair.project_id, repair.consumable_batch)),
    ]
    blocks = [flags and notice("doubt", *map(str, flags)), shared.record_heading(repair, weld, *items)]
    return show(
        request, str(repair), blocks, buttons=shared.amend_buttons(request, repair), status=shared.record_badges(repair)
    )
