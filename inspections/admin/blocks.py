"""What pages are made of. Every block escapes its text, so users' words stay words."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from urllib.parse import urlencode

from django.db.models import Model
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import formats, timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from inspections.registry import Label

_TONES = {
    **dict.fromkeys(("pass", "passed", "closed", "done", "good"), "good"),
    **dict.fromkeys(("fail", "failed", "open", "refused", "bad"), "bad"),
    **dict.fromkeys(("undecided", "stale", "provisional", "doubt"), "doubt"),
    **dict.fromkeys(("incomplete", "running", "queued", "busy"), "busy"),
}


def url(name: str, *args: Any, **query: Any) -> str:
    return reverse(f"admin:{name}", args=args) + (f"?{urlencode(query, doseq=True)}" if query else "")


def list_url(model: type[Model], project_id: int, **filters: Any) -> str:
    return url(f"{model._meta.app_label}_{model._meta.model_name}_changelist", project=project_id, **filters)


def tone(status: str) -> str:
    return _TONES.get(status, "plain")


def badge(status: str, text: Any) -> SafeString:
    return format_html('<span class="sw-badge sw-{}">{}</span>', tone(status), text)


def link(address: str, text: Any) -> SafeString:
    return format_html('<a class="sw-link" href="{}">{}</a>', address, text)


def button(address: str, text: Any, *, primary: bool = False) -> SafeString:
    return format_html('<a class="sw-button{}" href="{}">{}</a>', " sw-primary" * primary, address, text)


def small(text: Any) -> SafeString:
    return format_html('<span class="sw-small">{}</span>', text) if text else SafeString()


def unbroken(text: Any) -> SafeString:
    return format_html('<span class="sw-whole">{}</span>', text)


def stacked(*parts: Any) -> SafeString:
    """Each on a line of its own."""
    return format_html_join("", "<div>{}</div>", ((part,) for part in parts if part))


def joined(*parts: Any, by: str = " ") -> SafeString:
    return format_html_join(by, "{}", ((part,) for part in parts if part))


def notice(status: str, *lines: Any) -> SafeString:
    paragraphs = format_html_join("", "<p>{}</p>", ((line,) for line in lines if line))
    return format_html('<div class="sw-notice sw-{}">{}</div>', tone(status), paragraphs)


def shown(value: Any) -> Any:
    if isinstance(value, datetime):
        local = timezone.localtime(value)
        return format_html("<time>{} {}</time>", formats.date_format(local, "SHORT_DATE_FORMAT"), f"{local:%H:%M}")
    if isinstance(value, date):
        return format_html("<time>{}</time>", formats.date_format(value, "SHORT_DATE_FORMAT"))
    return "" if value is None else value


def table(columns: Sequence[Any], rows: Iterable[Sequence[Any]], *, empty: Label = "") -> SafeString:
    body = format_html_join(
        "", "<tr>{}</tr>", ((format_html_join("", "<td>{}</td>", ((shown(c),) for c in row)),) for row in rows)
    )
    if not body:
        return format_html('<p class="sw-empty">{}</p>', empty) if empty else SafeString()
    head = format_html_join("", '<th scope="col">{}</th>', ((column,) for column in columns))
    return format_html(
        '<div class="sw-scroll"><table class="sw-table"><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>',
        head,
        body,
    )


def pairs(items: Iterable[tuple[Any, Any]]) -> SafeString:
    """Labelled values; the empty ones are left out."""
    filled = ((label, shown(value)) for label, value in items if value not in (None, ""))
    return format_html(
        '<dl class="sw-pairs">{}</dl>', format_html_join("", "<div><dt>{}</dt><dd>{}</dd></div>", filled)
    )


def tiles(items: Iterable[tuple[str, Any, Any, str]]) -> SafeString:
    """Each is a status, a figure, its label, and an address or ""."""
    cells = (
        format_html('<a class="sw-tile sw-{}" href="{}"><b>{}</b>{}</a>', tone(status), address, figure, label)
        if address
        else format_html('<div class="sw-tile sw-{}"><b>{}</b>{}</div>', tone(status), figure, label)
        for status, figure, label, address in items
    )
    return format_html('<div class="sw-tiles">{}</div>', joined(*cells))


def partial(template: str, context: Mapping[str, Any], request: Any = None) -> SafeString:
    return render_to_string(template, dict(context), request)


@dataclass(frozen=True)
class Panel:
    title: Any
    body: Any
    buttons: Sequence[Any] = ()

    def __str__(self) -> SafeString:
        return format_html(
            '<section class="sw-panel"><header><h2>{}</h2><div class="sw-buttons">{}</div></header>{}</section>',
            self.title,
            joined(*self.buttons),
            self.body,
        )

    __html__ = __str__
