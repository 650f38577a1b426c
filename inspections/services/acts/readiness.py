"""What stands in the way of an act. Nothing is signed or issued while anything does."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from inspections.models.acts import Act
from inspections.models.connections import Outcome
from inspections.models.members import Progress, Status
from inspections.models.nonconformances import Nonconformance
from inspections.models.photos import Photo
from inspections.models.plan import OWN_QC, PARTIES
from inspections.models.projects import Party
from inspections.models.readings import Verdict
from inspections.registry import Registry
from inspections.services import overtaken, rejudging, summary
from inspections.services.acts import papers
from inspections.services.acts.scope import Link, Scope, piece_link
from inspections.services.joints import state as joint_state
from inspections.services.plan import reviews, sampling
from inspections.services.plan.holds import Holds
from inspections.services.plan.points import plan_of
from inspections.services.traceability.heats import of_withdrawn_heats
from inspections.services.welds import state as weld_state
from inspections.services.welds import testing
from tolerances.engine.plan import Point

SITE_PARTIES = (Party.Kind.CLIENT, Party.Kind.DESIGNER, Party.Kind.BUILDER, Party.Kind.ERECTOR)


@dataclass(frozen=True)
class Obstacle:
    """`links` lead to each thing that is meant, and `remedy` to where they can be settled together."""

    code: str
    text: str
    links: list[Link]
    remedy: Link | None = None

    def __str__(self) -> str:
        names = ", ".join(link.text for link in self.links[:5])
        more = _(" and {count} more").format(count=len(self.links) - 5) if len(self.links) > 5 else ""
        return f"{self.text}: {names}{more}" if names else self.text


finders = Registry[Callable[[Scope], Iterable[Obstacle]]]()


def obstacles(scope: Scope) -> list[Obstacle]:
    if not scope.pieces().exists():
        return [Obstacle("nothing", _("No piece here has work that this act accepts"), [])]
    return [obstacle for find in finders for obstacle in find(scope)]


def _if_any(code: str, text: str, links: Iterable[Link], remedy: Link | None = None) -> list[Obstacle]:
    found = list(links)
    return [Obstacle(code, text, found, remedy)] if found else []


def _page(scope: Scope, text: str, page: str, **query: Any) -> Link:
    return Link(text, page, (scope.project.pk,), query | ({"section": scope.section.pk} if scope.section else {}))


@finders.add(10)
def _nonconformances(scope: Scope) -> list[Obstacle]:
    """At any stage: a piece on hold is accepted for nothing."""
    still_open = Nonconformance.objects.filter(piece__in=scope.piece_ids(), state=Nonconformance.State.OPEN)
    rows = still_open.order_by("number").values_list("pk", "number", "piece__mark", "piece__number")
    links = (
        Link(f"{Nonconformance.label(number)} ({mark}/{piece})", "nonconformance", (pk,))
        for pk, number, mark, piece in rows
    )
    return _if_any("nonconformance", _("Open nonconformances"), links)


@finders.add(20)
def _stages(scope: Scope) -> Iterator[Obstacle]:
    statuses: dict[int, dict[str, str]] = defaultdict(dict)
    for pk, stage, status in scope.progress().values_list("piece", "stage", "status"):
        statuses[pk][stage] = status
    required = {kind: scope.required_stages(kind) for kind in scope.judge.kinds}
    found: dict[tuple[str, str], list[Link]] = defaultdict(list)
    unmeasured, measured = [], False
    for pk, mark, number, kind in scope.pieces().values_list("pk", "mark", "number", "kind"):
        own = dict.fromkeys(required.get(kind, ()), str(Status.NOT_STARTED)) | statuses[pk]
        for stage, status in own.items():
            found[stage, status].append(piece_link(pk, mark, number))
        if all(status == Status.WAIVED for stage, status in own.items() if stage):
            unmeasured.append(piece_link(pk, mark, number))
        else:
            measured = True
    texts = {
        Status.NOT_STARTED: ("uninspected", _("{stage}: not inspected")),
        Status.INCOMPLETE: ("uninspected", _("{stage}: inspected only in part")),
        Status.UNDECIDED: ("undecided", _("{stage}: undecided")),
    }
    for stage in scope.counted_stages:
        title = summary.stage_title(scope.judge, stage)
        for status, (code, text) in texts.items():
            remedy = _page(scope, _("Assign"), "assign", stage=stage) if code == "uninspected" and stage else None
            yield from _if_any(code, text.format(stage=title), found[stage, status], remedy)
    # A piece may rightly go unpainted, but an act must accept something.
    if scope.kind != Act.Kind.PAINTING or not measured:
        yield from _if_any("uninspected", _("Nothing was measured at this act's stages"), unmeasured)


@finders.add(30)
def _connections(scope: Scope) -> Iterator[Obstacle]:
    """One that is registered and never looked at leaves no trace in its piece's stages."""
    for work, page, text in (
        (scope.welds(), "weld", _("Welds that are not accepted yet")),
        (scope.joints(), "joint", _("Bolted joints that are not accepted yet")),
    ):
        waiting = work.exclude(progress=Status.PASSED).select_related("piece").defer("state").order_by("pk")
        links = (Link(f"{each} ({Outcome(each.status).label})", page, (each.pk,)) for each in waiting)
        yield from _if_any("connections", text, links)
    whole = not scope.section and not scope.marks and scope.kind in (Act.Kind.FINAL, Act.Kind.CERTIFICATE)
    if whole and scope.welds().exists():
        tested = testing.summarise_testing(scope.project)
        if tested.verdict != "pass":
            rule = Link(str(tested.required.title), "rule", (scope.project.pk, testing.SHARE_RULE))
            yield Obstacle("weld-testing", tested.sentence.rstrip("."), [rule])


