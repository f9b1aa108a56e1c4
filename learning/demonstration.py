"""A grasp that is known to work, with what it worked on. Every learning planner reads the same records."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

import numpy as np

from ..grasping.grasp import Grasp
from ..perception.scene import Scene


@dataclass(frozen=True, eq=False)
class Model:
    """The whole surface of an object, as a triangle mesh."""

    vertices: np.ndarray  # N × 3
    faces: np.ndarray  # M × 3


@dataclass(frozen=True, eq=False)
class Touch:
    """What the hand felt once it had closed. A field is None where nothing measured it."""

    joints: np.ndarray | None = None  # rad, of the closed fingers
    tactile: np.ndarray | None = None  # N on each cell
    contacts: np.ndarray | None = None  # N × 3, in the grasp frame


@dataclass(frozen=True, eq=False)
class Demonstration:
    """The scene, the model and the grasp share one world frame.

    `grasp` has the hand's pose, its opening or preshape, and the id of the scene object that it holds.
    """

    hand: str
    grasp: Grasp
    scene: Scene  # a capture, or a rendered view of the model
    model: Model | None = None
    touch: Touch = Touch()
    object_class: str | None = None
    task: str = "pick"
    source: str = "taught"  # "taught" at a cell, "generated", or the name of a file

    @cached_property
    def id(self) -> str:
        """A digest of the content, so that the same demonstration is never stored twice."""
        shape = self.model.vertices if self.model else self.scene.cloud.points
        numbers = np.r_[self.grasp.pose.ravel(), self.grasp.width, self.grasp.joints or (), shape.ravel()]
        labels = repr((self.hand, self.object_class, self.task)).encode()
        return sha256(labels + numbers.astype("<f4").tobytes()).hexdigest()[:32]
