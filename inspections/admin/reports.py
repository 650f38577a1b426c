"""Asks for a measurement sheet or an acceptance workbook."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import Panel, button, notice, table, url
from inspections.admin.forms import NO_CHOICE
from inspections.admin.lists import judge_of
from inspections.admin.navigation import MenuItem, menu
from inspections.admin.pages import Request, bound, form_page, project_page
from inspections.admin.selection import section_field
from inspections.models.jobs import Job
from inspections.models.projects import Project
from inspections.services import access, reports, summary
from inspections.services.checklist_book import ChecklistBook

menu.add(10)(MenuItem("papers", gettext_lazy("Measurement sheet"), "edit_note", "sheet"))
menu.add(20)(MenuItem("papers", gettext_lazy("Acceptance workbook"), "table_view", "report"))


class SheetForm(forms.Form):
    def __init__(self, request: Request, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        judge, current = judge_of(request), ChecklistBook(request.project).current
        stages = [(stage.key, stage.title) for stage in summary.stage_counts(request.project, judge) if stage.key]
        self.fields["section"] = section_field(request.project)
        self.fields["stage"] = forms.ChoiceField(label=_("Stage"), choices=[NO_CHOICE, *stages], required=False)
        by_stage = {
            stage: [(key, str(each)) for key, each in current.items() if each.stage == stage] for stage in judge.stages
        }
        self.fields["checklist"] = forms.ChoiceField(
            label=_("Checklist"),
            choices=[
                NO_CHOICE,
                *((summary.stage_title(judge, key), options) for key, options in by_stage.items() if options),
            ],
            required=False,
            help_text=_("With none chosen, each piece gets the checklists that it requires."),
        )
        self.fields["with_recorded"] = forms.BooleanField(label=_("Also list what is already measured"), required=False)


@project_page("sheet/", "sheet")
def start_sheet(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        checklist = data.pop("checklist")
        selection = data | {
            "section": data["section"] and data["section"].pk,
            "checklists": [checklist] if checklist else [],
        }
        return url(
            "job",
            reports.start_report(user=request.user, project=project, kind="sheet", options={"selection": selection}).pk,
        )

    advice = notice("busy", _("The sheet lists every open check with its limit. Type the values in, then import it."))
    return form_page(
        request,
        _("Measurement sheet"),
        bound(request, SheetForm, request),
        save,
        submit=_("Make the sheet"),
        before=[advice],
    )


@project_page("report/", "report")
def start_report(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        return url("job", reports.start_report(user=request.user, project=project).pk)

    conclusion = summary.conclusion(project, judge_of(request))
    issued = (
        Job.objects.filter(project=project, kind="report", state=Job.State.DONE)
        .select_related("started_by")
        .order_by("-pk")
    )
    rows = [
        [
            job.touched_at,
            access.name_of(job.started_by),
            job.result["conclusion"],
            button(url("file", job.output_id), _("Download")),
        ]
        for job in issued[:20]
    ]
    return form_page(
        request,
        _("Acceptance workbook"),
        bound(request, forms.Form),
        save,
        submit=_("Make the workbook"),
        before=[notice(conclusion.status, conclusion.text, *conclusion.reservations)],
        after=[rows and Panel(_("Made before"), table([_("When"), _("By"), _("Conclusion"), ""], rows))],
    )
