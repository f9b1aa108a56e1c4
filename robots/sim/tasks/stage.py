"""A task's scene in a simulated cell, and whether the task was done."""

from pathlib import Path
from typing import Any

import numpy as np

from ....common.poses import unit
from ....config.scene import StageSpec
from ....config.task import load_task
from ...robot import Robot
from ..builder import WorldBuilder
from ..hands import SimHand
from ..layout import lay_out
from .beads import Beads
from .cabinet import Cabinet
from .cast import draw_bystanders, draw_member
from .judge import MEMBER, true_breach, true_parts
from .rig import OPENED

POURED = 0.8  # of the beads
UPRIGHT = np.cos(np.radians(10))
NEAR, ALIGNED = 0.03, np.radians(15)  # of a part to where it is to be presented
CARRIED = 0.04  # m that the object has moved in the hand when the grasp is judged
ASTRAY, ASKEW = 0.04, np.radians(20)  # at most, of a cabinet from the scene's centre and from facing the arm
LOOK_EVERY = 25  # steps
ON_TABLE = 0.002  # m


class Stage:
    """Adds the task's object, and the others, to a world that is being built."""

    def __init__(
        self,
        robot: Robot,
        stage: StageSpec,
        builder: WorldBuilder,
        rng: np.random.Generator,
        objects: Path | None,
    ) -> None:
        cell = robot.spec
        self._robot, self._spec, self._rng, self.task = robot, stage, rng, load_task(stage.task)
        scene, hand = cell.scene, cell.hand.model
        builder.add_object(draw_member(self.task, hand, scene, rng, objects))
        self._cabinet = None
        if self.task.mounted:
            place = np.append(scene.centre + rng.uniform(-ASTRAY, ASTRAY, 2), cell.table_height)
            facing = np.arctan2(-scene.centre[1], -scene.centre[0]) + rng.uniform(-ASKEW, ASKEW)
            self._cabinet = Cabinet(self.task.constraint.grip == "hook", place, facing)
            self._cabinet.add_to(builder, MEMBER)
        else:
            count = int(rng.integers(scene.count[0], scene.count[1] + 1))
            for model in draw_bystanders(max(count - 1, 0), hand, scene, rng):
                builder.add_object(model)
        self._beads = Beads(builder, stage.beads)

    def arrange(self, hand: SimHand) -> None:
        """Set the scene, and from then on watch the hand."""
        self._hand, world = hand, hand.world
        if self._cabinet is not None:
            self._cabinet.shut(world, MEMBER)
        else:
            lay_out(world, self._robot.spec.scene, self._rng, standing=[MEMBER] * self._spec.upright)
        if len(self._beads):
            self._beads.fill(world, MEMBER)
        self._start, self._steps = world.centre(MEMBER), 0
        self._grasped: bool = False
        self._breach: str | None = None
        if self._watch not in world.controllers:
            world.controllers.append(self._watch)

    def truth(self) -> dict[str, Any]:
        """`fault` says why the task is not `completed`."""
        measures, shortfall = self._outcome()
        fault = (self._breach or shortfall) if self._grasped else "the object was never taken"
        held = self._grasped and self._breach is None
        return {
            "name": self._spec.task,
            "completed": fault is None,
            "fault": fault,
            "constraint_held": held,
            **measures,
        }

    def _watch(self) -> None:
        self._steps += 1
        if self._grasped or self._steps % LOOK_EVERY or not self._hand.closing:
            return
        if (
            np.linalg.norm(self._hand.world.centre(MEMBER) - self._start) > CARRIED
            and MEMBER in self._hand.gripped()
        ):
            self._grasped, self._breach = True, true_breach(self._hand, self.task.constraint)

    def _outcome(self) -> tuple[dict[str, Any], str | None]:
        world, spec = self._hand.world, self._spec
        if self._cabinet is not None:
            opened = self._cabinet.opened(world)
            return {"opened": round(opened, 4)}, None if opened >= OPENED else "it is not open far enough"
        if len(self._beads):
            poured = self._beads.inside(world, self._robot.spec.fixtures[spec.bowl])
            lowest = world.corners(MEMBER)[:, 2].min() - world.table_height
            upright = bool(
                world.pose(MEMBER)[2, 2] > UPRIGHT and lowest < ON_TABLE and not self._hand.gripped()
            )
            fault = "too few beads are in the bowl" if poured < POURED * len(self._beads) else None
            measures = {"beads": len(self._beads), "in_bowl": poured, "upright": upright}
            return measures, fault or (None if upright else "it does not stand upright on the table")
        return ({}, None) if spec.present is None else self._presented()

    def _presented(self) -> tuple[dict[str, Any], str | None]:
        """The part must be at the pose, or point at it from its distance, and lie along its z."""
        goal = self._spec.present
        assert goal is not None
        parts, T = true_parts(self._hand.world), self._robot.pose(goal.at)
        alike = parts[goal.part], parts[goal.or_part or goal.part]
        part = min(alike, key=lambda each: np.linalg.norm(each.centre - T[:3, 3]))
        axis = -part.axis if goal.reverse else part.axis
        off = float(np.linalg.norm(part.centre + goal.distance * axis - T[:3, 3]))
        angle = float(np.arccos(np.clip(unit(axis) @ T[:3, 2], -1, 1)))
        fault = None if off < NEAR and angle < ALIGNED else f"the {goal.part} is not at the pose {goal.at}"
        dropped = MEMBER not in self._hand.held()
        return {"offset": round(off, 4), "angle": round(angle, 3)}, "it was dropped" if dropped else fault
