"""Mirror planes that agree with a view, after Bohg et al., Mind the Gap (ICRA 2011).

A mirror image is borne out where it lands on a seen surface, and refuted where it lands in free space.
"""

import numpy as np

from ...common.poses import frame_along
from ...perception.scene import Plane
from ..collision.free_space import NOISE, Unseen

TURNS = np.radians(np.arange(-50, 51, 5))  # of an upright plane's normal, from the camera's bearing
SHIFTS = np.array([-0.03, 0, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.28])  # away from it, in seen depths
VOTERS = 200
MOST_REFUTED = 0.06
LEAST_BORNE_OUT = 0.1
PENALTY = 4


def mirrored(points: np.ndarray, plane: Plane) -> np.ndarray:
    return points - 2 * plane.height(points)[:, None] * plane.normal


def upright_mirror(points: np.ndarray, up: np.ndarray, eye: np.ndarray, unseen: Unseen) -> Plane | None:
    """The best plane that stands on the table and turns the seen side into the hidden one, if any fits."""
    across, away, _ = frame_along(up, points.mean(axis=0) - eye).T
    normals = np.outer(np.cos(TURNS), away) + np.outer(np.sin(TURNS), across)
    depths = points @ normals.T
    middles = depths.min(axis=0)[:, None] + np.outer(np.ptp(depths, axis=0), 0.5 + SHIFTS)
    normals, offsets = normals.repeat(len(SHIFTS), axis=0), -middles.ravel()
    borne_out, refuted = _votes(points, normals, offsets, unseen)
    fits = (refuted < MOST_REFUTED) & (borne_out > LEAST_BORNE_OUT)
    best = np.where(fits, borne_out - PENALTY * refuted, -np.inf).argmax()
    return Plane(normals[best], float(offsets[best])) if fits.any() else None


def is_plausible(points: np.ndarray, plane: Plane, unseen: Unseen) -> bool:
    """Whether the view leaves room for the mirror image."""
    return bool(_votes(points, plane.normal[None], np.array([plane.offset]), unseen)[1][0] < MOST_REFUTED)


def _votes(
    points: np.ndarray, normals: np.ndarray, offsets: np.ndarray, unseen: Unseen
) -> tuple[np.ndarray, np.ndarray]:
    """For each plane, the shares of the mirror image on a seen surface and in free space."""
    voters = points[np.linspace(0, len(points) - 1, VOTERS).astype(int)]
    heights = normals @ voters.T + offsets[:, None]
    images = (voters - 2 * heights[..., None] * normals[:, None]).reshape(-1, 3)
    hidden = unseen.holds(images).reshape(heights.shape).mean(axis=1)
    not_free = unseen.holds(images, -2 * NOISE).reshape(heights.shape).mean(axis=1)
    return not_free - hidden, 1 - not_free
