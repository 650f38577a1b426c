"""Facts: what a limit depends on, such as a member's length, its steel or the air temperature."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from tolerances.engine.numbers import plain, read_number
from tolerances.engine.spelling import match_key
from tolerances.errors import Refused, suggestion
from tolerances.words import Text
from tolerances.words import gettext as _

FactType = Literal["number", "whole", "choice", "grade"]
Sign = Literal["positive", "not-negative", "any"]
FactValue = Fraction | str

YES_NO = ("yes", "no")
_YES_NO_WORDS = {
    **dict.fromkeys(("y", "true", "так", "да"), "yes"),
    **dict.fromkeys(("n", "false", "ні", "нет"), "no"),
}
# A class with its delivery suffix, as in C345K, C345-3 or C345Д.
_GRADE = re.compile(r"(C[0-9]{3})(-?[1-6]|K|T|Д|П)?")


def _choice_key(text: str) -> str:
    key = match_key(text.replace("½", ".5")).replace(",", ".")
    # A leading dash is a minus sign: -20 is not the choice 20.
    return key[:1] + key[1:].replace("-", "").replace("_", "")


def read_choice(text: str, choices: tuple[str, ...]) -> str:
    """The choice that was meant, in any case. A misspelt one is an input error, never a verdict."""
    if text in choices:
        return text
    key = _choice_key(_YES_NO_WORDS.get(text.strip().casefold(), text) if choices == YES_NO else text)
    for choice in choices:
        if _choice_key(choice) == key:
            return choice
    raise Refused(
        _("“{text}” is not one of: {choices}.").format(text=text[:60], choices=", ".join(choices))
        + suggestion(text, choices)
    )


@dataclass(frozen=True, slots=True)
class Fact:
    name: str
    title: Text
    type: FactType = "number"
    unit: str = ""
    symbol: str = ""
    sign: Sign = "positive"
    maximum: Fraction | None = None
    choices: tuple[str, ...] = ()
    default: str = ""
    # The member has one value of it, so a reading may not bring another.
    of_member: bool = False

    def read(self, text: str, grades: Mapping[str, str] | None = None) -> FactValue | None:
        """The fact's value. A grade gives its class as a number, or None while it is not mapped to one."""
        try:
            if self.type == "choice":
                return read_choice(text, self.choices)
            if self.type == "grade":
                return self._steel_class(text, grades or {})
            return self._number(text)
        except Refused as refusal:
            raise refusal.in_column(self.name) from None

    def spelling(self, text: str) -> str:
        """One spelling for each value, so that `12,0` equals `12` and `С255` equals `c255`."""
        value = self.read(text)
        if self.type == "grade":
            return match_key(text)
        return value if isinstance(value, str) else plain(read_number(text))

    def _steel_class(self, text: str, grades: Mapping[str, str]) -> Fraction | None:
        key = match_key(text)
        for candidate in (key, grades.get(key, "")):
            found = _GRADE.fullmatch(candidate)
            if found and found[1] in self.choices:
                return Fraction(found[1][1:])
        return None

    def _number(self, text: str) -> Fraction:
        number = Fraction(read_number(text))
        if self.type == "whole" and number.denominator != 1:
            raise Refused(_("{text} is not a whole number.").format(text=text))
        if self.sign == "positive" and number <= 0:
            raise Refused(_("{text} must be more than zero.").format(text=text))
        if self.sign == "not-negative" and number < 0:
            raise Refused(_("{text} cannot be negative.").format(text=text))
        if self.maximum is not None and number > self.maximum:
            raise Refused(_("{text} cannot be more than {most:g}.").format(text=text, most=float(self.maximum)))
        return number
