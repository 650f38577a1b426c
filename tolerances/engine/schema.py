"""Checks the shape of one table of a rulebook file, so that a slip of the pen is refused and not ignored."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, TypeVar

from tolerances.errors import Problem, Refused, suggestion
from tolerances.words import gettext as _

Table = Mapping[str, Any]
# A key takes a type, one of some words, or a list of a type (`[str]`).
Shape = Mapping[str, type | tuple[Any, ...] | list[type]]

_Part = TypeVar("_Part")
NUMBER = (int, Decimal)
FORMULA = (str, int, Decimal)


def texts(*keys: str) -> dict[str, type]:
    return {name: str for key in keys for name in (key, f"{key}_uk")}


def _fits(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, list):
        return isinstance(value, list) and all(_fits(item, wanted[0]) for item in value)
    if isinstance(value, Decimal) and not (value.is_finite() and abs(value.adjusted()) < 20):
        return False
    options = wanted if isinstance(wanted, tuple) else (wanted,)
    return any(type(value) is option if isinstance(option, type) else value == option for option in options)


def check(table: Any, shape: Shape, required: tuple[str, ...] = ()) -> None:
    if not isinstance(table, dict):
        raise Refused(_("This must be a table of keys and values."))
    for key, value in table.items():
        if key not in shape:
            raise Refused(_("There is no key “{key}”.").format(key=key) + suggestion(key, shape))
        if not _fits(value, wanted := shape[key]):
            words = [word for word in wanted if isinstance(word, str)] if isinstance(wanted, tuple) else []
            hint = " " + _("It takes one of: {choices}.").format(choices=", ".join(words)) if words else ""
            raise Refused(_("“{key}” cannot be {value}.").format(key=key, value=str(value)[:60]) + hint)
    for key in required:
        if table.get(key) in (None, "", []):
            raise Refused(_("“{key}” is missing.").format(key=key))


def require_defined(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise Refused(_("“{name}” is not defined.").format(name=name) + suggestion(name, known))


def defined(name: str, known: Mapping[str, _Part]) -> _Part:
    require_defined([name], known)
    return known[name]


@contextmanager
def collecting(problems: list[Problem], file: str, place: str) -> Iterator[None]:
    """Notes a refusal under its place and goes on, so that the author sees every slip at once."""
    try:
        yield
    except Refused as refusal:
        problems.extend(Problem(f"{place}: {problem.cause}", file) for problem in refusal.problems)