@finders.add(35)
def _trial_assembly(scope: Scope) -> list[Obstacle]:
    if sampling.rules()["stage"] not in scope.stages:
        return []
    if not (samples := sampling.samples(scope.project, scope.checklists)):
        return []
    here = dict(scope.pieces().values_list("pk", "mark_key"))
    marks = set(here.values())
    # The first piece of a mark proves the jig for all of them, wherever it is to stand.
    firsts = {each.mark_key: each.piece_id for each in reversed(samples) if each.mark_key in marks}
    elsewhere = set(firsts.values()) - here.keys()
    trials = Progress.objects.filter(piece__in=elsewhere, stage=sampling.rules()["stage"])
    in_doubt = set(trials.filter(status__in=(Status.FAILED, Status.UNDECIDED)).values_list("piece", flat=True))
    links = (
        Link(each.name, "piece", (each.piece_id,))
        for each in samples
        if each.piece_id in in_doubt or (not each.done and (each.piece_id in here or each.piece_id in elsewhere))
    )
    return _if_any("trial-assembly", _("Trial assembly is due"), links, _page(scope, _("Schedule"), "sampling"))


@finders.add(40)
def _photos(scope: Scope) -> list[Obstacle]:
    owed = Photo.objects.filter(piece__in=scope.piece_ids(), file=None, void=False).order_by("piece")
    rows = owed.values_list("piece", "piece__mark", "piece__number").annotate(Count("pk"))
    links = (Link(f"{mark}/{number} ({count})", "piece", (pk,)) for pk, mark, number, count in rows)
    return _if_any("owed-photo", _("Photos that a tablet still owes"), links)


@finders.add(45)
def _heats(scope: Scope) -> list[Obstacle]:
    rows = of_withdrawn_heats(scope.project, scope.pieces()).values_list("pk", "mark", "number")
    text = _("Pieces of a heat whose certificate was withdrawn")
    return _if_any("withdrawn-heat", text, (piece_link(*row) for row in rows))


@finders.add(50)
def _provisional_limits(scope: Scope) -> list[Obstacle]:
    judge, confirmed = scope.judge, scope.judge.terms.confirmed
    judged = scope.readings().filter(snapshot__provisional=True, verdict__in=(Verdict.PASS, Verdict.FAIL))
    rules, others = set(judged.order_by().values_list("rule", flat=True).distinct()) - confirmed, []
    for work, page, state_of in (
        (scope.welds(), "weld", weld_state.state_of),
        (scope.joints(), "joint", joint_state.state_of),
    ):
        for each in work.filter(state__judgement__provisional=True).select_related("piece"):
            judgement: Any = state_of(each).judgement  # type: ignore[arg-type]
            limits = [finding.judgement.limit for finding in judgement.findings]
            doubted = {limit.rule for limit in limits if limit.provisional}
            rules |= doubted - confirmed
            if not doubted:
                others.append(Link(str(each), page, (each.pk,)))
    links = [Link(str(judge.rules[rule].title), "rule", (scope.project.pk, rule)) for rule in sorted(rules)]
    return _if_any("provisional", _("Provisional limits that a QA manager has not confirmed"), links + others)


@finders.add(55)
def _overtaken_passes(scope: Scope) -> list[Obstacle]:
    """A change of limit rewrites no verdict, but nothing new is signed on a pass that it would refuse."""
    project, judge = scope.project, scope.judge
    passes = rejudging.overtaken(project, scope.readings(), judge)
    links = [Link(str(each.piece), "reading", (each.pk,)) for each in passes]
    remedy = Link(_("Judge again"), "judge-again", (project.pk,)) if links else None
    for each in overtaken.connections(project, judge, scope.welds(), scope.joints()):
        links.append(Link(str(each), str(each._meta.model_name), (each.pk,)))
    return _if_any("overtaken", _("Passes that today's limits would refuse"), links, remedy)


