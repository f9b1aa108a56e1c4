"""The outline of a box, a can or a bottle from above, fitted as a rectangle with round corners.

A hull goes round the noise, and falls short on the side that faces away from the camera. A fit does neither.
"""

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from ...common.poses import pose
from .footprint import Footprint, depth_inside, yawed
from .models import Shape

STEEP = 0.4  # the most that a wall's normal points up
OUTER = 0.005  # m within the rough outline, where its walls and edges are looked for
STEP = 0.003  # m between the places along it
NOISE = 0.0007  # m
ON_OUTLINE, MOST_ON = 0.002, 0.8  # m from it, within which this share of the walls and edges must lie
BULGE = 0.004  # m by which the object may stand out of it
FEWEST_POINTS = 12
ARC = np.radians(np.arange(0, 91, 10))


def fit_outline(seen: Shape) -> Footprint | None:
    """None if the object has another shape."""
    if len(seen) < FEWEST_POINTS:
        return None
    rough = Footprint.of(seen.points)
    rim, past = _rim(seen, rough)
    if len(rim) < FEWEST_POINTS:
        return None
    half = rough.size / 2
    radius = min(np.sqrt(max(rough.size.prod() - rough.area, 0) / (4 - np.pi)), half[1])
    fit = least_squares(
        lambda guess: _outside(guess, rim) + past,
        (*rough.centre, rough.yaw, *half, radius),
        bounds=(-np.inf, (np.inf, np.inf, np.inf, *half + seen.spacing / 2, np.inf)),
        loss="cauchy",
        f_scale=NOISE,
        x_scale=(1, 1, 1 / half[0], 1, 1, 1),
        ftol=1e-4,
    )
    if (abs(fit.fun) < ON_OUTLINE).mean() < MOST_ON or np.quantile(
        _outside(fit.x, seen.points), 0.99
    ) > BULGE:
        return None
    T, half, radius = _unpacked(fit.x)
    corner = half - radius + radius * np.column_stack([np.cos(ARC), np.sin(ARC)])
    side = np.vstack([corner, corner[::-1] * (-1, 1)])
    return Footprint.of(np.vstack([side, -side]) @ T[:2, :2].T + T[:2, 3], fit.x[2])


def along(outline: np.ndarray, step: float) -> np.ndarray:
    """Evenly spaced places on a closed outline."""
    closed = np.vstack([outline, outline[:1]])
    way = np.append(0, np.linalg.norm(np.diff(closed, axis=0), axis=1).cumsum())
    return np.column_stack([np.interp(np.arange(0, way[-1], step), way, each) for each in closed.T])


def _rim(seen: Shape, rough: Footprint) -> tuple[np.ndarray, np.ndarray]:
    """One point for each place on the outline, and how far the object goes on beyond it.

    That is the middle of a wall's points, or where no wall shows, the last point of the top, which stands
    for the surface up to half a spacing further.
    """
    near, places = seen.select(depth_inside(rough.outline, seen.points) < OUTER), along(rough.outline, STEP)
    spots = near.points[:, :2]
    walls = spots[
        (abs(near.normals[:, 2]) < STEEP) & ((near.normals[:, :2] * (spots - rough.centre)).sum(axis=1) > 0)
    ]
    gaps, last = KDTree(spots).query(places)
    rim, past = spots[last], np.full(len(places), seen.spacing / 2)
    for place, wall in enumerate(KDTree(walls).query_ball_point(places, OUTER)):
        if len(wall) >= 3:
            rim[place], past[place] = walls[wall].mean(axis=0), 0
    return rim[gaps < OUTER], past[gaps < OUTER]


def _unpacked(guess: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    half = guess[3:5]
    return pose(yawed(guess[2]), (*guess[:2], 0)), half, min(abs(guess[5]), *half)


def _outside(guess: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The signed distance of each point's x and y."""
    T, half, radius = _unpacked(guess)
    beyond = abs((points[:, :2] - T[:2, 3]) @ T[:2, :2]) - half + radius
    return np.linalg.norm(np.maximum(beyond, 0), axis=1) + np.minimum(beyond.max(axis=1), 0) - radius
