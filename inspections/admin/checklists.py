"""A project's checklists: each version, and the form that publishes the next."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.crypto import get_random_string
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, badge, button, joined, link, pairs, small, table, url
from inspections.admin.forms import NO_CHOICE, titled
from inspections.admin.lists import judge_of
from inspections.admin.members import kinds_in_use, stages_in_use
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, may, project_page, record_page, show
from inspections.models.checklists import Checklist
from inspections.models.projects import Project
from inspections.services import access, checklists, rulebooks, summary
from tolerances.engine.judging import Judge
from tolerances.engine.rules import ChecklistItem
from tolerances.words import Text

SPARE_ITEMS = 5

menu.add(30)(MenuItem("setup", gettext_lazy("Checklists"), "checklist", "checklists"))


def _kinds(judge: Judge, checklist: Checklist) -> str:
    return ", ".join(str(judge.kinds[kind].title) for kind in checklist.kinds if kind in judge.kinds)


def _required(checklist: Checklist) -> str:
    return badge("busy", _("Required")) if checklist.required else badge("", _("Optional"))


@project_page("checklists/", "checklists")
def checklist_list(request: Request, project: Project) -> HttpResponse:
    judge, current = (
        judge_of(request),
        Checklist.objects.filter(project=project, current=True).order_by("-required", "key"),
    )
    columns, panels = [_("Checklist"), _("Items"), _("Version"), ""], []
    for key, stage in judge.stages.items():
        rows = [
            [
                joined(link(url("checklist", each.pk), each), small(_kinds(judge, each))),
                len(each.items),
                each.version,
                _required(each),
            ]
            for each in current
            if each.stage == key
        ]
        panels.append(rows and Panel(stage.title, table(columns, rows)))
    create = may(request, access.MANAGERS) and button(
        url("checklist-add", project.pk), _("New checklist"), primary=True
    )
    return show(request, _("Checklists"), panels, buttons=[create])


@record_page(Checklist, "checklists/<int:pk>/", "checklist")
def checklist_page(request: Request, checklist: Checklist) -> HttpResponse:
    judge, project = judge_of(request), checklist.project
    items = [
        [
            link(url("rule", project.pk, rule_id), judge.rules[rule_id].title),
            judge.rules[rule_id].how,
            design and judge.facts[design].title,
        ]
        for rule_id, design in checklist.design_facts.items()
    ]
    versions = (
        Checklist.objects.filter(project=project, key=checklist.key).select_related("published_by").order_by("-version")
    )
    history = [
        [link(url("checklist", each.pk), each.version), each.published_at, access.name_of(each.published_by), each.note]
        for each in versions
    ]
    particulars = [(_("Key"), checklist.key), (_("Stage"), summary.stage_title(judge, checklist.stage))]
    particulars += [(_("Member kinds"), _kinds(judge, checklist)), *checklist.facts.items()]
    blocks = [
        Panel("", pairs(particulars)),
        Panel(_("Items"), table([_("Check"), _("How to measure"), _("Measured against")], items)),
        Panel(_("Versions"), table([_("Version"), _("When"), _("By"), _("What changed")], history)),
    ]
    edit = may(request, access.MANAGERS) and button(url("checklist-edit", checklist.pk), _("Edit as a new version"))
    return show(request, f"{checklist} (v{checklist.version})", blocks, buttons=[edit], status=_required(checklist))


class ChecklistForm(forms.Form):
    title_en = forms.CharField(label=gettext_lazy("Title"), max_length=200)
    title_uk = forms.CharField(label=gettext_lazy("Ukrainian title"), max_length=200, required=False)
    required = forms.BooleanField(
        label=gettext_lazy("Required of every piece of these kinds"), required=False, initial=True
    )

    def __init__(self, request: Request, base: Checklist | None, **kwargs: Any) -> None:
        super().__init__(initial=forms.model_to_dict(base, exclude=["note"]) if base else {}, **kwargs)
        judge, self.designs = judge_of(request), base.design_facts if base else {}
        books = [judge.rulebooks[key] for key in rulebooks.rulebooks_in_use(request.project)]
        self.fields["stage"] = forms.ChoiceField(label=_("Stage"), choices=titled(stages_in_use(request)))
        self.fields["kinds"] = forms.MultipleChoiceField(
            label=_("Member kinds"), choices=titled(kinds_in_use(request)), widget=forms.CheckboxSelectMultiple
        )
        rules = [
            NO_CHOICE,
            *((key, f"{key} · {rule.title}") for book in books for key, rule in sorted(book.rules.items())),
        ]
        self.slots = [f"item_{number}" for number in range(1, len(self.designs) + SPARE_ITEMS + 1)]
        for number, (slot, rule_id) in enumerate(zip(self.slots, [*self.designs, *[""] * SPARE_ITEMS], strict=True), 1):
            self.fields[slot] = forms.ChoiceField(
                label=_("Item {number}").format(number=number), choices=rules, initial=rule_id, required=False
            )
        self.fields["note"] = forms.CharField(label=_("What changed"), max_length=300, required=base is not None)
        # A rule that another checklist measures against a drawn size is measured that way here too.
        usual = {
            item.rule: item.design
            for book in books
            for each in book.checklists.values()
            for item in each.items
            if item.design
        }
        self.designs = usual | self.designs

    def items(self) -> list[ChecklistItem]:
        return [
            ChecklistItem(rule, self.designs.get(rule, "")) for slot in self.slots if (rule := self.cleaned_data[slot])
        ]


def _publish_page(request: Request, title: str, base: Checklist | None) -> HttpResponse:
    form = bound(request, ChecklistForm, request, base)

    def save(data: dict[str, Any]) -> str:
        key = (
            base.key
            if base
            else f"own.{slugify(data['title_en'])[:40]}-{get_random_string(4, 'abcdefghjkmnpqrstuvwxyz')}"
        )
        checklist = checklists.publish_checklist(
            user=request.user,
            project=request.project,
            key=key,
            title=Text(data["title_en"], data["title_uk"]),
            items=form.items(),
            facts=base.facts if base else {},
            **{name: data[name] for name in ("stage", "kinds", "required", "note")},
        )
        return url("checklist", checklist.pk)

    return form_page(request, title, form, save, submit=_("Publish"))


@project_page("checklists/new/", "checklist-add", access.MANAGERS)
def add_checklist(request: Request, project: Project) -> HttpResponse:
    return _publish_page(request, _("New checklist"), None)


@record_page(Checklist, "checklists/<int:pk>/edit/", "checklist-edit", access.MANAGERS)
def edit_checklist(request: Request, checklist: Checklist) -> HttpResponse:
    return _publish_page(request, _("New version of {checklist}").format(checklist=checklist), checklist)
