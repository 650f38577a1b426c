"""What an act says: the one document that its parties sign and that is frozen when it is issued."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils import translation

from inspections.models.acts import Act
from inspections.models.nonconformances import Nonconformance
from inspections.models.readings import LimitSnapshot, Verdict
from inspections.services import access, rulebooks, summary
from inspections.services.acts import papers, readiness, standing
from inspections.services.acts.scope import Scope
from inspections.services.nonconformances import deviations, wording


def content_of(act: Act, scope: Scope) -> dict[str, Any]:
    """In the project's language, whoever asks, so that every party sees the same hash."""
    project, judge = scope.project, scope.judge
    with translation.override(project.language):
        records, shelves = standing.records_of(scope), papers.needed_by(scope)
        kinds = {piece["kind"] for piece in records["pieces"]}
        worked = set(scope.progress().values_list("stage", flat=True).distinct())
        worked.update(*map(scope.required_stages, kinds))
        in_use = (judge.rulebooks[key] for key in rulebooks.rulebooks_in_use(project))
        own_limits = LimitSnapshot.objects.filter(overridden=True, pk__in=scope.readings().values("snapshot"))
        return {
            "language": project.language,
            "project": {"code": project.code, "name": project.name, "site": project.site},
            "kind": act.kind,
            "scope": scope.title,
            "description": act.description,
            "next_work": act.next_work,
            "standards": [str(book.standard) for book in in_use if not kinds.isdisjoint(book.kinds)],
            "stages": [summary.stage_title(judge, stage) for stage in scope.counted_stages if stage in worked],
            "kinds": {kind: str(judge.kinds[kind].title) if kind in judge.kinds else kind for kind in kinds},
            "parties": [
                {name: getattr(party, name) for name in ("kind", "organisation", "representative", "user_id")}
                for party in readiness.signing_parties(scope)[0]
            ],
            "records": records,
            "mended": standing.nonconformances(scope)
            .filter(state=Nonconformance.State.CLOSED)
            .exclude(outcome=Nonconformance.Outcome.ACCEPT)
            .count(),
            "deviations": list(_agreed_deviations(scope)),
            "own_limits": sorted({f"{each.limit.title} ({each.limit.document})" for each in own_limits}),
            "waivers": _waivers(scope),
            "skips": _skips(scope),
            "papers": [
                {
                    "kind": shelf.kind,
                    "status": shelf.status,
                    "details": shelf.remark or "; ".join(_titles(shelf)),
                }
                for shelf in shelves
            ],
            "documents": [
                {"id": row.pk, "kind": row.kind, "title": row.title, "sha256": row.file.sha256 if row.file else ""}
                for shelf in shelves
                for row in shelf.rows
                if row.file or shelf.status == "not-applicable"
            ],
        }


def _titles(shelf: papers.Shelf) -> list[str]:
    titles = [item.title for item in shelf.items if item.file]
    return titles if len(titles) <= papers.NAMED_GAPS else [*titles[: papers.NAMED_GAPS], f"… ({len(titles)})"]


def _agreed_deviations(scope: Scope) -> Iterator[dict[str, Any]]:
    accepted = list(papers.accepted_as_is(scope).select_related("piece", "decision__recheck", "decision__attachment"))
    described = deviations.describe(accepted)
    for each in accepted:
        assert each.decision
        yield {
            "number": str(each),
            "piece": str(each.piece),
            "finding": f"{described[each.pk].title}: {described[each.pk].text}",
            "basis": " ".join(filter(None, (wording.basis_text(each.decision), each.decision.reason))),
            "by": each.decision.signed_name,
            "date": each.decision.made_at.astimezone(scope.project.zone).date().isoformat(),
        }


def _skips(scope: Scope) -> list[dict[str, Any]]:
    """Checks that were skipped and not measured either, with the pieces for which each reason was given."""
    place = ("piece", "inspection__stage", "rule", "item")
    skipped = scope.readings().filter(verdict=Verdict.SKIPPED)
    others = scope.readings().filter(piece__in=skipped.values("piece"), rule__in=skipped.values("rule"))
    measured = set(others.exclude(verdict=Verdict.SKIPPED).values_list(*place))
    groups: dict[tuple[str, str, str, str], set[tuple[str, int]]] = defaultdict(set)
    rows = skipped.order_by("pk").values_list(*place, "note", "piece__mark", "piece__number")
    for piece_id, stage, rule, item, reason, mark, number in rows:
        if (piece_id, stage, rule, item) not in measured:
            groups[stage, rule, item, reason].add((mark, number))
    return [
        {
            "stage": summary.stage_title(scope.judge, stage),
            "check": " · ".join(filter(None, (str(scope.judge.rule(rule).title), item))),
            "reason": reason,
            "pieces": [list(piece) for piece in sorted(pieces)],
        }
        for (stage, rule, item, reason), pieces in groups.items()
    ]


def _waivers(scope: Scope) -> list[dict[str, Any]]:
    waivers = scope.releases().filter(waiver=True, withdrawal=None)
    groups = defaultdict(list)
    for each in waivers.select_related("piece", "given_by").order_by("pk"):
        day = each.given_at.astimezone(scope.project.zone).date().isoformat()
        groups[each.stage, each.note, access.name_of(each.given_by), day].append([each.piece.mark, each.piece.number])
    return [
        {"stage": summary.stage_title(scope.judge, stage), "reason": reason, "by": by, "date": day, "pieces": pieces}
        for (stage, reason, by, day), pieces in groups.items()
    ]
