"""JPEG streams: what their markers say, and the kinds that Pillow cannot decode (12 or 16 bits, lossless, JPEG-LS)."""

import re
import struct
from typing import NamedTuple

import numpy as np

# Cameras write about ten. Each scan costs a pass over the whole image, however few bytes it takes.
MAX_SCANS = 64
_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
_SCAN, _END, _JPEG_LS = 0xDA, 0xD9, 0xF7
_FRAMES = {*range(0xC0, 0xD0), _JPEG_LS} - {0xC4, 0xC8, 0xCC}
_LOSSY_FRAMES = (0xC0, 0xC1, 0xC2, 0xC9, 0xCA)


class Stream(NamedTuple):
    kind: int  # its frame marker
    bits: int
    height_px: int
    width_px: int
    complete: bool

    @property
    def is_ordinary(self) -> bool:
        return self.bits == 8 and self.kind in _LOSSY_FRAMES


def describe(data: bytes) -> Stream:
    """Without decoding anything. Raises `ValueError` if it has not one frame, or has too many scans."""
    frames, position, scans = [], 0, 0
    while (marker := _MARKER.search(data, position)) and (code := marker[0][1]) != _END:
        if code in _FRAMES:
            frames.append((code, *struct.unpack_from(">BHHB", data, marker.end() + 2)))
        scans += code == _SCAN
        if scans > MAX_SCANS or len(frames) > 1:
            raise ValueError("too many scans or frames")
        position = marker.end() + int.from_bytes(data[marker.end() : marker.end() + 2])
    [(kind, bits, height, width, channels)] = frames
    if channels > 4:
        raise ValueError("too many channels")
    return Stream(kind, bits, height, width, complete=marker is not None)


def grey(data: bytes) -> np.ndarray:
    """At the stream's own depth. The caller checks its size first."""
    import imagecodecs

    stream = describe(data)
    # The decoder would fill in what is missing with grey.
    if not stream.complete:
        raise ValueError("cut short")
    pixels = imagecodecs.jpegls_decode(data) if stream.kind == _JPEG_LS else imagecodecs.jpeg8_decode(data)
    return pixels if pixels.ndim == 2 else pixels.mean(axis=2).astype(pixels.dtype)
