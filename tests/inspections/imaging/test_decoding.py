import io
import struct
import zlib

import imagecodecs
import numpy as np
import pydicom
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageFile
from pydicom import uid

from inspections.imaging import decoding, photos
from inspections.imaging.diconde import read as read_diconde
from inspections.imaging.radiographs import films
from tests.inspections.imaging.pictures import diconde, saved, workshop
from tolerances.errors import Refused

SMALL = workshop(size=(120, 80))
DEEP = SMALL.astype(np.uint16) * 200 + 7
FILES = {kind: saved(SMALL, kind) for kind in ("JPEG", "PNG", "TIFF", "WEBP", "BMP")}
LOSSLESS = imagecodecs.jpeg8_encode(DEEP, lossless=True, bitspersample=16)
FILES |= {"DICONDE": diconde(DEEP), "lossless JPEG": LOSSLESS, "JPEG-LS": imagecodecs.jpegls_encode(DEEP)}


def png_that_claims(width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + FILES["PNG"][24:29]
    return FILES["PNG"][:12] + header + struct.pack(">I", zlib.crc32(header)) + FILES["PNG"][33:]


@pytest.mark.parametrize("size", [(10_000, 8_001), (60_000, 60_000), (30_001, 2)])
def test_an_image_past_the_limit_is_refused_without_being_decoded(size, monkeypatch):
    monkeypatch.setattr(ImageFile.ImageFile, "load", lambda image: pytest.fail("decoded"))
    for read in (decoding.check, decoding.grey, photos.examine):
        with pytest.raises(Refused, match="at most 80 million pixels"):
            read(png_that_claims(*size))


def test_a_diconde_file_past_the_limit_is_refused_by_its_header():
    with pytest.raises(Refused, match="at most 80 million pixels"):
        decoding.check(diconde(DEEP, Rows=20_000, Columns=20_000))


def test_a_deflated_diconde_file_is_not_inflated_past_the_limit(monkeypatch):
    data = diconde(np.zeros((1000, 1000), np.uint16), syntax=uid.DeflatedExplicitVRLittleEndian)
    assert decoding.check(data).width_px == 1000
    monkeypatch.setattr(decoding, "MAX_BYTES", 2**20)
    with pytest.raises(Refused, match="at most 1 MB"):
        decoding.check(data)


def test_a_jpeg_of_countless_scans_is_refused():
    data = saved(SMALL, progressive=True)
    last_scan = data[data.rindex(b"\xff\xda") : -2]
    assert decoding.check(data).width_px == 120
    with pytest.raises(Refused, match="damaged"):
        decoding.check(data[:-2] + last_scan * 100 + data[-2:])


@pytest.mark.parametrize("kind", FILES)
def test_a_file_cut_short_is_refused(kind):
    assert decoding.check(FILES[kind]).height_px == 80
    with pytest.raises(Refused, match="cut short"):
        decoding.check(FILES[kind][: len(FILES[kind]) * 3 // 4])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a JPEG"),
        (b"\0\0\0\x18ftypheic\0\0\0\0", "HEIC"),
    ],
    ids=["empty", "svg", "heic"],
)
def test_what_cannot_be_read_is_named(data, cause):
    with pytest.raises(Refused, match=cause):
        decoding.check(data)


@given(st.sampled_from(list(FILES)), st.lists(st.tuples(st.integers(0, 600), st.integers(0, 255)), max_size=4))
def test_a_garbled_file_is_read_or_refused_but_never_crashes(kind, changes):
    data = bytearray(FILES[kind])
    for place, byte in changes:
        data[place] = byte
    try:
        assert photos.examine(bytes(data)).thumbnail_jpeg.startswith(b"\xff\xd8")
    except Refused as refusal:
        assert changes, refusal


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "WEBP"])
def test_a_photo_taken_on_its_side_comes_out_upright(kind):
    data = saved(np.rot90(SMALL).copy(), kind, orientation=6)
    header = decoding.check(data)
    assert (header.width_px, header.height_px) == decoding.reduced(data, 500).size == (120, 80)
    assert np.abs(decoding.grey(data).astype(int) - SMALL).mean() < 3


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_sixteen_bits_are_kept(kind):
    assert np.array_equal(decoding.grey(saved(DEEP, kind)), DEEP)


def converted(mode, kind, **options):
    out = io.BytesIO()
    Image.fromarray(SMALL).convert(mode).save(out, kind, **options)
    return out.getvalue()


def packed(syntax, *streams, pixels=DEEP):
    """A DICONDE file round frames that are compressed already."""
    dataset = pydicom.dcmread(io.BytesIO(diconde(pixels)))
    dataset.PixelData = pydicom.encaps.encapsulate(list(streams))
    dataset.file_meta.TransferSyntaxUID = syntax
    out = io.BytesIO()
    dataset.save_as(out)
    return out.getvalue()


