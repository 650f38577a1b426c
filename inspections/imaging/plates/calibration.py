"""Finds the scale card in a photo, and refuses a photo that cannot be measured."""

import math
from collections.abc import Iterator

import cv2
import numpy as np

from inspections.imaging import decoding, photos
from inspections.imaging.plates import card
from inspections.imaging.plates.halos import GAMMA, Halos
from inspections.imaging.plates.plane import Plane
from inspections.imaging.plates.sharpness import PROFILE, Sharpness
from inspections.imaging.plates.surface import Surface
from tolerances.errors import Refused
from tolerances.words import gettext as _

STEEPEST_DEG = 45
LEAST_PX_PER_MM = 2.5
MOST_BLUR_MM = 0.38
MOST_SCATTER_MM = 0.08
LEAST_CORNERS = 36  # of 55
_SEARCH_PX = 1600
# Across the side of a square, short of the marker beside it.
_ACROSS_MM = np.linspace(-2.2, 2.2, 90)


def calibrate(pixels: np.ndarray) -> Surface:
    pixels = decoding.eight_bit(pixels)
    size_px = pixels.shape[1], pixels.shape[0]
    found_px, corners_mm = _find_corners(pixels)
    surface = Surface(pixels, Plane.fit(size_px, found_px, corners_mm))
    _check_view(surface.plane)
    for _pass in range(2):
        found_px = surface.plane.to_px(_centres_of_symmetry(surface, surface.plane.to_mm(found_px)))
        sound = _without_strays(size_px, found_px, corners_mm)
        surface = Surface(pixels, Plane.fit(size_px, *sound))
    halos = _halos(surface, corners_mm)
    surface = Surface(halos.removed_from(pixels), surface.plane)
    sharpness = _sharpness(surface, corners_mm, halos)
    if sharpness.blur_mm > MOST_BLUR_MM:
        raise _blurred()
    if surface.plane.scatter_mm > MOST_SCATTER_MM:
        raise Refused(_("The card is not flat. Hold its corners down with magnets or tape, or print a new one."))
    return Surface(surface.pixels, surface.plane.on_the_steel(*sound), sharpness)


def tilt_deg(plane: Plane) -> float:
    """From how much the card is foreshortened, which needs no focal length."""
    most, least = plane.px_per_mm(card.CENTRE_MM)
    return math.degrees(math.acos(least / most))


