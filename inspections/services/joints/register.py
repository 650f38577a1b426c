"""The register of bolted joints, and the facts by which each is judged."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.joints import BoltCheck, BoltSample, Joint
from inspections.models.members import Piece
from inspections.services.connection_register import save_registered
from inspections.services.connections import Bench
from inspections.services.validation import spell_field
from tolerances.engine.bolts.judging import JOINT_FACTS
from tolerances.engine.bolts.reading import read_bolt, read_check
from tolerances.engine.spelling import item_key
from tolerances.errors import Refused

FIELDS = tuple(f.name for f in Joint._meta.fields if f.editable and f.name not in ("id", "project", "piece"))


def spell(bench: Bench, name: str, text: str) -> Any:
    if text and name in JOINT_FACTS:
        text = bench.joints.read_fact(name, text)
    elif name == "bolt_class":
        text = text.replace(",", ".")  # a spreadsheet takes 10.9 for a number
    return spell_field(Joint, name, item_key(text) if name == "item" else text)


def facts_of(joint: Joint, bench: Bench) -> dict[str, str]:
    facts = {name: getattr(joint, name) for name in JOINT_FACTS if name in FIELDS}
    facts["k"] = joint.k or bench.registers.k_of(joint.bolt_batch)
    facts["escalation"] = bench.registers.terms.escalation
    return {name: str(text) for name, text in facts.items() if text}


def refuse_records_outside(bench: Bench, joint: Joint, changed: Mapping[str, Any]) -> None:
    if changed.keys().isdisjoint(("joint", "bolts")):
        return
    facts = facts_of(joint, bench)
    try:
        for sample in BoltSample.objects.filter(joint=joint):
            read_bolt({"bolt": str(max(sample.bolts))}, facts)
        for check in BoltCheck.objects.filter(joint=joint, replaced=False, void=False):
            bolts = [read_bolt(typed, facts) for typed in check.readings]
            bench.joints.refuse_impossible(facts, read_check(bolts, check.conditions, bench.project.zone))
    except Refused as refusal:
        cause = _("Records of this joint would not fit it: {cause}").format(cause=refusal.problems[0].cause)
        raise Refused(cause, column="bolts") from None


def save_joint(*, user: User | None, piece: Piece, typed: Mapping[str, Any], joint: Joint | None = None) -> Joint:
    """Registers a joint, or changes one. `typed` holds any of `FIELDS` as text."""
    return save_registered(
        user, joint or Joint(project=piece.project, piece=piece), typed, spell, facts_of, refuse_records_outside
    )
