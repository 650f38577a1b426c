"""Opens image files from strangers: the kind comes from the content, and the size is checked before any decoding."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from inspections.imaging import jpegs
from tolerances.errors import Refused
from tolerances.words import gettext as _

# A 14 × 17 inch film scanned at 50 µm has 61 million pixels.
MAX_PIXELS = 80_000_000
MAX_SIDE_PX = 30_000
MAX_BYTES = 200 * 2**20
MEDIA_TYPES = {"JPEG": "image/jpeg", "PNG": "image/png", "TIFF": "image/tiff", "WEBP": "image/webp", "BMP": "image/bmp"}

_JPEG = b"\xff\xd8\xff"
_SIGNATURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG\r\n\x1a\n|II[*+]\x00|MM\x00[*+]|RIFF....WEBP|BM....\x00\x00\x00\x00", re.DOTALL
)
# Some scanners leave out the preamble, and start with an element of group 2 or 8.
_DICOM = re.compile(rb".{128}DICM|[\x02\x08]\x00[\x00-\x16]\x00(UL|OB|UI|CS|.\x00\x00\x00)", re.DOTALL)
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


@dataclass(frozen=True, slots=True)
class Header:
    """The size is that of the upright picture."""

    media_type: str
    width_px: int
    height_px: int
    frames: int = 1  # of a DICONDE file, or a TIFF's pages


def is_dicom(data: bytes) -> bool:
    return bool(_DICOM.match(data))


def claims_to_be_image(data: bytes) -> bool:
    """By its first 132 bytes, whatever the name. Whether it is a sound one is for `check` to say."""
    return is_dicom(data) or bool(_SIGNATURE.match(data))


def check(data: bytes) -> Header:
    """Refuses a file that is no image, is too large or is damaged, with as little decoding as its format allows."""
    if is_dicom(data):
        from inspections.imaging import diconde

        return diconde.check(data)
    with opened(data) as image:
        kind, size = _kind(image), image.size
        frames = getattr(image, "n_frames", 1) if kind == "TIFF" else 1
        if kind == "PNG":
            image.verify()
            # A PNG's rotation may follow its pixels, and Pillow decodes them all to look for it.
            turned = b"eXIf" in data and _is_on_its_side(data)
        else:
            # Pillow gives a TIFF's size, and later its pixels, upright already.
            turned = kind != "TIFF" and orientation(image) >= 5
        if kind in ("JPEG", "BMP"):
            image.draft("L", (1, 1))
            image.load()
        elif kind == "TIFF":
            _check_strips(image, len(data))
    return Header(MEDIA_TYPES[kind], *(size[::-1] if turned else size), frames=frames)


def check_bytes(data: bytes) -> None:
    if not data:
        raise Refused(_("The file is empty."))
    if len(data) > MAX_BYTES:
        raise too_many_bytes()


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE_PX:
        raise _too_large()
    if min(width, height) < 1:
        raise damaged()


def too_many_bytes() -> Refused:
    return Refused(_("An image file may take at most {most} MB.").format(most=MAX_BYTES // 2**20))


def damaged() -> Refused:
    return Refused(_("The image is damaged or cut short. Copy it from the camera or scanner again."))


@contextmanager
def opened(data: bytes, frame: int = 0) -> Iterator[Image.Image]:
    """The image with only its header read. Whatever a decoder raises inside the block becomes a refusal."""
    check_bytes(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with _open(data) as image:
                if frame:
                    image.seek(frame)
                check_size(*image.size)
                yield image
    except Refused:
        raise
    except Image.DecompressionBombError:
        raise _too_large() from None
    except UnidentifiedImageError:
        raise (damaged() if claims_to_be_image(data) else _unknown_kind(data)) from None
    except Exception as error:  # decoders raise nearly every built-in type on damaged input
        raise damaged() from error


def orientation(image: Image.Image) -> int:
    """The Exif orientation, 1 to 8."""
    value = image.getexif().get(ExifTags.Base.Orientation)
    return value if isinstance(value, int) and value in _UPRIGHT else 1


def upright(image: Image.Image) -> Image.Image:
    image.load()
    turn = _UPRIGHT.get(orientation(image))
    return image if turn is None else image.transpose(turn)


def grey(data: bytes, frame: int = 0) -> np.ndarray:
    """The upright picture at full size and depth: 8 bits, 16 bits or floats, as stored."""
    with opened(data, frame) as image:
        if _is_deep_colour(image, data):
            import cv2

            # Pillow would keep only the upper 8 bits.
            flags = cv2.IMREAD_GRAYSCALE | cv2.IMREAD_ANYDEPTH
            return cv2.imdecodemulti(np.frombuffer(data, np.uint8), flags, range=(frame, frame + 1))[1][0]
        image.draft("L", None)
        return _upright_grey(image)


def _upright_grey(image: Image.Image) -> np.ndarray:
    if not _is_deep(image):
        return np.asarray(_on_white(upright(image)).convert("L"))
    # Pillow heeds this tag at 8 bits only.
    white_is_zero = image.format == "TIFF" and image.getexif().get(ExifTags.Base.PhotometricInterpretation) == 0
    pixels = np.asarray(upright(image))
    if image.mode.startswith("I;16"):
        pixels = pixels.astype(np.uint16)
    else:
        pixels = np.nan_to_num(pixels.astype(np.float32), posinf=0, neginf=0)
    return pixels.max() - pixels if white_is_zero else pixels


def reduced(data: bytes, longest_px: int) -> Image.Image:
    """The upright picture in 8-bit colour, no longer than `longest_px`."""
    if is_dicom(data):
        from inspections.imaging import diconde

        picture = Image.fromarray(eight_bit(diconde.read(data).pixels)).convert("RGB")
    else:
        with opened(data) as image:
            shrink = min(1.0, longest_px / max(image.size))
            image.draft(None, (max(1, int(image.width * shrink)), max(1, int(image.height * shrink))))
            picture = Image.fromarray(eight_bit(_upright_grey(image))) if _is_deep(image) else _on_white(upright(image))
            picture = picture.convert("RGB")
    picture.thumbnail((longest_px, longest_px), Image.Resampling.BICUBIC, reducing_gap=2)
    return picture


def eight_bit(pixels: np.ndarray) -> np.ndarray:
    """Deep pixels stretched over 0 to 255; 8-bit ones as they are."""
    if pixels.dtype == np.uint8:
        return pixels
    step = max(1, min(pixels.shape) // 300)
    low, high = np.percentile(pixels[::step, ::step], (0.1, 99.9)).tolist()
    return np.clip((pixels.astype(np.float32) - low) * (255 / ((high - low) or 1)), 0, 255).astype(np.uint8)


def jpeg(picture: Image.Image, quality: int = 85) -> bytes:
    """Without the original's metadata, which may say where it was taken."""
    out = io.BytesIO()
    picture.save(out, "JPEG", quality=quality, comment=b"", xmp=b"")
    return out.getvalue()


