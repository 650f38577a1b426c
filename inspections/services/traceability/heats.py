"""Steel whose certificate was withdrawn keeps its verdicts, but is not signed for."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models.members import Piece
from inspections.models.projects import Project
from inspections.models.traceability import BatchCertificate
from inspections.services import summary
from inspections.services.traceability.affected import spellings
from inspections.services.traceability.lookup import Registers
from tolerances.engine.judging import Judge


def of_withdrawn_heats(project: Project, pieces: QuerySet[Piece]) -> QuerySet[Piece]:
    registers, steel = Registers(project), BatchCertificate.Kind.STEEL
    withdrawn = BatchCertificate.objects.filter(project=project, kind=steel, withdrawn=True)
    heats = [heat for heat in withdrawn.values_list("batch", flat=True) if registers.batch(steel, heat)]
    return pieces.filter(heat__in=spellings(pieces, "heat", *heats)) if heats else pieces.none()


@summary.reservations.add(35)
def _withdrawn_heats(project: Project, judge: Judge) -> Iterator[str]:
    if count := of_withdrawn_heats(project, summary.live_pieces(project)).count():
        yield f"{_('Pieces of a heat whose certificate was withdrawn')}: {count}."
