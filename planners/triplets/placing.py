"""Choose among a hand's configurations, and fit the best of them in among the obstacles."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...common.poses import pose
from ...grasping.collision.clearance import Clearance
from ...grasping.quality.terms import LEVER, falling
from ...grasping.refinement.retreat import NO_ROOM, refine_pose, unrefined
from ...grasping.shape.solid import Solid
from ...grasping.suppression import suppress
from ...robots.hands import fingers_of
from .configuration import Configurations

MOST_MISS = 0.012  # m between a finger tip and its contact
SINK = 0.02  # m by which the finger tips pass their contacts, if there is room
MOST_RETREAT = SINK + 0.012  # m
PLAYS = (0.022, 0.04, 0.011)  # m between an open, curling finger and its contact, in the order of trying
JAW_PLAY = 0.006  # m
WORTH_CHANGING = 0.006  # m of depth
TRIED, ENOUGH = {2: 150, 3: 60}, {2: 50, 3: 24}  # by the number of fingers
APART = (0.004, 5)  # m or degrees between the configurations tried
LEAST_PLAY = 0.002  # m between a jaw at its widest and its contact
SPRAWL, ASKEW = 0.35, 0.45  # rad that halve a promise: of spread past 60°, and of a finger to its contact


def posture(configurations: Configurations, solid: Solid, up: np.ndarray) -> np.ndarray:
    """From 0 to 1: near the centre of mass, from above, and with fingers that still oppose the thumb."""
    poses = configurations.poses
    lever = np.linalg.norm(np.cross(solid.centre - poses[:, :3, 3], up), axis=1)
    sprawl = (configurations.spreads - np.pi / 3).clip(0)
    return falling(lever, LEVER) * falling(sprawl, SPRAWL) * (0.8 - 0.2 * poses[:, :3, 2] @ up)


def promising(wanted: Configurations, solid: Solid, clearance: Clearance, up: np.ndarray) -> Configurations:
    """Those worth placing by the tuned terms, best first: each finger should be square to its contact."""
    fingers, local = fingers_of(clearance.hand), wanted.normals @ wanted.poses[:, :3, :3]
    facing = np.einsum("nfk,nfk->nf", local, fingers.headings(wanted.spreads))
    terms = [
        falling(np.arccos(facing.clip(-1, 1)), ASKEW).mean(axis=1) ** 2,
        posture(wanted, solid, up),
        (0.5 - 0.5 * wanted.poses[:, :3, 2] @ up) ** 2,
    ]
    order = feasible(wanted, solid, clearance)
    order = order[np.argsort(-np.prod(terms, axis=0)[order])]
    return wanted.take(suppress(wanted.poses, order, TRIED[fingers.count], *APART))


def feasible(wanted: Configurations, solid: Solid, clearance: Clearance) -> np.ndarray:
    """The indices of those whose contacts the fingers can reach, with the hand in the open."""
    fingers = fingers_of(clearance.hand)
    widest = np.inf if fingers.curl else fingers.radius_range[1] - LEAST_PLAY
    spanned = (wanted.radii.max(axis=1) < widest) & (wanted.radii.min(axis=1) > 0)
    reached = np.flatnonzero(spanned & (wanted.miss < MOST_MISS))
    return reached[_in_the_open(wanted.take(reached), solid, clearance)]


def _in_the_open(wanted: Configurations, solid: Solid, clearance: Clearance) -> np.ndarray:
    """A quick test of a few points of the hand, so that no try is spent on one inside or behind something."""
    hand, fingers = clearance.hand, fingers_of(clearance.hand)
    tips = fingers.headings(wanted.spreads) * (wanted.radii[..., None] + hand.finger[1])
    tips[..., 0] += fingers.bases
    tips[..., 2] = fingers.tip_depths(wanted.radii) + SINK - MOST_RETREAT
    probes, rotations = np.hstack([tips, tips - (0, 0, hand.finger[2] / 2)]), wanted.poses[:, :3, :3]
    x, y, z = np.moveaxis((solid.surface.points[::25] - wanted.poses[:, None, :3, 3]) @ rotations, 2, 0)
    under_palm = (np.abs(x) < hand.palm[0] / 2) & (np.abs(y) < hand.palm[1] / 2)
    too_tall = (under_palm & (z < SINK - MOST_RETREAT - hand.finger[2])).any(axis=1)
    return (
        ~too_tall
        & ~clearance.any_unseen(wanted.poses, probes)
        & (clearance.over_table(wanted.poses, probes) >= 0)
    )


def place(
    wanted: Configurations,
    clearance: Clearance,
    reachable: Callable[[np.ndarray], bool] | None,
    rejected: Counter[str],
    refine: bool = True,
    most_retreat: float = MOST_RETREAT,
) -> Configurations:
    """The first few that fit, with the contacts sunk onto the pads. `radii` become the open fingers'."""
    poses, radii, kept = wanted.poses @ pose(position=(0, 0, SINK if refine else 0)), wanted.radii.copy(), []
    for i, spread in enumerate(wanted.spreads):
        opened = _opened(poses[i], radii[i], spread, clearance)
        if opened is None:
            rejected[NO_ROOM] += 1
            continue
        poses[i], radii[i], fault = (
            refine_pose(poses[i], opened, spread, most_retreat, clearance)
            if refine
            else unrefined(poses[i], opened, spread, clearance)
        )
        if fault or (reachable is not None and not reachable(poses[i])):
            rejected[fault or "is out of reach"] += 1
            continue
        kept.append(i)
        if len(kept) == ENOUGH[radii.shape[1]]:
            break
    return replace(wanted, poses=poses, radii=radii).take(np.array(kept, int))


def _opened(T: np.ndarray, radii: np.ndarray, spread: float, clearance: Clearance) -> np.ndarray | None:
    """Curling fingers take the play that lets them get deepest."""
    fingers = fingers_of(clearance.hand)
    if not fingers.curl:
        return np.minimum(radii + JAW_PLAY, clearance.hand.opening / 2)
    best, needed = None, -MOST_RETREAT
    for play in PLAYS:
        opened = np.minimum(radii + play, fingers.radius_range[1])
        room = min(clearance.room_ahead(T[None], *fingers.posture(opened, spread))[0], 0)
        if room > needed:
            best, needed = opened, room + WORTH_CHANGING
        if needed > 0:
            break
    return best