def bare(data):
    """Without the preamble and the file's header."""
    return data[144 + int.from_bytes(data[140:144], "little") :]


SIGNED = (DEEP.astype(np.int32) - 30_000).astype(np.int16)
TWELVE = SMALL.astype(np.uint16) * 16
AS_SAVED = {
    "palette PNG": lambda: converted("P", "PNG"),
    "PNG with alpha": lambda: converted("LA", "PNG"),
    "progressive CMYK JPEG": lambda: converted("CMYK", "JPEG", progressive=True, quality=95),
    "BMP": lambda: FILES["BMP"],
    "12-bit JPEG": lambda: imagecodecs.jpeg8_encode(TWELVE, level=95, bitspersample=12),
    "16-bit lossless JPEG": lambda: LOSSLESS,
    "12 bits in a 16-bit colour PNG": lambda: imagecodecs.png_encode(np.dstack([TWELVE] * 3)),
    "12 bits in a 16-bit colour TIFF": lambda: imagecodecs.tiff_encode(np.dstack([TWELVE] * 3), photometric="rgb"),
    "big-endian TIFF": lambda: saved(DEEP.astype(">u2"), "TIFF"),
    "signed TIFF": lambda: imagecodecs.tiff_encode(SIGNED),
    "float TIFF": lambda: saved(SMALL.astype(np.float32) / 255, "TIFF"),
    "8-bit TIFF, white is zero": lambda: imagecodecs.tiff_encode(~SMALL, photometric="miniswhite"),
    "16-bit TIFF, white is zero": lambda: imagecodecs.tiff_encode(~DEEP, photometric="miniswhite"),
    "DICONDE, signed": lambda: diconde(SIGNED),
    "DICONDE, no preamble": lambda: diconde(DEEP)[132:],
    "DICONDE, no header": lambda: bare(diconde(DEEP, syntax=uid.ImplicitVRLittleEndian)),
    "DICONDE, 8-bit JPEG": lambda: packed(uid.JPEGBaseline8Bit, saved(SMALL, quality=95), pixels=SMALL),
    "DICONDE, lossless JPEG": lambda: packed(uid.JPEGLosslessSV1, LOSSLESS),
    "DICONDE, JPEG 2000": lambda: packed(uid.JPEG2000Lossless, imagecodecs.jpeg2k_encode(DEEP, codecformat="j2k")),
    "DICONDE, signed JPEG-LS": lambda: packed(
        uid.JPEGLSLossless, imagecodecs.jpegls_encode(SIGNED.view(np.uint16)), pixels=SIGNED
    ),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_film_keeps_its_shades_however_it_was_saved(form):
    data = AS_SAVED[form]()
    pixels = films.read(data).pixels
    assert np.corrcoef(pixels.ravel(), SMALL.ravel())[0, 1] > 0.999
    assert len(np.unique(pixels)) >= len(np.unique(SMALL))
    assert photos.examine(data).width_px == 120


def test_any_frame_of_a_file_that_holds_several_can_be_read():
    both, pages = np.stack([DEEP // 2, DEEP]), io.BytesIO()
    Image.fromarray(both[0]).save(pages, "TIFF", save_all=True, append_images=[Image.fromarray(DEEP)])
    compressed = packed(uid.JPEGLSLossless, *map(imagecodecs.jpegls_encode, both), pixels=both)
    for data in (diconde(both), compressed, pages.getvalue()):
        assert np.array_equal([films.read(data, frame).pixels for frame in (1, 2)], both)
        with pytest.raises(Refused, match="no frame 3: the file has 2"):
            films.read(data, 3)


def test_a_lossless_jpeg_past_the_limit_is_refused_without_being_decoded(monkeypatch):
    monkeypatch.setattr(imagecodecs, "jpeg8_decode", lambda data: pytest.fail("decoded"))
    vast = LOSSLESS.replace(struct.pack(">HH", 80, 120), struct.pack(">HH", 20_000, 20_000), 1)
    for data, cause in ((vast, "at most 80 million pixels"), (packed(uid.JPEGLosslessSV1, vast), "damaged")):
        with pytest.raises(Refused, match=cause):
            films.read(data)


@pytest.mark.parametrize("syntax", [None, uid.RLELossless, uid.ImplicitVRLittleEndian])
def test_diconde_gives_its_pixels_and_spacing(syntax):
    frame = read_diconde(diconde(DEEP, syntax=syntax, ImagerPixelSpacing=[0.1, 0.05]))
    assert np.array_equal(frame.pixels, DEEP)
    assert frame.spacing_mm == (0.05, 0.1)


def test_diconde_whose_low_values_are_white_is_shown_as_meant():
    assert np.array_equal(read_diconde(diconde(DEEP, "MONOCHROME1")).pixels, DEEP.max() - DEEP)
