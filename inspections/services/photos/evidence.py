"""Which photos show which nonconformance."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.models.joints import BoltCheck
from inspections.models.nonconformances import Nonconformance
from inspections.models.photos import Photo
from inspections.models.projects import Project
from inspections.models.readings import Reading
from inspections.models.welds import Examination
from inspections.services import summary
from inspections.services.photos import reuse
from inspections.services.photos.keeping import with_twins
from tolerances.engine.judging import Judge


def photos_of(nonconformances: Sequence[Nonconformance]) -> dict[int, list[Photo]]:
    """Its own, and those of the record that failed; of a weld or joint, those of every examination or check."""
    pieces = {each.piece_id for each in nonconformances}
    by_piece = defaultdict(list)
    for photo in with_twins(Photo.objects.filter(piece__in=pieces, void=False, record__isnull=False).order_by("pk")):
        by_piece[photo.piece_id].append(photo)
    records: dict[tuple[str, int | None], set[UUID | None]] = defaultdict(set)
    failed = Reading.objects.filter(pk__in=[each.subject_id for each in nonconformances if each.subject == "reading"])
    for subject, rows in (
        ("reading", failed.values_list("pk", "inspection__uuid")),
        ("weld", Examination.objects.filter(piece__in=pieces, void=False).values_list("weld", "uuid")),
        ("joint", BoltCheck.objects.filter(piece__in=pieces, void=False).values_list("joint", "uuid")),
    ):
        for pk, record in rows:
            records[subject, pk].add(record)

    def shows(photo: Photo, nonconformance: Nonconformance) -> bool:
        of_another_check = nonconformance.subject == "reading" and photo.rule not in ("", nonconformance.rule)
        of_the_failure = photo.record in records[nonconformance.subject, nonconformance.subject_id]
        return photo.record == nonconformance.photo_key or (of_the_failure and not of_another_check)

    return {each.pk: [photo for photo in by_piece[each.piece_id] if shows(photo, each)] for each in nonconformances}


@summary.reservations.add(21)
def _reused_photos(project: Project, judge: Judge) -> Iterator[str]:
    reused = reuse.reused(Photo.objects.filter(project=project)).count()
    if reused:
        yield _("Photos that are given as evidence for more than one piece: {count}.").format(count=reused)
