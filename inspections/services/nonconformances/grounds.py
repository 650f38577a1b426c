"""What a re-check or an acceptance rests on, as a set of names. A name that is new makes it stale."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterator

from django.db.models import Q

from inspections.models.design import DesignData
from inspections.models.joints import Joint
from inspections.models.members import Piece
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.models.readings import IN_FORCE, Reading, Verdict
from inspections.models.welds import Weld
from inspections.services.nonconformances.deviations import checks_for, is_structural
from inspections.services.welds.state import state_of
from tolerances.engine.spelling import match_key
from tolerances.engine.welds.reading import typed_defect

# The deviation is still in the steel: undecided, awaiting repair, or accepted.
STANDING = Q(state=Nonconformance.State.OPEN) | Q(
    state=Nonconformance.State.CLOSED, outcome=Nonconformance.Outcome.ACCEPT
)
_BEARING_FACTS = ("steel", "length_mm", "height_mm")


def _names_of(connection: Weld | Joint) -> Iterator[str]:
    """The facts by which it is judged, and the rejected defects that are in it now."""
    yield from (f"{name} {match_key(text)}" for name, text in connection.judged_facts.items() if name != "escalation")
    if isinstance(connection, Weld) and (state := state_of(connection)).judgement:
        for index in state.judgement.culprits if state.judgement.verdict == "fail" else ():
            yield json.dumps(typed_defect(state.defects[index]), sort_keys=True)


class Grounds:
    """Of a batch of pieces, in six queries at most."""

    def __init__(self, project: Project, piece_ids: Collection[int]) -> None:
        self.standing: dict[int, list[Nonconformance]] = defaultdict(list)
        for each in Nonconformance.objects.filter(STANDING, piece__in=piece_ids).order_by("number"):
            self.standing[each.piece_id].append(each)
        pieces = Piece.objects.filter(pk__in=piece_ids).values_list("pk", "mark_key", "profile", "facts")
        marks, self._drawn = {}, dict[int, set[str]]()
        for pk, mark, profile, facts in pieces:
            marks[pk] = mark
            drawn = {name: facts.get(name) for name in _BEARING_FACTS} | {"profile": profile}
            self._drawn[pk] = {f"piece {name} {match_key(text)}" for name, text in drawn.items() if text}
        by_mark = defaultdict(list)
        for data in DesignData.objects.filter(project=project, mark_key__in=set(marks.values())):
            by_mark[data.mark_key].append(data)
        self.designs: dict[int, list[DesignData]] = {pk: by_mark[mark] for pk, mark in marks.items()}
        self._readings: dict[tuple[int, str], set[str]] = defaultdict(set)
        rules = {each.rule for group in self.standing.values() for each in group}
        readings = Reading.objects.filter(piece__in=piece_ids, rule__in=rules, standing__in=IN_FORCE)
        for pk, piece_id, rule, standing in readings.exclude(verdict=Verdict.SKIPPED).values_list(
            "pk", "piece", "rule", "standing"
        ):
            self._readings[piece_id, rule].add(f"reading {pk} {standing}")
        self._connections: dict[tuple[str, int | None], set[str]] = defaultdict(set)
        for subject, model in (("weld", Weld), ("joint", Joint)):
            ids = [each.subject_id for group in self.standing.values() for each in group if each.subject == subject]
            for connection in model.objects.filter(pk__in=list(filter(None, ids))):
                self._connections[subject, connection.pk] = {
                    f"{subject} {connection.pk} {name}" for name in _names_of(connection)
                }

    def of_one(self, nonconformance: Nonconformance) -> set[str]:
        """Its own record, every reading of the same rule on the piece, and what the piece and its weld or joint are."""
        own = f"nonconformance {nonconformance.pk} {nonconformance.record_id}"
        piece_id = nonconformance.piece_id
        connection = self._connections[nonconformance.subject, nonconformance.subject_id]
        return {own, *self._readings[piece_id, nonconformance.rule], *self._drawn[piece_id], *connection}

    def structural(self, piece_id: int) -> list[Nonconformance]:
        return [each for each in self.standing[piece_id] if is_structural(each.rule)]

    def of_piece(self, piece_id: int) -> set[str]:
        versions = " ".join(f"{data.pk}.{data.version}" for data in sorted(self.designs[piece_id], key=lambda d: d.pk))
        return {f"design {versions}"}.union(*map(self.of_one, self.structural(piece_id)))

    def to_accept(self, nonconformance: Nonconformance) -> tuple[bool, list[str]]:
        """Whether an acceptance rests on the whole piece, as for anything that a check can model; and on what."""
        whole_piece = nonconformance.subject in ("weld", "joint") or bool(checks_for(nonconformance.rule))
        return whole_piece, sorted(
            self.of_piece(nonconformance.piece_id) if whole_piece else self.of_one(nonconformance)
        )

    @staticmethod
    def digest(grounds: list[str]) -> str:
        return hashlib.sha256("\n".join(grounds).encode()).hexdigest()[:20]

    def uphold(self, accepted: Nonconformance) -> bool:
        """Another deviation that has since been repaired or withdrawn leaves an acceptance standing."""
        assert accepted.decision
        now = self.of_piece(accepted.piece_id) if accepted.decision.whole_piece else self.of_one(accepted)
        return now <= set(accepted.decision.grounds)

    def designs_for(self, nonconformance: Nonconformance, rules: Collection[str]) -> list[DesignData]:
        """The design data that take a deviation in. Those for its own weld or joint come before the mark's."""
        place, own, general = match_key(nonconformance.item), [], []
        for data in self.designs[nonconformance.piece_id]:
            defects = [defect for rule in rules if (defect := data.strength_check.defect_for(rule))]
            if defects and place and match_key(data.item) == place:
                own.append(data)
            elif any(not defect.needs_item for defect in defects) and not (place and data.item):
                general.append(data)
        return own or general
