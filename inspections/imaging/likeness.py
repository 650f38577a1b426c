"""Tells whether two files hold the same picture."""

from collections.abc import Sequence

import cv2
import numpy as np

from inspections.imaging import decoding

_BITS_SIDE = 16
SAME_PICTURE_BITS = 28  # of 256; unrelated pictures differ in about 128
_LEAST_MATCHES = 12
_LEAST_CORRELATION = 0.9


def fingerprint(pixels: np.ndarray) -> str:
    """The signs of the 256 coarsest cosine terms, in hex. Resizing, recompressing and brightening leave most alone."""
    small = cv2.resize(pixels.astype(np.float32), (64, 64), interpolation=cv2.INTER_AREA)
    if small.std() < 1:
        return ""
    return np.packbits(cv2.dct(small)[1 : _BITS_SIDE + 1, 1 : _BITS_SIDE + 1] > 0).tobytes().hex()


def same_pictures(wanted: str, others: Sequence[str]) -> list[int]:
    """Which of the fingerprints are of the same picture as `wanted`, even if it was turned or mirrored."""
    places = [place for place, other in enumerate(others) if other]
    if not wanted or not places:
        return []
    known = np.frombuffer(bytes.fromhex("".join(others)), np.uint8).reshape(len(places), -1)
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(wanted), np.uint8)).reshape(_BITS_SIDE, _BITS_SIDE)
    # Mirroring a picture changes the sign of its odd terms.
    odd = (np.arange(1, _BITS_SIDE + 1) % 2).astype(np.uint8)
    views = [
        np.packbits(terms ^ (odd * across) ^ (odd[:, None] * down))
        for terms in (bits, bits.T)
        for across in (0, 1)
        for down in (0, 1)
    ]
    distance = np.min([np.bitwise_count(known ^ view).sum(axis=1) for view in views], axis=0)
    return [places[row] for row in np.flatnonzero(distance <= SAME_PICTURE_BITS)]


def is_cut_from(one_jpeg: bytes, other_jpeg: bytes) -> bool:
    """Whether either of two thumbnails is a part of the other. Sharing a scale card or a bench is not enough."""
    pictures = [decoding.grey(jpeg) for jpeg in (one_jpeg, other_jpeg)]
    (points, marks), (other_points, other_marks) = (cv2.SIFT.create(800).detectAndCompute(p, None) for p in pictures)
    if min(len(points), len(other_points)) < _LEAST_MATCHES:
        return False
    matches = cv2.BFMatcher(crossCheck=True).match(marks, other_marks)
    pairs = np.array([(points[match.queryIdx].pt, other_points[match.trainIdx].pt) for match in matches], np.float32)
    if len(pairs) < _LEAST_MATCHES:
        return False
    mapping, agreeing = cv2.estimateAffinePartial2D(pairs[:, 0].copy(), pairs[:, 1].copy())
    if mapping is None or agreeing.sum() < _LEAST_MATCHES:
        return False
    if np.hypot(*mapping[0, :2]) > 1:  # compare at the coarser scale
        pictures, mapping = pictures[::-1], cv2.invertAffineTransform(mapping)
    part, whole = (picture.astype(np.float32) for picture in pictures)
    laid, cover = (cv2.warpAffine(each, mapping, whole.shape[::-1]) for each in (part, np.ones_like(part)))
    shared = cv2.erode(cover, np.ones((13, 13))) > 0.99
    if shared.sum() < 0.02 * whole.size:
        return False
    details = [(cv2.GaussianBlur(p, (0, 0), 1.2) - cv2.GaussianBlur(p, (0, 0), 3))[shared] for p in (laid, whole)]
    return bool(np.corrcoef(details)[0, 1] > _LEAST_CORRELATION)
