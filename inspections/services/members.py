"""Adds and changes pieces and sections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models.members import Piece, Section
from inspections.models.nonconformances import Nonconformance
from inspections.models.projects import Project
from inspections.services import access, bulk, piece_changes, progress, rejudging, rulebooks
from inspections.services.judges import judge_for
from inspections.services.ledger import changing
from inspections.services.plan import foundations, sampling
from inspections.services.validation import clean_text, save_by
from tolerances.engine.facts import read_choice
from tolerances.engine.judging import Judge
from tolerances.engine.spelling import mark_key, match_key
from tolerances.errors import Refused, suggestion

DEFAULT_KIND = "other"
MAX_PIECES_A_MARK = 100_000


@dataclass(slots=True)
class NewPiece:
    """Without a number, it takes the next within its mark."""

    mark: str
    number: int = 0
    kind: str = DEFAULT_KIND
    section: str = ""
    profile: str = ""
    heat: str = ""
    guid: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)
    start_m: Sequence[float] | None = None
    end_m: Sequence[float] | None = None


def clean_facts(judge: Judge, kind: str, facts: Mapping[str, str]) -> dict[str, str]:
    """Refuses a malformed or unknown fact and drops blank ones. A grade keeps the spelling of its certificate."""
    known = {**judge.facts, **next(book.facts for book in judge.rulebooks.values() if kind in book.kinds)}
    cleaned = {}
    for name, text in facts.items():
        if name not in known:
            raise Refused(_("There is no fact “{name}”.").format(name=name) + suggestion(name, known), column=name)
        if text := clean_text(text, 80, name):
            cleaned[name] = text if known[name].type == "grade" else known[name].spelling(text)
    return cleaned


def clean_piece(judge: Judge, piece: NewPiece) -> NewPiece:
    """Checks it as `add_pieces` will, so that a reader can name the row."""
    piece.mark = clean_text(piece.mark, 60, "mark")
    if not piece.mark:
        raise Refused(_("A piece needs a mark."), column="mark")
    if not 0 <= piece.number <= MAX_PIECES_A_MARK:
        raise Refused(_("A piece's number is from 1 to {most}.").format(most=MAX_PIECES_A_MARK), column="piece")
    if piece.kind not in judge.kinds:
        piece.kind = read_choice(piece.kind, tuple(judge.kinds))
    for name, most in (("section", 100), ("profile", 100), ("heat", 60), ("guid", 64)):
        if text := getattr(piece, name):
            setattr(piece, name, clean_text(text, most, name))
    piece.facts = clean_facts(judge, piece.kind, piece.facts) if piece.facts else {}
    return piece


def section_ids(project: Project, names: set[str]) -> dict[str, int]:
    """Creates those that are new. The caller holds the ledger."""
    Section.objects.bulk_create(
        [Section(project=project, name=name) for name in sorted(names) if name], ignore_conflicts=True
    )
    return dict(Section.objects.filter(project=project).values_list("name", "pk"))


def add_pieces(
    *, user: User | None, project: Project, pieces: Sequence[NewPiece], judge: Judge | None = None
) -> list[int]:
    """Gives their ids, and fills in their numbers."""
    access.require(user, project, access.PLANNERS)
    judge = judge or judge_for(project)
    ids: list[int] = []
    with changing(project) as change_no:
        pieces = [clean_piece(judge, piece) for piece in pieces]
        rulebooks.use_rulebooks_of(project, (piece.kind for piece in pieces))
        sections = section_ids(project, {piece.section for piece in pieces})
        for batch in bulk.batches(pieces):
            keys = [mark_key(piece.mark) for piece in batch]
            _number(project, batch, keys)
            columns = ("mark", "number", "kind", "profile", "heat", "guid", "facts", "start_m", "end_m")
            values = attrgetter(*columns)
            rows = [(key, sections.get(piece.section), *values(piece)) for key, piece in zip(keys, batch, strict=True)]
            ids += bulk.insert(
                Piece, ("mark_key", "section_id", *columns), rows, project_id=project.pk, change_no=change_no
            )
        places = ((piece.kind, sections.get(piece.section)) for piece in pieces)
        foundations.tell_tablets(project, foundations.stages_by_section(judge), places)
    return ids


def _number(project: Project, pieces: list[NewPiece], keys: list[str]) -> None:
    known = Piece.objects.filter(project=project, mark_key__in=bulk.texts(set(keys))).order_by()
    last = dict(known.values_list("mark_key").annotate(Max("number")))
    taken = set(known.values_list("mark_key", "number")) if last and any(piece.number for piece in pieces) else set()
    for key, piece in zip(keys, pieces, strict=True):
        piece.number = piece.number or last.get(key, 0) + 1
        if (key, piece.number) in taken:
            cause = _("The project already has piece {mark}/{number}.").format(mark=piece.mark, number=piece.number)
            raise Refused(cause, column="piece")
        taken.add((key, piece.number))
        last[key] = max(last.get(key, 0), piece.number)


def change_piece(
    *, user: User | None, piece: Piece, values: Mapping[str, Any], facts_for_mark: Sequence[str] = (), reason: str
) -> int:
    """A person's change to one piece, as `update_pieces`. The facts named go to every piece of its old mark too."""
    project = piece.project
    access.require(user, project, access.PLANNERS)
    with changing(project):
        holding = piece.nonconformances.filter(state=Nonconformance.State.OPEN).order_by("number").first()
        if values.get("removed") and not piece.removed and holding:
            cause = _("{number} is open. Settle it first, or replace the piece from its page.")
            raise Refused(cause.format(number=holding), column="removed")
        changes, others = {piece.pk: dict(values)}, Piece.objects.filter(project=project).exclude(pk=piece.pk)
        namesakes = others.filter(mark_key=mark_key(values.get("mark", piece.mark)))
        if piece.number in (taken := set(namesakes.values_list("number", flat=True))):
            changes[piece.pk]["number"] = max(taken) + 1
        if shared := {name: values["facts"][name] for name in facts_for_mark}:
            rest_of_mark = others.filter(mark_key=piece.mark_key, removed=False)
            changes |= {other.pk: {"facts": other.facts | shared} for other in rest_of_mark}
        return update_pieces(user=user, project=project, changes=changes, reason=reason)


