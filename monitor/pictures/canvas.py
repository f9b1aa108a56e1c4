"""A small software renderer for points, boxes and lines: no display and no OpenGL."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit
from PIL import Image, ImageDraw
from scipy.spatial import ConvexHull

from ...common.poses import frame_along, inverse, pose, transform, unit
from ...robots.collision.boxes import Boxes

Colour = tuple[int, int, int]
BACKGROUND: Colour = (246, 247, 249)
_LIGHT = unit(np.array([-0.35, -0.65, -0.7]))  # towards it, in the view's frame
_FAR = 1e6  # pixels: the depth of nothing
_STEPS = 64  # of depth to a pixel
_RIPPLE = 2.0  # pixels of relief that a flat surface has from its discs alone
_FINE = 2  # lines are drawn this much larger, then shrunk smooth
_BORDER = 3  # pixels


@dataclass(frozen=True, eq=False)
class Framing:
    """An orthographic view (x right, y down, z forward), centred on its origin."""

    T_world_view: np.ndarray
    scale: float  # pixels a metre
    size: tuple[int, int]

    @classmethod
    def around(
        cls, points: np.ndarray, direction: np.ndarray, up: np.ndarray, size: tuple[int, int]
    ) -> "Framing":
        """Look along `direction` so that the points fill the picture, with a border."""
        rotation = frame_along(direction, -up)
        local = points @ rotation
        low, high = local.min(axis=0), local.max(axis=0)
        scale = np.min(size / (1.15 * (high - low)[:2] + 0.1))
        return cls(pose(rotation, rotation @ (low + high) / 2), float(scale), size)

    @cached_property
    def matrix(self) -> np.ndarray:
        """4 × 4, from the world to column, row and depth, all in pixels."""
        to_pixels = pose(self.scale * np.eye(3), (self.size[0] / 2, self.size[1] / 2, 0))
        return to_pixels @ inverse(self.T_world_view)

    def project(self, points: np.ndarray) -> np.ndarray:
        return transform(self.matrix, points)


class Canvas:
    """Draw solid things first, then translucent ones. Lines lie over everything."""

    def __init__(self, framing: Framing) -> None:
        self.framing = framing
        width, height = framing.size
        self._colour = np.tile(np.array(BACKGROUND, np.uint8), (height, width, 1))
        self._depth = np.full((height, width), np.inf, np.float32)
        self._lines: list[tuple[np.ndarray, tuple[int, ...], int]] = []  # fine pixels, ink and width

    def lit(self, normals: np.ndarray) -> np.ndarray:
        """The brightness, up to 1, of surfaces with these world normals."""
        return 0.62 + 0.38 * np.abs(normals @ (self.framing.T_world_view[:3, :3] @ _LIGHT))

    def points(
        self, points: np.ndarray, colours: np.ndarray, radius: float, borders: np.ndarray | None = None
    ) -> None:
        """Discs of `radius` metres, darkened where something stands in front of them, which shows relief.

        `borders` gives each point a colour as 0xRRGGBB, or 0. Those that share one are outlined in it.
        """
        reach = int(np.clip(np.ceil(radius * self.framing.scale), 1, 7))
        nearest = _splat(np.ascontiguousarray(points, float), self.framing.matrix, reach, *self.framing.size)
        _shade(nearest, np.ascontiguousarray(colours, np.uint8), reach + 1, self._colour, self._depth)
        if borders is not None and len(borders):
            _border(nearest, np.ascontiguousarray(borders, np.int32), 3 * reach, self._colour)

    def boxes(self, boxes: Boxes, colour: Colour, opacity: float = 1.0) -> None:
        for T, half, corners in zip(boxes.poses, boxes.halves, boxes.corners(), strict=True):
            at = self.framing.project(corners)[:, :2]
            (u0, v0), (u1, v1) = np.clip([at.min(axis=0), at.max(axis=0) + 1], 0, self.framing.size).astype(
                int
            )
            u, v, z = self.framing.project(T[:3, 3])
            across, down = np.arange(u0, u1, dtype=np.float32) - u, np.arange(v0, v1, dtype=np.float32) - v
            entries, leaving = [], np.inf
            axes = T[:3, :3].T @ self.framing.T_world_view[:3, :3]
            for (x, y, forward), reach in zip(axes, half * self.framing.scale, strict=True):
                forward = forward if abs(forward) > 1e-4 else 1e-4
                middle = -(x * across + y * down[:, None]) / forward
                entries.append(middle - reach / abs(forward))
                leaving = np.minimum(leaving, middle + reach / abs(forward))
            entry, face = np.max(entries, axis=0), np.argmax(entries, axis=0)
            pixels, depth = self._colour[v0:v1, u0:u1], self._depth[v0:v1, u0:u1]
            hit = (entry < leaving) & (entry + z < depth)
            paint = (opacity * np.outer(self.lit(T[:3, :3].T), colour)).astype(np.float32)
            pixels[hit] = paint[face[hit]] + np.float32(1 - opacity) * pixels[hit]
            if opacity == 1:
                depth[hit] = entry[hit] + z

    def outline(self, boxes: Boxes, colour: Colour, opacity: float = 1.0) -> None:
        self.lines(list(edges(boxes)), colour, 1, opacity)

    def halo(self, boxes: Boxes, colour: Colour) -> None:
        """A line just outside each box's silhouette."""
        for corners in Boxes(boxes.poses, boxes.halves + 1.5 / self.framing.scale).corners():
            around = ConvexHull(self.framing.project(corners)[:, :2]).vertices
            self.lines([corners[[*around, around[0]]]], colour, 2)

    def lines(self, paths: Sequence[np.ndarray], colour: Colour, width: float, opacity: float = 1.0) -> None:
        """Each path is N × 3 world points. `width` is in pixels."""
        ink = (*colour, round(255 * opacity))
        self._lines += [
            (self.framing.project(path)[:, :2] * _FINE, ink, round(width * _FINE)) for path in paths
        ]

    def image(self) -> Image.Image:
        image = Image.fromarray(self._colour)
        if self._lines:
            ends = np.concatenate([at for at, _, _ in self._lines]) / _FINE
            low, high = np.clip([ends.min(axis=0) - 4, ends.max(axis=0) + 4], 0, image.size).astype(int)
            sheet = Image.new("RGBA", (_FINE * (high - low + 1)).tolist())
            pen = ImageDraw.Draw(sheet)
            for at, ink, width in self._lines:
                pen.line((at - _FINE * low).ravel().tolist(), ink, width, "curve")
            sheet = sheet.reduce(_FINE)
            image.paste(sheet, low.tolist(), sheet)
        return image


