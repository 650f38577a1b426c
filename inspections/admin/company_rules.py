"""A company's own rules, written in a form or uploaded as a file."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import url
from inspections.admin.pages import Request, bound, form_page, project_page
from inspections.files.text import decoded
from inspections.models.projects import Project
from inspections.services import access, rulebooks, terms
from tolerances.engine.rule_format import KIND_OF_BOUND
from tolerances.engine.rulebook_format import MAX_BYTES
from tolerances.errors import Refused

BANDS = 4


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Rulebook file"), help_text=gettext_lazy("One TOML file with rules and checklists.")
    )


@project_page("rulebooks/upload/", "rulebook-upload", access.MANAGERS)
def upload_rulebook(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        upload = data["file"]
        if upload.size > MAX_BYTES:
            raise Refused(_("A rulebook file may have at most {most} bytes.").format(most=MAX_BYTES), column="file")
        source = decoded(upload.read())
        published = rulebooks.publish_rulebook(user=request.user, project=project, source=source, file=upload.name)
        return url("rulebook-use", project.pk, rulebook=published.code)

    return form_page(request, _("Upload a rulebook file"), bound(request, UploadForm), save, submit=_("Upload"))


class RuleForm(forms.Form):
    name = forms.SlugField(
        label=gettext_lazy("Short name"),
        max_length=60,
        help_text=gettext_lazy("Its id will be “company.” and this name."),
    )
    title = forms.CharField(label=gettext_lazy("Title"), max_length=200)
    title_uk = forms.CharField(label=gettext_lazy("Ukrainian title"), max_length=200, required=False)
    how = forms.CharField(label=gettext_lazy("How to measure"), max_length=300)
    clause = forms.CharField(label=gettext_lazy("Document and clause"), max_length=100)
    unit = forms.CharField(label=gettext_lazy("Unit"), max_length=20, required=False, initial="mm")
    kind = forms.ChoiceField(
        label=gettext_lazy("Kind of limit"),
        choices=[
            ("size", gettext_lazy("A size in either direction: a bow, a gap, an offset")),
            ("signed", gettext_lazy("A deviation from the design, with its sign")),
            ("absolute", gettext_lazy("An absolute value: a temperature, a thickness, a count")),
            ("choice", gettext_lazy("A question that must be answered yes")),
        ],
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        labels = {
            "when": _("Row {number}: only when"),
            "lower": _("Row {number}: lower limit"),
            "upper": _("Row {number}: upper limit"),
        }
        for number in range(1, BANDS + 1):
            for key, label in labels.items():
                self.fields[f"{key}_{number}"] = forms.CharField(label=label.format(number=number), required=False)
        self.fields["when_1"].help_text = _(
            "A condition such as length_mm <= 6000. The first row that fits holds; a plain limit needs no condition."
        )
        self.fields["upper_1"].help_text = _(
            "A number, or a formula such as min(length_mm / 1000, 10). Leave it empty for no limit on this side."
        )

    def rule_table(self) -> dict[str, Any]:
        data = self.cleaned_data
        rule = {key: data[key] for key in ("title", "title_uk", "how", "clause", "unit", "kind") if data[key]}
        if data["kind"] == "choice":
            return rule | {"unit": "", "expect": "yes"}
        rows = [[data[f"{key}_{number}"] for key in ("when", "lower", "upper")] for number in range(1, BANDS + 1)]
        filled = [row for row in rows if any(row)] or rows[:1]
        return rule | {
            "band": [
                terms.band_table(data["kind"], lower, upper) | ({"when": when} if when else {})
                for when, lower, upper in filled
            ]
        }


def _as_form(rule_id: str, rule: dict[str, Any]) -> dict[str, Any]:
    initial = rule | {"name": rule_id.partition(".")[2]}
    for number, band in enumerate(rule.get("band", []), 1):
        for key, value in band.items():
            side = "when" if key not in KIND_OF_BOUND else "lower" if key in ("deviation_from", "at_least") else "upper"
            initial[f"{side}_{number}"] = value
    return initial


@project_page("rulebooks/company-rule/", "company-rule", access.MANAGERS)
def company_rule(request: Request, project: Project) -> HttpResponse:
    known, edited = rulebooks.company_document().get("rule", {}), request.GET.get("rule", "")
    form = bound(request, RuleForm, initial=_as_form(edited, known[edited]) if edited in known else {})

    def save(data: dict[str, Any]) -> str:
        rule_id = f"{rulebooks.COMPANY}.{data['name'].lower()}"
        in_use = rulebooks.write_company_rule(
            user=request.user, project=project, rule_id=rule_id, table=form.rule_table(), replace=rule_id == edited
        )
        return (
            url("rule", project.pk, rule_id) if in_use else url("rulebook-use", project.pk, rulebook=rulebooks.COMPANY)
        )

    return form_page(request, _("Write a company rule"), form, save, submit=_("Publish"))
