"""Lays out the as-built scheme: a plan of the building with an arrow and a figure for each deviation."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

WIDTH_PX, TALLEST_PX, MARGIN_PX, TEXT_PX = 1300, 780, 80, 13
_LONGEST_ARROW_PX, _SHORTEST_ARROW_PX = 46, 9
_LETTER_PX = 0.58 * TEXT_PX
INKS = {
    "pass": "#1F6B40",
    "fail": "#C01818",
    "undecided": "#9A6200",
    "outline": "#CDD2D9",
    "leader": "#6B7686",
    "name": "#3B4555",
}
_GRAVEST_FIRST = ("fail", "undecided", "pass")


class Mark(NamedTuple):
    """One reading on the plan. Places are in metres, x as the real part."""

    piece: str
    at: complex
    arrow_mm: complex
    text: str
    verdict: str


class Stroke(NamedTuple):
    start: complex
    end: complex
    ink: str
    width_px: int = 1


class Words(NamedTuple):
    at: complex  # the left end of the baseline
    text: str
    ink: str
    bold: bool = False


@dataclass
class Sketch:
    """In pixels, y downwards. `crowded` counts the readings whose figures found no room."""

    height_px: int
    strokes: list[Stroke] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    crowded: int = 0


def _arrow(start: complex, run: complex, ink: str, width_px: int = 2) -> Iterator[Stroke]:
    yield Stroke(start, start + run, ink, width_px)
    for side in (-1, 1):
        yield Stroke(start + run, start + run - cmath.rect(7, cmath.phase(run) + side * 0.45), ink, width_px)


class _Page:
    def __init__(self, places: Sequence[complex]) -> None:
        xs, ys = [place.real for place in places], [place.imag for place in places]
        wide_m, tall_m = max(max(xs) - min(xs), 18), max(max(ys) - min(ys), 3)
        self.scale = min((WIDTH_PX - 2 * MARGIN_PX) / wide_m, (TALLEST_PX - 2 * MARGIN_PX) / tall_m)
        self.centre = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
        self.sketch = Sketch(round(tall_m * self.scale) + 2 * MARGIN_PX + 30)
        self._taken: set[tuple[int, int]] = set()

    def pixel(self, place: complex) -> complex:
        return complex(WIDTH_PX, self.sketch.height_px - 30) / 2 + ((place - self.centre) * self.scale).conjugate()

    @staticmethod
    def _cells(corner: complex, width: float, height: float) -> set[tuple[int, int]]:
        columns = range(int(corner.real // 4), int((corner.real + width) // 4) + 1)
        return set(product(columns, range(int(corner.imag // 4), int((corner.imag + height) // 4) + 1)))

    def keep_clear(self, start: complex, run: complex) -> None:
        for step in range(9):
            self._taken |= self._cells(start + run * step / 8 - (3 + 3j), 6, 6)

    def label(self, at: complex, lines: list[tuple[str, str]]) -> bool:
        """Beside the place, wherever there is room, with a leader to it."""
        width, height = _LETTER_PX * max(len(text) for text, _ink in lines), (TEXT_PX + 2) * len(lines)
        for gap, (right, down) in product((7, 24, 48, 80), ((1, 1), (1, -1), (-1, 1), (-1, -1))):
            near = at + complex(right * gap, down * gap)
            corner = near - complex(width * (right < 0), height * (down < 0))
            inside = 0 <= corner.real <= WIDTH_PX - width and 0 <= corner.imag <= self.sketch.height_px - 34 - height
            if inside and self._taken.isdisjoint(cells := self._cells(corner, width, height)):
                self._taken |= cells
                self.sketch.strokes.insert(0, Stroke(at, near, "leader"))
                for index, (text, ink) in enumerate(lines, 1):
                    self.sketch.words.append(Words(corner + 1j * (index * (TEXT_PX + 2) - 3), text, ink, ink == "fail"))
                return True
        return False

    def legend(self, metres: str) -> None:
        origin = complex(20, self.sketch.height_px - 12)
        bar_m = max((size for size in (1, 2, 5, 10, 20, 50, 100) if size * self.scale <= 220), default=1)
        bar = origin + 90
        self.sketch.strokes += [*_arrow(origin, 30, "name", 1), *_arrow(origin, -30j, "name", 1)]
        self.sketch.strokes.append(Stroke(bar, bar + bar_m * self.scale, "name", 2))
        self.sketch.words += [Words(origin + 34 + 4j, "x", "name"), Words(origin + 6 - 24j, "y", "name")]
        self.sketch.words.append(Words(bar - 6j, f"{bar_m} {metres}", "name"))


def lay_out(marks: Sequence[Mark], outlines: Sequence[tuple[complex, complex]], metres: str = "m") -> Sketch:
    """`outlines` are the axes of the building's pieces; those outside the surveyed area are left off."""
    page = _Page([mark.at for mark in marks])
    sketch = page.sketch
    for start, end in {(page.pixel(start), page.pixel(end)) for start, end in outlines if start != end}:
        if all(0 <= each.real <= WIDTH_PX and 0 <= each.imag <= sketch.height_px - 40 for each in (start, end)):
            sketch.strokes.append(Stroke(start, end, "outline"))
    sketch.strokes.sort(key=str)
    longest_mm = max(abs(mark.arrow_mm) for mark in marks)
    by_place: dict[tuple[complex, str], list[Mark]] = {}
    for mark in sorted(marks, key=lambda mark: _GRAVEST_FIRST.index(mark.verdict)):
        by_place.setdefault((page.pixel(mark.at), mark.piece), []).append(mark)
    for (at, _piece), here in reversed(by_place.items()):  # failures last, on top
        sketch.strokes.append(Stroke(at, at, here[0].verdict, 7))
        page.keep_clear(at, 0)
        for mark in (mark for mark in here if abs(mark.arrow_mm) >= 0.05):
            length_px = _SHORTEST_ARROW_PX + (_LONGEST_ARROW_PX - _SHORTEST_ARROW_PX) * abs(mark.arrow_mm) / longest_mm
            run = cmath.rect(length_px, -cmath.phase(mark.arrow_mm))
            sketch.strokes += _arrow(at, run, mark.verdict)
            page.keep_clear(at, run)
    for (at, piece), here in by_place.items():
        if not page.label(at, [(piece, "name"), *((mark.text, mark.verdict) for mark in here)]):
            sketch.crowded += len(here)
    page.legend(metres)
    return sketch


def as_png(sketch: Sketch, zoom: int = 2) -> bytes:
    import cv2
    import numpy as np

    def pixel(at: complex) -> tuple[int, int]:
        return round(at.real * zoom), round(at.imag * zoom)

    inks = {name: tuple(reversed(bytes.fromhex(code[1:]))) for name, code in INKS.items()}
    image = np.full((sketch.height_px * zoom, WIDTH_PX * zoom, 3), 255, np.uint8)
    for stroke in sketch.strokes:
        cv2.line(image, pixel(stroke.start), pixel(stroke.end), inks[stroke.ink], stroke.width_px * zoom, cv2.LINE_AA)
    face = cv2.FontFace("sans")
    for words in sketch.words:
        cv2.putText(
            image, words.text, pixel(words.at), inks[words.ink], face, TEXT_PX * zoom, 700 if words.bold else 400
        )
    return cv2.imencode(".png", image)[1].tobytes()
