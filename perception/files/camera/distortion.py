"""Lens distortion, by the models of OpenCV and ROS."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ....common.errors import InputError
from ...depth import Intrinsics

_FISHEYE = ("equidistant", "fisheye", "kannala_brandt")
_POLYNOMIAL = ("plumb_bob", "rational_polynomial", "radtan", "brown_conrady")
_MARGIN = 0.25  # of an image's size, by which it may grow on each side when it is straightened


@dataclass(frozen=True)
class Distortion:
    coefficients: tuple[float, ...]  # k1, k2, p1, p2, k3, k4, k5, k6; of a fisheye, k1 to k4
    fisheye: bool = False

    def apply(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where the lens shows the ray (x, y, 1)."""
        p1, p2 = (0, 0) if self.fisheye else self.coefficients[2:4]
        r2 = x * x + y * y
        gain = self.gain(r2)
        return (
            x * gain + 2 * p1 * x * y + p2 * (r2 + 2 * x * x),
            y * gain + 2 * p2 * x * y + p1 * (r2 + 2 * y * y),
        )

    def gain(self, r2: np.ndarray) -> np.ndarray:
        """The radial part: (1 + k1 r² + k2 r⁴ + k3 r⁶) / (1 + k4 r² + k5 r⁴ + k6 r⁶), or a fisheye's."""
        if self.fisheye:
            angle = np.arctan(r := np.sqrt(r2) + 1e-12)
            return angle / r * np.polyval([*self.coefficients[3::-1], 1], angle**2)
        k1, k2, _, _, k3, k4, k5, k6 = self.coefficients
        return np.polyval([k3, k2, k1, 1], r2) / np.polyval([k6, k5, k4, 1], r2)


def distortion_of(model: str, coefficients: np.ndarray) -> Distortion | None:
    """None for a lens that has none. A model with no name is OpenCV's usual one."""
    fisheye = any(name in model for name in _FISHEYE)
    if not coefficients.any() and not (fisheye and len(coefficients)):
        return None
    if (model and not fisheye and not any(name in model for name in _POLYNOMIAL)) or coefficients[8:].any():
        raise InputError(
            f"its distortion, {model[:40] or 'of OpenCV'} with {len(coefficients)} coefficients, cannot be "
            "corrected; known are plumb_bob, rational_polynomial and equidistant"
        )
    return Distortion(tuple(np.pad(coefficients, (0, 8))[:8].tolist()), fisheye)


@lru_cache(4)
def undistortion(camera: Intrinsics, distortion: Distortion) -> tuple[Intrinsics, np.ndarray]:
    """A pinhole camera that sees all that this one does, and which pixel each of its own shows, or -1.

    The nearest pixel is taken, since a depth interpolated across an edge would hang in the air.
    """
    left, top = round(camera.width * _MARGIN), round(camera.height * _MARGIN)
    x = (np.arange(-left, camera.width + left) - camera.cx) / camera.fx
    y = (np.arange(-top, camera.height + top)[:, None] - camera.cy) / camera.fy
    with np.errstate(all="ignore"):
        shown_x, shown_y = distortion.apply(x, y)
        u, v = np.rint(shown_x * camera.fx + camera.cx), np.rint(shown_y * camera.fy + camera.cy)
        inside = (u >= 0) & (u < camera.width) & (v >= 0) & (v < camera.height)
        inside &= np.hypot(x, y) < _valid_radius(distortion)
    if not inside.any():
        raise InputError("its distortion coefficients fit no lens")
    rows, columns = (np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0))
    window = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    sources = np.where(inside, v * camera.width + u, -1)[window].astype(np.intp)
    cx, cy = float(camera.cx + left - columns[0]), float(camera.cy + top - rows[0])
    return replace(camera, width=sources.shape[1], height=sources.shape[0], cx=cx, cy=cy), sources


def _valid_radius(distortion: Distortion) -> float:
    """Beyond the field that it was fitted to, a polynomial turns back and would show the image again."""
    radii = np.linspace(0, 5, 1000)
    turns = np.flatnonzero(np.diff(radii * distortion.gain(radii**2)) <= 0)
    return float(radii[turns[0]]) if len(turns) else np.inf
