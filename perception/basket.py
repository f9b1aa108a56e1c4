"""An open container with four walls, into which its floor may curve."""

from dataclasses import dataclass

import numpy as np

from ..common.poses import inverse, transform

CLEARANCE = 0.007  # m from a wall, within which a point is taken for the wall's own
SIDES = ((0, 0), (0, 1), (1, 0), (1, 1))  # the axis across each wall, and its low or high end


def profile_heights(depth: float, count: int = 48) -> np.ndarray:
    """Where a wall's profile is sampled: closest at the floor, where it is flattest."""
    return depth * np.linspace(0, 1, count) ** 2


@dataclass(frozen=True, eq=False)
class Basket:
    """Its frame has the origin in the middle of the floor's upper side, +x along its length and +z up."""

    T_world_basket: np.ndarray
    size: tuple[float, float, float]  # m: the inside length and width at the rim, and the depth
    taper: tuple[float, float] = (0, 0)  # m along x and y that a wall's lean brings it in at the floor
    rim: float = 0.01  # m: how wide the top of a wall is
    relief: tuple[float, float] = (0, 0)  # m along x and y that ribs stand out from a wall
    profiles: np.ndarray | None = None  # 2 × 2 × K, by `SIDES`: m from the middle, at `profile_heights`
    corner_radius: float = 0.0  # m, between two walls
    clearance: float = CLEARANCE  # m by which the points of a wall may miss it

    @property
    def floor(self) -> tuple[np.ndarray, float]:
        """The normal and the offset of the floor's plane."""
        normal = self.T_world_basket[:3, 2]
        return normal, float(-normal @ self.T_world_basket[:3, 3])

    def wall_distance(self, points: np.ndarray) -> np.ndarray:
        """From each world point, level, to the nearest wall or its upward extension, m: negative outside."""
        return self.rounded(self.gaps(transform(inverse(self.T_world_basket), points)) - self.relief)

    def holds(self, points: np.ndarray) -> np.ndarray:
        """For each world point, whether it is over the floor and clear of the walls and their ribs."""
        local, held = transform(inverse(self.T_world_basket), points), np.zeros(len(points), bool)
        x, y = self._reach(profile_heights(self.size[2])).max(axis=(1, 2))
        near = np.flatnonzero((np.abs(local[:, 0]) < x) & (np.abs(local[:, 1]) < y))
        held[near] = self.rounded(self.gaps(local.take(near, 0)) - self.relief) > self.clearance
        return held

    def gaps(self, local: np.ndarray) -> np.ndarray:
        """N × 2: from points in its own frame to the nearer wall along x and along y, ribs aside, m."""
        reach = self._reach(local[:, 2])
        return np.minimum(reach[:, 0] + local.T[:2], reach[:, 1] - local.T[:2]).T

    def rounded(self, gaps: np.ndarray) -> np.ndarray:
        """The distance to the nearest wall or round corner, from `gaps`."""
        distances = np.minimum(*gaps.T)
        if self.corner_radius > 0:
            corner = np.flatnonzero(np.maximum(*gaps.T) < self.corner_radius)
            distances[corner] = self.corner_radius - np.hypot(*(self.corner_radius - gaps[corner]).T)
        return distances

    def inward(self, points: np.ndarray) -> np.ndarray:
        """The sum of the level unit vectors that lead away from the nearest long wall and short wall."""
        local = transform(inverse(self.T_world_basket), points)[:, :2]
        return self.T_world_basket[:3, :2] @ -np.sign(local.min(axis=0) + local.max(axis=0))

    def shell(self, spacing: float = 0.005) -> np.ndarray:
        """World points on the inside of all four walls, on the floor's curves and on the rim, seen or not."""
        depth = self.size[2]
        rim = [(depth, out) for out in _spread(0, self.rim, spacing)[1:]]
        heights, rows = profile_heights(depth, 200), []
        for side, reach in zip(SIDES, self._reach(heights).reshape(4, -1), strict=True):
            arc = np.append(0, np.hypot(np.diff(reach), np.diff(heights)).cumsum())
            section = [(z, 0.0) for z in np.interp(_spread(0, arc[-1], spacing), arc, heights)]
            rows.append(self._sweep(section + rim, spacing, side))
        return np.concatenate(rows)

    def apron(self, width: float, spacing: float = 0.008) -> np.ndarray:
        """World points level with the rim and outside it. As obstacles they stop a grip on a wall."""
        section = [(self.size[2], out) for out in _spread(self.rim, self.rim + width, spacing)[1:]]
        return np.concatenate([self._sweep(section, spacing, side) for side in SIDES])

    def fence(self, height: float, spacing: float = 0.015) -> np.ndarray:
        """World points that carry the walls on above the rim."""
        section = [(self.size[2] + z, self.rim / 2) for z in _spread(0, height, spacing)]
        return np.concatenate([self._sweep(section, spacing, side) for side in SIDES])

    def to_json(self) -> dict[str, list]:
        return {"pose": self.T_world_basket.tolist(), "size": [float(side) for side in self.size]}

    def _sweep(self, section: list[tuple[float, float]], spacing: float, side: tuple[int, int]) -> np.ndarray:
        """Carry points, each a height and a distance outside the wall, along one wall and its corners."""
        (axis, end), (heights, outs) = side, np.array(section).reshape(-1, 2).T
        reach = self._reach(heights) + outs
        first, last = -reach[1 - axis, 0], reach[1 - axis, 1]
        along = np.linspace(first, last, int((last - first).max(initial=0) / spacing) + 2)
        radius = np.minimum(self.corner_radius + outs, (last - first) / 2) if self.corner_radius else 0
        into = np.maximum(radius - np.minimum(along - first, last - along), 0)
        scale = radius / np.maximum(np.hypot(radius, into), 1e-9)
        points = np.empty((*along.shape, 3))
        points[..., axis] = (2 * end - 1) * (reach[axis, end] - radius * (1 - scale))
        points[..., 1 - axis] = along - np.sign(along) * into * (1 - scale)
        points[..., 2] = heights
        return transform(self.T_world_basket, points.reshape(-1, 3))

    def _reach(self, heights: np.ndarray) -> np.ndarray:
        """2 × 2 × N, by `SIDES`: how far each wall is from the middle at each height."""
        profiles = self.profiles
        if profiles is None:
            halves = np.array(self.size[:2]) / 2
            profiles = np.column_stack([halves - self.taper, halves])[:, None].repeat(2, axis=1)
        knots = profile_heights(self.size[2], profiles.shape[2])
        # As ``np.interp`` for each side, but the knots' spacing tells where a height lies, with no search.
        heights = np.clip(heights, 0, knots[-1])
        under = (np.sqrt(heights / knots[-1]) * (len(knots) - 1)).astype(int).clip(0, len(knots) - 2)
        slopes = np.diff(profiles) / np.diff(knots)
        return profiles.take(under, 2) + slopes.take(under, 2) * (heights - knots.take(under))


def _spread(start: float, end: float, spacing: float) -> np.ndarray:
    return np.linspace(start, end, int(np.ceil((end - start) / spacing)) + 1)
