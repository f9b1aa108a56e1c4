"""What a simulator puts on the table, and the conditions under which it is seen and gripped."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .spec import Positive, Spec

Layout = Literal["pile", "packed", "scattered"]
Count = Annotated[int, Field(ge=0, le=40)]
NotNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class Conditions(Spec):
    """The defaults are those of the benchmarks."""

    friction: Annotated[float, Field(ge=0, le=5)] = 0.7  # between a finger and an object
    mass_scale: Positive = 1.0
    size_scale: Positive = 1.0  # applied after an object is shrunk to suit the hand
    true_size: bool = False  # nothing is shrunk, and a mesh has the `mass_kg` of its folder's index.csv
    noise: NotNegative = 1.0  # times the depth camera's usual noise
    calibration_error: NotNegative = 0.0015  # m by which a camera misplaces the middle of the scene
    sensor: Literal["structured-light", "stereo"] = "structured-light"  # the kind of depth camera
    black: Annotated[float, Field(ge=0, le=1)] = (
        0.0  # the chance that an object is black, and returns no depth
    )


class RigConditions(Conditions):
    """For the floating hand, whose camera no cell places."""

    camera_distance: Annotated[float, Field(ge=0.3, le=2.5)] = 0.7  # m from the middle of the table
    camera_tilt: Annotated[float, Field(ge=0, le=math.radians(80))] = math.radians(30)  # off vertical
    count: Annotated[int, Field(ge=1, le=40)] | None = None  # objects, in place of the protocol's number


class BallSpec(Spec):
    """The ball of a calibration: `held` between the finger tips, or else at the middle of the area."""

    diameter: Positive = 0.04
    held: bool = True


class BasketSpec(Spec):
    """A basket that stands loose on the table, at a random turn, and holds the objects."""

    size: tuple[Positive, Positive, Positive] = (0.4, 0.3, 0.12)  # inside: length, width and depth
    wall: Positive = 0.008  # the thickness of its sides and floor
    mass: Positive = 1.0  # kg
    spread: NotNegative = 0.04  # m along x and y by which its place may differ from the scene's centre


class PresentSpec(Spec):
    """Where a part of the task's object must end up: as the ports of the skill PresentPart."""

    part: str
    at: str
    distance: NotNegative = 0.0
    reverse: bool = False
    or_part: str | None = None  # one that looks the same, and so will do as well


class StageSpec(Spec):
    """One of the objects is of a task's class. A mounted one is alone, on a cabinet that is to be opened."""

    task: str
    upright: bool = True  # else it is dropped
    beads: Count = 0  # in it, to be poured into the fixture `bowl`
    bowl: str = "bowl"
    present: PresentSpec | None = None


class SceneSpec(Spec):
    """`pile` drops the objects into a heap, `packed` stands them close, `scattered` drops them apart."""

    count: tuple[Count, Count] = (5, 9)  # the fewest and the most objects
    families: tuple[str, ...] = ()  # of generated objects; none named means all that lie about loose
    layout: Layout = "pile"
    centre: tuple[float, float] = (0.5, -0.05)  # of the area, in the arm's base frame
    area: tuple[Positive, Positive] = (0.3, 0.3)  # its size along x and y
    basket: BasketSpec | None = None  # its floor is then the area
    shrink: bool = True  # objects to suit the hand's opening
    conditions: Conditions = Field(default_factory=Conditions)
    ball: BallSpec | None = None
    stage: StageSpec | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.count[0] > self.count[1]:
            raise ValueError("count: give the fewest objects first, then the most")
        return self
