"""What a check is, which checks there are, and how one is run as drawn and as built."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from typing import Any, NamedTuple

from tolerances import strength
from tolerances.engine.verdicts import Verdict
from tolerances.errors import Refused, suggestion
from tolerances.strength.calculation import Calculation
from tolerances.strength.defects import Defect
from tolerances.strength.inputs import Input, Values, missing, read_values, with_defaults
from tolerances.strength.messages import Message, Missing, OutsideRules
from tolerances.words import gettext as _
from tolerances.words import gettext_noop as N_


@dataclass(frozen=True)
class Check:
    id: str  # public: `dbn.column`
    title: str  # marked with gettext_noop
    standard: str  # as cited: `DBN V.2.6-163:2010`
    inputs: tuple[Input, ...]
    calculate: Callable[[Calculation], None]
    defects: tuple[Defect, ...] = ()
    tension_positive: bool = False  # the sense of `n_kn`
    # From the values as drawn and as built to states that are surely milder than the one built.
    milder: Callable[[Values, Values], list[Values]] | None = None

    @cached_property
    def by_name(self) -> dict[str, Input]:
        return {entry.name: entry for entry in self.inputs}

    def read(self, given: Values) -> dict[str, Any]:
        return read_values(self.inputs, given)

    def defect_for(self, rule_id: str) -> Defect | None:
        return next((defect for defect in self.defects if defect.covers(rule_id)), None)

    def run(self, drawn: Values, built: Values | None = None) -> Calculation:
        """On values that were read. `built` holds only what differs from `drawn`."""
        given = self._as_built(drawn, built or {})
        values = with_defaults(self.inputs, given)
        calc = Calculation(self.inputs, values, with_defaults(self.inputs, drawn))
        try:
            self._admit(given, values)
            if outdated := self._outdated(calc, drawn.keys() - (built or {}).keys()):
                calc.doubt(N_("Given for the piece as drawn, and needed as built: {titles}."), titles=outdated)
            self.calculate(calc)
            if calc.largest is None and not calc.doubts:
                raise OutsideRules(N_("There is nothing to check with these values."))
        except Missing as absent:
            calc.stop_for(absent.names, self.by_name)
        except OutsideRules as outside:
            calc.stop(outside.message)
        except Refused:
            raise
        except (ArithmeticError, ValueError):
            calc.stop(Message(N_("The formulas give no result for these values; check the sizes and units."), {}))
        return calc

    def run_built(self, drawn: Values, built: Values) -> Calculation:
        """Steps in a standard's tables can favour a thinner section, but a defect never cures a failure."""
        calc = self.run(drawn, built)
        states = []
        if self.milder and calc.verdict == "pass" and ((calc.largest or 0) > 0.8 or self.run(drawn).verdict == "fail"):
            states = self.milder(drawn, built)
        if any(self.run(drawn, state).verdict == "fail" for state in states):
            calc.doubt(N_("The member fails without some of these defects, and a defect cannot make it pass."))
        self._warn_of_relief(calc, drawn, built)
        return calc

    def _warn_of_relief(self, calc: Calculation, drawn: Values, built: Values) -> None:
        """Less load can be the worse case, as with ballast, so each change is tried rather than told by its sign."""
        found, eased = calc.utilisations, []
        for name, value in built.items():
            if name in self.by_name and self.by_name[name].is_force_or_factor and value != drawn.get(name):
                without = self.run(drawn, {other: each for other, each in built.items() if other != name})
                higher = any(each > found.get(key, 0) for key, each in without.utilisations.items())
                if higher or (without.failures and not calc.failures):
                    eased.append(self.by_name[name].title)
        if eased and not calc.stopped:
            calc.warn(N_("A force or factor is more favourable as built than as drawn: {titles}."), titles=eased)

    def _as_built(self, drawn: Values, built: Values) -> dict[str, Any]:
        """A resistance given for the drawn material says nothing of the one that was put in its place."""
        changed = {name for name, value in built.items() if value != drawn.get(name)}
        lapsed = {entry.name for entry in self.inputs if entry.stands_for in changed}
        return {name: value for name, value in drawn.items() if name not in lapsed} | dict(built)

    def _outdated(self, calc: Calculation, kept: set[str]) -> list[str]:
        return [
            entry.title
            for entry in self.inputs
            if entry.name in kept and entry.name in calc and calc.changed.intersection(entry.worked_out_from)
        ]

    def _admit(self, given: Values, values: Values) -> None:
        for entry in self.inputs:
            if entry.open_ended and entry.name in values and values[entry.name] not in entry.choices:
                raise OutsideRules(
                    N_("{title}: “{value}” is not covered."), title=[entry.title], value=values[entry.name]
                )
        if absent := missing(self.inputs, values):
            raise Missing(*absent)
        # An input that nothing reads may be the very defect, so it is never passed over.
        if unused := [name for name in given if name not in self.by_name or not self.by_name[name].applies(values)]:
            raise OutsideRules(N_("This check has no model for: {names}."), names=", ".join(unused)[:200])


class Recheck(NamedTuple):
    check: Check
    drawn: Calculation
    built: Calculation

    @property
    def verdict(self) -> Verdict:
        return self.built.verdict


@cache
def all_checks() -> dict[str, Check]:
    """The steel code's first."""
    packages = sorted(
        (module.name for module in pkgutil.iter_modules(strength.__path__) if module.ispkg), key="dbn".__ne__
    )
    modules = (import_module(f"{strength.__name__}.{name}") for name in packages)
    return {check.id: check for module in modules for check in getattr(module, "CHECKS", ())}


def find_check(check_id: str) -> Check:
    if check_id not in all_checks():
        raise Refused(
            _("There is no check “{name}”.").format(name=check_id[:60]) + suggestion(check_id, all_checks()),
            column="check",
        )
    return all_checks()[check_id]


def recheck(check_id: str, drawn: Values, built: Values | None = None) -> Recheck:
    """From values as a file or a person gives them."""
    check = find_check(check_id)
    as_drawn, as_built = check.read(drawn), check.read(built or {})
    return Recheck(check, check.run(as_drawn), check.run_built(as_drawn, as_built))