def _open(data: bytes) -> Image.Image:
    if data.startswith(_JPEG) and not (stream := jpegs.describe(data)).is_ordinary:
        check_size(stream.width_px, stream.height_px)
        image = Image.fromarray(jpegs.grey(data))
        image.format = "JPEG"
        return image
    return Image.open(io.BytesIO(data), formats=list(MEDIA_TYPES))


def _kind(image: Image.Image) -> str:
    # Phones append a depth or gain map to a JPEG, which makes it an MPO.
    return "JPEG" if image.format == "MPO" else str(image.format)


def _is_deep(image: Image.Image) -> bool:
    return image.mode.startswith(("I", "F"))


def _is_deep_colour(image: Image.Image, data: bytes) -> bool:
    if _is_deep(image):
        return False
    if image.format == "PNG":
        return data[24] == 16  # the header's bit depth
    return image.format == "TIFF" and np.max(image.getexif().get(ExifTags.Base.BitsPerSample, 1)) == 16


def _is_on_its_side(data: bytes) -> bool:
    with opened(data) as image:
        return orientation(image) >= 5


def _on_white(image: Image.Image) -> Image.Image:
    if not image.has_transparency_data:
        return image
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))


def _check_strips(image: Image.Image, file_bytes: int) -> None:
    tags, name = image.getexif(), ExifTags.Base
    starts = np.atleast_1d(tags.get(name.StripOffsets, tags.get(name.TileOffsets, 0)))
    lengths = np.atleast_1d(tags.get(name.StripByteCounts, tags.get(name.TileByteCounts, 0)))
    if (starts + lengths).max() > file_bytes:
        raise damaged()


def _too_large() -> Refused:
    return Refused(
        _("An image may have at most {millions} million pixels, and {side} along a side. Save it smaller.").format(
            millions=MAX_PIXELS // 10**6, side=MAX_SIDE_PX
        )
    )


def _unknown_kind(data: bytes) -> Refused:
    if data[4:8] == b"ftyp" and data[8:12] in (b"heic", b"heix", b"mif1", b"avif"):
        return Refused(_("HEIC and AVIF photos cannot be read. Set the camera to save JPEG (“Most Compatible”)."))
    return Refused(_("This is not a JPEG, PNG, TIFF, WebP, BMP or DICONDE image."))
