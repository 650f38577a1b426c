"""Checks that every service makes of what people type."""

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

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
