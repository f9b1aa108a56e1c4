"""A hand as two opposed jaws, in the plain numbers that compiled code takes."""

from typing import NamedTuple, Self

from ..config.hand import HandSpec


class Jaws(NamedTuple):
    """Metres. A finger is `breadth` × `thickness` × `length` along the grasp frame's x, y and z."""

    opening: float
    breadth: float
    thickness: float
    length: float
    palm_x: float
    palm_y: float
    palm_z: float

    @classmethod
    def of(cls, hand: HandSpec) -> Self:
        return cls(*map(float, (hand.opening, *hand.finger, *hand.palm)))

    @property
    def reach(self) -> float:
        """How far to the side of a grasped point any part of the hand can be, with room to spare."""
        return max(self.opening + self.thickness, self.palm_y / 2, self.palm_x / 2) + 0.02
