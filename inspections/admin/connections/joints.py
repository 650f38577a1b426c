"""The register of bolted joints, and the pages of a joint and of a bolt check."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import piece_page
from inspections.admin.blocks import Panel, badge, button, joined, link, notice, pairs, shown, small, table, url
from inspections.admin.connections import shared
from inspections.admin.connections.lists import ConnectionList
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, form_block, may, record_page, show
from inspections.models.connections import Outcome
from inspections.models.joints import BoltCheck, Joint
from inspections.models.members import Piece
from inspections.registry import Registry
from inspections.services import access
from inspections.services.connection_register import REGISTRARS
from inspections.services.connections import Bench
from inspections.services.joints.register import FIELDS, facts_of
from inspections.services.joints.rounds import wrench_flags
from inspections.services.joints.state import CONDITION_LABELS, condition_value, state_of
from tolerances.engine.wording import allowed, local, source

menu.add(31)(MenuItem("work", gettext_lazy("Bolted joints"), "hardware", Joint))
joint_panels = Registry[Callable[[Request, Joint], Any]]()
check_panels = Registry[Callable[[Request, BoltCheck], Any]]()


@admin.register(Joint)
class JointList(ConnectionList):
    page = "joint"
    list_display = ["piece", "item", "joint", "bolts", "crew", "outcome"]
    search_fields = ["piece__mark", "item", "crew", "bolt_batch"]


@piece_page.panels.add(41)
def _joints_of_piece(request: Request, piece: Piece) -> Any:
    rows = [
        [
            link(url("joint", each.pk), each.item or _("Joint")),
            each.get_joint_display(),
            each.bolts,
            shared.status_badge(each),
        ]
        for each in piece.joints.defer("state").order_by("item")
    ]
    add = may(request, REGISTRARS) and button(url("joint-add", piece.pk), _("Register a joint"))
    return (rows or add) and Panel(
        _("Bolted joints"), table([_("Joint"), _("Kind"), _("Bolts"), _("Status")], rows), [add]
    )


def orders(bench: Bench, joint: Joint) -> str:
    """What the inspector needs at the joint: the range, how many bolts, and which."""
    facts, state, items = facts_of(joint, bench), state_of(joint), list[tuple[Any, Any]]()
    if joint.specified_turn_deg and (turn := bench.joints.target(facts, "turn")):
        items.append((_("Turn of the nut"), joined(f"{joint.specified_turn_deg}°", allowed(turn), small(source(turn)))))
    if torque := bench.joints.target(facts):
        provisional = torque.provisional and badge("provisional", _("Provisional"))
        items.append((_("Torque"), joined(allowed(torque), provisional, small(source(torque)))))
    elif joint.joint:
        items.append((_("Tightness"), _("The hammer test")))
    items += [
        (_("Bolts to check"), state.required),
        (_("Among them"), ", ".join(state.named_bolts) if len(state.named_bolts) != int(joint.bolts or 0) else ""),
        (_("Checked in this round"), ", ".join(state.checked_bolts)),
    ]
    return pairs(items)


@record_page(Joint, "joints/<int:pk>/", "joint")
def joint_page(request: Request, joint: Joint) -> HttpResponse:
    buttons = [
        may(request, access.RECORDERS) and button(url("joint-check", joint.pk), _("Record a check"), primary=True),
        may(request, REGISTRARS) and button(url("joint-edit", joint.pk), _("Change")),
        may(request, access.MANAGERS)
        and state_of(joint).judgement
        and button(url("joint-judge-again", joint.pk), _("Judge again")),
    ]
    blocks = (panel(request, joint) for panel in joint_panels)
    return show(
        request, _("Joint {joint}").format(joint=joint), blocks, buttons=buttons, status=shared.status_badge(joint)
    )


@joint_panels.add(0)
def _standing(request: Request, joint: Joint) -> Any:
    bench, state = Bench(joint.project), state_of(joint)
    samples = list(joint.samples.select_related("drawn_by").order_by("round"))
    told = _("Drawn at random by {name}, {when}: {bolts}")
    drawn = [
        small(
            format_html(
                told, name=access.name_of(each.drawn_by), when=shown(each.drawn_at), bolts=joined(*each.bolts, by=", ")
            )
        )
        for each in samples
    ]
    to_draw = (
        state.required
        and len(state.checked_bolts) < state.required < int(joint.bolts)
        and all(each.round != state.round for each in samples)
    )
    draw = (
        to_draw
        and may(request, access.RECORDERS)
        and form_block(request, forms.Form(), _("Draw the sample"), action=url("joint-draw", joint.pk))
    )
    rows = [
        [
            link(url("bolt-check", each.pk), shown(each.inspected_at)),
            ", ".join(reading["bolt"] for reading in each.readings),
            joined(shared.record_badges(each), wrench_flags(bench, each) and badge("doubt", _("Flagged"))),
            each.instrument,
            each.inspector_name,
        ]
        for each in joint.checks.filter(replaced=False).order_by("-inspected_at", "-pk")
    ]
    return joined(
        state.sentences and notice(Outcome(joint.status).tone, *state.sentences),
        shared.nonconformance_notice(joint),
        Panel(_("What to check"), joined(orders(bench, joint), *drawn, draw)),
        Panel(
            _("Checks"),
            table(
                [_("When"), _("Bolts"), _("Verdict"), _("Wrench"), _("By")], rows, empty=_("Nothing is checked yet.")
            ),
        ),
        Panel(_("Register"), shared.particulars(joint, FIELDS, facts_of(joint, bench))),
        shared.changes_panel(joint, FIELDS),
    )


@record_page(BoltCheck, "bolt-checks/<int:pk>/", "bolt-check")
def check_page(request: Request, check: BoltCheck) -> HttpResponse:
    blocks = (panel(request, check) for panel in check_panels)
    return show(
        request, str(check), blocks, buttons=shared.amend_buttons(request, check), status=shared.record_badges(check)
    )


@check_panels.add(0)
def _found(request: Request, check: BoltCheck) -> Any:
    flags, judgement = wrench_flags(Bench(check.project), check), check.judgement
    rows = [
        [
            each["bolt"],
            each.get("torque_nm"),
            each.get("turn_deg"),
            badge("fail", _("Fail")) if each["bolt"] in judgement.bad_bolts else "",
        ]
        for each in check.readings
    ]
    conditions = [(CONDITION_LABELS[name], condition_value(name, text)) for name, text in check.conditions.items()]
    return joined(
        flags and notice("doubt", *map(str, flags)),
        notice(shared.record_tone(check), *judgement.sentences),
        rows and Panel(_("Readings"), table([_("Bolt"), f"{_('Torque')}, {local('N·m')}", _("Turn, °"), ""], rows)),
        shared.record_heading(check, check.joint, *conditions),
    )