def _find_corners(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    board = card.board()
    settings = cv2.aruco.CharucoParameters()
    settings.minMarkers = 1
    detector = cv2.aruco.CharucoDetector(board, settings)
    markers_seen = 0
    first = math.ceil(max(pixels.shape) / _SEARCH_PX)
    # A small card shows only in a finer copy.
    for shrink in sorted({first, math.ceil(first / 2)}, reverse=True):
        if min(pixels.shape) < 32 * shrink:
            break
        whole = pixels[: pixels.shape[0] // shrink * shrink, : pixels.shape[1] // shrink * shrink]
        small = cv2.resize(whole, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
        corners, ids, _outlines, marker_ids = detector.detectBoard(small)
        markers = [] if marker_ids is None else np.ravel(marker_ids).tolist()
        if len(markers) - len(set(markers)) > 3:
            raise Refused(_("There is more than one scale card in the photo. Use one."))
        markers_seen = max(markers_seen, len(markers))
        if ids is not None and len(ids) >= LEAST_CORNERS:
            corners_mm = np.reshape(board.getChessboardCorners(), (-1, 3))[np.ravel(ids), :2]
            return (np.reshape(corners, (-1, 2)).astype(float) + 0.5) * shrink - 0.5, corners_mm.astype(float)
    if markers_seen >= 3:
        raise Refused(
            _("Too little of the card is legible. Show all of it, closer, from above, in focus and without glare.")
        )
    shrink_by = min(1.0, 1000 / max(pixels.shape))
    size = [max(1, round(side * shrink_by)) for side in pixels.shape[::-1]]
    if photos.BLURRED_ABOVE_PX < photos.blur_px(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)) < math.inf:
        raise _blurred()
    raise Refused(
        _("No scale card was found. Lay it flat on the part, and come close enough for it to fill a third of the view.")
    )


def _check_view(plane: Plane) -> None:
    if (tilt := tilt_deg(plane)) > STEEPEST_DEG:
        raise Refused(
            _("The card is seen at {tilt}°, and {most}° is the most. Take the photo from straight above.").format(
                tilt=math.ceil(tilt), most=STEEPEST_DEG
            )
        )
    if plane.px_per_mm(card.CENTRE_MM)[1] < LEAST_PX_PER_MM:
        raise Refused(_("The card is too small in the photo. Come closer, and send the photo at its full size."))


def _blurred() -> Refused:
    return Refused(_("The photo is too blurred to measure. Tap the card to focus, add light and hold still."))


def _centres_of_symmetry(surface: Surface, corners_mm: np.ndarray) -> np.ndarray:
    """A chessboard corner looks the same turned half round, whatever the blur, exposure or spread of ink."""
    steps, step_mm = np.linspace(-2, 2, 41, retstep=True)
    grid = np.stack(np.meshgrid(steps, steps), axis=-1)
    points = (corners_mm[:, None, None] + grid).reshape(-1, len(steps), 2)
    patches = surface.light(points).reshape(-1, len(steps), len(steps))
    centres = []
    for corner, patch in zip(corners_mm, patches, strict=True):
        patch = cv2.GaussianBlur(patch, (0, 0), 2.5)
        turned = patch[::-1, ::-1]
        down, across = np.gradient(patch + turned, step_mm)
        # The last two columns take up uneven light.
        slopes = np.stack([across, down, patch * grid[..., 0], patch * grid[..., 1]], axis=-1).reshape(-1, 4)
        centres.append(corner + np.linalg.lstsq(slopes, (turned - patch).ravel())[0][:2].clip(-1, 1))
    return np.array(centres)


def _without_strays(size_px: tuple[int, int], found_px: np.ndarray, corners_mm: np.ndarray) -> tuple[np.ndarray, ...]:
    """Dirt or a magnet may spoil a few corners. More than a few means that the card is bent, which must show."""
    plane = Plane.fit(size_px, found_px, corners_mm)
    misses = np.linalg.norm(plane.to_mm(found_px) - corners_mm, axis=1)
    sound = misses <= max(4 * np.median(misses), np.sort(misses)[-5])
    return found_px[sound], corners_mm[sound]


def _steps(surface: Surface, corners_mm: np.ndarray) -> Iterator[np.ndarray]:
    """The light across the sides of the card's squares, from dark to bright, in each of the two directions."""
    for along, across in (np.eye(2), np.eye(2)[::-1]):
        lines = (corners_mm + along * card.SQUARE_MM / 2)[:, None] + _ACROSS_MM[:, None] * across
        profiles = np.mean([surface.light(lines + along * shift) for shift in range(-3, 4)], axis=0)
        yield np.where(profiles[:, :1] < profiles[:, -1:], profiles, profiles[:, ::-1])


def _halos(surface: Surface, corners_mm: np.ndarray) -> Halos:
    profiles = np.concatenate(list(_steps(surface, corners_mm)))
    offsets_px = _ACROSS_MM * np.mean(surface.plane.px_per_mm(card.CENTRE_MM))
    return Halos.fit(offsets_px, np.median(profiles.astype(float), axis=0) ** (1 / GAMMA))


def _sharpness(surface: Surface, corners_mm: np.ndarray, halos: Halos) -> Sharpness:
    """A blurred step of height h is at its steepest h / (σ √2π). The worse of the two directions counts."""
    step_mm, shapes = _ACROSS_MM[1] - _ACROSS_MM[0], []
    for profiles in _steps(surface, corners_mm):
        dark, bright = profiles[:, :8].mean(axis=1, keepdims=True), profiles[:, -8:].mean(axis=1, keepdims=True)
        shape = np.median((profiles - dark) / (bright - dark + 1e-9), axis=0)
        # Spreading ink and the camera's tone curve move every step towards one side.
        shape = np.interp(_ACROSS_MM + (0.5 - shape.clip(0, 1)).sum() * step_mm, _ACROSS_MM, shape)
        shapes.append((shape + 1 - shape[::-1]) / 2)
    blur_mm = float(max(1 / np.gradient(shape, step_mm).max() for shape in shapes)) / math.sqrt(2 * math.pi)
    step = np.interp(PROFILE * blur_mm, _ACROSS_MM, np.mean(shapes, axis=0))
    return Sharpness(blur_mm, tuple(step.round(4).tolist()), halos)
