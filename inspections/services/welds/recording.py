"""Records examinations and repairs. They may arrive in any order: where the weld stands is worked out afterwards."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.welds import Examination, Repair, Weld
from inspections.services import access, connection_records, connections, piece_changes
from inspections.services.connection_records import Heading
from inspections.services.connections import Bench
from inspections.services.ledger import changing
from inspections.services.validation import clean_reason, spell_field
from inspections.services.welds.register import defects_under, facts_of, whole_of
from tolerances.engine.numbers import plain, read_size, show
from tolerances.engine.welds.defects import Defect, Stretch, merged
from tolerances.engine.welds.findings import WeldJudgement, stretch_to_json
from tolerances.engine.welds.history import FAR_END
from tolerances.engine.welds.reading import typed_defect
from tolerances.errors import Problem, Refused

MAX_STRETCHES = 1000


def read_stretch(weld: Weld, from_mm: str, to_mm: str) -> Stretch:
    """Blank ends are the weld's own."""
    whole = whole_of(weld)
    end = read_size(to_mm, "to_mm")
    stretch = Stretch(read_size(from_mm, "from_mm") or Decimal(0), whole.end if end is None else end)
    if stretch.end > whole.end:
        raise Refused(_("The weld is only {length} mm long.").format(length=show(whole.end)), column="to_mm")
    if stretch.start >= stretch.end:
        raise Refused(_("The stretch must start before it ends."), column="from_mm")
    return stretch


def read_defect(
    bench: Bench, facts: Mapping[str, str], typed: Mapping[str, str], method: str, seen: Stretch
) -> Defect | None:
    defect = bench.welds.read_defect(typed, facts, method)
    # A defect may run on past the end of a film, but some of it must be on the film.
    if defect and (place := defect.stretch) and (place.end < seen.start or place.start > seen.end):
        raise Refused(_("The defect lies outside the stretch that was examined."), column="at_mm")
    return defect


def judged_fields(judgement: WeldJudgement, facts: Mapping[str, str]) -> dict[str, Any]:
    return {"verdict": judgement.verdict, "snapshot": judgement.to_json(), "basis": dict(facts)}


def examination_of(
    bench: Bench, user: User | None, weld: Weld, method: str, seen: Stretch, defects: Sequence[Defect], heading: Heading
) -> Examination:
    """Judged, but not yet stored. Its end is written down, so that it covers no more if the weld grows."""
    facts = facts_of(weld, bench)
    return Examination(
        weld=weld,
        method=method,
        from_mm=plain(seen.start),
        to_mm="" if seen.end == FAR_END else plain(seen.end),
        defects=[typed_defect(defect) for defect in defects],
        **judged_fields(bench.welds.judge_weld(facts, defects), facts),
        **heading.fields(user, weld, bench.project),
    )


def prepare_examination(
    bench: Bench,
    *,
    user: User | None,
    weld: Weld,
    method: str,
    defects: Iterable[Mapping[str, str]],
    from_mm: str = "",
    to_mm: str = "",
    heading: Heading | None = None,
) -> Examination:
    """Each defect is typed text by column name. An empty list says that none was found. Rows count from 1."""
    method, seen, facts = bench.welds.read_method(method), read_stretch(weld, from_mm, to_mm), facts_of(weld, bench)
    found, problems = [], list[Problem]()
    for number, typed in enumerate(defects, 1):
        try:
            if defect := read_defect(bench, facts, typed, method, seen):
                found.append(defect)
        except Refused as refusal:
            problems += refusal.at("", number)
    if problems:
        raise Refused(problems)
    return examination_of(bench, user, weld, method, seen, found, heading or Heading())


def prepare_repair(
    bench: Bench,
    *,
    user: User | None,
    weld: Weld,
    stretches: Sequence[Sequence[str]],
    heading: Heading | None = None,
    **details: str,
) -> Repair:
    """`stretches` are pairs of from and to. `details` are the welder, process, procedure and consumable_batch."""
    if not 0 < len(stretches) <= MAX_STRETCHES:
        raise Refused(
            _("Give from 1 to {most} stretches that were welded again.").format(most=MAX_STRETCHES), column="stretches"
        )
    read = merged(read_stretch(weld, from_mm, to_mm) for from_mm, to_mm in stretches)
    if read[-1].end == FAR_END and read[-1].start:
        raise Refused(_("Give the end of the stretch: the weld's length is not known."), column="to_mm")
    return Repair(
        weld=weld,
        stretches_mm=[] if read[-1].end == FAR_END else [stretch_to_json(stretch) for stretch in read],
        **{name: spell_field(Repair, name, text) for name, text in details.items()},
        **(heading or Heading()).fields(user, weld, bench.project),
    )


def _afresh(weld: Weld) -> Weld:
    return Weld.objects.select_related("piece").defer("state").get(pk=weld.pk)


def record_examination(*, user: User | None, weld: Weld, **typed: Any) -> Examination:
    """Takes what `prepare_examination` takes."""
    with changing(weld.project):
        examination = prepare_examination(Bench(weld.project), user=user, weld=_afresh(weld), **typed)
        connection_records.store(user=user, project=weld.project, records=[examination])
    return examination


def record_repair(*, user: User | None, weld: Weld, **typed: Any) -> Repair:
    """Takes what `prepare_repair` takes."""
    with changing(weld.project):
        repair = prepare_repair(Bench(weld.project), user=user, weld=_afresh(weld), **typed)
        connection_records.store(user=user, project=weld.project, records=[repair])
    return repair


def correct_examination(*, user: User | None, examination: Examination, reason: str, **typed: Any) -> Examination:
    with changing(examination.project):
        corrected = prepare_examination(Bench(examination.project), user=user, weld=_afresh(examination.weld), **typed)
        return connection_records.correct(user=user, record=examination, corrected=corrected, reason=reason)


def correct_repair(*, user: User | None, repair: Repair, reason: str, **typed: Any) -> Repair:
    with changing(repair.project):
        corrected = prepare_repair(Bench(repair.project), user=user, weld=_afresh(repair.weld), **typed)
        return connection_records.correct(user=user, record=repair, corrected=corrected, reason=reason)


def judge_weld_again(*, user: User | None, weld: Weld, reason: str) -> int:
    """By today's facts and limits, rejections too: that is a QA manager's decision. Counts the revisions."""
    project, reason = weld.project, clean_reason(reason)
    access.require(user, project, access.MANAGERS)
    with changing(project):
        piece_changes.let_records_stand(user, weld, reason)
        bench, revised = Bench(project), 0
        facts = facts_of(_afresh(weld), bench)
        for examination in weld.examinations.filter(replaced=False, void=False):
            today = judged_fields(bench.welds.judge_weld(facts, defects_under(bench, facts, examination)), facts)
            if WeldJudgement.from_json(today["snapshot"]) != examination.judgement:
                connection_records.revise(examination, by=user, reason=reason, **today)
                revised += 1
        connections.unsettle(project, Weld, [weld.pk])
    return revised
