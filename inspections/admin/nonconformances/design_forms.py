"""Forms that are generated from a check's inputs. Numbers stay text, so that a comma or a point is read alike."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from inspections.admin.forms import NO_CHOICE
from tolerances.errors import Problem
from tolerances.strength.checks import Check
from tolerances.strength.dbn.profiles import DIMENSIONS
from tolerances.strength.inputs import Input

TYPED_COMBINATIONS = 30
_BLANK_ROWS = 2
_DIMENSIONS = {entry.name for entry in DIMENSIONS}
_OFTEN_NEEDED = {"restraints", "root_radius_mm", "length_x_mm", "length_y_mm", "holes", "bolts_xy_mm", "width_mm"}


def shown_for(field: forms.Field, name: str, values: Iterable[str]) -> None:
    """The page's script shows it only while another field has one of these values."""
    field.widget.attrs.update({"data-shown-by": name, "data-shown-for": " ".join(values)})


def input_field(entry: Input, help_text: str = "") -> forms.Field:
    options: dict[str, Any] = {
        "label": entry.label,
        "required": False,
        "help_text": help_text or (entry.help and _(entry.help)),
    }
    if entry.choices:
        return forms.ChoiceField(
            choices=[NO_CHOICE, *((key, _(title)) for key, title in entry.choices.items())], **options
        )
    if entry.kind == "flag":
        return forms.ChoiceField(choices=[NO_CHOICE, ("yes", _("yes")), ("no", _("no"))], **options)
    if entry.kind in ("rows", "numbers"):
        columns = "; ".join(
            f"{each.label} ({', '.join(each.choices)})" if each.choices else each.label for each in entry.columns
        )
        advice = (
            _("One on each line, with spaces between: {columns}.").format(columns=columns)
            if columns
            else _("One on each line.")
        )
        options["help_text"] = f"{advice} {options['help_text']}"
        return forms.CharField(widget=forms.Textarea(attrs={"rows": 3}), max_length=20_000, **options)
    return forms.CharField(max_length=200, **options)


def as_typed(value: Any, columns: Sequence[Input] = ()) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "\n".join(as_typed(each, columns) for each in value)
    if isinstance(value, dict):
        return " ".join(as_typed(value[column.name]) for column in columns if column.name in value)
    return f"{value:.12f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def _as_given(entry: Input, text: str) -> Any:
    lines = [line for line in text.splitlines() if line.strip()]
    if entry.kind == "rows" and lines:
        return [re.split(r"[\s;]+", line.strip(" \t;")) for line in lines]
    return lines if entry.kind == "numbers" and lines else text


class DesignForm(forms.Form):
    """An input's field is called `v_<name>`, so that no check's input can collide with the form's own fields."""

    template = "inspections/design_form.html"

    def __init__(self, check: Check, values: Mapping[str, Any], combinations: Sequence[Any], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.check, self.stored_combinations = check, len(combinations)
        self.inputs = [entry for entry in check.inputs if entry.role in ("design", "override")]
        self.forces = [entry for entry in check.inputs if entry.role == "force"]
        self.main: list[str] = []
        self.more: list[str] = []
        if "shape" in check.by_name and check.id.startswith("dbn."):
            advice = _("A designation from the section catalogue; its dimensions replace those below.")
            self._add(
                "designation",
                forms.CharField(label=_("Profile"), required=False, max_length=50, help_text=advice),
                self.main,
            )
        for entry in self.inputs:
            field = input_field(entry)
            given = values.get(entry.name, entry.default)
            field.initial = "" if given is None else as_typed(given, entry.columns)
            if entry.only_for:
                shown_for(field, f"v_{entry.only_for[0]}", entry.only_for[1])
            common = entry.role == "design" and (entry.required or entry.name in values or entry.name in _OFTEN_NEEDED)
            self._add(f"v_{entry.name}", field, self.main if common else self.more)
        self._add("document", forms.CharField(label=_("Source of the data"), required=False, max_length=200), self.main)
        for name, label in (
            ("uncertainty_mm", _("Measurement uncertainty, mm")),
            ("future_loss_mm", _("Future loss to corrosion, mm")),
        ):
            self._add(name, forms.CharField(label=label, required=False, max_length=20), self.more)
        self.row_count = 0
        if self.forces and len(combinations) <= TYPED_COMBINATIONS:
            self._add_combinations([*combinations, *[("", {})] * _BLANK_ROWS])

    def _add(self, name: str, field: forms.Field, group: list[str]) -> None:
        self.fields[name] = field
        group.append(name)

    def _add_combinations(self, rows: Sequence[Any]) -> None:
        self.row_count = len(rows)
        for index, (name, forces) in enumerate(rows):
            cells = {"name": (_("Combination"), name)} | {
                e.name: (e.label, as_typed(forces.get(e.name, ""))) for e in self.forces
            }
            for key, (label, text) in cells.items():
                widget = forms.TextInput(attrs={"aria-label": f"{label} {index + 1}"})
                self.fields[f"c{index}_{key}"] = forms.CharField(
                    required=False, initial=text, max_length=100, widget=widget
                )

    def field_of(self, problem: Problem) -> str:
        name = f"v_{problem.column}" if f"v_{problem.column}" in self.fields else problem.column
        return name if problem.row is None else ""

    @cached_property
    def groups(self) -> dict[str, Any]:
        keys = ["name", *(entry.name for entry in self.forces)]
        return {
            "main": [self[name] for name in self.main],
            "more": [self[name] for name in self.more],
            "more_is_open": any(self[name].errors for name in self.more),
            "force_titles": [_("Combination"), *(entry.label for entry in self.forces)],
            "force_rows": [[self[f"c{index}_{key}"] for key in keys] for index in range(self.row_count)],
        }

    def values(self, section: Mapping[str, Any] | None = None) -> dict[str, Any]:
        typed = {entry.name: _as_given(entry, self.cleaned_data[f"v_{entry.name}"]) for entry in self.inputs}
        if section:
            typed = {name: value for name, value in typed.items() if name not in _DIMENSIONS} | dict(section)
        return {entry.name: typed[entry.name] for entry in self.inputs if entry.name in typed and entry.applies(typed)}

    def combinations(self) -> list[tuple[str, dict[str, str]]] | None:
        data = self.cleaned_data
        rows = [
            (data[f"c{row}_name"], {e.name: data[f"c{row}_{e.name}"] for e in self.forces})
            for row in range(self.row_count)
        ]
        return rows or None
