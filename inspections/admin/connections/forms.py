"""Forms for register entries, and for records that hold a row for each defect or bolt."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from datetime import datetime
from typing import Any

from django import forms
from django.db import models
from django.http import HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inspections.admin.blocks import url
from inspections.admin.forms import NO_CHOICE, DateInput
from inspections.admin.pages import Request, form_page
from inspections.models.joints import Joint
from inspections.models.revisions import RevisedRecord
from inspections.models.welds import Weld
from inspections.services.connection_records import Heading

SPARE_ROWS = 4
# A larger grid is slow to draw and to fill in; such records come in by import.
MOST_CELLS = 900


def text_field(label: Any, **options: Any) -> forms.Field:
    return forms.CharField(label=label, required=False, max_length=200, **options)


def choice_field(label: Any, choices: Iterable[tuple[str, Any]], **options: Any) -> forms.Field:
    return forms.ChoiceField(label=label, choices=[NO_CHOICE, *choices], required=False, **options)


def time_field(label: Any, **options: Any) -> forms.Field:
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    return forms.DateTimeField(label=label, required=False, widget=widget, **options)


def model_fields(model: type[models.Model], names: Iterable[str]) -> dict[str, forms.Field]:
    """Fields as the model describes them. The service reads and checks what is typed."""
    fields: dict[str, Any] = {}
    for name in names:
        described: Any = model._meta.get_field(name)
        if isinstance(described, models.DateTimeField):
            fields[name] = time_field(capfirst(described.verbose_name))
        else:
            fields[name] = described.formfield(
                **({"widget": DateInput()} if isinstance(described, models.DateField) else {})
            )
    return fields


class GridForm(forms.Form):
    """Fields above, a grid of rows, and fields below."""

    template = "inspections/grid_form.html"

    def __init__(
        self,
        request: Request,
        above: Mapping[str, forms.Field],
        columns: Mapping[str, forms.Field] | None = None,
        below: Mapping[str, forms.Field] | None = None,
        *,
        initial: Mapping[str, Any] | None = None,
        rows: Sequence[Mapping[str, str]] = (),
    ) -> None:
        self.columns, self._above, self._below = columns or {}, list(above), list(below or ())
        posted = request.POST.get("rows", "")
        count = int(posted[:4]) + 10 * ("more" in request.POST) if posted.isdecimal() else len(rows) + SPARE_ROWS
        self.row_count = min(count, MOST_CELLS // len(self.columns)) if self.columns else 0
        self.overflows = len(rows) > self.row_count
        cells = {f"{name}-{index}": text for index, row in enumerate(rows) for name, text in row.items()}
        if "more" in request.POST:
            super().__init__(initial=request.POST.dict())
        else:
            super().__init__(request.POST if request.method == "POST" else None, initial={**(initial or {}), **cells})
        self.fields.update({**above, **(below or {})})
        for index in range(self.row_count):
            for name, column in self.columns.items():
                field = self.fields[f"{name}-{index}"] = deepcopy(column)
                field.widget.attrs["aria-label"] = f"{column.label} {index + 1}"

    def clean(self) -> None:
        if self.overflows:
            raise forms.ValidationError(_("This has more rows than a form can hold. Import a table instead."))

    def above(self) -> list[forms.BoundField]:
        return [self[name] for name in self._above]

    def below(self) -> list[forms.BoundField]:
        return [self[name] for name in self._below]

    def column_labels(self) -> list[Any]:
        return [column.label for column in self.columns.values()]

    def grid(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}-{index}"] for name in self.columns] for index in range(self.row_count)]

    def typed_rows(self) -> list[dict[str, str]]:
        """Every row, blank ones too, so that a refusal's row is the one on the screen."""
        return [
            {name: text for name in self.columns if (text := self.cleaned_data[f"{name}-{index}"])}
            for index in range(self.row_count)
        ]

    def moment(self, name: str) -> datetime | None:
        """The field shows minutes, so a time that was left alone keeps its seconds."""
        typed, before = self.cleaned_data[name], self.initial.get(name)
        return before if before and typed == before.replace(second=0, microsecond=0) else typed

    def heading(self) -> Heading:
        data = self.cleaned_data
        return Heading(data["inspector"], data.get("instrument", ""), self.moment("date"), data["note"])


def heading_fields(corrected: RevisedRecord | None, *, instrument: bool = True) -> dict[str, forms.Field]:
    fields = {
        "date": time_field(_("When"), help_text=_("Empty: now.")),
        "inspector": text_field(_("Inspector"), help_text=_("Empty: you.")),
        **({"instrument": text_field(_("Instrument"))} if instrument else {}),
        "note": forms.CharField(label=_("Note"), required=False),
    }
    return fields | ({"reason": forms.CharField(label=_("Reason for the correction"))} if corrected else {})


def heading_initial(record: RevisedRecord) -> dict[str, Any]:
    return {
        "date": record.inspected_at,
        "inspector": record.inspector_name,
        "instrument": record.instrument,
        "note": record.note,
    }


def register_page(
    request: Request,
    title: str,
    connection: Weld | Joint | None,
    fields: dict[str, forms.Field],
    save: Callable[..., Weld | Joint],
) -> HttpResponse:
    """Registers a weld or joint, or changes `connection`. `save` is called with `user` and `typed`."""
    if not connection:
        del fields["removed"]
    initial = {name: getattr(connection, name) for name in fields} if connection else None

    def store(typed: dict[str, Any]) -> str:
        saved = save(user=request.user, typed=typed)
        return url(str(saved._meta.model_name), saved.pk)

    return form_page(request, title, GridForm(request, fields, initial=initial), store)
