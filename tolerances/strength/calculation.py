"""One run of a check on one set of values, recorded step by step."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

from tolerances.engine.verdicts import GRAVITY, Verdict
from tolerances.strength.formulas import compiled
from tolerances.strength.inputs import Input, Values
from tolerances.strength.messages import Message, Missing
from tolerances.words import gettext_noop as N_

Basis = Literal["standard", "reconstructed", "practice"]

# A demand exactly on its capacity must not fail through binary rounding.
_ROUNDING = 1e-12


class Source(NamedTuple):
    clause: str
    basis: Basis


def standard(clause: str) -> Source:
    return Source(clause, "standard")


def reconstructed(clause: str) -> Source:
    """The standard's, but restored from a damaged scan."""
    return Source(clause, "reconstructed")


def practice(clause: str = "") -> Source:
    """Engineering practice, which may lean on a clause but is not the standard's own."""
    return Source(clause, "practice")


class Step(NamedTuple):
    # A `utilisation` passes at 1 or less and can govern; a `ratio` is a value over its limit, reported apart.
    kind: Literal["value", "utilisation", "ratio"]
    symbol: str  # for a utilisation or ratio, its key: `buckling-x`
    title: str
    value: float
    unit: str
    formula: str  # empty where the value was looked up
    operands: dict[str, float]  # what went into the formula or the table
    source: Source


class Calculation:
    """A check reads its inputs here (`calc["n_kn"]`, or by symbol in a formula) and records what it works out."""

    def __init__(self, inputs: Iterable[Input], values: Values, drawn: Values) -> None:
        self.values = dict(values)
        self.drawn = drawn  # the same as `values` in the run as drawn
        self.changed = {name for name, value in values.items() if value != drawn.get(name)}
        self.steps: list[Step] = []
        self.warnings: list[Message] = []
        self.doubts: list[Message] = []  # why it cannot pass
        self.failures: list[Message] = []  # why it fails, where no utilisation says so
        self.needed: list[str] = []
        self.stopped = False
        self._names = {entry.symbol: entry.name for entry in inputs if entry.symbol}
        self.symbols: dict[str, float] = {s: values[name] for s, name in self._names.items() if name in values}

    def __getitem__(self, name: str) -> Any:
        if name not in self.values:
            raise Missing(name)
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def get(self, name: str, otherwise: Any = None) -> Any:
        return self.values.get(name, otherwise)

    def need(self, *names: str) -> None:
        if absent := [name for name in names if name not in self.values]:
            raise Missing(*absent)

    def _operands(self, symbols: Iterable[str]) -> dict[str, float]:
        try:
            return {symbol: self.symbols[symbol] for symbol in symbols}
        except KeyError:
            raise Missing(*(self._names[symbol] for symbol in symbols if symbol not in self.symbols)) from None

    def _evaluate(self, formula: str) -> tuple[float, dict[str, float]]:
        evaluate, symbols = compiled(formula)
        operands = self._operands(symbols)
        value = evaluate(operands)
        if not math.isfinite(value):
            raise ArithmeticError(formula)
        return value, operands

    def trial(self, formula: str, **symbols: float) -> float:
        """A formula's value with some symbols changed; nothing is recorded."""
        return compiled(formula)[0](self.symbols | symbols)

    def let(self, symbol: str, formula: str, unit: str, title: str, source: Source) -> float:
        """Works a formula out from the symbols so far, and makes the result a symbol."""
        value, operands = self._evaluate(formula)
        self.symbols[symbol] = value
        self.steps.append(Step("value", symbol, title, value, unit, formula, operands, source))
        return value

    def take(self, symbol: str, value: float, unit: str, title: str, source: Source, at: Iterable[str] = ()) -> float:
        """A constant, or a value from a table or from plain code; `at` names the symbols that it was found with."""
        self.steps.append(Step("value", symbol, title, value, unit, "", self._operands(tuple(at)), source))
        self.symbols[symbol] = value
        return value

    def utilisation(self, key: str, formula: str, title: str, source: Source) -> float:
        """Demand over capacity. The largest governs."""
        value, operands = self._evaluate(formula)
        if value < 0:
            # A capacity below zero must not read as a low utilisation.
            raise ArithmeticError(formula)
        value = 1.0 if 1 < value <= 1 + _ROUNDING else value
        self.steps.append(Step("utilisation", key, title, value, "", formula, operands, source))
        return value

    def ratio(self, key: str, formula: str, title: str, source: Source) -> bool:
        """A value over its limit, which never governs. True when the limit is exceeded: then `warn` or `doubt`."""
        value, operands = self._evaluate(formula)
        self.steps.append(Step("ratio", key, title, value, "", formula, operands, source))
        return not 0 <= value <= 1 + _ROUNDING

    def warn(self, text: str, /, **figures: Any) -> None:
        """Changes no verdict; an engineer answers it before accepting."""
        _add(self.warnings, Message(text, figures))

    def doubt(self, text: str, /, **figures: Any) -> None:
        """The calculation goes on and may fail, but is at best undecided. To stop it, raise `OutsideRules`."""
        _add(self.doubts, Message(text, figures))

    def fail(self, text: str, /, **figures: Any) -> None:
        """No capacity is left, so there is no finite utilisation."""
        _add(self.failures, Message(text, figures))

    def stop(self, reason: Message) -> None:
        self.stopped = True
        self.doubts.insert(0, reason)

    def stop_for(self, names: Iterable[str], inputs: Mapping[str, Input]) -> None:
        self.needed = list(names)
        self.stop(Message(N_("Data needed: {titles}."), {"titles": [inputs[name].title for name in self.needed]}))

    @property
    def governing(self) -> Step | None:
        if self.stopped:
            return None
        return max((step for step in self.steps if step.kind == "utilisation"), key=lambda s: s.value, default=None)

    @property
    def utilisations(self) -> dict[str, float]:
        return {step.symbol: self.result(step.symbol) for step in self.steps if step.kind == "utilisation"}

    @property
    def largest(self) -> float | None:
        """The governing utilisation: infinite with no capacity left, None where it could not be found."""
        if self.failures:
            return math.inf
        step = self.governing
        return step.value if step else None

    @property
    def verdict(self) -> Verdict:
        largest = self.largest
        if largest is not None and largest > 1:
            return "fail"
        return "undecided" if largest is None or self.doubts else "pass"

    @property
    def severity(self) -> tuple[int, float]:
        """Orders calculations from the best to the worst."""
        return GRAVITY[self.verdict], math.inf if self.stopped else self.largest or 0

    def result(self, key: str) -> float:
        """A utilisation or ratio by its key."""
        return max(step.value for step in self.steps if step.kind != "value" and step.symbol == key)


def _add(messages: list[Message], message: Message) -> None:
    if message not in messages:
        messages.append(message)
