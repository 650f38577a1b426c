"""The weld register, and the facts by which each weld is judged."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.members import Piece
from inspections.models.welds import Examination, Repair, Weld
from inspections.services.connection_register import save_registered
from inspections.services.connections import Bench
from inspections.services.validation import spell_field
from tolerances.engine.numbers import plain, read_number
from tolerances.engine.spelling import item_key
from tolerances.engine.welds.defects import Defect, Stretch
from tolerances.engine.welds.history import FAR_END
from tolerances.engine.welds.reading import WELD_FACTS, stored_defect
from tolerances.errors import Refused

FIELDS = tuple(f.name for f in Weld._meta.fields if f.editable and f.name not in ("id", "project", "piece"))
LEVELS = ("quality_level", "execution_class")
_BOUNDS = {
    "leg_mm": (0, 1000),
    "tested_percent": (0, 100),
    "steel_temperature_c": (-100, 1000),
    "preheat_c": (-100, 1000),
}


def spell(bench: Bench, name: str, text: str) -> Any:
    if text and name in WELD_FACTS:
        text = bench.welds.read_fact(name, text)
    elif text and name in _BOUNDS:
        try:
            number, (least, most) = read_number(text), _BOUNDS[name]
            if not least <= number <= most:
                raise Refused(_("{text} is not between {least} and {most}.").format(text=text, least=least, most=most))
        except Refused as refusal:
            raise Refused(str(refusal), column=name) from None
        text = plain(number)
    return spell_field(Weld, name, item_key(text) if name == "item" else text)


def facts_of(weld: Weld, bench: Bench) -> dict[str, str]:
    """The weld's own, then the piece's steel and loading, then the project's rulebook and level."""
    facts = {name: text for name in WELD_FACTS if (text := getattr(weld, name))}
    for name in ("steel", "loading"):
        if name not in facts and weld.piece.facts.get(name):
            facts[name] = weld.piece.facts[name]
    terms = bench.registers.terms
    if not any(name in facts for name in LEVELS):
        facts.setdefault("rulebook", terms.rulebook)
        facts |= {name: text for name in LEVELS if (text := getattr(terms, name))}
    if terms.iso_edition:
        facts.setdefault("iso_edition", terms.iso_edition)
    return facts


def whole_of(weld: Weld) -> Stretch:
    return Stretch(Decimal(0), Decimal(weld.length_mm) if weld.length_mm else FAR_END)


def stretch_of(examination: Examination, whole: Stretch) -> Stretch:
    return Stretch(Decimal(examination.from_mm or 0), Decimal(examination.to_mm) if examination.to_mm else whole.end)


def defects_of(examination: Examination) -> list[Defect]:
    return [stored_defect(typed) for typed in examination.defects]


def defects_under(bench: Bench, facts: Mapping[str, str], examination: Examination) -> list[Defect]:
    """As today's rulebook names them, which may not be the one under which they were recorded."""
    return [bench.welds.as_seen(defect, facts, examination.method) for defect in defects_of(examination)]


def refuse_records_outside(bench: Bench, weld: Weld, changed: Mapping[str, Any]) -> None:
    if "length_mm" not in changed:
        return
    current = {"weld": weld, "replaced": False, "void": False}
    examinations, whole = list(Examination.objects.filter(**current)), whole_of(weld)
    stretches = [stretch for repair in Repair.objects.filter(**current) for stretch in repair.stretches]
    for examination in examinations:
        stretches += [stretch_of(examination, whole), *filter(None, (each.stretch for each in defects_of(examination)))]
    if any(max(stretch) > whole.end for stretch in stretches):
        raise Refused(_("Records of this weld lie beyond that length. Correct or void them first."), column="length_mm")


def save_weld(*, user: User | None, piece: Piece, typed: Mapping[str, Any], weld: Weld | None = None) -> Weld:
    """Registers a weld, or changes one. `typed` holds any of `FIELDS` as text."""
    return save_registered(
        user, weld or Weld(project=piece.project, piece=piece), typed, spell, facts_of, refuse_records_outside
    )
