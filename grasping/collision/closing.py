"""Jointed fingers reach farther as they close, and jam if they meet the table on the way."""

from functools import lru_cache

import numpy as np

from ...config.hand import HandSpec
from ...robots import barrett
from ...robots.hand_shape import hand_boxes
from .clearance import TABLE_MARGIN, Clearance


def room_to_close(
    clearance: Clearance, poses: np.ndarray, width: float, joints: tuple[float, ...] | None = None
) -> np.ndarray:
    """As `Clearance.room_ahead`, but the fingers must also be able to close without touching the table."""
    room = clearance.room_ahead(poses, width, joints)
    if clearance.hand.kind == "parallel":
        return room
    planes = clearance.table @ poses  # the table in each grasp's frame
    sweep = _sweep(clearance.hand, barrett.preshape(width) if joints is None else joints)
    above = (planes[:, :3] @ sweep.T).min(axis=1) + planes[:, 3] - TABLE_MARGIN
    return np.minimum(room, above / np.maximum(-planes[:, 2], 1e-3))


@lru_cache(maxsize=256)
def _sweep(hand: HandSpec, joints: tuple[float, ...]) -> np.ndarray:
    """The corners of the outer links, from the preshape until the tips meet."""
    met = np.maximum(joints[:3], barrett.preshape(0)[:3])
    steps = np.linspace(joints[:3], met, 8)
    return np.vstack(
        [hand_boxes(hand, 0, (*step, joints[3])).corners()[1:4].reshape(-1, 3) for step in steps]
    )
