"""Renders photos of a drilled plate with the scale card on it, through a camera that shares no code with the measuring.

The plate has thickness, so the walls of its holes and its sides show. Its top left corner is the origin.
"""

from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from inspections.imaging.plates import card

PLATE_MM = (290.0, 250.0)
HOLES = [(45.0, 160.0, 22.0), (145.0, 160.0, 22.0), (245.0, 160.0, 22.0)]
HOLES += [(45.0, 215.0, 18.0), (145.0, 215.0, 18.0), (245.0, 215.0, 26.0)]
SLOT_MM = (92.0, 135.0, 95.0, 240.0)  # a saw cut 3 mm wide
CARD_AT_MM = np.array([58.0, 16.0])


@dataclass
class Scene:
    size_px: tuple[int, int] = (2000, 1500)
    tilt_deg: float = 20
    towards_deg: float = 30
    roll_deg: float = 5
    field_mm: float = 480  # across the photo
    focal: float = 0.8  # in photo widths: 29 mm equivalent
    lens: tuple[float, float] = (0.015, -0.003)  # OpenCV's k1 and k2
    off_centre: tuple[float, float] = (0.004, -0.003)
    blur_px: float = 0.9
    noise: float = 3
    quality: int = 85
    gamma: float = 2.2
    thickness_mm: float = 10
    greys: tuple[float, float, float] = (0.25, 0.10, 0.03)  # plate, walls, bench
    print_scale: float = 1
    curl_mm: float = 0  # how far the card's ends rise
    mill_scale: float = 0  # how much darker its flakes are than the steel between them
    shadow_mm: tuple[float, float, float] = (0, 0, 0)  # the plate's, on the bench: across, down and its softness
    shade: float = 0  # how much light the photographer's own soft shadow takes
    sharpening: float = 0  # the amount of an unsharp mask
    contrast: float = 0  # 1 is a full S-curve
    with_card: bool = True
    holes: list[tuple[float, float, float]] = field(default_factory=lambda: list(HOLES))
    seed: int = 0

    @classmethod
    def random(cls, seed: int, size_px: tuple[int, int] = (2000, 1500)) -> "Scene":
        draw = np.random.default_rng(seed).uniform
        plate = draw(0.12, 0.4)
        return cls(
            size_px,
            tilt_deg=draw(0, 30),
            towards_deg=draw(0, 360),
            roll_deg=draw(-15, 15) + 180 * (seed % 2),
            field_mm=draw(480, 560),
            focal=draw(0.72, 1.0),
            lens=(draw(-0.04, 0.04), draw(-0.01, 0.01)),
            off_centre=(draw(-0.01, 0.01), draw(-0.01, 0.01)),
            blur_px=draw(0.6, 1.3) * (size_px[0] / 2000) ** 0.7,
            noise=draw(1, 6),
            quality=int(draw(70, 95)),
            gamma=draw(2.0, 2.4),
            thickness_mm=draw(6, 20),
            greys=(plate, plate * draw(0.25, 0.6), 0.7 if seed % 3 == 0 else plate * draw(0.05, 0.25)),
            print_scale=1 + draw(-0.0005, 0.0005),
            curl_mm=draw(0, 0.05),
            seed=seed,
        )

    @classmethod
    def harsh(cls, seed: int, size_px: tuple[int, int] = (2000, 1500)) -> "Scene":
        """A random scene with what a workshop and a tablet add. The walls and the bench may look like the plate."""
        scene, draw = cls.random(seed, size_px), np.random.default_rng([seed, 1]).uniform
        plate, towards = scene.greys[0], draw(0, 2 * np.pi)
        length_mm = scene.thickness_mm * draw(0.1, 1)
        return replace(
            scene,
            focal=float(np.exp(draw(np.log(0.72), np.log(2.5)))),
            greys=(plate, plate * float(np.exp(draw(-1.6, 0.5))), min(0.8, plate * float(np.exp(draw(-2.5, 1.5))))),
            curl_mm=draw(0, 0.25),
            mill_scale=draw(0, 0.35),
            shadow_mm=(length_mm * np.cos(towards), length_mm * np.sin(towards), length_mm * draw(0.05, 0.4)),
            shade=draw(0, 0.5),
            sharpening=draw(0.3, 1.2),
            contrast=draw(0, 0.4),
        )

    @property
    def camera(self) -> tuple[np.ndarray, ...]:
        """The matrix, the lens, and the plate's rotation and place."""
        width = self.size_px[0]
        centre = (np.array(self.size_px) - 1) / 2 + np.array(self.off_centre) * width
        matrix = np.array([[self.focal * width, 0, centre[0]], [0, self.focal * width, centre[1]], [0, 0, 1]])
        tilt, towards, roll = np.radians([self.tilt_deg, self.towards_deg, self.roll_deg])
        rotation = cv2.Rodrigues(np.array([0, 0, roll]))[0]
        rotation = rotation @ cv2.Rodrigues(tilt * np.array([np.cos(towards), np.sin(towards), 0]))[0]
        place = np.array([0, 0, self.field_mm * self.focal]) - rotation @ [PLATE_MM[0] / 2, PLATE_MM[1] / 2, 0]
        return matrix, np.array([*self.lens, 0, 0]), rotation, place

    def pixel(self, *point_mm: float) -> np.ndarray:
        matrix, lens, rotation, place = self.camera
        point = np.array([[*point_mm, 0.0]])
        return cv2.projectPoints(point, cv2.Rodrigues(rotation)[0], place, matrix, lens)[0].reshape(2)

    def jpeg(self) -> bytes:
        return cv2.imencode(".jpg", self.pixels(), [cv2.IMWRITE_JPEG_QUALITY, self.quality])[1].tobytes()

    def pixels(self) -> np.ndarray:
        random = np.random.default_rng(self.seed)
        eye, slope = self._rays()
        top, bottom = (eye[:2] + slope * np.float32(depth - eye[2]) for depth in (0, self.thickness_mm))
        pixel_mm = self.field_mm / self.size_px[0]
        plate, wall, bench = self.greys
        mottle = cv2.resize(random.normal(1, 0.05, (60, 80)).astype(np.float32), self.size_px, interpolation=2)
        if self.mill_scale:
            mottle *= 1 - self.mill_scale * self._flakes(top)
        light = bench * (1 - 0.6 * self._shadow(bottom)) if any(self.shadow_mm) else np.full_like(mottle, bench)
        light += (wall - light) * self._steel(bottom, pixel_mm)
        light += (plate * mottle - light) * self._steel(top, pixel_mm)
        if self.with_card:
            rise = 0.1 + self.curl_mm * ((top[..., :1] - CARD_AT_MM[0] - 90) / 90).clip(-1.2, 1.2) ** 2
            ink, cover = self._card(top - slope * rise, pixel_mm)
            light += (ink - light) * cover
        light *= np.linspace(0.8, 1.1, self.size_px[0], dtype=np.float32)
        if self.shade:
            light *= 1 - self.shade * (cv2.magnitude(top[..., 0] - 60, top[..., 1] - 260) / -40 + 4).clip(0, 1)
        coded = cv2.GaussianBlur(light, (0, 0), self.blur_px).clip(0, 1) ** (1 / self.gamma)
        coded += self.contrast * coded * (1 - coded) * (2 * coded - 1)
        coded = 255 * coded + self.noise * random.standard_normal(coded.shape, np.float32)
        if self.sharpening:
            coded += self.sharpening * (coded - cv2.GaussianBlur(coded, (0, 0), 1.5))
        return (coded + 0.5).clip(0, 255).astype(np.uint8)

    def _flakes(self, points: np.ndarray) -> np.ndarray:
        """Patches from 2 to 30 mm across, with sharp borders."""
        random, size = np.random.default_rng([self.seed, 2]), (1200, 1200)
        noise = sum(
            weight * cv2.resize(random.standard_normal((cells, cells), np.float32), size, interpolation=cv2.INTER_CUBIC)
            for cells, weight in ((10, 1), (40, 0.6), (150, 0.4))
        )
        return (cv2.remap(np.asarray(noise), points * 4, None, cv2.INTER_LINEAR) * 20).clip(0, 1)

    def _shadow(self, points: np.ndarray) -> np.ndarray:
        *cast_mm, softness_mm = self.shadow_mm
        grid = np.stack(np.meshgrid(*2 * [np.arange(-40, 330, 0.5, dtype=np.float32)]), axis=-1)
        shifts = np.linspace((0, 0), cast_mm, 6, dtype=np.float32)
        shadow = np.max([self._steel(grid - shift, 0.5) for shift in shifts], axis=0)
        shadow = cv2.GaussianBlur(shadow, (0, 0), 2 * softness_mm + 0.1)
        return cv2.remap(shadow, (points + 40) * 2, None, cv2.INTER_LINEAR)

    def _rays(self) -> tuple[np.ndarray, np.ndarray]:
        """The lens's place over the plate, and how far each pixel's ray moves sideways per millimetre of depth."""
        matrix, lens, rotation, place = self.camera
        across, down = ((np.arange(-1, side // 10 + 1) + 0.5) * 10 - 0.5 for side in self.size_px)
        grid = np.stack(np.meshgrid(across, down), axis=-1)
        flat = cv2.undistortPoints(grid.reshape(-1, 1, 2), matrix, lens).reshape(grid.shape)
        rays = np.dstack([flat, np.ones(grid.shape[:2])]) @ rotation
        slope = cv2.resize((rays[..., :2] / rays[..., 2:]).astype(np.float32), None, fx=10, fy=10)
        return (-rotation.T @ place).astype(np.float32), slope[10:-10, 10:-10]

    def _steel(self, points: np.ndarray, pixel_mm: float) -> np.ndarray:
        x, y = cv2.split(points)

        def inside(left: float, top: float, right: float, bottom: float) -> np.ndarray:
            return np.minimum(np.minimum(x - left, right - x), np.minimum(y - top, bottom - y))

        depth = np.minimum(inside(0, 0, *PLATE_MM), -inside(*SLOT_MM))
        for hole_x, hole_y, diameter in self.holes:
            depth = np.minimum(depth, cv2.magnitude(x - hole_x, y - hole_y) - diameter / 2)
        return (depth / pixel_mm + 0.5).clip(0, 1)

    def _card(self, points: np.ndarray, pixel_mm: float) -> tuple[np.ndarray, np.ndarray]:
        fine = 10
        left, top, right, bottom = card.OUTLINE_MM
        pattern = card.board().generateImage((card.WIDTH_MM * fine, card.HEIGHT_MM * fine))
        margins = (-top * fine, (bottom - card.HEIGHT_MM) * fine), (-left * fine, (right - card.WIDTH_MM) * fine)
        ink: np.ndarray = np.pad(pattern, margins, constant_values=255).astype(np.float32) / 255 * 0.75 + 0.04
        ink = cv2.GaussianBlur(ink, (0, 0), 0.35 * pixel_mm * fine)
        places = (((points - CARD_AT_MM) / self.print_scale - (left, top)) * fine - 0.5).astype(np.float32)
        return (
            cv2.remap(ink, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE),
            cv2.remap(np.ones_like(ink), places, None, cv2.INTER_LINEAR),
        )
