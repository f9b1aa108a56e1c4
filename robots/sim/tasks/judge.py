"""A task's constraint, on the true geometry."""

import numpy as np

from ....config.task import Constraint
from ...constraint import ClosedHand, Requirement
from ...parts import Part
from ..hands import SimHand
from ..world import World

MEMBER = 0  # the index of the task's object
WRONG_OBJECT = "holds another object"


def true_parts(world: World) -> dict[str, Part]:
    return {name: part.moved(world.pose(MEMBER)) for name, part in world.objects[MEMBER].parts.items()}


def true_breach(hand: SimHand, constraint: Constraint) -> str | None:
    """What the grasp that the hand has now does wrong, if anything."""
    contacts = [touch.position for touch in hand.contacts() if touch.other == MEMBER and touch.force > 0]
    if not contacts:
        return WRONG_OBJECT
    closed = ClosedHand(hand.spec, hand.pose(), hand.state().width, hand.all_joints(), np.array(contacts))
    return Requirement(constraint, true_parts(hand.world)).breach(closed)