def update_pieces(
    *, user: User | None, project: Project, changes: Mapping[int, Mapping[str, Any]], reason: str = ""
) -> int:
    """`changes` holds, by piece id, new values of `NewPiece`'s fields or `removed`; `facts` replaces them all.

    Verdicts stay. Readings that rested on a changed fact are flagged stale, and their number is given.
    """
    access.require(user, project, access.PLANNERS)
    judge, stale = judge_for(project), 0
    with changing(project):
        sections = section_ids(
            project, {clean_text(each.get("section", ""), 100, "section") for each in changes.values()}
        )
        rulebooks.use_rulebooks_of(project, (each["kind"] for each in changes.values() if "kind" in each))
        for ids in bulk.batches(changes):
            changed, replaced, marks, moved = {}, {}, set(), set()
            pieces = Piece.objects.filter(project=project, pk__in=ids)
            # Pieces are added in bulk with no history, so the first change also keeps the state before it.
            Piece.history.bulk_history_create(pieces.exclude(pk__in=Piece.history.filter(id__in=ids).values("id")))
            for piece in pieces:
                before, place = _as_drawn(piece), (piece.mark_key, piece.number, piece.removed)
                stood = _stands_at(piece)
                changed[piece.pk] = _apply(piece, changes[piece.pk], judge, sections)
                moved |= stood ^ _stands_at(piece)
                after = _as_drawn(piece)
                replaced[piece.pk] = frozenset(name for name, old in before.items() if old and old != after.get(name))
                if replaced[piece.pk] & piece_changes.REMAKING:
                    piece.remade_at = timezone.now()
                if place != (piece.mark_key, piece.number, piece.removed):
                    marks |= {place[0], piece.mark_key}
                piece._change_reason = reason[:100]  # type: ignore[attr-defined]
                save_by(piece, user)
            stale += piece_changes.doubt_records(project, replaced)
            with_new_facts = {pk: names for pk, names in changed.items() if names}
            if with_new_facts:
                stale += rejudging.flag_outdated(project=project, changed=with_new_facts)
                rejudging.settle_undecided(user=user, project=project, reason=reason, piece_ids=with_new_facts)
            progress.refresh(project, {*changed, *sampling.pieces_of(project, marks)})
            foundations.tell_tablets(project, foundations.stages_by_section(judge), moved)
    return stale


def _stands_at(piece: Piece) -> set[foundations.Place]:
    return set() if piece.removed else {(piece.kind, piece.section_id)}


def _as_drawn(piece: Piece) -> dict[str, Any]:
    made_of = {"profile": match_key(piece.profile), "steel": match_key(piece.grade)}
    return {**piece.facts, **made_of, "start_m": piece.start_m, "end_m": piece.end_m}


def _apply(piece: Piece, values: Mapping[str, Any], judge: Judge, sections: Mapping[str, int]) -> set[str]:
    """Gives the names of the facts that changed."""
    before = piece.facts
    for name, value in values.items():
        if name == "section":
            piece.section_id = sections.get(clean_text(value, 100, name))
        else:
            setattr(piece, name, value)
    piece.kind = read_choice(piece.kind, tuple(judge.kinds))
    piece.mark_key = mark_key(piece.mark)
    piece.facts = clean_facts(judge, piece.kind, piece.facts)
    return {name for name, _text in before.items() ^ piece.facts.items()}
