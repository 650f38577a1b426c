"""Defect models: how something found out of tolerance changes the inputs of a check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from tolerances.strength.inputs import Values
from tolerances.strength.messages import OutsideRules
from tolerances.words import gettext_noop as N_

MAX_ALTERNATIVES = 200


@dataclass(frozen=True)
class Finding:
    """A failed reading, weld or joint, as a calculation sees it."""

    rule: str
    value: float | None = None  # as entered; None for a yes/no item
    design: float | None = None
    facts: Mapping[str, Any] = field(default_factory=dict)  # `plane` is "x" or "y" where the reading says so
    item: str = ""  # which weld or joint of the piece
    # The accepted interval of `deviation`, for the plot.
    lower: float | None = None
    upper: float | None = None
    unit: str = ""
    less_is_worse: bool = False  # where there is no interval to tell
    whole: bool = False  # a count
    drawn: Values = field(default_factory=dict)  # the check's inputs as drawn, filled in for a model

    @property
    def direction(self) -> int:
        """The sign of a change that makes it worse."""
        if self.lower is not None and (self.deviation < self.lower or self.upper is None):
            return -1
        return -1 if self.less_is_worse or (self.deviation < 0 and self.upper is None) else 1

    @property
    def measured(self) -> float:
        if self.value is None:
            raise OutsideRules(N_("{rule} was recorded without a size."), rule=self.rule)
        return self.value

    @property
    def deviation(self) -> float:
        """What the limit was compared with: the value, less the design where there is one."""
        return self.measured - (self.design or 0)


# From a finding and the values so far (as drawn, with the earlier findings applied) to the inputs that change.
# Several alternatives mean that the reading does not say which holds: each is tried, and the worst governs.
Changes = list[dict[str, Any]]
Model = Callable[[Finding, Values], Changes]


@dataclass(frozen=True)
class Defect:
    rules: tuple[str, ...]  # rule ids; `*` matches any text
    title: str  # how it is modelled, in a sentence for the note
    model: Model
    needs_item: bool = False  # applies only to a finding that names the weld or joint

    def covers(self, rule_id: str) -> bool:
        return any(fnmatchcase(rule_id, pattern) for pattern in self.rules)


def grows(*names: str) -> Model:
    """The deviation's size goes into one of these inputs, whichever is worse. Of two readings the larger counts."""
    return lambda finding, values: [{name: max(abs(values.get(name) or 0), abs(finding.deviation))} for name in names]


def replaces(name: str, worse: Callable[[float, float], float]) -> Model:
    """The value measured replaces the input where it is worse: pass `min` or `max`."""

    def model(finding: Finding, values: Values) -> Changes:
        return [{name: worse(values.get(name, finding.measured), finding.measured)}]

    return model
