"""Rejected welds and bolted joints as nonconformances."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.joints import BoltCheck, Joint
from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.models.welds import Examination, Weld
from inspections.services.nonconformances.deviations import SUBJECTS, Deviation, Subject, finding_of
from inspections.services.validation import save_by
from inspections.services.welds.state import WeldState, state_of
from tolerances.strength.defects import Finding

_PENETRATION = "incomplete-penetration"
# What the drawings say of a weld or joint, as against who made it, when and with what.
_AS_MADE = {"welder", "consumable_batch", "welded_on", "steel_temperature_c", "preheat_c", "bolt_batch", "k", "crew"}


def _weld_findings(state: WeldState, item: str) -> Iterator[Finding]:
    unfused = [each.size_mm for each in state.defects if each.kind == _PENETRATION]
    for failed in state.judgement.deciding if state.judgement else ():
        if {state.defects[index].kind for index in failed.culprits} == {_PENETRATION} and all(unfused):
            yield Finding(f"defect.{_PENETRATION}", float(max(filter(None, unfused))), item=item, unit="mm")
        else:
            yield finding_of(failed.judgement, {}, item)


def _describe_welds(group: Sequence[Nonconformance]) -> Iterator[tuple[int, Deviation]]:
    welds: dict[Any, Weld] = Weld.objects.in_bulk([each.subject_id for each in group])
    examinations: dict[Any, Examination] = Examination.objects.in_bulk([each.record_id for each in group])
    for each in group:
        state, examination = state_of(welds[each.subject_id]), examinations[each.record_id]
        rejected = state.judgement if state.judgement and state.judgement.verdict == "fail" else None
        findings = tuple(_weld_findings(state, each.item)) if rejected else ()
        text = (rejected or examination.judgement).reason
        yield each.pk, Deviation(_("Rejected weld"), text, findings, examination.inspector_name, (examination.uuid,))


def _describe_joints(group: Sequence[Nonconformance]) -> Iterator[tuple[int, Deviation]]:
    checks: dict[Any, BoltCheck] = BoltCheck.objects.in_bulk([each.record_id for each in group])
    for each in group:
        check, worst = checks[each.record_id], dict[tuple[str, int], Finding]()
        for failed in (finding for finding in check.judgement.findings if finding.judgement.verdict == "fail"):
            finding = finding_of(failed.judgement, {}, each.item)
            direction = finding.direction if finding.value is not None else 0
            known = worst.setdefault((finding.rule, direction), finding)
            if direction and direction * finding.deviation > direction * known.deviation:
                worst[finding.rule, direction] = finding
        title, findings = _("Rejected bolted joint"), tuple(worst.values())
        yield each.pk, Deviation(title, check.judgement.reason, findings, check.inspector_name, (check.uuid,))


def _cleared(model: Any, group: Sequence[Nonconformance]) -> list[int]:
    cleared = model.objects.filter(pk__in=[each.subject_id for each in group], cleared=True)
    ids = set(cleared.values_list("pk", flat=True))
    return [each.pk for each in group if each.subject_id in ids]


def _correctors(model: Any, nonconformance: Nonconformance) -> list[int]:
    revisions = model.objects.filter(**{nonconformance.subject: nonconformance.subject_id}, revised_by__isnull=False)
    return list(revisions.values_list("revised_by", flat=True))


def copy_register(user: User | None, old: Piece, new: Piece) -> None:
    """A new piece has the welds and joints of the drawings, none of them made or inspected yet."""
    for model in (Weld, Joint):
        names = [f.name for f in model._meta.fields if f.editable and f.name not in {"id", "piece", *_AS_MADE}]
        for each in model.objects.filter(piece=old, removed=False):
            save_by(model(piece=new, **{name: getattr(each, name) for name in names}), user)


SUBJECTS["weld"] = Subject(
    _describe_welds, partial(_cleared, Weld), partial(_correctors, Examination), closes_unordered=True
)
SUBJECTS["joint"] = Subject(
    _describe_joints, partial(_cleared, Joint), partial(_correctors, BoltCheck), closes_unordered=True
)
