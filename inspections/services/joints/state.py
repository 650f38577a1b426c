"""Where a joint stands, as stored in `Joint.state` and worded for people."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.models.joints import Joint
from inspections.services.traceability.flags import Flag
from tolerances.engine.bolts.checks import JointJudgement
from tolerances.engine.bolts.reading import TIMES
from tolerances.engine.wording import local

# A failure of these rules is never accepted as it is: a re-check shows only the risk until they are retightened.
LOOSE_BOLTS = {f"dbn.bolt.{name}" for name in ("torque", "flange-torque", "flange-tension", "turn", "hammer-test")}
CONDITION_LABELS = {
    "holes_gauged": gettext_lazy("Holes that the gauge passed"),
    "mismatches_mm": gettext_lazy("Mismatch of each hole that is out of line, mm"),
    "hammer_test": gettext_lazy("The hammer test was passed"),
    "surface_prepared_at": gettext_lazy("Faces prepared at"),
    "bolts_prepared_at": gettext_lazy("Bolts prepared at"),
    "assembled_at": gettext_lazy("Assembled at"),
    "tightened_at": gettext_lazy("Last bolt tightened at"),
}


def condition_value(name: str, text: str) -> datetime | str:
    return datetime.fromisoformat(text) if name in TIMES else local(text)


def condition_text(name: str, text: str, zone: tzinfo) -> str:
    value = condition_value(name, text)
    return date_format(value.astimezone(zone), "SHORT_DATETIME_FORMAT") if isinstance(value, datetime) else value


@dataclass(frozen=True)
class JointState:
    """`judgement` is that of the last check that counts. The rest is what the next check must do."""

    judgement: JointJudgement | None = None
    round: int = 0
    required: int | None = None
    # Drawn for this round or bad in the last; and those read so far in this round.
    named_bolts: tuple[str, ...] = ()
    checked_bolts: tuple[str, ...] = ()
    unrecorded: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()

    @property
    def sentences(self) -> list[str]:
        flags = len(self.flags)
        return [*self.remarks[:flags], *(self.judgement.sentences if self.judgement else ()), *self.remarks[flags:]]

    @property
    def remarks(self) -> list[str]:
        """What holds the joint back besides its last verdict."""
        sentences = list(map(str, self.flags))
        if self.judgement and self.unrecorded:
            labels = "; ".join(str(CONDITION_LABELS[name]) for name in self.unrecorded)
            sentences.append(_("Still to record: {labels}").format(labels=labels))
        return sentences

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"judgement": self.judgement and self.judgement.to_json()}


def state_of(joint: Joint) -> JointState:
    fields: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in joint.state.items()
    }
    fields["judgement"] = JointJudgement.from_json(fields["judgement"]) if fields.get("judgement") else None
    fields["flags"] = tuple(Flag(*flag) for flag in fields.get("flags", ()))
    return JointState(**fields)
