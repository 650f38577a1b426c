"""The typed inputs of a check. Forms, lists of the data needed and the validation of files all come from them."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, Literal

from tolerances.engine.facts import YES_NO, read_choice
from tolerances.engine.numbers import read_number
from tolerances.engine.wording import local
from tolerances.errors import Problem, Refused, suggestion
from tolerances.words import gettext as _

Values = Mapping[str, Any]
MAX_ROWS = 400
LARGEST = 1e12


@dataclass(frozen=True)
class Input:
    name: str  # public, with its unit: `length_x_mm`
    title: str  # marked with gettext_noop
    unit: str = ""
    symbol: str = ""  # what formulas call it
    _: KW_ONLY
    # `numbers` is a list of numbers; `rows` is a list of records, each of `columns`.
    kind: Literal["number", "count", "choice", "flag", "numbers", "rows"] = "number"
    sign: Literal["positive", "not-negative", "any"] = "positive"
    most: float | None = None
    choices: Mapping[str, str] = field(default_factory=dict)  # value to title; giving any makes it a choice
    # A value that is not among the choices is outside the rules, not a typing error.
    open_ended: bool = False
    columns: tuple["Input", ...] = ()
    # An `override` stands in for what is normally looked up, a `force` comes with each load combination, and a
    # `defect` describes what was built.
    role: Literal["design", "override", "force", "defect"] = "design"
    # The choice that this number stands in for, such as `steel`. A drawn number lapses if another choice was built.
    stands_for: str = ""
    # The inputs from which the designer worked this one out. If one is built otherwise, its drawn value cannot pass.
    worked_out_from: tuple[str, ...] = ()
    default: Any = None
    # Needed unless it has a default. A function decides from the other values.
    required: bool | Callable[[Values], bool] = True
    # Used only when another input has one of these values: `("shape", ("tube",))`.
    only_for: tuple[str, tuple[str, ...]] | None = None
    help: str = ""

    @property
    def label(self) -> str:
        return f"{_(self.title)}, {local(self.unit)}" if self.unit else _(self.title)

    @property
    def is_force_or_factor(self) -> bool:
        by_name = self.name.startswith("gamma_") or self.name.endswith(("_factor", "_divisor"))
        return by_name or self.role == "force" or self.unit.startswith(("kN", "kPa", "Pa"))

    def applies(self, values: Values) -> bool:
        return self.only_for is None or values.get(self.only_for[0]) in self.only_for[1]

    def is_needed(self, values: Values) -> bool:
        return self.applies(values) and (self.required(values) if callable(self.required) else self.required)

    def read(self, given: Any) -> Any:
        """From JSON or as typed."""
        if self.choices:
            return self._choice(given)
        if self.kind == "flag":
            return read_choice(str(given), YES_NO) == "yes"
        if self.kind in ("numbers", "rows"):
            if not isinstance(given, list | tuple) or len(given) > MAX_ROWS:
                raise Refused(_("Expected a list of at most {most} entries.").format(most=MAX_ROWS))
            return [self._row(entry) if self.kind == "rows" else self._number(entry) for entry in given]
        return self._number(given)

    def _choice(self, given: Any) -> str:
        text = str(given)[:60]
        try:
            return read_choice(text, tuple(self.choices))
        except Refused:
            if self.open_ended and isinstance(given, str):
                return text
            raise

    def _number(self, given: Any) -> float:
        if isinstance(given, str):
            given = read_number(given)
        if isinstance(given, bool) or not isinstance(given, int | float | Decimal):
            raise Refused(_("“{text}” is not a number.").format(text=str(given)[:60]))
        if given != given or not -LARGEST <= given <= LARGEST:
            raise Refused(_("The number is out of range."))
        number = float(given)
        if self.sign == "positive" and number <= 0:
            raise Refused(_("{text} must be more than zero.").format(text=f"{number:g}"))
        if self.sign == "not-negative" and number < 0:
            raise Refused(_("{text} cannot be negative.").format(text=f"{number:g}"))
        if self.most is not None and number > self.most:
            raise Refused(_("{text} cannot be more than {most:g}.").format(text=f"{number:g}", most=self.most))
        if self.kind == "count" and number != math.floor(number):
            raise Refused(_("{text} is not a whole number.").format(text=f"{number:g}"))
        return int(number) if self.kind == "count" else number

    def _row(self, given: Any) -> dict[str, Any]:
        """A record by names, or a list in the order of the columns."""
        names = [column.name for column in self.columns]
        if isinstance(given, list | tuple) and len(given) <= len(names):
            given = dict(zip(names, given, strict=False))
        if not isinstance(given, Mapping) or set(given) - set(names):
            raise Refused(_("Each entry holds: {names}.").format(names=", ".join(names)))
        row = with_defaults(self.columns, read_values(self.columns, given))
        if absent := missing(self.columns, row):
            raise Refused(_("An entry lacks: {names}.").format(names=", ".join(absent)))
        return row


def unless(*names: str) -> Callable[[Values], bool]:
    """For `required`: needed unless one of these other inputs is given."""
    return lambda values: not any(name in values for name in names)


def read_values(inputs: Iterable[Input], given: Values) -> dict[str, Any]:
    """Checks what was given and drops what is empty. A near miss of a name is refused; other names are kept."""
    by_name = {entry.name: entry for entry in inputs}
    values, problems = {}, []
    for name, value in given.items():
        if value is None or (isinstance(value, str) and not value.strip()):
            continue
        try:
            if name in by_name:
                values[name] = by_name[name].read(value)
            elif get_close_matches(name[:100].lower(), by_name, n=1, cutoff=0.85):
                raise Refused(_("There is no such input.") + suggestion(name, by_name))
            else:
                values[name] = value
        except Refused as refusal:
            problems += [Problem(problem.cause, column=name[:100]) for problem in refusal.problems]
    if problems:
        raise Refused(problems)
    return values


def with_defaults(inputs: Iterable[Input], values: Values) -> dict[str, Any]:
    return {entry.name: entry.default for entry in inputs if entry.default is not None} | dict(values)


def missing(inputs: Iterable[Input], values: Values) -> list[str]:
    return [entry.name for entry in inputs if entry.name not in values and entry.is_needed(values)]
