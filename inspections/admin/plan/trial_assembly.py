"""The schedule of trial assemblies."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import Count, Min
from django.http import HttpResponse
from django.utils.translation import gettext as _

from inspections.admin import overview
from inspections.admin.blocks import Panel, badge, button, joined, notice, table, url
from inspections.admin.pages import Request, bound, form_page, may, project_page, show
from inspections.admin.selection import MarksField, links_to
from inspections.models.plan import Sampling
from inspections.models.projects import Project
from inspections.services import access, summary
from inspections.services.acts.scope import MAX_MARKS, Link
from inspections.services.checklist_book import ChecklistBook
from inspections.services.plan import sampling


def _schedule(request: Request) -> Panel:
    project, rules = request.project, sampling.rules()
    by_mark = defaultdict(list)
    for sample in sampling.samples(project, ChecklistBook(project)):
        by_mark[sample.mark_key].append(sample)
    schemes = {each.mark_key: each for each in Sampling.objects.filter(project=project)}
    marks = summary.live_pieces(project).filter(mark_key__in=by_mark).order_by("mark_key").values_list("mark_key")
    rows = []
    for key, mark, count in marks.annotate(Min("mark"), Count("pk")):
        scheme, owed = schemes[key], [each for each in by_mark[key] if not each.done]
        batch = scheme.batch_size and _("batches of {count}").format(count=scheme.batch_size)
        names = "; ".join(each.name for each in owed[:MAX_MARKS]) + ";"
        assign = button(url("assign", project.pk, stage=rules["stage"], marks=names), _("Assign"))
        rows.append(
            [
                *(mark, count, joined(scheme.get_regime_display(), batch, by=", "), rules[scheme.regime]["clause"]),
                links_to([Link(each.name, "piece", (each.piece_id,)) for each in owed]) or badge("pass", _("None.")),
                links_to([Link(each.name, "piece", (each.piece_id,)) for each in by_mark[key] if each.done]),
                assign if owed and may(request, access.MANAGERS) else "",
            ]
        )
    columns = [_("Mark"), _("Pieces"), _("Production"), _("Clause"), _("Still to assemble"), _("Assembled"), ""]
    return Panel(_("Schedule"), table(columns, rows, empty=_("No mark is set as made in a jig or mass-produced.")))


@project_page("plan/trial-assembly/", "sampling")
def sampling_page(request: Request, project: Project) -> HttpResponse:
    text = _(
        "Of pieces made in a jig, the first and every tenth are trial-assembled. In mass production: "
        "the first, every fiftieth, and one of each batch."
    )
    before = [notice("busy", text), _schedule(request)]
    if not may(request, access.MANAGERS):
        return show(request, _("Trial assembly"), before)
    form = bound(request, forms.Form)
    regimes = [*Sampling.Regime.choices, ("", _("Not sampled"))]
    form.fields |= {
        "marks": MarksField(required=True, help_text=_("With commas between them: K1, T1.")),
        "regime": forms.ChoiceField(label=_("Production"), choices=regimes, required=False, initial="jig"),
        "batch_size": forms.IntegerField(label=_("Pieces in a batch"), min_value=1, max_value=100_000, required=False),
    }

    def save(data: dict[str, Any]) -> str:
        sampling.set_sampling(user=request.user, project=project, **data)
        return url("sampling", project.pk)

    return form_page(request, _("Trial assembly"), form, save, before=before)


@overview.waiting.add(63)
def _assemblies_that_wait(request: Request) -> Iterator[tuple[int, str, str]]:
    project = request.project
    if Sampling.objects.filter(project=project).exists():
        owed = sum(not sample.done for sample in sampling.samples(project, ChecklistBook(project)))
        yield owed, _("Trial assemblies that are due"), url("sampling", project.pk)
