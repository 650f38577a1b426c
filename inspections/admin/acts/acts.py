"""The list of acts, and an act from its draft to its issue."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin import overview
from inspections.admin.acts.readiness import obstacles_block
from inspections.admin.blocks import Panel, badge, button, joined, link, notice, pairs, table, url
from inspections.admin.confirming import confirm_page
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import (
    Request,
    asked_id,
    bound,
    form_block,
    form_page,
    may,
    project_page,
    record_page,
    show,
)
from inspections.admin.selection import (
    SelectionForm,
)
from inspections.models.acts import Act
from inspections.models.projects import Project
from inspections.services import access, summary
from inspections.services.acts import issuing, standing
from inspections.services.acts.issuing import Draft
from inspections.services.acts.scope import Scope
from inspections.services.ledger import steady_view
from inspections.services.plan import points
from tolerances.errors import Refused

menu.add(31)(MenuItem("papers", gettext_lazy("Acts"), "contract", "acts"))


def _standing_badge(state: str) -> str:
    return badge(standing.TONES[state], standing.STANDINGS[state])


@project_page("acts/", "acts")
def acts_page(request: Request, project: Project) -> HttpResponse:
    judge = judge_of(request)
    acts = Act.objects.filter(project=project).select_related("project", "section").order_by("-pk")
    rows = [
        [
            link(url("act", act.pk), act),
            Scope.of(act, judge).title,
            _standing_badge(standing.standing_of(act, judge)),
            act.issued_at,
            button(url("file", act.file_id), _("Download")) if act.file_id else "",
        ]
        for act in acts
    ]
    manages = may(request, access.MANAGERS)
    buttons = [
        button(url("verify", project.pk), _("Verify a file")),
        manages and button(url("act-templates", project.pk), _("Company forms")),
        manages and button(url("act-new", project.pk), _("Draft an act"), primary=True),
    ]
    columns = [_("Act"), _("Part of the structure"), _("Status"), _("Issued"), ""]
    return show(
        request, _("Acts"), [Panel("", table(columns, rows, empty=_("No act is drafted yet.")))], buttons=buttons
    )


@project_page("acts/new/", "act-new", access.MANAGERS)
def draft_page(request: Request, project: Project) -> HttpResponse:
    judge = judge_of(request)
    initial: dict[str, Any] = request.GET.dict()
    if act := Act.objects.filter(project=project, pk=asked_id(request, "like")).first():
        initial = forms.model_to_dict(act, exclude=["pieces"]) | {"marks": "".join(f"{mark}; " for mark in act.marks)}
    form = bound(request, SelectionForm, project, initial=initial)
    text: dict[str, Any] = {"required": False, "max_length": issuing.MAX_TEXT_CHARACTERS}
    text["widget"] = forms.Textarea(attrs={"rows": 3})
    form.fields = {
        "kind": forms.ChoiceField(label=_("Act"), choices=Act.Kind),
        **form.fields,
        "description": forms.CharField(label=_("Work presented"), **text),
        "next_work": forms.CharField(label=_("Work that may follow"), **text),
        "stages": forms.MultipleChoiceField(
            label=_("Stages"),
            choices=[(key, summary.stage_title(judge, key)) for key in points.plan_of(project, judge)],
            required=False,
            help_text=_("Only for hidden works and tests, and only where they differ from the plan's."),
        ),
    }

    def save(data: dict[str, Any]) -> str:
        return url("act", issuing.draft_act(user=request.user, project=project, **data).pk)

    return form_page(request, _("Draft an act"), form, save, submit=_("Save the draft"))


def _act_on(request: Request, act: Act) -> HttpResponse:
    action = request.POST.get("action")
    try:
        if action == "sign":
            issuing.sign(user=request.user, act=act, seen_sha256=request.POST.get("seen", ""))
            messages.success(request, _("You have signed the act."))
        elif action == "issue":
            messages.success(request, _("{act} is issued.").format(act=issuing.issue(user=request.user, act=act)))
    except Refused as refusal:
        for problem in refusal.problems:
            messages.error(request, str(problem))
    return redirect(url("act", act.pk))


def _action(request: Request, action: str, label: str, seen: str = "") -> str:
    form = forms.Form(initial={"action": action, "seen": seen}, auto_id=False)
    form.fields |= {name: forms.CharField(widget=forms.HiddenInput, required=False) for name in ("action", "seen")}
    return form_block(request, form, label)


def _signing(request: Request, act: Act, draft: Draft, signatures: list[dict[str, Any]]) -> Panel:
    from inspections.reports.acts.values import skipped_count

    skipped = skipped_count(draft.content)
    warning = _("This act accepts pieces with checks that were skipped, not measured: {count}. They are listed above.")
    lapsed = set(act.signatures.values_list("party", flat=True))
    rows = []
    for party in signatures:
        state = badge("pass", _("Signed")) if party["signed_by"] else badge("", _("Not signed"))
        if not party["signed_by"] and party["kind"] in lapsed:
            state = badge("undecided", _("Changed since it was signed"))
        who = (party[key] for key in ("party", "organisation", "representative"))
        rows.append([*who, state, party["signed_by"], party["signed_on"]])
    parties = draft.content["parties"]
    mine = any(party["user_id"] == request.user.pk and party["kind"] in draft.unsigned for party in parties)
    ready = not act.number and not draft.obstacles
    columns = [_("For"), _("Organisation"), _("Representative"), "", _("Signed under the login of"), _("Date")]
    return Panel(
        _("Signatures"),
        joined(
            table(columns, rows, empty=_("The project has named no party that signs this act.")),
            notice("doubt", warning.format(count=skipped)) if skipped else "",
            ready and mine and _action(request, "sign", _("Sign"), draft.sha256),
            ready and not draft.unsigned and may(request, access.MANAGERS) and _action(request, "issue", _("Issue")),
        ),
    )


def _listings(lists: dict[str, list[dict[str, Any]]]) -> Iterator[Any]:
    pieces = {"mark": _("Mark"), "kind": _("Kind"), "profile": _("Profile"), "grade": _("Grade")}
    pieces |= {"quantity": _("Count"), "numbers": _("Numbers"), "heats": _("Heats")}
    deviations = {"number": _("Number"), "piece": _("Piece"), "finding": _("Finding"), "basis": _("Basis")}
    waivers = {"stage": _("Stage"), "pieces": _("Pieces"), "reason": _("Reason")}
    by = {"by": _("By"), "date": _("Date")}
    for name, title, columns in (
        ("mark", _("Pieces"), pieces),
        ("deviation", _("Agreed deviations"), deviations | by),
        ("waiver", _("Waived hold points"), waivers | by),
        ("skip", _("Skipped checks"), {"check": _("Check")} | waivers),
        ("document", _("Documents presented"), {"kind": _("Kind"), "status": _("Status"), "details": _("Details")}),
    ):
        if lists[name]:
            yield Panel(title, table(list(columns.values()), ([row[key] for key in columns] for row in lists[name])))


def _standing_notice(act: Act, state: str) -> Any:
    if act.superseded_by:
        return notice("doubt", _("This act is superseded."), link(url("act", act.superseded_by.pk), act.superseded_by))
    text = _("The records on which this act rests have changed since it was issued. It no longer counts.")
    return state == "outdated" and notice("fail", text)


@record_page(Act, "acts/<int:pk>/", "act")
def act_page(request: Request, act: Act) -> HttpResponse:
    from inspections.reports.acts.values import values_of

    if request.method == "POST":
        return _act_on(request, act)
    with steady_view():
        state = standing.standing_of(act, judge_of(request))
        frozen = act.content and Draft(
            act.content, act.content_sha256, [], issuing.signatures_of(act, act.content_sha256)
        )
        draft = frozen or issuing.examine(act)
    values = values_of(act, draft, [each.label for each in act.supersedes.all()])
    labels = {
        "scope": _("Part of the structure"),
        "date": _("Issued"),
        "supersedes": _("Supersedes"),
        "description": _("Work presented"),
        "next_work": _("Work that may follow"),
        "stages": _("Stages"),
        "standards": _("Standard"),
        "own_limits": _("The project's own limits"),
        "evidence": _("Evidence"),
        "hash": "SHA-256",
    }
    manages, again = may(request, access.MANAGERS), url("act-new", act.project_id, like=act.pk)
    blocks = [
        _standing_notice(act, state) if act.number else obstacles_block(request, draft.obstacles),
        Panel("", pairs((label, values.fields["act"][key]) for key, label in labels.items())),
        *_listings(values.lists),
        _signing(request, act, draft, values.lists["signature"]),
    ]
    if act.number:
        revise = manages and state != "replaced" and button(again, _("Draft a revision"))
        buttons = [revise, button(url("file", act.file_id), _("Download"), primary=True)]
    else:
        buttons = [
            manages and button(url("act-discard", act.pk), _("Discard")),
            manages and button(again, _("Change")),
            button(url("act-draft", act.pk), _("Download the draft")),
        ]
    return show(request, str(act), blocks, buttons=buttons, status=_standing_badge(state))


@record_page(Act, "acts/<int:pk>/discard/", "act-discard", access.MANAGERS)
def discard_page(request: Request, act: Act) -> HttpResponse:
    warning = _("The draft and its signatures are deleted. No record of the work is.")
    discard = partial(issuing.discard, act=act)
    return confirm_page(request, str(act), warning, discard, url("acts", act.project_id), submit=_("Discard"))


@record_page(Act, "acts/<int:pk>/draft.xlsx", "act-draft")
def download_draft(request: Request, act: Act) -> HttpResponseBase:
    from inspections.reports.acts.rendering import file_name, render_act

    if act.number:
        return redirect(url("file", act.file_id))
    try:
        with steady_view():
            data = render_act(act, issuing.examine(act))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(url("act", act.pk))
    return FileResponse(io.BytesIO(data), as_attachment=True, filename=file_name(act))


@overview.waiting.add(70)
def _acts_that_wait(request: Request) -> Iterator[tuple[int, str, str]]:
    drafts = Act.objects.filter(project=request.project, number=None).count()
    yield drafts, _("Draft acts to sign and issue"), url("acts", request.project.pk)
