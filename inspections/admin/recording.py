"""Fills in a checklist for one piece at the desk."""

from datetime import datetime, time
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.admin.blocks import url
from inspections.admin.forms import DateInput, design_field, fact_field, value_field
from inspections.admin.pages import Request, asked_id, bound, form_page, record_page
from inspections.models.checklists import Checklist
from inspections.models.members import Piece
from inspections.services import access, holes, readings, summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.entries import Entry, EntryJudge
from tolerances.engine import wording
from tolerances.engine.judging import Judge
from tolerances.errors import Problem


class OtherChecklistForm(forms.Form):
    def __init__(self, book: ChecklistBook, judge: Judge, piece: Piece) -> None:
        super().__init__()
        by_stage = {
            key: [(each.pk, str(each)) for each in book.of_kind(piece.kind) if each.stage == key]
            for key in judge.stages
        }
        choices = [(summary.stage_title(judge, key), options) for key, options in by_stage.items() if options]
        self.fields["checklist"] = forms.ChoiceField(label=_("Another checklist"), choices=choices)


class InspectionForm(forms.Form):
    template = "inspections/checklist_form.html"

    skip_rest = forms.CharField(label=gettext_lazy("Skip every unanswered item, because"), required=False)
    day = forms.DateField(label=gettext_lazy("Date"), widget=DateInput, initial=timezone.localdate)
    instrument = forms.CharField(label=gettext_lazy("Instrument"), required=False, max_length=100)
    note = forms.CharField(label=gettext_lazy("Note"), required=False, widget=forms.Textarea(attrs={"rows": 2}))

    def __init__(self, judging: EntryJudge, piece: Piece, checklist: Checklist, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.lines: list[dict[str, Any]] = []
        known = piece.facts | checklist.facts
        drawing = getattr(piece, "drawing", None)
        items = [(rule_id, place) for rule_id in checklist.design_facts for place in holes.places(drawing, rule_id)]
        for number, (rule_id, place) in enumerate(items, 1):
            rule = judging.judge.rule(rule_id)
            limit = judging.judge.limit(rule, known | place.facts)
            facts = {
                name: fact
                for name, fact in judging.judge.needed_facts(rule).items()
                if name not in known and not fact.default
            }
            fields = {
                "value": value_field(rule),
                **{name: fact_field(fact, initial=place.facts.get(name)) for name, fact in facts.items()},
            }
            if checklist.design_facts[rule_id] or place.design:
                fields["design"] = design_field(initial=place.design or judging.drawn_size(piece, checklist, rule_id))
            fields["item"] = forms.CharField(label=_("Place"), required=False, initial=place.item, max_length=100)
            fields["skip_reason"] = forms.CharField(label=_("Skipped, because"), required=False)
            self.fields.update({f"{number}-{name}": field for name, field in fields.items()})
            bound_fields = {name: self[f"{number}-{name}"] for name in fields}
            self.lines.append({"rule": rule, "limit": limit, "allowed": wording.allowed(limit), "fields": bound_fields})

    def field_of(self, problem: Problem) -> str:
        return problem.column if problem.row is None else f"{problem.row}-{problem.column}"

    def has_designs(self) -> bool:
        return any("design" in line["fields"] for line in self.lines)

    def heading_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields]

    def entries(self) -> list[Entry]:
        entries = []
        for line in self.lines:
            typed = {name: self.cleaned_data[field.name] for name, field in line["fields"].items()}
            skip_reason = typed.pop("skip_reason") or ("" if typed["value"] else self.cleaned_data["skip_rest"])
            entries.append(
                Entry(
                    line["rule"].id, typed.pop("value"), typed.pop("design", ""), typed.pop("item"), typed, skip_reason
                )
            )
        return entries


@record_page(Piece, "pieces/<int:pk>/inspect/", "inspect", access.RECORDERS)
def inspect(request: Request, piece: Piece) -> HttpResponse:
    judging = EntryJudge(piece.project)
    if "checklist" not in request.GET:
        return redirect(url("piece", piece.pk))
    if not (checklist := judging.checklists.by_id.get(asked_id(request, "checklist"))):
        raise Http404
    form = bound(request, InspectionForm, judging, piece, checklist)

    def save(data: dict[str, Any]) -> str:
        day = data["day"]
        inspection = readings.record_inspection(
            user=request.user,
            piece=piece,
            checklist=checklist,
            entries=form.entries(),
            instrument=data["instrument"],
            note=data["note"],
            inspected_at=None if day == timezone.localdate() else datetime.combine(day, time(12), piece.project.zone),
        )
        return url("inspection", inspection.pk)

    return form_page(request, f"{piece} · {checklist}", form, save, submit=_("Record the inspection"))
