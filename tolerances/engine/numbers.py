"""Exact numbers: read as typed, compared without rounding, shown without hiding a failure."""

import re
from decimal import Context, Decimal
from fractions import Fraction

from tolerances.errors import Refused
from tolerances.words import gettext as _
from tolerances.words import language

# Wide enough that the difference of any two numbers that `read_number` takes is exact.
EXACT = Context(prec=60)
LIMIT_PLACES = 3

_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,20})?")
_TYPED = re.compile(r"[-+]?([0-9]{1,15}|[0-9]{1,3}( [0-9]{3}){1,4})?([.,][0-9]{1,20})?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2011\u00a0\u202f\u2009", "---   ")


def read_number(text: str) -> Decimal:
    """One number on its own, with a decimal point or comma. `1,234` could mean two things and is refused."""
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    typed = text.translate(_TYPOGRAPHY).strip()
    if _AMBIGUOUS.fullmatch(typed):
        raise Refused(
            _("“{text}” may mean {small} or {large}. Write one of those.").format(
                text=text, small=typed.replace(",", "."), large=typed.replace(",", "")
            )
        )
    if not _TYPED.fullmatch(typed) or not typed.strip("+-"):
        raise Refused(_("“{text}” is not a number.").format(text=text[:60]))
    return Decimal(typed.replace(" ", "").replace(",", "."))


def read_size(text: str | None, column: str) -> Decimal | None:
    """A number that cannot be negative; None where the cell is blank."""
    if not text or text.isspace():
        return None
    try:
        number = read_number(text)
    except Refused as refusal:
        raise refusal.in_column(column) from None
    if number < 0:
        raise Refused(_("{text} cannot be negative.").format(text=text), column=column)
    return number


def plain(number: Decimal) -> str:
    """The shortest exact spelling, with a point and no exponent: the form in which numbers are stored."""
    text = f"{number:f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def show(number: Decimal) -> str:
    return plain(number).replace(".", ",") if language() == "uk" else plain(number)


def places_of(number: Decimal) -> int:
    return max(0, -int(number.as_tuple().exponent))


def rounded(limit: Fraction, *, up: bool, places: int = LIMIT_PLACES) -> Decimal:
    whole, rest = divmod(limit.numerator * 10**places, limit.denominator)
    return Decimal(whole + 1 if up and rest else whole).scaleb(-places, EXACT)


def comparable(limit: Fraction) -> Decimal | Fraction:
    """The same number as a decimal where one exists, since decimals compare many times faster."""
    decimal = EXACT.divide(Decimal(limit.numerator), Decimal(limit.denominator))
    return decimal if decimal == limit else limit
