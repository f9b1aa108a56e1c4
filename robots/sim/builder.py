"""Put a world together: a table, fixtures, objects, and whatever else is added to its `MjSpec`."""

import logging
from typing import Any

import mujoco
import numpy as np

from ...common.poses import pose
from ...config.scene import Conditions
from .model import ObjectModel
from .world import PIECES_GROUP, World

TIMESTEP = 0.002
TABLE_CORNERS = ((-0.3, -0.7), (1.0, 0.9))
FRICTION = 0.5  # of objects on each other, on the table and on fixtures
SPIN_FRICTION = 0.002  # m
ROLLING_FRICTION = 0.001  # m: round things come to rest

# Stiff enough that a grip of 40 N sinks a fraction of a millimetre into the lightest object.
SOLREF = (2 * TIMESTEP, 1.0)
SOLIMP = (0.98, 0.995, 0.001, 0.5, 2.0)
ASLEEP = 0.002  # m/s under which an object falls asleep

# MuJoCo would write to standard output, and leave a log file in the working folder.
mujoco.set_mju_user_warning(logging.getLogger(__name__).warning)


def placement(T_parent_child: np.ndarray) -> dict[str, np.ndarray]:
    """A pose as the `pos` and `quat` that MuJoCo's bodies and geoms take."""
    quat = np.zeros(4)
    mujoco.mju_mat2Quat(quat, np.ascontiguousarray(T_parent_child[:3, :3], float).ravel())
    return {"pos": T_parent_child[:3, 3], "quat": quat}


class WorldBuilder:
    """Cameras see each geom that is not transparent. `table` is its lowest and highest (x, y)."""

    def __init__(
        self,
        conditions: Conditions | None = None,
        table_height: float = 0.0,
        table: tuple[tuple[float, float], tuple[float, float]] = TABLE_CORNERS,
    ) -> None:
        self.conditions = conditions or Conditions()
        self.objects: list[ObjectModel] = []
        self._table = np.column_stack([table, [table_height] * 2])
        self.spec = spec = mujoco.MjSpec()
        spec.compiler.degree = False
        spec.compiler.usethread = False
        spec.option.timestep = TIMESTEP
        spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
        spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
        spec.option.impratio = 10  # or a gripped object creeps
        spec.option.tolerance = 1e-6
        spec.option.iterations = 30
        spec.option.enableflags |= mujoco.mjtEnableBit.mjENBL_SLEEP  # resting objects cost nothing
        spec.option.sleep_tolerance = ASLEEP
        spec.default.geom.solref, spec.default.geom.solimp = SOLREF, SOLIMP
        spec.default.geom.friction = (FRICTION, SPIN_FRICTION, ROLLING_FRICTION)
        spec.default.joint.solref_limit, spec.default.joint.solimp_limit = SOLREF, SOLIMP
        spec.default.equality.solref, spec.default.equality.solimp = SOLREF, SOLIMP
        spec.worldbody.add_geom(
            name="table", type=mujoco.mjtGeom.mjGEOM_PLANE, size=(0, 0, 1), pos=(0, 0, table_height), condim=6
        )

    def add_box(self, T_body_box: np.ndarray, size: Any, body: Any = None, **attributes: Any) -> Any:
        """A solid box by its centre and full size: fixed to the world, or part of `body`."""
        return (body or self.spec.worldbody).add_geom(
            type=mujoco.mjtGeom.mjGEOM_BOX, size=np.divide(size, 2), **placement(T_body_box), **attributes
        )

    def add_bin(self, T_body_bin: np.ndarray, size: Any, wall: float, body: Any = None) -> list[Any]:
        """A box with an open top, by the middle of its underside and its outside size: floor, then walls."""
        x, y, z = size
        slabs = [((0, 0, wall / 2), (x, y, wall))]
        for side in (-0.5, 0.5):
            slabs += [
                ((side * (x - wall), 0, z / 2), (wall, y, z)),
                ((0, side * (y - wall), z / 2), (x, wall, z)),
            ]
        geoms = [self.add_box(T_body_bin @ pose(position=centre), slab, body) for centre, slab in slabs]
        geoms[0].condim = 6
        return geoms

    def add_object(self, model: ObjectModel) -> int:
        """A free object, out of the way until `World.place` is called with the index that this returns."""
        index = len(self.objects)
        self.objects.append(model)
        body = self.spec.worldbody.add_body(name=f"object{index}", pos=World.parking(index))
        body.add_freejoint()
        for number, corners in enumerate(model.pieces):
            mesh = self.spec.add_mesh(name=f"object{index}.{number}", uservert=corners.ravel().tolist())
            body.add_geom(type=mujoco.mjtGeom.mjGEOM_MESH, meshname=mesh.name, group=PIECES_GROUP)
        return index

    def build(self) -> World:
        return World(self.spec.compile(), self.objects, self._table, self.conditions)
