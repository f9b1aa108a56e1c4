"""Take a grasp that nearly fits and make it fit exactly."""

from typing import NamedTuple

import numpy as np

from ...common.poses import pose
from ...robots.hands import fingers_of
from ..collision.clearance import Clearance, Verdict
from .opening import centre_in_gaps

NO_ROOM = "has no room for the fingers"


class Refined(NamedTuple):
    pose: np.ndarray
    radii: np.ndarray  # of the open fingers, as in `touch`
    fault: str | None  # why it cannot be used, as a key of `Proposal.rejected`


def refine_pose(
    T: np.ndarray, radii: np.ndarray, spread: float, most_retreat: float, clearance: Clearance
) -> Refined:
    """Back the hand off what it would hit. Jaws are also centred, and opened as far as there is room."""
    fingers, moved = fingers_of(clearance.hand), T
    poses, widths = (np.empty(0), np.empty(0)) if fingers.curl else centre_in_gaps(T[None], clearance)
    if len(poses):
        moved, radii = poses[0], np.full(2, widths[0] / 2)
    if not len(poses) or fingers.advance:
        room = clearance.room_to_close(moved[None], *fingers.posture(radii, spread))[0]
        moved = moved @ pose(position=(0, 0, min(room, 0)))
    if (T[:3, 3] - moved[:3, 3]) @ T[:3, 2] > most_retreat:
        return Refined(T, radii, NO_ROOM)
    return unrefined(moved, radii, spread, clearance)


def unrefined(T: np.ndarray, radii: np.ndarray, spread: float, clearance: Clearance) -> Refined:
    """The hand where it is, and only tested."""
    verdict = Verdict(clearance.check(T[None], *fingers_of(clearance.hand).posture(radii, spread))[0])
    return Refined(T, radii, verdict.cause if verdict else None)
