"""The provisional limits and the project's own, as far as verdicts rest on them."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from inspections.models.readings import Verdict
from inspections.models.terms import Confirmation
from inspections.reports.acceptance import Report, sheets
from inspections.reports.workbook import Column
from inspections.services import bulk, summary
from inspections.services.access import name_of
from inspections.services.snapshots import Snapshots
from tolerances.engine import wording
from tolerances.engine.rules import PROVISIONAL


def _rows(report: Report) -> Iterator[list[Any]]:
    judge, snapshots = report.judge, Snapshots()
    confirmations = Confirmation.objects.filter(project=report.project).select_related("decided_by")
    confirmed = {(each.rule, each.revision): each for each in confirmations}
    doubtful = Q(snapshot__provisional=True) | Q(snapshot__overridden=True) | Q(rule__in=judge.terms.confirmed)
    used = summary.readings_in_force(report.project).filter(doubtful).exclude(verdict=Verdict.SKIPPED)
    counts: Counter[tuple[Any, ...]] = Counter()
    for batch in bulk.batches(used.order_by().values_list("snapshot").annotate(Count("pk"))):
        limits = snapshots.read(key for key, _count in batch)
        for key, count in batch:
            limit = limits[key]
            confirmation = confirmed.get((limit.rule, limit.revision))
            if limit.document:
                standing = ("own", _("Project's own")), limit.document, limit.set_by
            elif limit.confidence not in PROVISIONAL:
                continue
            elif confirmation:
                standing = ("pass", _("Confirmed")), confirmation.document, name_of(confirmation.decided_by)
            else:
                note = str(judge.rules[limit.rule].note) or _(wording.CONFIDENCES[limit.confidence])
                standing = ("undecided", _("Provisional")), note, ""
            formulas = " … ".join(filter(None, (limit.lower_formula, limit.upper_formula)))
            clause = f"{limit.standard}, {wording.local(limit.clause)}"
            counts[limit.rule, str(limit.title), formulas or wording.allowed(limit), clause, *standing] += count
    # Welds and joints keep no limit for each verdict, only the rules that are still provisional.
    for uses in summary.provisional_uses:
        for rule in map(judge.rule, uses(report.project)):
            clause, note = f"{rule.standard}, {wording.local(rule.clause)}", _(wording.CONFIDENCES[rule.confidence])
            counts[
                rule.id, str(rule.title), "", clause, ("undecided", _("Provisional")), str(rule.note) or note, ""
            ] += 1
    for cells in sorted(counts):
        yield [*cells, counts[cells]]


@sheets.add(50)
def limits_sheet(report: Report) -> None:
    columns = [
        *(Column(_("Rule"), 26), Column(_("Check"), 28, "wrap"), Column(_("Limit"), 18, "wrap")),
        *(Column(_("Clause"), 24, "wrap"), Column(_("Limit status"), 14, "status"), Column(_("Basis"), 36, "wrap")),
        *(Column(_("By"), 16, "wrap"), Column(_("Verdicts"), 10, "number")),
    ]
    note = _("A provisional limit was restored from a damaged scan or a secondary source, and is not yet confirmed.")
    report.book.table(_("Provisional and own limits"), columns, _rows(report), note=note)
