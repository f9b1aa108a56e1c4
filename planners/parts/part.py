"""A part: the piece of an object's surface that a hand held, in the frame of that grasp."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.poses import inverse, transform
from ...config.hand import HandSpec
from ...grasping.contacts.touch import Touches, touch
from ...grasping.grasp import Grasp
from ...grasping.shape.resampling import decimate
from ...grasping.shape.solid import Samples
from ...robots.hands import fingers_of, hand_model

POINTS = 300
FEWEST_POINTS = 20
CYLINDRIC_FROM = np.radians(30)  # of spread
# For each preshape, three boxes: half their size along x, and how far they go past the tips, in openings.
REGIONS = {
    "parallel": ((0.22, 0.08), (0.32, 0.18), (0.45, 0.3)),
    "cylindric": ((0.4, 0.05), (0.5, 0.15), (0.6, 0.3)),
}


@dataclass(frozen=True, eq=False)
class Part:
    """Two parts are equal if their contents are, so what is derived from one can be cached."""

    points: np.ndarray  # N × 3, in the grasp frame
    normals: np.ndarray  # N × 3
    spread: float  # rad; 0 for a parallel hand
    source: str = ""  # what it was cut from

    @property
    def preshape(self) -> str:
        return preshape_of(self.spread)

    def touched_by(self, hand: HandSpec) -> Touches:
        """Where the hand, closing from wide open, meets it."""
        radii = np.ones((1, fingers_of(hand).count))
        return touch(
            Samples(self.points, self.normals), hand, np.eye(4)[None], radii, np.array([self.spread])
        )

    def stretched(self, scales: np.ndarray) -> "Part":
        """Along the grasp frame's axes."""
        normals = self.normals / scales
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        return Part(self.points * scales, normals, self.spread, self.source)

    @cached_property
    def _content(self) -> bytes:
        return np.append(self.points, self.spread).tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Part) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)


def preshape_of(spread: float) -> str:
    return "cylindric" if spread >= CYLINDRIC_FROM else "parallel"


def candidates(surface: Samples, grasp: Grasp, hand: HandSpec, source: str = "") -> list[Part]:
    """The three parts of a whole surface around a grasp, less any that some finger would miss."""
    spread = hand_model(hand).spread_of(grasp.joints)
    points, normals = transform(inverse(grasp.pose), surface.points), surface.normals @ grasp.pose[:3, :3]
    x, y, z = points.T
    between = (np.abs(y) < grasp.width / 2) & (z > -hand.finger[2])
    parts = []
    for side, ahead in REGIONS[preshape_of(spread)]:
        inside = np.flatnonzero(between & (np.abs(x) < side * hand.opening) & (z < ahead * hand.opening))
        kept = inside[decimate(points[inside], POINTS)]
        parts.append(Part(points[kept], normals[kept], spread, source))
    return [part for part in parts if len(part.points) >= FEWEST_POINTS and part.touched_by(hand).met.all()]
