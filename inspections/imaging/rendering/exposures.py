"""Renders radiographs of a butt weld with known defects: thickness of steel, attenuation, unsharpness and grain."""

from dataclasses import dataclass, field
from typing import NamedTuple

import cv2
import numpy as np


class Flaw(NamedTuple):
    """A pore is a sphere and slag an ellipsoid; a wormhole is a drop with a tail; spatter is a sphere of extra metal.

    A slot has straight sides. So has a crack, but it gets shallower towards its tips.
    """

    kind: str
    along_mm: float  # its middle, from the film's middle
    across_mm: float
    length_mm: float
    width_mm: float
    depth_mm: float
    turned_deg: float = 0


def pore(along_mm: float, across_mm: float, diameter_mm: float) -> Flaw:
    return Flaw("pore", along_mm, across_mm, diameter_mm, diameter_mm, diameter_mm)


@dataclass
class Exposure:
    flaws: list[Flaw] = field(default_factory=list)
    size_px: tuple[int, int] = (900, 600)
    mm_per_px: float = 0.1
    angle_deg: float = 0
    aside_mm: float = 2
    weld_mm: float = 14
    cap_mm: float = 2.5
    bend_mm: float = 0
    grain_mm: float = 0.08  # the noise, as a thickness of steel
    negative: bool = True  # a film: thin is dark
    bits: int = 16
    lettered: bool = False
    seed: int = 0

    @classmethod
    def random(cls, seed: int) -> "Exposure":
        random = np.random.default_rng(seed)
        draw = random.uniform
        weld_mm, flaws = draw(10, 20), []
        for along in random.permutation([-27, -9, 9, 27])[: seed % 5]:
            across = draw(-0.3, 0.3) * weld_mm
            kind = random.choice(["pore", "pore", "slag", "wormhole", "slot", "crack"])
            flaws.append(
                {
                    "pore": pore(along, across, draw(0.6, 3)),
                    "slag": Flaw("slag", along, across, draw(3, 7), draw(1, 2), draw(0.7, 1.5), draw(-20, 20)),
                    "wormhole": Flaw("wormhole", along, across, draw(3, 6), draw(1, 2), draw(1, 2), draw(0, 360)),
                    "slot": Flaw("slot", along, across, draw(8, 14), draw(0.4, 1), draw(0.5, 1.5)),
                    "crack": Flaw("crack", along, 0, draw(4, 8), 0.15, draw(0.8, 2), draw(0, 180)),
                }[kind]
            )
        return cls(
            flaws,
            size_px=(1200, 900),
            mm_per_px=draw(0.09, 0.14),
            angle_deg=draw(-90, 90),
            aside_mm=draw(-8, 8),
            weld_mm=weld_mm,
            cap_mm=draw(1.5, 3.5),
            bend_mm=draw(-2, 2),
            grain_mm=draw(0.04, 0.15),
            negative=bool(seed % 2),
            bits=8 if seed % 3 else 16,
            lettered=seed % 4 < 2,
            seed=seed,
        )

    def place_px(self, flaw: Flaw) -> np.ndarray:
        across = flaw.across_mm + self.aside_mm + self.bend_mm * (flaw.along_mm / 50) ** 2
        point = complex(flaw.along_mm, across) * np.exp(1j * np.radians(self.angle_deg)) / self.mm_per_px
        return np.array([point.real, point.imag]) + np.array(self.size_px) / 2

    def pixels(self) -> np.ndarray:
        random = np.random.default_rng(self.seed)
        x, y = np.meshgrid(*((np.arange(side, dtype=np.float32) + 0.5 - side / 2) for side in self.size_px))
        film = (x + 1j * y) * np.complex64(self.mm_per_px * np.exp(-1j * np.radians(self.angle_deg)))
        along = film.real
        across = film.imag - self.aside_mm - self.bend_mm * (along / 50) ** 2

        def waves(period_mm: float) -> np.ndarray:
            knots = np.arange(-400, 400, period_mm)
            return np.interp(along, knots, random.normal(size=len(knots))).astype(np.float32)

        toe = (across - 0.15 * waves(6)) / (self.weld_mm / 2 + 0.2 * waves(5))
        ripple = 0.015 * np.sin((along + 2 * toe**2) * 2.5) + 0.03 * waves(9)
        steel = self.cap_mm * (1 - toe**2).clip(0, 1) ** 0.7 * (1 + ripple)
        for flaw in self.flaws:
            here = (along - flaw.along_mm + 1j * (across - flaw.across_mm)) * np.exp(-1j * np.radians(flaw.turned_deg))
            u, v = np.abs(here.real) / (flaw.length_mm / 2), np.abs(here.imag) / (flaw.width_mm / 2)
            if flaw.kind in ("slot", "crack"):
                depth = flaw.depth_mm * (u < 1 if flaw.kind == "slot" else (1 - u**4).clip(0))
                steel -= depth * ((1 - v) * flaw.width_mm / 2 / self.mm_per_px + 0.5).clip(0, 1)
            elif flaw.kind == "wormhole":
                girth = (1 - u**2).clip(0) * (1 - 0.45 * here.real / (flaw.length_mm / 2)) ** 2
                steel -= flaw.depth_mm * np.sqrt((girth - v**2).clip(0))
            else:
                steel -= flaw.depth_mm * np.sqrt((1 - u**2 - v**2).clip(0, 1)) * (-1 if flaw.kind == "spatter" else 1)
        if self.lettered:
            lead = np.zeros(steel.shape, np.uint8)
            for corner in ((20, 70), (self.size_px[0] - 260, self.size_px[1] - 30)):
                cv2.putText(lead, "W12 A-B", corner, cv2.FONT_HERSHEY_SIMPLEX, 1.8, 255, 6)
            steel += (lead > 127) * (np.abs(across) > self.weld_mm / 2 + 8) * np.float32(8)
        dose = np.exp(-0.1 * cv2.GaussianBlur(steel, (0, 0), 0.1 / self.mm_per_px))
        dose *= 1 - 0.12 * ((x / x.max() - 0.3) ** 2 + (y / x.max()) ** 2)
        grain = cv2.GaussianBlur(random.standard_normal(dose.shape, np.float32), (0, 0), 0.6)
        dose += grain / grain.std() * 0.1 * self.grain_mm * np.sqrt(dose.clip(0))
        shade = (1.1 - dose if self.negative else dose - 0.2).clip(0, 1)
        return (shade * (2**self.bits - 1)).astype(np.uint8 if self.bits == 8 else np.uint16)
