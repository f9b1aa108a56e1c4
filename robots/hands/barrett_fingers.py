"""The two ways in which a BarrettHand closes: with all three fingers, or as a pinch between F1 and F2."""

from functools import cache

import numpy as np

from . import barrett_kinematics as barrett
from .fingers import NEVER, Fingers, Joints

CELL = 0.002  # m, of the table of a finger's sweep
CORNER = np.array([-0.05, -0.12])  # of that table: out from the spread axis, and along the approach
FLEXIONS = np.radians(np.linspace(100, 0, 51))
TIP_RADII, TIP_DEPTHS = np.array([barrett.finger_tips((angle, 0, 0, 0))[0, 1:] for angle in FLEXIONS]).T


class _Curling(Fingers):
    curl = True
    hook_spread = np.radians(150)
    axis = 0.0  # m from a finger's base out to its spread axis

    @property
    def pad(self) -> tuple[float, float]:
        return barrett.OUTER_SIZE[1], barrett.OUTER_SIZE[2]

    @property
    def radius_range(self) -> tuple[float, float]:
        return TIP_RADII[0] + self.axis, TIP_RADII[-1] + self.axis

    def tip_depths(self, radii: np.ndarray) -> np.ndarray:
        return np.interp(radii - self.axis, TIP_RADII, TIP_DEPTHS)

    def reach(self, out: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        table = _sweep()
        cells = ((np.column_stack([out - self.axis, z]) - CORNER) / CELL).astype(int)
        reach, tip = table[:, *cells.clip(0, np.array(table.shape[1:]) - 1).T]
        return np.where(reach > NEVER, reach + self.axis, NEVER), tip


class ThreeFingers(_Curling):
    """F1 and F2, which spread, and then the thumb F3."""

    kind = "barrett"
    count = 3
    bases = barrett.SPREAD_AXES

    def headings(self, spreads: np.ndarray) -> np.ndarray:
        angles = np.array(barrett.HEADINGS) + np.outer(spreads, barrett.SPREAD_SIGNS)
        return np.stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)], axis=2)

    def posture(self, radii: np.ndarray, spread: float) -> tuple[float, Joints]:
        joints = (*np.interp(radii, TIP_RADII, FLEXIONS).tolist(), float(spread))
        return barrett.width_at(joints), joints

    def preshape(self, radius: float, spread: float) -> tuple[float, Joints]:
        return float(2 * radius), barrett.preshape(2 * radius, float(spread))


class Pinch(_Curling):
    """Two narrow jaws, for a part that is too short for two fingers side by side."""

    pinch = True
    axis = barrett.PINCH_RADIUS
    T_fingers_grasp = barrett.T_PINCH_GRASP

    def posture(self, radii: np.ndarray, spread: float) -> tuple[float, Joints]:
        return self.preshape(radii.mean(), spread)

    def preshape(self, radius: float, spread: float) -> tuple[float, Joints]:
        return float(2 * radius), barrett.pinch(2 * radius)


@cache
def _sweep() -> np.ndarray:
    table = np.full((2, 120, 64), NEVER)
    for angle in np.radians(np.linspace(105, 0, 160)):  # the most open finger writes last
        _, *links = barrett.link_frames((angle, 0, 0, 0))[0, :, 1:3]
        pads = [
            T[:, 3] + thickness / 2 * T[:, 2] + np.outer(np.linspace(0, length, 70), T[:, 0])
            for T, (length, _, thickness) in zip(links, (barrett.INNER_SIZE, barrett.OUTER_SIZE), strict=True)
        ]
        end = pads[1][-1] - np.outer(np.linspace(0, barrett.OUTER_SIZE[2], 20), links[1][:, 2])
        rows, columns = ((np.concatenate([*pads, end]) - CORNER) / CELL).astype(int).T
        table[:, rows, columns] = [[end[0, 0]], [end[:, 1].max()]]
    return table
