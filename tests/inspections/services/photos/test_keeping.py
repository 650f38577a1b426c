import hashlib
import io
from datetime import UTC, datetime
from uuid import uuid4

import cv2
import pytest
from django.core.exceptions import PermissionDenied

from inspections.models.files import StoredFile
from inspections.models.photos import Photo
from inspections.services.photos import keeping
from tests.inspections.imaging.pictures import saved, workshop
from tests.team import make_team
from tolerances.errors import Refused

SCENE = workshop(size=(400, 300))
JPEG = saved(SCENE, orientation=6, taken="2026:01:15 10:00:00")
HASH = hashlib.sha256(JPEG).hexdigest()


def add(team, piece, data=JPEG, **details):
    return keeping.add_photo(user=team.inspector, piece=piece, content=io.BytesIO(data), name="a.png", **details)


def receive(team, data=JPEG, sha256=HASH):
    keeping.receive_photo(user=team.inspector, project=team.project, sha256=sha256, content=io.BytesIO(data))


def test_the_original_is_kept_untouched_with_its_time_on_the_sites_clock(team, column):
    photo = add(team, column)
    assert keeping.bytes_of(photo.file) == JPEG
    assert (photo.media_type, photo.width_px, photo.height_px) == ("image/jpeg", 300, 400)
    assert photo.taken_at == datetime(2026, 1, 15, 8, tzinfo=UTC)
    assert add(team, column) == photo
    assert keeping.warnings_of(photo) == []


def test_a_damaged_photo_is_refused_by_name_and_nothing_is_stored(team, column):
    with pytest.raises(Refused, match=r"a\.png: The image is damaged"):
        add(team, column, JPEG[:2000])
    assert not Photo.objects.exists() and not StoredFile.objects.exists()


def test_a_viewer_cannot_add_photos(team, column):
    with pytest.raises(PermissionDenied):
        keeping.add_photo(user=team.viewer, piece=column, content=io.BytesIO(JPEG), name="a.jpg")


def test_one_picture_for_two_pieces_is_flagged_on_both_until_one_is_voided(team, column):
    first, again = add(team, column), add(team, column, record=uuid4())
    smaller = add(team, team.add_piece("B1"), saved(cv2.resize(SCENE, (200, 150), interpolation=cv2.INTER_AREA)))
    assert keeping.warnings_of(first) == keeping.warnings_of(again) == ["The same picture is also evidence for B1/1."]
    assert keeping.warnings_of(smaller) == ["The same picture is also evidence for K1/1."]
    keeping.void_photo(user=team.manager, photo=smaller, reason="Attached to the wrong piece")
    assert keeping.warnings_of(first) == []


def test_a_crop_for_another_piece_is_flagged_but_another_picture_of_the_same_second_is_not(team, column):
    add(team, column)
    crop, other = (saved(each, taken="2026:01:15 10:00:00") for each in (SCENE[40:, 90:], workshop(1, (400, 300))))
    assert keeping.warnings_of(add(team, team.add_piece("B1"), crop)) == ["The same picture is also evidence for K1/1."]
    assert keeping.warnings_of(add(team, team.add_piece("B2"), other)) == []


def test_a_picture_from_another_project_is_flagged_without_naming_or_changing_that_project(team, column):
    first, other_site = add(team, column), make_team("SHED")
    again = add(other_site, other_site.add_piece("B2"), saved(SCENE, quality=60))
    first.refresh_from_db()
    assert keeping.warnings_of(again) == ["The same picture was already evidence in another project."]
    assert keeping.warnings_of(first) == [] and not again.twins.exists()


def test_an_announced_photo_is_owed_until_its_own_bytes_arrive(team, column):
    record = uuid4()
    for _resend in range(2):
        keeping.announce_photo(user=team.inspector, piece=column, sha256=HASH, record=record)
    for wrong in (b"", JPEG[:-1]):
        with pytest.raises(Refused, match="did not arrive whole"):
            receive(team, wrong)
    assert keeping.owed(team.project, [record]) == [HASH]
    receive(team)
    receive(team)
    assert keeping.owed(team.project) == []
    assert keeping.bytes_of(Photo.objects.get().file) == JPEG


def test_bytes_that_the_project_holds_are_not_owed_again_but_another_projects_are(team, column):
    add(team, column)
    other_site = make_team("SHED")
    keeping.announce_photo(user=team.inspector, piece=column, sha256=HASH, record=uuid4())
    keeping.announce_photo(user=other_site.inspector, piece=other_site.add_piece("B1"), sha256=HASH)
    assert (keeping.owed(team.project), keeping.owed(other_site.project)) == ([], [HASH])
