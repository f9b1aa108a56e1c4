"""From a hypothesis to a grasp (section 4.4): approach until contact, then stand off."""

import numpy as np

from ...grasping.collision.clearance import Clearance
from ...grasping.jaws import Jaws
from ...grasping.refinement.roll import roll_free
from ...robots.hands import fingers_of
from .hypotheses import ROLL_STEP, Hypotheses

STANDOFF = 0.001  # m back from the first contact; the table has a margin of its own
PALM_STANDOFF = 0.004  # m between the palm and the top of the part
LEAST_GRIP = 0.003  # m that the finger tips must get below that top
ROLLS = ROLL_STEP * np.array([0, -0.25, 0.25, -0.5, 0.5])


def approach(
    hypotheses: Hypotheses, clearance: Clearance, refine: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """The poses at which the hands stop, and for each the depth that it grips: 0 where it grips nothing.

    With `refine`, each hand takes the way within half a step of its roll and half a cell of its place that
    leaves its fingers most room, as a grid of 1 cm is too coarse for an object that nearly fills the opening.
    """
    poses = hypotheses.poses.copy()
    jaws = Jaws.of(clearance.hand)
    depths = np.full(len(poses), jaws.length - PALM_STANDOFF)
    if refine:
        depths = roll_free(
            clearance.obstacles, poses, hypotheses.widths, jaws, ROLLS, jaws.length - PALM_STANDOFF
        )
    room = clearance.room_to_close if fingers_of(clearance.hand).advance else clearance.room_ahead
    for width in np.unique(hypotheses.widths):
        alike = np.flatnonzero((hypotheses.widths == width) & (depths >= LEAST_GRIP))
        depths[alike] = np.minimum(depths[alike], room(poses[alike], width)) - STANDOFF
    poses[:, :3, 3] += depths[:, None] * poses[:, :3, 2]
    gripping = (depths >= LEAST_GRIP) & ~clearance.jaws_unseen(poses, hypotheses.widths)
    return poses, np.where(gripping, depths, 0)
