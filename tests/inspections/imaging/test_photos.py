import io
from datetime import UTC, datetime

import cv2
import numpy as np
import pytest
from PIL import Image

from inspections.imaging.likeness import is_cut_from, same_pictures
from inspections.imaging.photos import examine
from inspections.imaging.rendering.scenes import Scene
from tests.inspections.imaging.pictures import diconde, saved, workshop

SCENE = workshop()


def test_a_good_photo_draws_no_warning_and_gets_a_small_upright_thumbnail():
    facts = examine(saved(SCENE, orientation=8, taken="2026:03:01 10:00:00"))
    thumbnail = Image.open(io.BytesIO(facts.thumbnail_jpeg))
    assert (facts.blurred, facts.dark) == (False, False)
    assert (facts.width_px, facts.height_px) == (750, 1000)
    assert thumbnail.size == (360, 480)
    assert not thumbnail.getexif()


@pytest.mark.parametrize(
    ("taken", "offset", "expected"),
    [
        ("2026:03:01 10:00:00", "+02:00", datetime(2026, 3, 1, 8, tzinfo=UTC)),
        ("2026:03:01 10:00:00", "   :  ", datetime.fromisoformat("2026-03-01T10:00")),
        ("0000:00:00 00:00:00", None, None),
        (None, None, None),
    ],
)
def test_the_time_is_the_cameras_own(taken, offset, expected):
    assert examine(saved(SCENE[:60, :60], taken=taken, offset=offset)).taken_at == expected


def test_a_radiograph_keeps_its_time_of_exposure():
    data = diconde(SCENE[:60, :60], AcquisitionDate="20260301", AcquisitionTime="1005")
    assert examine(data).taken_at == datetime.fromisoformat("2026-03-01T10:05")


def test_bad_focus_and_camera_shake_are_both_blur():
    assert examine(saved(cv2.GaussianBlur(SCENE, (0, 0), 4))).blurred
    assert examine(saved(cv2.blur(SCENE, (25, 1)))).blurred
    assert not examine(saved(cv2.GaussianBlur(SCENE, (0, 0), 1))).blurred


def test_a_dark_photo_is_dark_but_not_blurred():
    facts = examine(saved(SCENE // 6))
    assert (facts.dark, facts.blurred) == (True, False)


def test_a_copy_is_recognised_after_resizing_brightening_or_turning():
    copies = [cv2.resize(SCENE, (400, 300), interpolation=cv2.INTER_AREA), SCENE + 20, np.rot90(SCENE), SCENE[:, ::-1]]
    others = [workshop(1), np.zeros((50, 50), np.uint8), *copies]
    prints = [examine(saved(pixels.copy(), quality=50)).fingerprint for pixels in others]
    assert same_pictures(examine(saved(SCENE)).fingerprint, prints) == [2, 3, 4, 5]


def test_a_crop_is_recognised_but_another_plate_under_the_same_card_is_not():
    def thumbnail(pixels):
        return examine(saved(pixels.copy())).thumbnail_jpeg

    plate, other = (Scene((1000, 750), tilt_deg=tilt, seed=tilt).pixels() for tilt in (20, 12))
    assert is_cut_from(thumbnail(SCENE), thumbnail(np.rot90(SCENE[100:600, 300:900])))
    assert is_cut_from(thumbnail(plate[50:600, 200:800]), thumbnail(plate))
    assert not is_cut_from(thumbnail(plate), thumbnail(other))
    assert not is_cut_from(thumbnail(SCENE), thumbnail(np.zeros((50, 50), np.uint8)))


def test_repeated_views_of_the_same_few_specimens_are_different_pictures(shared_data):
    files = sorted((shared_data / "radiographs" / "weld-photos").glob("*.jpg"))
    prints = [examine(file.read_bytes()).fingerprint for file in files]
    assert [same_pictures(one, prints) for one in prints] == [[place] for place in range(48)]
