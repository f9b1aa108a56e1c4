"""Fingers that close together, each within a plane of its own.

A finger's *radius* is how far out from its base its tip is. A jaw's base is the middle of the hand.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...config.hand import HandSpec

Joints = tuple[float, ...]

NEVER = -1.0  # the radius at which a finger meets a point that is not in its way


@dataclass(frozen=True)
class Fingers:
    """Two flat jaws, unless a subclass says otherwise. In their own frame, they close along y."""

    hand: HandSpec

    kind: ClassVar[str] = "parallel"  # of the hands whose example grasps and prototypes they follow
    count: ClassVar[int] = 2
    curl: ClassVar[bool] = False  # whether the tips draw back as they close
    advance: ClassVar[bool] = False  # whether they move ahead instead, and so may press on the table
    pinch: ClassVar[bool] = False  # whether they touch with their tips alone
    bases: ClassVar[tuple[float, ...]] = (0.0, 0.0)  # m: the x of each
    hook_spread: ClassVar[float] = np.inf  # rad, beyond which they all close from one side
    T_fingers_grasp: ClassVar[np.ndarray] = np.eye(4)

    @property
    def pad(self) -> tuple[float, float]:
        """A finger tip's breadth and thickness, m."""
        return self.hand.finger[:2]

    @property
    def radius_range(self) -> tuple[float, float]:
        return 0.0, self.hand.opening / 2

    def headings(self, spreads: np.ndarray) -> np.ndarray:
        """N × F × 3: the direction in which each finger opens."""
        return np.tile([(0.0, 1, 0), (0, -1, 0)], (len(spreads), 1, 1))

    def tip_depths(self, radii: np.ndarray) -> np.ndarray:
        """The z of a finger's tip at each radius."""
        return np.zeros_like(radii)

    def reach(self, out: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A closing finger's radius, or NEVER, and its tip's z, when it meets each point of its plane."""
        return np.where((z < 0) & (z > -self.hand.finger[2]), out, NEVER), np.zeros_like(z)

    def posture(self, radii: np.ndarray, spread: float) -> tuple[float, Joints | None]:
        """The `width` and `joints` of a grasp whose fingers stand at these radii."""
        return min(float(radii.sum()), self.hand.opening), None

    def preshape(self, radius: float, spread: float) -> tuple[float, Joints | None]:
        """The same, with all at one radius."""
        return float(2 * radius), None

    def alike(self, radii: np.ndarray) -> np.ndarray:
        """N × F: every finger at the same radius."""
        return np.repeat(radii[:, None], self.count, axis=1)
