"""Beads to pour."""

import mujoco
import numpy as np

from ....common.poses import inverse, transform
from ....config.cell import FixtureSpec
from ..builder import WorldBuilder
from ..world import World

RADIUS, MASS = 0.004, 0.001
RING = 5  # beads to a layer


class Beads:
    def __init__(self, builder: WorldBuilder, count: int) -> None:
        self._names = [f"bead{number}" for number in range(count)]
        for number, name in enumerate(self._names):
            body = builder.spec.worldbody.add_body(name=name, pos=(-10 - number, 10, RADIUS))
            body.add_freejoint(name=name)
            body.add_geom(type=mujoco.mjtGeom.mjGEOM_SPHERE, size=(RADIUS, 0, 0), mass=MASS)

    def __len__(self) -> int:
        return len(self._names)

    def fill(self, world: World, vessel: int) -> None:
        """Drop them into an upright object that has a mouth."""
        mouth = world.objects[vessel].parts["mouth"].moved(world.pose(vessel)).centre
        for number, name in enumerate(self._names):
            layer, angle = number // RING, 2.1 * np.pi * number / RING
            joint = world.data.joint(name)
            joint.qpos[:2] = mouth[:2] + 2.5 * RADIUS * np.array([np.cos(angle), np.sin(angle)])
            joint.qpos[2], joint.qvel[:] = world.table_height + 0.018 + 2.2 * RADIUS * layer, 0
        world.refresh()
        world.step(0.5)

    def inside(self, world: World, bowl: FixtureSpec) -> int:
        places = transform(
            inverse(bowl.T_world_fixture), np.array([world.data.body(n).xpos for n in self._names])
        )
        within = (np.abs(places[:, :2]) < np.divide(bowl.size[:2], 2)).all(axis=1)
        return int((within & (places[:, 2] < bowl.size[2])).sum())
