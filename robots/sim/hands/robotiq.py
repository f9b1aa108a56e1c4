"""A Robotiq 2F: geared jaws whose fingers advance, and whose links swing, as the linkage has them."""

from typing import Any, cast

import mujoco
import numpy as np

from ....config.hand import HandSpec
from ...collision.boxes import Boxes
from ...hands.parallel import HALF_TURN
from ...hands.robotiq_linkage import RobotiqSpec, finger_bars, link_bars
from ..builder import WorldBuilder
from ..world import World
from .base import add_link, couple
from .parallel import JAWS, SimParallelHand, add_jaw

FOLLOWERS = ("advance", "outer", "inner")  # the joints that a jaw drives
SAMPLES = 700  # of the stroke, between which the linkage is taken to be straight
FINGER_ARMATURE, LINK_ARMATURE = (
    1.0,
    0.002,
)  # kg and kg·m²: a constraint is only as stiff as its load is heavy


class SimRobotiq(SimParallelHand):
    """The links are rigid: the real ones give way to an object that presses on them, and wrap round it."""

    def __init__(self, world: World, spec: HandSpec) -> None:
        hand, names = cast(RobotiqSpec, spec), [f"{joint}{jaw}" for jaw in JAWS for joint in FOLLOWERS]
        self._followers = [world.model.joint(name).qposadr[0] for name in names]
        self._follower_speeds = [world.model.joint(name).dofadr[0] for name in names]
        self._gears = np.array([world.model.equality(name).id for name in names])
        out = np.linspace(0, spec.opening / 2, SAMPLES + 1)[:, None]
        angles = hand.link_angle(2 * out)
        places = np.tile(np.hstack([hand.tip_depth(2 * out), angles, angles]), len(JAWS))
        slopes = np.diff(places, axis=0) / np.diff(out, axis=0)
        self._tangents = np.stack([places[:-1] - slopes * out[:-1], slopes], axis=2)
        super().__init__(world, spec)
        self._bodies = [
            [world.model.body(f"{part}{jaw}").id for part in ("", *FOLLOWERS[1:])] for jaw in JAWS
        ]
        world.controllers.append(self._regear)

    @staticmethod
    def _add_fingers(builder: WorldBuilder, spec: HandSpec, palm: Any, mass: float) -> None:
        hand = cast(RobotiqSpec, spec)
        share = mass / len(JAWS) / len(FOLLOWERS)
        for (name, side), turn in zip(JAWS.items(), (np.eye(4), HALF_TURN), strict=True):
            jaw = add_jaw(builder, spec, palm, name)
            jaw.add_joint(
                name=f"advance{name}",
                type=mujoco.mjtJoint.mjJNT_SLIDE,
                axis=(0, 0, 1),
                armature=FINGER_ARMATURE,
            )
            _add_bars(builder, jaw, finger_bars(hand).moved(turn), share)
            for part, ((y, z), bars) in zip(FOLLOWERS[1:], link_bars(hand), strict=True):
                link = palm.add_body(name=f"{part}{name}", pos=(0, side * y, z), gravcomp=1)
                link.add_joint(name=link.name, axis=(-side, 0, 0), armature=LINK_ARMATURE)
                _add_bars(builder, link, bars.moved(turn), share)
            for joint in FOLLOWERS:
                couple(builder, f"{joint}{name}", name, 0)
        couple(builder, "jaw-", "jaw+", 1)

    def reset(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        super().reset(width)
        self._regear()
        offsets, slopes = self.world.model.eq_data[self._gears, :2].T
        self.world.data.qpos[self._followers] = offsets + slopes * self._jaws[0].qpos[0]
        self.world.data.qvel[self._follower_speeds] = 0

    def _regear(self) -> None:
        """MuJoCo gears joints by a polynomial, so give it the linkage's tangent at the present opening."""
        sample = int(2 * SAMPLES * self._jaws[0].qpos[0] / self.spec.opening)
        self.world.model.eq_data[self._gears, :2] = self._tangents[min(max(sample, 0), SAMPLES - 1)]


def _add_bars(builder: WorldBuilder, body: Any, bars: Boxes, mass: float) -> None:
    for T, half in zip(bars.poses, bars.halves, strict=True):
        add_link(builder, body, T[:3, 3], 2 * half, mass / len(bars.poses), T[:3, :3])
