"""Pages of pieces in the order in which they last changed, each with all that hangs on it.

Change numbers are given out under the project's lock, so they rise in the order of commits: whatever commits
after a page was read has a higher number than anything on it.
"""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils.translation import get_language

from inspections.models.members import Piece
from inspections.models.projects import Ledger, Project
from inspections.registry import Registry
from inspections.services.checklist_book import ChecklistBook
from inspections.services.connections import Bench
from inspections.services.ledger import steady_view
from mobile_api.pull.rules import limit_json
from tolerances import library
from tolerances.engine.limits import Limit

Json = dict[str, Any]
# Raise it when a page gains something that tablets must download afresh.
FORMAT = 1
_CURSOR = re.compile(r"(\w+)\.([0-9]{1,18})\.([0-9]{1,18})")


@dataclass
class Page:
    project: Project
    user: User
    pieces: dict[int, Piece]
    limits: dict[str, Json] = field(default_factory=dict)
    _keys: dict[int, tuple[Limit, str]] = field(default_factory=dict)

    @cached_property
    def bench(self) -> Bench:
        return Bench(self.project)

    @cached_property
    def checklists(self) -> ChecklistBook:
        return ChecklistBook(self.project)

    def limit_key(self, limit: Limit) -> str:
        """Many pieces share a limit, so a page holds each once and the pieces name it."""
        if id(limit) not in self._keys:
            sent = limit_json(limit)
            key = hashlib.blake2b(json.dumps(sent).encode(), digest_size=8).hexdigest()
            self._keys[id(limit)], self.limits[key] = (limit, key), sent
        return self._keys[id(limit)][1]


# Each adds its keys to the page's pieces, given by id, in a fixed number of queries.
piece_parts = Registry[Callable[[Page, dict[int, Json]], None]]()
# Each gives keys of the terms, which are sent when a download starts afresh.
term_parts = Registry[Callable[[Page], Json]]()


@cache
def _shipped() -> str:
    return " ".join(library.folders())


def _edition(ledger: Ledger) -> str:
    """What every piece's limits and words rest on. When it changes, all pieces are sent again."""
    grounds = f"{FORMAT} {ledger.pk} {ledger.terms_change_no} {get_language()} {_shipped()}"
    return hashlib.blake2b(grounds.encode(), digest_size=6).hexdigest()


def _position(cursor: str, ledger: Ledger) -> tuple[int, int] | None:
    found = _CURSOR.fullmatch(cursor)
    if not found or found[1] != _edition(ledger):
        return None
    change_no, piece_id = int(found[2]), int(found[3])
    last_seen = change_no if piece_id else change_no - 1
    # A cursor from the future was given out before a backup was restored.
    return None if last_seen > ledger.change_no else (change_no, piece_id)


def page_of(project: Project, user: User, cursor: str, size: int) -> Json:
    with steady_view():
        ledger = Ledger.objects.get(project=project)
        position = _position(cursor, ledger)
        change_no, piece_id = position or (0, 0)
        later = Piece.objects.filter(
            Q(change_no__gt=change_no) | Q(pk__gt=piece_id), project=project, change_no__gte=change_no
        )
        found = list(later.select_related("section").order_by("change_no", "pk")[: size + 1])
        changed, more = found[:size], len(found) > size
        if more:
            change_no, piece_id = changed[-1].change_no, changed[-1].pk
        elif changed:
            # The start of the next change, so that an empty pull need not step over this one's pieces.
            change_no, piece_id = changed[-1].change_no + 1, 0
        page = Page(project, user, {piece.pk: piece for piece in changed if not piece.removed})
        pieces: dict[int, Json] = {pk: {"id": pk} for pk in page.pieces}
        for part in piece_parts if pieces else ():
            part(page, pieces)
        return {
            "cursor": f"{_edition(ledger)}.{change_no}.{piece_id}",
            "more": more,
            "edition": _edition(ledger),
            "terms": None if position else {key: value for part in term_parts for key, value in part(page).items()},
            "pieces": list(pieces.values()),
            "removed": [piece.pk for piece in changed if piece.removed],
            "limits": page.limits,
        }
