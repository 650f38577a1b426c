"""Reads what an inspector typed about a joint's bolts, holes and times."""

from collections.abc import Mapping, Sequence
from datetime import datetime, tzinfo
from decimal import Decimal

from tolerances.engine.bolts.checks import Bolt, JointCheck
from tolerances.engine.facts import YES_NO, read_choice
from tolerances.engine.numbers import plain, read_number, read_size
from tolerances.engine.spelling import match_key
from tolerances.errors import Refused
from tolerances.words import gettext as _

TIMES = ("surface_prepared_at", "bolts_prepared_at", "assembled_at", "tightened_at")
CONDITIONS = ("holes_gauged", "mismatches_mm", "hammer_test", *TIMES)
MAX_BOLTS = 5000
_IN_ORDER = (
    ("surface_prepared_at", "assembled_at"),
    ("bolts_prepared_at", "assembled_at"),
    ("assembled_at", "tightened_at"),
)


def read_bolt(typed: Mapping[str, str], facts: Mapping[str, str]) -> Bolt:
    """A bolt has a number, from 1 to the number in the joint, or a name such as A3."""
    label = match_key(typed.get("bolt", ""))[:40]
    try:
        number = read_number(label)
    except Refused:
        pass
    else:
        label = plain(number)
        if not label.isdecimal() or not 1 <= number <= int(facts.get("bolts") or MAX_BOLTS):
            cause = _("There is no bolt {label}: they are numbered from 1 to the number in the joint.")
            raise Refused(cause.format(label=label), column="bolt")
    return Bolt(label, *(read_size(typed.get(column), column) for column in ("torque_nm", "turn_deg")))


def read_time(text: str, zone: tzinfo, column: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or not 1950 <= moment.year <= 2200:
        raise Refused(_("“{text}” is not a date. Write it as year-month-day.").format(text=text[:60]), column=column)
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def read_check(bolts: Sequence[Bolt], typed: Mapping[str, str], zone: tzinfo) -> JointCheck:
    """`typed` holds the `CONDITIONS` and `checked_at`. A time that names no zone is in `zone`."""
    times = {name: read_time(typed[name], zone, name) for name in (*TIMES, "checked_at") if typed.get(name)}
    if "tightened_at" in times and len(typed["tightened_at"]) <= len("2000-01-01"):
        raise Refused(_("Give the hour too: the wait is counted from it."), column="tightened_at")
    for first, second in _IN_ORDER:
        if first in times and second in times and times[second] < times[first]:
            raise Refused(_("This is earlier than {other}.").format(other=first), column=second)
    gauged = read_size(typed.get("holes_gauged"), "holes_gauged")
    if gauged is not None and gauged != int(gauged):
        raise Refused(_("{text} is not a whole number.").format(text=gauged), column="holes_gauged")
    try:
        hammer_test = read_choice(typed["hammer_test"], YES_NO) if typed.get("hammer_test") else ""
    except Refused as refusal:
        raise refusal.in_column("hammer_test") from None
    words = typed.get("mismatches_mm", "").replace(";", " ").replace(", ", " ").split()
    mismatches = tuple(read_size(word, "mismatches_mm") or Decimal(0) for word in words)
    return JointCheck(tuple(bolts), None if gauged is None else int(gauged), mismatches or None, hammer_test, **times)