def _awaits_party(point: Point) -> bool:
    """A party that holds other pieces by this stage, as by the foundations, gives its word in the act itself."""
    return point.point == "hold" and point.party != OWN_QC and not point.by_section


@finders.add(60)
def _hold_points(scope: Scope) -> Iterator[Obstacle]:
    holds, stages = Holds(scope.project, scope.judge), set(scope.stages)
    found: dict[tuple[str, str], list[Link]] = defaultdict(list)
    for gate in holds.gates(scope.pieces()):
        point, link = gate.point, Link(gate.name, "piece", (gate.piece_id,))
        if gate.state == "out-of-order" and stages.intersection(gate.begun):
            found["out-of-order", point.stage].append(link)
        elif gate.state == "ready" and point.stage in stages and _awaits_party(point):
            found["hold-point", point.stage].append(link)
    texts = {
        "out-of-order": _("Work went past the hold point “{stage}” with no release or waiver"),
        "hold-point": _("The hold point “{stage}” awaits its release ({party})"),
    }
    for (code, stage), links in found.items():
        names = {"stage": summary.stage_title(scope.judge, stage), "party": PARTIES[holds.plan[stage].party]}
        yield Obstacle(code, texts[code].format(**names), links, _page(scope, _("Hold point"), "point", stage=stage))


@finders.add(70)
def _reviews(scope: Scope) -> Iterator[Obstacle]:
    project, plan = scope.project, plan_of(scope.project, scope.judge)
    reviewed = [stage for stage in scope.counted_stages if stage not in plan or plan[stage].point != "none"]
    skips, corrected = reviews.unreviewed_skips(project), Q(pk__in=reviews.not_approved(project))
    others = reviews.unreviewed(project).filter(Q(stage__in=reviewed) | corrected).exclude(pk__in=skips)
    for code, text, inspections in (
        ("returned", _("Inspections returned to their inspector"), reviews.returned(project)),
        ("skipped", _("Inspections with skipped checks that no QA manager has reviewed"), skips),
        ("unreviewed", _("Inspections that no QA manager has reviewed"), others),
    ):
        here = inspections.filter(piece__in=scope.piece_ids(), stage__in=scope.counted_stages).order_by("pk")
        rows = here.values_list("pk", "piece__mark", "piece__number")
        links = (Link(f"{mark}/{number}", "inspection", (pk,)) for pk, mark, number in rows)
        yield from _if_any(code, text, links, _page(scope, _("Review"), "review", show=code))


@finders.add(80)
def _documents(scope: Scope) -> list[Obstacle]:
    missing = (shelf for shelf in papers.needed_by(scope) if shelf.status == "missing")
    links = (_page(scope, shelf.title, "handover") for shelf in missing)
    return _if_any("missing-document", _("Missing documents"), links, _page(scope, _("Documents"), "handover"))


def signing_parties(scope: Scope) -> tuple[list[Party], list[str]]:
    """Those that sign, and the kinds that must sign but that the project has not named."""
    named = {party.kind: party for party in Party.objects.filter(project=scope.project)}
    if scope.kind == Act.Kind.CERTIFICATE:
        kinds = [str(Party.Kind.FABRICATOR)]
    elif scope.kind in (Act.Kind.PAINTING, Act.Kind.TESTS):
        # The standard names no signers for these: they are the client and whoever else the project has on the site.
        on_site = [kind for kind in SITE_PARTIES[1:] if kind in named]
        on_site = [kind for kind in on_site if kind != Party.Kind.DESIGNER or scope.kind == Act.Kind.TESTS]
        kinds = [Party.Kind.CLIENT, *(on_site or [Party.Kind.FABRICATOR])]
    else:
        kinds = list(SITE_PARTIES)
    return [named[kind] for kind in kinds if kind in named], [kind for kind in kinds if kind not in named]


@finders.add(90)
def _parties(scope: Scope) -> Iterator[Obstacle]:
    def links(kinds: Iterable[str]) -> list[Link]:
        return [Link(str(Party.Kind(kind).label), "settings", (scope.project.pk,)) for kind in kinds]

    parties, unnamed = signing_parties(scope)
    without_login = [party.kind for party in parties if not party.user_id]
    yield from _if_any("party", _("Parties that must sign and have no login"), links(unnamed + without_login))
    shared = [
        party.kind
        for party in parties
        if party.user_id
        and any(other.user_id == party.user_id and other.organisation != party.organisation for other in parties)
    ]
    yield from _if_any("party", _("Different organisations share one login"), links(shared))
