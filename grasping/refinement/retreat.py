"""Take a grasp that nearly fits and make it fit exactly."""

from typing import NamedTuple

import numpy as np

from ...perception.poses import pose
from ..collision.clearance import Clearance, Verdict
from ..collision.closing import room_to_close
from ..contacts.touch import opened_to
from .opening import fit

NO_ROOM = "has no room for the fingers"


class Refined(NamedTuple):
    pose: np.ndarray
    radii: np.ndarray  # of the open fingers, as in `touch`
    fault: str | None  # why it cannot be used, as a key of `Proposal.rejected`


def refine_pose(
    T: np.ndarray, radii: np.ndarray, spread: float, most_retreat: float, clearance: Clearance
) -> Refined:
    """Back the hand off what it would hit. Jaws are also centred, and opened as far as there is room."""
    hand = clearance.hand
    poses, widths = fit(T[None], clearance) if hand.kind == "parallel" else (np.empty(0), np.empty(0))
    if len(poses):
        settled, radii = poses[0], np.full(2, widths[0] / 2)
    else:
        room = room_to_close(clearance, T[None], *opened_to(hand, radii, spread))[0]
        settled = T @ pose(position=(0, 0, min(room, 0)))
    if (T[:3, 3] - settled[:3, 3]) @ T[:3, 2] > most_retreat:
        return Refined(T, radii, NO_ROOM)
    verdict = Verdict(clearance.check(settled[None], *opened_to(hand, radii, spread))[0])
    return Refined(settled, radii, verdict.cause if verdict else None)
