"""Checks that every service makes of what people type."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import DateField, Model
from django.utils.translation import gettext as _

from tolerances.engine.facts import read_choice
from tolerances.errors import Problem, Refused

MAX_NOTE_CHARACTERS = 5000


def clean_text(text: str, most: int, column: str) -> str:
    """Refuses what a database would cut short. NUL, which PostgreSQL cannot hold, becomes a visible mark."""
    if len(text) > most:
        raise Refused(_("This may have at most {most} characters.").format(most=most), column=column)
    return text.strip().replace("\x00", "\ufffd")


def clean_reason(text: str, column: str = "reason") -> str:
    if not text.strip():
        raise Refused(_("Give a reason."), column=column)
    return clean_text(text, MAX_NOTE_CHARACTERS, column)


def validate(record: Model) -> None:
    """The model's own checks, as a refusal. An empty link or JSON value is left to the database."""
    unchecked = [f.name for f in record._meta.fields if getattr(record, f.attname) in (None, {}, []) and not f.blank]
    try:
        record.full_clean(exclude=unchecked)
    except ValidationError as error:
        raise Refused(
            Problem(cause, column="" if field == NON_FIELD_ERRORS else field)
            for field, causes in error.message_dict.items()
            for cause in causes
        ) from None


def save_by(record: Model, user: Model | None) -> None:
    """Validates and saves an editable record, with its author in its history."""
    validate(record)
    record._history_user = user  # type: ignore[attr-defined]
    record.save()


def delete_by(record: Model, user: Model | None) -> None:
    record._history_user = user  # type: ignore[attr-defined]
    record.delete()


def spell_field(model: type[Model], name: str, text: str) -> Any:
    """A typed cell as the value of a plain field: a choice, a date or text."""
    described: Any = model._meta.get_field(name)
    try:
        if isinstance(described, DateField):
            return date.fromisoformat(text[:10]) if text else None
        if described.choices and text:
            return read_choice(text, tuple(value for value, _label in described.choices))
        return clean_text(text, described.max_length, name) or described.get_default()
    except Refused as refusal:
        raise Refused(str(refusal), column=name) from None
    except ValueError:
        raise Refused(
            _("“{text}” is not a date. Write it as year-month-day.").format(text=text[:60]), column=name
        ) from None


def fill(record: Model, typed: Mapping[str, Any], spell: Callable[[str, str], Any]) -> set[str]:
    """Sets fields from what was typed, and names those that changed. Every bad one is refused at once."""
    problems: list[Problem] = []
    changed = set()
    for name, given in typed.items():
        try:
            value = given if isinstance(given, bool) else spell(name, "" if given is None else str(given).strip())
        except Refused as refusal:
            problems += refusal.problems
            continue
        if value != getattr(record, name):
            setattr(record, name, value)
            changed.add(name)
    if problems:
        raise Refused(problems)
    return changed
