"""Where the closing fingers of either kind of hand would meet a whole surface.

A finger's *radius* is how far out its tip is: from the middle for a jaw, from its spread axis for a Barrett.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...config.hand import HandSpec
from ...perception.poses import unit
from ...robots import barrett
from ..shape.solid import Samples

PATCH = 0.003  # m of a finger's travel past its first contact, within which the surface counts as touched
NEVER = -1.0  # the radius at which a finger meets a point that is not in its way
CELL = 0.002  # m, of the table of a Barrett finger's sweep
CORNER = np.array([-0.05, -0.12])  # of that table: out from the spread axis, and along the approach
FLEXIONS = np.radians(np.linspace(100, 0, 51))
TIP_RADII, TIP_DEPTHS = np.array([barrett.finger_tips((angle, 0, 0, 0))[0, 1:] for angle in FLEXIONS]).T


@dataclass(frozen=True, eq=False)
class Touches:
    """For N grasps of a hand with F fingers, each in its own grasp frame."""

    radii: np.ndarray  # N × F, m: each finger's when it meets the surface, or NEVER
    points: np.ndarray  # N × F × 3: the middle of the patch that it meets first
    normals: np.ndarray  # N × F × 3: that patch's mean normal
    bite: np.ndarray  # N × F, m: how far its tip has passed the top of what it closes on

    @property
    def met(self) -> np.ndarray:
        return self.radii > NEVER


def headings(fingers: int, spreads: np.ndarray) -> np.ndarray:
    """N × F × 3: the direction in which each finger opens, in the grasp frame."""
    if fingers == 3:
        angles = np.array(barrett.HEADINGS) + np.outer(spreads, barrett.SPREAD_SIGNS)
    else:
        angles = np.tile([np.pi / 2, -np.pi / 2], (len(spreads), 1))
    return np.stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)], axis=2)


def opened_to(hand: HandSpec, radii: np.ndarray, spread: float) -> tuple[float, tuple[float, ...] | None]:
    """The `width` and `joints` of a grasp whose fingers stand at these radii."""
    if hand.kind != "barrett":
        return min(float(radii.sum()), hand.opening), None
    joints = (*np.interp(radii, TIP_RADII, FLEXIONS).tolist(), float(spread))
    return barrett.width_at(joints), joints


def tip_depths(hand: HandSpec, radii: np.ndarray) -> np.ndarray:
    """The z of a finger's tip at each radius."""
    return np.interp(radii, TIP_RADII, TIP_DEPTHS) if hand.kind == "barrett" else np.zeros_like(radii)


def touch(
    surface: Samples, hand: HandSpec, poses: np.ndarray, radii: np.ndarray, spreads: np.ndarray
) -> Touches:
    """Close the hand at each ``T_world_grasp``, from the `radii` (N × F) of its open fingers.

    A Barrett with two radii pinches. Its poses and radii are then those of two jaws in its tips' place.
    """
    curls, fingers = hand.kind == "barrett", radii.shape[1]
    outward = headings(fingers, spreads)
    bases = np.outer(barrett.SPREAD_AXES if fingers == 3 else (0, 0), (1, 0, 0))
    sideways, breadth = np.cross(outward, (0, 0, 1)), barrett.OUTER_SIZE[1] if curls else hand.finger[0]
    local = (surface.points - poses[:, None, :3, 3]) @ poses[:, :3, :3]
    aside = sideways @ local.transpose(0, 2, 1) - (sideways * bases).sum(axis=2, keepdims=True)
    grasp, finger, point = np.nonzero(np.abs(aside) < breadth / 2 + 0.001)
    at, lane = local[grasp, point], grasp * radii.shape[1] + finger
    out, z = np.einsum("nk,nk->n", at - bases[finger], outward[grasp, finger]), at[:, 2]
    if curls:
        reach, tip = _curled(out, z, barrett.PINCH_RADIUS if fingers == 2 else 0.0)
    else:
        reach, tip = np.where((z < 0) & (z > -hand.finger[2]), out, NEVER), np.zeros_like(z)
    reach[reach > radii.ravel()[lane] + PATCH] = NEVER  # behind the finger

    first, bite = np.full(radii.size, NEVER), np.zeros(radii.size)
    np.maximum.at(first, lane, reach)
    later = np.where(reach > NEVER, first[lane] - reach, np.inf)
    np.maximum.at(bite, lane, np.where(later < 3 * PATCH, tip - z, 0))
    patch = later < PATCH
    normals = np.einsum("nk,nkd->nd", surface.normals[point[patch]], poses[grasp[patch], :3, :3])
    sums = np.zeros((radii.size, 6))
    np.add.at(sums, lane[patch], np.hstack([at[patch], normals]))
    means = (sums / np.bincount(lane[patch], minlength=radii.size).clip(1)[:, None]).reshape(*radii.shape, 6)
    return Touches(
        first.reshape(radii.shape), means[..., :3], unit(means[..., 3:]), bite.reshape(radii.shape)
    )


def _curled(out: np.ndarray, along: np.ndarray, axis: float) -> tuple[np.ndarray, np.ndarray]:
    """A Barrett finger's radius, and its tip's z, when its links reach each point of its plane.

    Its spread axis is `axis` out from where radii are measured.
    """
    table = _sweep()
    cells = ((np.column_stack([out - axis, along]) - CORNER) / CELL).astype(int)
    reach, tip = table[:, *cells.clip(0, np.array(table.shape[1:]) - 1).T]
    return np.where(reach > NEVER, reach + axis, NEVER), tip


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
