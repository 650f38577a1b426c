"""A weld's verdict with its working, as a snapshot that can be stored and worded later in any language."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from tolerances.engine.limits import Limit
from tolerances.engine.numbers import plain, show
from tolerances.engine.verdicts import Judgement, Verdict
from tolerances.engine.welds.defects import Stretch
from tolerances.engine.welds.measures import MEASURES
from tolerances.engine.wording import allowed, facts_of, finding, source
from tolerances.words import gettext as _

SHOWN_STRETCHES = 10
# What a finding lacks when a defect breaks its rule at one end of its uncertainty only.
EXACT_SIZE = "exact size"


def stretch_to_json(stretch: Stretch) -> list[str]:
    return [plain(stretch.start), plain(stretch.end)]


def stretch_from_json(stored: list[str]) -> Stretch:
    return Stretch(Decimal(stored[0]), Decimal(stored[1]))


def listed(stretches: tuple[Stretch, ...] | list[Stretch]) -> str:
    more = ", …" if len(stretches) > SHOWN_STRETCHES else ""
    return "; ".join(map(str, stretches[:SHOWN_STRETCHES])) + more


@dataclass(frozen=True)
class Finding:
    """One rule against the worst spot of the weld."""

    judgement: Judgement
    measure: str
    stretch: Stretch | None = None
    # Every defect that breaks the rule, by its place in the list that was judged.
    culprits: tuple[int, ...] = ()
    # The column whose absence leaves it open.
    lacks: str = ""

    @property
    def window(self) -> Stretch | None:
        """Where defects that might each stand break the rule together."""
        return self.stretch if self.judgement.verdict == "fail" and MEASURES[self.measure].joint else None

    @property
    def never_allowed(self) -> bool:
        """Whatever the facts, as a crack is: no calculation can accept it."""
        return self.judgement.limit.never_allowed

    @property
    def comparison(self) -> str:
        judgement, limit = self.judgement, self.judgement.limit
        if self.lacks == EXACT_SIZE:
            return _(
                "within the uncertainty it may be {value}, against {range}: measure the defect and enter its exact size"
            ).format(value=show(judgement.deviation or Decimal(0)), range=allowed(limit))
        if self.lacks:
            return _("enter {column} for each such defect").format(column=self.lacks)
        if judgement.verdict == "fail" and limit.upper == 0:
            facts = facts_of(limit)
            return _("not allowed for {facts}").format(facts=facts) if facts else _("never allowed")
        if judgement.verdict == "pass" and limit.upper is None and limit.lower == 0:
            return _("allowed")
        if judgement.verdict == "pass" and self.measure == "presence" and not judgement.value:
            return _("none")
        return finding(judgement)

    def __str__(self) -> str:
        limit = self.judgement.limit
        what = _("{title}, at {stretch} mm").format(title=limit.title, stretch=self.stretch) if self.stretch else None
        return f"{what or limit.title}: {self.comparison}; {source(limit)}"

    def to_json(self) -> dict[str, Any]:
        judgement = self.judgement
        return {
            "verdict": judgement.verdict,
            "limit": judgement.limit.to_json(),
            "value": None if judgement.deviation is None else plain(judgement.deviation),
            "breached": judgement.breached,
            "measure": self.measure,
            "stretch": stretch_to_json(self.stretch) if self.stretch else None,
            "culprits": list(self.culprits),
            "lacks": self.lacks,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Finding":
        value = None if stored["value"] is None else Decimal(stored["value"])
        judgement = Judgement(
            stored["verdict"], Limit.from_json(stored["limit"]), value, None, value, stored["breached"]
        )
        stretch = stretch_from_json(stored["stretch"]) if stored["stretch"] else None
        return cls(judgement, stored["measure"], stretch, tuple(stored["culprits"]), stored["lacks"])


@dataclass(frozen=True)
class WeldJudgement:
    verdict: Verdict
    findings: tuple[Finding, ...] = ()
    provisional: bool = False
    # Blank facts on which the verdict depends, and blank facts of which every value gives this verdict.
    missing: tuple[str, ...] = ()
    immaterial: tuple[str, ...] = ()
    unmapped_grade: str = ""
    # Defects for which the rulebook has no limit.
    unlisted: tuple[str, ...] = ()
    remove: tuple[Stretch, ...] = ()
    examined: bool = True

    @property
    def deciding(self) -> list[Finding]:
        return [each for each in self.findings if each.judgement.verdict == self.verdict]

    @property
    def culprits(self) -> set[int]:
        return {index for each in self.findings for index in each.culprits} if self.verdict == "fail" else set()

    @property
    def sentences(self) -> list[str]:
        if not self.examined:
            return [_("No result was entered: name a defect, or “none” if none was found")]
        sentences = []
        if missing := [name for name in self.missing if name != "steel" or not self.unmapped_grade]:
            sentences.append(_("The verdict depends on what was not given: {facts}").format(facts=", ".join(missing)))
        if "steel" in self.missing and self.unmapped_grade:
            sentences.append(_("The project must map the grade {grade} to a class").format(grade=self.unmapped_grade))
        if self.unlisted and self.verdict == "undecided":
            sentences.append(
                _("The rulebook has no limit for {defects}: a welding engineer must decide").format(
                    defects=", ".join(self.unlisted)
                )
            )
        sentences += map(str, self.deciding)
        if self.immaterial:
            sentences.append(_("The verdict is the same for any {facts}").format(facts=", ".join(self.immaterial)))
        if self.remove:
            sentences.append(_("Remove {stretches} mm and weld again").format(stretches=listed(self.remove)))
        return sentences

    @property
    def reason(self) -> str:
        return ". ".join(self.sentences)

    def to_json(self) -> dict[str, Any]:
        return {
            **{key: getattr(self, key) for key in ("verdict", "provisional", "unmapped_grade", "examined")},
            **{key: list(getattr(self, key)) for key in ("missing", "immaterial", "unlisted")},
            "findings": [each.to_json() for each in self.findings],
            "remove": [stretch_to_json(stretch) for stretch in self.remove],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "WeldJudgement":
        fields: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value for key, value in stored.items()
        }
        fields["findings"] = tuple(map(Finding.from_json, stored["findings"]))
        fields["remove"] = tuple(map(stretch_from_json, stored["remove"]))
        return cls(**fields)
