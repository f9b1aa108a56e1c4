"""The Ferrari-Canny quality of a set of contacts (Planning Optimal Grasps, 1992)."""

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ...common.poses import unit

CONE_EDGES = 8


def epsilon(
    points: np.ndarray,
    normals: np.ndarray,
    centre: np.ndarray,
    radius: float,
    friction: float,
    torsion: float = 0.0,
) -> float:
    """ε = the radius of the largest ball about zero inside the hull of the contacts' wrenches.

    It is the least wrench that breaks the grasp when the normal forces sum to one, and 0 without force
    closure. `normals` point out of the object. Torques are taken about `centre` and divided by `radius`,
    the object's largest distance from it. With `torsion` (m), a contact is a soft pad that also resists
    that much torque about its normal for each unit of force, so that two of them can close a grasp.
    """
    if not len(points):
        return 0.0
    wrenches = contact_wrenches(points, normals, centre, radius, friction, torsion)
    if (wrenches @ wrenches.mean(axis=0)).min() > 0:  # all push one way, which saves building the hull
        return 0.0
    if np.linalg.matrix_rank(wrenches - wrenches[0], tol=1e-9) < 6:
        return 0.0
    try:
        hull = ConvexHull(wrenches, qhull_options="QJ Pp")  # a cone's rim is flat: joggling is the quick cure
    except QhullError:
        return 0.0
    margin = float(-hull.equations[:, -1].max())
    return margin if margin > 1e-7 else 0.0


def contact_wrenches(
    points: np.ndarray,
    normals: np.ndarray,
    centre: np.ndarray,
    radius: float,
    friction: float,
    torsion: float = 0.0,
) -> np.ndarray:
    """M × 6: (f, (p − centre) × f / radius) for each edge f of each friction cone, with unit normal force."""
    inward, arms = -unit(np.asarray(normals, float)), (np.asarray(points, float) - centre) / radius
    # Each cone's first edge leans to the next contact, so that ε does not depend on the frame.
    across = np.cross(inward, np.roll(arms, 1, axis=0) - arms)
    any_across = np.cross(inward, np.eye(3)[np.abs(inward).argmin(axis=1)])
    across = unit(np.where(np.linalg.norm(across, axis=1, keepdims=True) > 1e-6, across, any_across))
    turns = np.arange(CONE_EDGES)[:, None, None] * 2 * np.pi / CONE_EDGES
    forces = inward + friction * (np.cos(turns) * across + np.sin(turns) * np.cross(inward, across))
    wrenches = [np.concatenate([forces, np.cross(arms, forces)], axis=2).reshape(-1, 6)]
    if torsion:
        twist = torsion / radius * inward
        wrenches += [np.hstack([inward, np.cross(arms, inward) + sign * twist]) for sign in (-1, 1)]
    return np.concatenate(wrenches)