def edges(boxes: Boxes) -> np.ndarray:
    """N × 2 × 3: the ends of every edge."""
    pairs = [(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit]
    return boxes.corners()[:, pairs].reshape(-1, 2, 3)


@njit(cache=True, nogil=True)  # a run's log draws while the tree ticks, so it must not hold the GIL
def _splat(points: np.ndarray, matrix: np.ndarray, reach: int, width: int, height: int) -> np.ndarray:
    """For each pixel its nearest disc, as depth × 2³² + index, so that one minimum finds both."""
    side, nothing = 2 * reach + 1, int(_FAR * _STEPS) << 32
    dome = np.empty((side, side), np.int64)
    for v, u in np.ndindex(side, side):
        spread = (u - reach) ** 2 + (v - reach) ** 2
        dome[v, u] = spread * _STEPS // (2 * reach) << 32 if spread <= reach * reach + 1 else 2 * nothing
    nearest = np.full((height + side, width + side), nothing, np.int64)
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        column, row, depth = _row(matrix, 0, x, y, z), _row(matrix, 1, x, y, z), _row(matrix, 2, x, y, z)
        if 0 <= column < width and 0 <= row < height and abs(depth) < _FAR / 2:
            key, left, top = (int(depth * _STEPS) << 32) + i, np.uint64(column), np.uint64(row)
            for down in range(np.uint64(side)):
                for across in range(np.uint64(side)):
                    at = top + down, left + across
                    nearest[at] = min(nearest[at], key + dome[down, across])
    return nearest[reach : reach + height, reach : reach + width]


@njit(cache=True, nogil=True)
def _row(matrix: np.ndarray, row: int, x: float, y: float, z: float) -> float:
    return matrix[row, 0] * x + matrix[row, 1] * y + matrix[row, 2] * z + matrix[row, 3]


@njit(cache=True, nogil=True, fastmath=True)
def _shade(
    nearest: np.ndarray, colours: np.ndarray, step: int, pixels: np.ndarray, depths: np.ndarray
) -> None:
    """Eye-dome lighting: a pixel is darker the further it lies behind the mean of its opposed neighbours."""
    height, width = depths.shape
    for v in range(height):
        own, above, below = nearest[v], nearest[max(v - step, 0)], nearest[min(v + step, height - 1)]
        for u in range(width):
            z = (own[u] >> 32) / _STEPS
            if z < min(_FAR, depths[v, u]):
                across = (own[max(u - step, 0)] >> 32) + (own[min(u + step, width - 1)] >> 32)
                down = (above[u] >> 32) + (below[u] >> 32)
                behind = max(z - across / (2 * _STEPS), 0) + max(z - down / (2 * _STEPS), 0) - _RIPPLE
                depths[v, u], shade = z, 1 - 0.4 * behind / (behind + 6 * step) if behind > 0 else 1.0
                for channel in range(3):
                    pixels[v, u, channel] = shade * colours[own[u] & 0xFFFFFFFF, channel]


@njit(cache=True, nogil=True)
def _border(nearest: np.ndarray, inks: np.ndarray, gap: int, pixels: np.ndarray) -> None:
    """Ink the edge of each ink's region, but not that of a hole of under `gap` pixels in it."""
    height, width = nearest.shape
    margin = _BORDER + gap
    shown = np.zeros((height + 2 * margin, width + 2 * margin), np.int32)
    for v, u in np.ndindex(height, width):
        if nearest[v, u] >> 32 < _FAR * _STEPS:
            shown[v + margin, u + margin] = inks[nearest[v, u] & 0xFFFFFFFF]
    for v, u in np.ndindex(height, width):
        ink = shown[v + margin, u + margin]
        if ink:
            for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0)):
                for far in range(_BORDER, margin + 1):
                    if shown[v + margin + far * down, u + margin + far * across] == ink:
                        break
                else:
                    pixels[v, u] = ink >> 16, ink >> 8 & 0xFF, ink & 0xFF
