"""Find a ball of known size in a depth image."""

import numpy as np
from scipy.ndimage import gaussian_filter

from ...common.poses import unit
from ...perception.depth import DepthImage

SMOOTHING = 2.0  # pixels, before normals are taken
CANDIDATES = 8
FACE = 0.85  # of the radius: the part of the ball's disc that is used, as depth frays at its rim
ON_SURFACE = 0.005  # m
FEWEST_PIXELS = 60
LEAST_SEEN = 0.55  # of the face
MOST_SEEN_THROUGH = 0.05  # of the face
RADIUS_TOLERANCE = 0.15  # of the radius


def find_ball(
    image: DepthImage, radius: float, near: np.ndarray | None = None, reach: float = 0.3
) -> np.ndarray | None:
    """The ball's centre in the camera's frame, or None. Only within `reach` of `near`, if that is given."""
    points = image.intrinsics.rays * image.depth[..., None]
    votes = _votes(image, radius)
    if near is not None:
        votes = votes[np.linalg.norm(votes - near, axis=1) < reach]
    cells = np.floor(np.clip(votes / (radius / 2), -(2**19), 2**19 - 1)).astype(np.int64) + 2**19
    _, first, counts = np.unique(cells @ (1, 2**20, 2**40), return_index=True, return_counts=True)
    # Pixels on a ball thin out with the square of its distance.
    for index in first[np.argsort(-counts * votes[first, 2] ** 2)[:CANDIDATES]]:
        if (centre := _fitted(points, image, votes[index], radius)) is not None:
            return centre
    return None


def _votes(image: DepthImage, radius: float) -> np.ndarray:
    """For every other pixel, the centre that the ball would have if the pixel were on it."""
    valid = np.isfinite(image.depth)
    weight = gaussian_filter(valid.astype(np.float32), SMOOTHING)
    depth = gaussian_filter(np.where(valid, image.depth, 0), SMOOTHING) / np.maximum(weight, 1e-6)
    points = (image.intrinsics.rays * depth[..., None])[::2, ::2]
    away = unit(np.cross(np.gradient(points, axis=1), np.gradient(points, axis=0)))
    return (points + radius * away)[valid[::2, ::2]]


def _fitted(points: np.ndarray, image: DepthImage, centre: np.ndarray, radius: float) -> np.ndarray | None:
    """The centre refined by least squares, or None if what is there is no such ball."""
    if centre[2] < 3 * radius:
        return None
    lens = image.intrinsics
    u, v = centre[:2] / centre[2] * (lens.fx, lens.fy) + (lens.cx, lens.cy)
    span = 2.5 * radius / centre[2] * max(lens.fx, lens.fy)
    window = tuple(slice(max(int(at - span), 0), max(int(at + span), 0)) for at in (v, u))
    points, rays = points[window].reshape(-1, 3), unit(lens.rays[window].reshape(-1, 3))
    for tolerance in (radius / 2, radius / 3, ON_SURFACE, ON_SURFACE, ON_SURFACE):
        along = rays @ centre
        chord = radius**2 - (centre @ centre - along**2)  # the square of half of each ray's way through it
        face = chord > (1 - FACE**2) * radius**2
        half, seen = np.sqrt(chord[face]), np.linalg.norm(points[face], axis=1)
        beyond = seen - (along[face] - half)  # a sensor errs along its rays, so that is what is minimised
        on = np.abs(beyond) < tolerance
        if on.sum() < FEWEST_PIXELS:
            return None
        slopes = rays[face] + (centre - along[face, None] * rays[face]) / half[:, None]
        centre = centre + np.linalg.lstsq(slopes[on], beyond[on])[0]
    growth = np.linalg.lstsq(np.column_stack([slopes, -radius / half])[on], beyond[on])[0][3]
    whole_face = np.pi * (FACE * radius / centre[2]) ** 2 * lens.fx * lens.fy
    solid = np.mean(beyond > 2 * ON_SURFACE) < MOST_SEEN_THROUGH
    return (
        centre
        if solid and on.sum() > LEAST_SEEN * whole_face and abs(growth) < RADIUS_TOLERANCE * radius
        else None
    )
