"""Rulebooks: take one up, or move to a new revision after seeing which verdicts change."""

from itertools import islice
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, notice, small, table, url
from inspections.admin.forms import ReasonForm
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, project_page, show
from inspections.models.projects import Project
from inspections.models.readings import Verdict
from inspections.services import access, judges, rejudging, rulebooks

LISTED_CHANGES = 500

menu.add(40)(MenuItem("setup", gettext_lazy("Rulebooks"), "menu_book", "rulebooks"))


@project_page("rulebooks/", "rulebooks")
def rulebook_list(request: Request, project: Project) -> HttpResponse:
    judge, in_use, manages = judge_of(request), rulebooks.rulebooks_in_use(project), may(request, access.MANAGERS)
    rows = []
    for key, latest in rulebooks.latest_revisions().items():
        if key not in in_use and not manages:
            continue
        book = judge.rulebooks[key] if key in in_use else judges.load_rulebook(key, latest)
        offer = (
            _("Use it")
            if key not in in_use
            else book.revision < latest and _("Move to revision {number}").format(number=latest)
        )
        rows.append(
            [
                *(joined(book.standard, small(book.title)), book.edition, len(book.rules), book.revision),
                joined(
                    key in in_use and badge("good", _("In use")),
                    manages and offer and button(url("rulebook-use", project.pk, rulebook=key), offer),
                ),
            ]
        )
    pages = (
        ("judge-again", _("Judge again")),
        ("company-rule", _("Write a company rule")),
        ("rulebook-upload", _("Upload a rulebook file")),
    )
    body = table([_("Standard"), _("Edition"), _("Rules"), _("Revision"), ""], rows)
    return show(
        request,
        _("Rulebooks"),
        [Panel("", body)],
        buttons=[button(url(name, project.pk), text) for name, text in pages if manages],
    )


def _changes_panel(changes: list[rejudging.Change]) -> Panel:
    rows = [
        [
            link(url("reading", old.pk), old.piece),
            today.limit.title,
            joined(badge(old.verdict, old.get_verdict_display()), small(old.explanation)),
            joined(badge(today.verdict, Verdict(today.verdict).label), small(today.judgement.reason)),
        ]
        for old, today in changes
    ]
    title = (
        _("The first {count} rows").format(count=len(rows))
        if len(rows) == LISTED_CHANGES
        else _("Verdicts that would change")
    )
    return Panel(title, table([_("Piece"), _("Check"), _("As recorded"), _("Would be")], rows, empty=_("None.")))


@project_page("rulebooks/use/", "rulebook-use", access.MANAGERS)
def use_rulebook(request: Request, project: Project) -> HttpResponse:
    key = request.GET.get("rulebook", "")
    if not (revision := rulebooks.latest_revisions().get(key)):
        raise Http404
    form = bound(request, forms.Form)
    form.fields["revision"] = forms.IntegerField(widget=forms.HiddenInput, initial=revision)

    def save(data: dict[str, Any]) -> str:
        rulebooks.use_rulebook(user=request.user, project=project, rulebook_id=key, revision=data["revision"])
        return url("judge-again" if changes else "rulebooks", project.pk)

    judge = judges.judge_for(project, {key: revision})
    changes = list(islice(rejudging.changes(project, judge), LISTED_CHANGES))
    advice = notice(
        "busy",
        _("New readings will be judged by this revision. Recorded verdicts stay until you have them judged again."),
    )
    title = _("{standard}, revision {number}").format(standard=judge.rulebooks[key].standard, number=revision)
    return form_page(
        request, title, form, save, submit=_("Use this revision"), before=[advice, _changes_panel(changes)]
    )


@project_page("judge-again/", "judge-again", access.MANAGERS)
def judge_again(request: Request, project: Project) -> HttpResponse:
    changes = list(islice(rejudging.changes(project), LISTED_CHANGES))
    if not changes:
        return show(
            request,
            _("Judge again"),
            [notice("good", _("Every recorded verdict agrees with today's limits and facts."))],
        )
    form, shown_ids = bound(request, ReasonForm), ",".join(str(change.reading.pk) for change in changes)
    form.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=shown_ids)

    def save(data: dict[str, Any]) -> str:
        # Only what the manager saw: more may have changed since the page was opened.
        seen = [change.reading.pk for change in changes if str(change.reading.pk) in set(data["seen"].split(","))]
        rejudging.judge_again(user=request.user, project=project, reading_ids=seen, reason=data["reason"])
        return url("judge-again", project.pk)

    advice = notice(
        "doubt",
        _("Each of these readings gets a revision with today's verdict. The earlier verdict stays in its history."),
    )
    return form_page(
        request, _("Judge again"), form, save, submit=_("Judge these again"), before=[advice, _changes_panel(changes)]
    )
