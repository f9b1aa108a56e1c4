"""From contact triplets to a hand: the paper's Algorithm 2 for the Barrett, the opposed pair for two jaws."""

from dataclasses import dataclass, fields
from itertools import permutations

import numpy as np

from ...common.poses import unit
from ...robots.hands import Fingers

YAWS = np.radians(np.arange(-30, 31, 3))  # tried about the line from the thumb to the fingers' midpoint
WIDEST_SPREAD = np.radians(100)
# Of a parallel hand about its pair, from the steepest approach.
TILTS = np.radians([0, -20, 20, -40, 40, -60, 60, -80, 80])


@dataclass(frozen=True, eq=False)
class Configurations:
    """N ways to put a hand's finger tips on triplets."""

    triplet: np.ndarray  # N: the index of the triplet
    poses: np.ndarray  # N × 4 × 4: T_world_grasp
    radii: np.ndarray  # N × fingers, m: how far out from its base each finger meets its contact
    spreads: np.ndarray  # N, rad
    normals: np.ndarray  # N × fingers × 3: the surface's, under each finger
    miss: np.ndarray  # N, m: the farthest that a finger tip stays from its contact

    def take(self, which: np.ndarray) -> "Configurations":
        return Configurations(*(getattr(self, field.name)[which] for field in fields(self)))


def for_three_fingers(points: np.ndarray, normals: np.ndarray, fingers: Fingers) -> Configurations:
    """Six for each triplet: any of its contacts may take the thumb, and the palm may be on either side.

    Algorithm 2 has all fingers radiate from the centre of the triplet's circle: tan(Θ / 2) = a / D, with
    2a between the fingers and D from their midpoint to the thumb. The true fingers turn about axes 25 mm
    to either side, which gives tan(Θ / 2) = (a − 25 mm) / D. Each then flexes to its own contact.
    """
    orders = np.array(list(permutations(range(3))))
    triplet = np.arange(len(points)).repeat(len(orders))
    points, normals = points[:, orders].reshape(-1, 3, 3), normals[:, orders].reshape(-1, 3, 3)
    z = unit(np.cross(points[:, 0] - points[:, 2], points[:, 1] - points[:, 2]))

    ahead = unit(points[:, :2].mean(axis=1) - points[:, 2])
    y = np.cos(YAWS)[:, None, None] * ahead + np.sin(YAWS)[:, None, None] * np.cross(z, ahead)
    from_thumb = points[:, :2] - points[:, 2:]
    sideways = np.einsum("tnk,nfk->tnf", np.cross(y, z), from_thumb) * (1, -1) - fingers.bases[0]
    forwards = np.einsum("tnk,nfk->tnf", y, from_thumb)
    spreads = (2 * np.arctan2(sideways.mean(axis=2), forwards.mean(axis=2))).clip(0, WIDEST_SPREAD)
    cos, sin = np.cos(spreads)[..., None], np.sin(spreads)[..., None]
    thumb = forwards.mean(axis=2, keepdims=True) / (1 + cos)
    radii = np.concatenate([sideways * sin + (forwards - thumb) * cos, thumb], axis=2)
    miss = np.abs(sideways * cos - (forwards - thumb) * sin).max(axis=2)

    best = (miss + 0.1 * np.ptp(radii, axis=2)).argmin(axis=0), np.arange(len(points))
    y, radii, spreads, miss = y[best], radii[best], spreads[best], miss[best]
    depths = fingers.tip_depths(radii)
    origins = points[:, 2] + radii[:, 2:] * y - depths.mean(axis=1, keepdims=True) * z
    beyond = np.abs(radii - radii.clip(*fingers.radius_range)).max(axis=1)
    miss = np.linalg.norm([miss, np.ptp(depths, axis=1) / 2, beyond], axis=0)
    return Configurations(triplet, _poses(y, z, origins), radii, spreads, normals, miss)


def for_jaws(points: np.ndarray, normals: np.ndarray, up: np.ndarray) -> Configurations:
    """Nine for each triplet: the jaws close along its opposed pair, and come from above or at a slant."""
    triplet = np.arange(len(points)).repeat(len(TILTS))
    pairs, tilts = points[triplet, :2], np.tile(TILTS, len(points))[:, None]
    span = pairs[:, 0] - pairs[:, 1]
    y = unit(span)
    level = np.cross(up, y)
    level = unit(level + 1e-6 * np.cross(points[triplet, 2] - pairs[:, 0], y))  # for an upright pair
    z = np.cos(tilts) * np.cross(level, y) + np.sin(tilts) * level
    radii, zeros = np.linalg.norm(span, axis=1, keepdims=True).repeat(2, axis=1) / 2, np.zeros(len(y))
    return Configurations(
        triplet, _poses(y, z, pairs.mean(axis=1)), radii, zeros, normals[triplet, :2], zeros
    )


def _poses(y: np.ndarray, z: np.ndarray, origins: np.ndarray) -> np.ndarray:
    poses = np.tile(np.eye(4), (len(y), 1, 1))
    poses[:, :3] = np.stack([np.cross(y, z), y, z, origins], axis=2)
    return poses
