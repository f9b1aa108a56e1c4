"""The pairs of links that need no test against each other: from an SRDF, or by sampling."""

from itertools import combinations, product
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial import cKDTree

from ...common.errors import InputError
from ...common.poses import transform
from ..arm import ArmSpec, link_frames
from .chain import Chain
from .shapes import shapes_of

POSTURES = 300
NEAR = 0.04  # m between two surfaces, within which their capsules may overlap
TOUCHING = 0.005  # m between the nearest points that were sampled from them
OFTEN, ALWAYS = 0.2, 0.95  # shares of the postures


def listed_pairs(srdf: Element, chain: Chain) -> list[tuple[int, int]]:
    """Two bodies may touch if the SRDF says so of every pair of their links that have a shape."""
    rows = srdf.findall("disable_collisions")
    disabled = {frozenset((row.get("link1"), row.get("link2"))) for row in rows}
    names = [[link.get("name") for link in body if shapes_of(link)] for body in chain.bodies]
    if disabled and not set().union(*disabled) & set().union(*names):
        raise InputError("the SRDF names none of the arm's links")
    return [
        (a, b)
        for a, b in combinations(range(len(names)), 2)
        if b > a + 1 and all(frozenset(pair) in disabled for pair in product(names[a], names[b]))
    ]


def sampled_pairs(arm: ArmSpec, points: dict[int, np.ndarray]) -> list[tuple[int, int]]:
    """Links whose surfaces, given as `points`, are often near each other yet never touch, or always do.

    Links that are seldom near stay tested: a sample could miss the few postures in which they meet.
    """
    low, high = arm.limits
    joints = np.random.default_rng(0).uniform(low, high, (POSTURES, len(arm.joints)))
    frames, pairs = link_frames(*arm.steps, joints), []
    for a, b in combinations(points, 2):
        tree, T_a_b = cKDTree(points[a]), np.linalg.inv(frames[:, a]) @ frames[:, b]
        near = b > a + 1 and _share_within(NEAR, tree, T_a_b, points[b][::20]) > OFTEN
        if near and not 0 < _share_within(TOUCHING, tree, T_a_b, points[b]) < ALWAYS:
            pairs.append((a, b))
    return pairs


def _share_within(distance: float, tree: cKDTree, poses: np.ndarray, points: np.ndarray) -> float:
    """The share of the poses that bring any of the points this near to the tree's."""
    gaps, _ = tree.query(np.array([transform(T, points) for T in poses]), distance_upper_bound=distance)
    return float(np.isfinite(gaps.min(axis=1)).mean())
