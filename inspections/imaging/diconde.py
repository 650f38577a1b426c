"""Reads DICONDE radiographs (ASTM E2339), which are DICOM files."""

import io
import math
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pydicom
from pydicom import uid
from pydicom.pixels import apply_modality_lut, get_decoder, pixel_array
from pydicom.pixels.utils import get_expected_length

from inspections.imaging import decoding, jpegs
from tolerances.errors import Refused
from tolerances.words import gettext as _

MEDIA_TYPE = "application/dicom"
# The first is calibrated to the object where the two differ; the others hold at the detector.
_SPACINGS = ("PixelSpacing", "ImagerPixelSpacing", "NominalScannedPixelSpacing")
_JPEGS = (*uid.JPEGTransferSyntaxes, *uid.JPEGLSTransferSyntaxes)


class Frame(NamedTuple):
    pixels: np.ndarray  # higher is brighter on screen
    spacing_mm: tuple[float, float] | None  # across, down


def check(data: bytes) -> decoding.Header:
    with _opened(data) as dataset:
        return decoding.Header(MEDIA_TYPE, dataset.Columns, dataset.Rows, _frame_count(dataset))


def read(data: bytes, frame: int = 0) -> Frame:
    with _opened(data) as dataset:
        pixels = _stored_values(dataset, frame)
        pixels = pixels.mean(axis=2) if pixels.ndim == 3 else apply_modality_lut(pixels, dataset)
        pixels = pixels.astype(np.float32)
        if dataset.PhotometricInterpretation == "MONOCHROME1":
            pixels = pixels.max() - pixels
        return Frame(pixels, _spacing_mm(dataset))


def exposed_at(data: bytes) -> datetime | None:
    with _opened(data) as dataset:
        for event in ("Acquisition", "Content", "Study"):
            stamp = f"{dataset.get(f'{event}Date') or ''}{str(dataset.get(f'{event}Time') or '')[:6]:0<6}"
            try:
                return datetime.fromisoformat(f"{stamp[:8]}T{stamp[8:]}{dataset.get('TimezoneOffsetFromUTC') or ''}")
            except ValueError:
                continue
    return None


def _frame_count(dataset: pydicom.Dataset) -> int:
    return max(1, int(dataset.get("NumberOfFrames") or 1))


def _stored_values(dataset: pydicom.Dataset, frame: int) -> np.ndarray:
    syntax = dataset.file_meta.TransferSyntaxUID
    if syntax not in _JPEGS:
        if syntax in uid.JPEG2000TransferSyntaxes:
            _checked_stream(dataset, frame)
        return pixel_array(dataset, index=frame)
    values = jpegs.grey(_checked_stream(dataset, frame)).astype(np.int32)
    # JPEG knows no sign, so negative values come out as their two's complement.
    span = 2**dataset.BitsStored
    return (values + span // 2) % span - span // 2 if dataset.PixelRepresentation else values


def _spacing_mm(dataset: pydicom.Dataset) -> tuple[float, float] | None:
    for keyword in _SPACINGS:
        try:
            down, across = map(float, dataset.get(keyword))
        except (TypeError, ValueError):
            continue
        if all(math.isfinite(step) and step > 0 for step in (across, down)):
            return across, down
    return None


@contextmanager
def _opened(data: bytes) -> Iterator[pydicom.Dataset]:
    decoding.check_bytes(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _check_inflated_size(data)
            dataset = pydicom.dcmread(io.BytesIO(data), force=True)
            if "TransferSyntaxUID" not in dataset.file_meta:
                dataset.file_meta.TransferSyntaxUID = uid.ImplicitVRLittleEndian
            _check_pixels(dataset)
            yield dataset
    except Refused:
        raise
    except Exception as error:  # pydicom parses lazily, and raises nearly every built-in type on damaged input
        raise decoding.damaged() from error


def _check_inflated_size(data: bytes) -> None:
    """pydicom inflates a deflated file whole, before anything says how large it is."""
    stream = io.BytesIO(data)
    stream.seek(132 if data[128:132] == b"DICM" else 0)
    meta = pydicom.filereader.read_dataset(stream, False, True, stop_when=lambda tag, vr, length: tag.group != 2)
    if meta.get("TransferSyntaxUID") != uid.DeflatedExplicitVRLittleEndian:
        return
    inflater, size = zlib.decompressobj(-zlib.MAX_WBITS), 0
    while not inflater.eof and (chunk := stream.read(2**14)):
        size += len(inflater.decompress(chunk))
        if size > decoding.MAX_BYTES:
            raise decoding.too_many_bytes()


def _check_pixels(dataset: pydicom.Dataset) -> None:
    if "Rows" not in dataset:
        raise Refused(_("This DICONDE file holds no image, or is cut short."))
    decoding.check_size(dataset.Columns, dataset.Rows)
    if dataset.SamplesPerPixel > 3:
        raise decoding.damaged()
    syntax = dataset.file_meta.TransferSyntaxUID
    if not syntax.is_compressed:
        if len(dataset.PixelData) < get_expected_length(dataset):
            raise decoding.damaged()
    elif syntax not in _JPEGS and not _has_decoder(syntax):
        raise Refused(_("{compression} cannot be read. Export the image uncompressed.").format(compression=syntax.name))
    elif syntax != uid.RLELossless:
        _checked_stream(dataset, _frame_count(dataset) - 1)


def _has_decoder(syntax: uid.UID) -> bool:
    try:
        return get_decoder(syntax).is_available
    except NotImplementedError:
        return False


def _checked_stream(dataset: pydicom.Dataset, frame: int) -> bytes:
    """A compressed frame states a size of its own, and that is the one which gets allocated."""
    from PIL import Image

    stream = pydicom.encaps.get_frame(dataset.PixelData, frame, number_of_frames=_frame_count(dataset))
    if dataset.file_meta.TransferSyntaxUID in _JPEGS:
        described = jpegs.describe(stream)
        size = (described.width_px, described.height_px) if described.complete else None
    else:
        with Image.open(io.BytesIO(stream), formats=["JPEG2000"]) as image:
            size = image.size
    if size != (dataset.Columns, dataset.Rows):
        raise decoding.damaged()
    return stream
