"""How pages choose pieces: by section and by mark."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from inspections.admin.blocks import joined, link, small, url
from inspections.admin.pages import Request, asked_id
from inspections.models.members import Piece, Section
from inspections.models.projects import Project
from inspections.services.acts.scope import Link, clean_marks, select_pieces

LISTED_LINKS = 40


def section_field(project: Project) -> forms.Field:
    sections = Section.objects.filter(project=project)
    return forms.ModelChoiceField(sections, label=_("Section"), required=False, empty_label=_("Whole structure"))


class MarksField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        help_text = _("Marks or pieces, with commas between them: K1, T1/3. Empty for all.")
        super().__init__(**{"label": _("Marks"), "required": False, "help_text": help_text, **options})

    def clean(self, value: Any) -> Any:
        """Semicolons part marks that have commas in them."""
        text = super().clean(value)
        return [name.strip() for name in text.split(";" if ";" in text else ",") if name.strip()]


class SelectionForm(forms.Form):
    def __init__(self, project: Project, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.project = project
        self.fields |= {"section": section_field(project), "marks": MarksField()}

    def pieces(self) -> QuerySet[Piece]:
        section = self.cleaned_data["section"]
        return select_pieces(self.project, section, clean_marks(self.project, section, self.cleaned_data["marks"]))


def asked_section(request: Request) -> Section | None:
    if not request.GET.get("section"):
        return None
    return get_object_or_404(Section, project=request.project, pk=asked_id(request, "section"))


def address_of(target: Link) -> str:
    return url(target.page, *target.args, **(target.query or {}))


def links_to(targets: Sequence[Link], most: int = LISTED_LINKS) -> str:
    rest = len(targets) - most
    shown = joined(*(link(address_of(target), target.text) for target in targets[:most]), by=", ")
    return joined(shown, rest > 0 and small(_("and {count} more").format(count=rest)))
