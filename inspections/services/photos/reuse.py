"""Flags one picture that is given as evidence for two pieces."""

from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q, QuerySet

from inspections.models.photos import Photo
from inspections.services.files import open_file

# An upload waits for the search. A byte-for-byte copy is found however old it is.
MOST_ELSEWHERE = 50_000
_MOST_OF_ONE_SECOND = 10


def flag(photos: Sequence[Photo]) -> None:
    """For photos of one project whose file, the same for all, has just arrived."""
    if not photos:
        return
    first, arrived = photos[0], Photo.objects.filter(file__isnull=False, original=None)
    own, others = arrived.filter(project=first.project_id), arrived.exclude(project=first.project_id).filter(void=False)
    twins = _copies(first, own) | _crops(first, own)
    for photo in photos:
        photo.twins.add(*(pk for pk, piece_id in twins if piece_id != photo.piece_id))
    if _copies(first, others, MOST_ELSEWHERE) or _crops(first, others):
        Photo.objects.filter(pk__in=[photo.pk for photo in photos]).update(used_elsewhere=True)


def reused(photos: QuerySet[Photo]) -> QuerySet[Photo]:
    twins = Photo.twins.through.objects.filter(from_photo=OuterRef("pk"), to_photo__void=False)
    return photos.filter(Q(Exists(twins)) | Q(used_elsewhere=True), void=False)


def _copies(photo: Photo, among: QuerySet[Photo], latest: int | None = None) -> set[tuple[int, int]]:
    from inspections.imaging.likeness import same_pictures

    known = list(among.order_by("-pk").values_list("pk", "piece", "fingerprint")[:latest])
    alike = {known[place][:2] for place in same_pictures(photo.fingerprint, [row[2] for row in known])}
    return alike | set(among.filter(sha256=photo.sha256).values_list("pk", "piece"))


def _crops(photo: Photo, among: QuerySet[Photo]) -> set[tuple[int, int]]:
    """Comparing pictures is slow, but a gallery's crop keeps the moment of exposure, which few others share."""
    from inspections.imaging.likeness import is_cut_from

    if photo.taken_at is None:
        return set()
    same_moment = among.filter(taken_at=photo.taken_at).exclude(sha256=photo.sha256).select_related("thumbnail")
    return {
        (other.pk, other.piece_id)
        for other in same_moment.order_by("-pk")[:_MOST_OF_ONE_SECOND]
        if is_cut_from(_thumbnail(photo), _thumbnail(other))
    }


def _thumbnail(photo: Photo) -> bytes:
    assert photo.thumbnail
    with open_file(photo.thumbnail) as file:
        return file.read()
