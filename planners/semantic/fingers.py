"""The ways in which the search can use a hand. In all of them, the fingers close along y."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...config.hand import HandSpec
from ...grasping.contacts.touch import opened_to, tip_depths
from ...robots import barrett
from .affordance_map import Example


@dataclass(frozen=True)
class Fingers:
    """A hand's own fingers: two jaws, or a Barrett's three."""

    hand: HandSpec
    lever: ClassVar[float] = 0.06  # m from the centre of mass, at which an object may well swing

    @property
    def kind(self) -> str:
        """Of the hands whose examples it follows."""
        return self.hand.kind

    @property
    def count(self) -> int:
        return 2 if self.kind == "parallel" else 3

    def adapted(self, example: Example) -> Example:
        return example

    def alike(self, radii: np.ndarray) -> np.ndarray:
        """N × F: every finger at the same radius."""
        return np.repeat(radii[:, None], self.count, axis=1)

    def grasp_poses(self, poses: np.ndarray) -> np.ndarray:
        """``T_world_grasp`` for poses of the search."""
        return poses

    def tip_depths(self, radii: np.ndarray) -> np.ndarray:
        return tip_depths(self.hand, radii)

    def preshape(self, radius: float, spread: float) -> tuple[float, tuple[float, ...] | None]:
        """The `width` and `joints` of a grasp."""
        width = float(2 * radius)
        return width, None if self.kind == "parallel" else barrett.preshape(width, float(spread))

    def closed_to(self, radii: np.ndarray, spread: float) -> tuple[float, tuple[float, ...] | None]:
        return opened_to(self.hand, radii, spread)


class Pinch(Fingers):
    """A Barrett as two narrow jaws, for a part that is too short for two fingers side by side."""

    lever = 0.02

    @property
    def kind(self) -> str:
        return "parallel"

    def adapted(self, example: Example) -> Example:
        """Only the tips touch, wherever the jaws did."""
        depth = self.tip_depths(np.abs(example.contacts[:, 1]).max()) - barrett.OUTER_SIZE[2]
        return replace(example, contacts=example.contacts * (1, 1, 0) + depth * np.array([0, 0, 1]))

    def grasp_poses(self, poses: np.ndarray) -> np.ndarray:
        return poses @ barrett.T_PINCH_GRASP

    def tip_depths(self, radii: np.ndarray) -> np.ndarray:
        return super().tip_depths(radii - barrett.PINCH_RADIUS)

    def preshape(self, radius: float, spread: float) -> tuple[float, tuple[float, ...]]:
        return float(2 * radius), barrett.pinch(2 * radius)

    def closed_to(self, radii: np.ndarray, spread: float) -> tuple[float, tuple[float, ...]]:
        return self.preshape(radii.mean(), spread)
