"""What motion planning answers."""

from dataclasses import dataclass

from ...common.errors import GrasptreeError
from ..carried import Carried
from ..devices import Trajectory


class Unreachable(GrasptreeError):
    """There is no such motion. The message ends a sentence about it: "would hit the table"."""


@dataclass(frozen=True, eq=False)
class Motion:
    """The three moves of one pick. Each starts where the one before it ends."""

    transit: Trajectory  # from where the arm was to the pre-grasp
    approach: Trajectory  # straight to the grasp
    lift: Trajectory
    carried: Carried  # what the hand will hold by then


@dataclass(frozen=True, eq=False)
class Delivery:
    """The moves that let go of an object."""

    transit: Trajectory
    descent: Trajectory | None  # straight down until the object touches, unless it is dropped
