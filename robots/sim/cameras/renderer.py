"""True depth and labels for each pixel of a simulated world."""

from collections.abc import Iterator

import mujoco
import numpy as np

from ....common.poses import pose
from ....perception.depth import Intrinsics
from ....perception.geometry.raycast import PlacedMesh, Rendering, render_meshes
from ..families.solids import ball, box, hull_mesh, rod
from ..world import PIECES_GROUP, Label, World

TABLE_LEGS = 0.75  # m from the table's top to the floor
SHAPE = mujoco.mjtGeom


class Renderer:
    """Objects show their true meshes, and all else the shape of its geoms."""

    def __init__(self, world: World) -> None:
        self.world = world
        shown = (world.model.geom_group != PIECES_GROUP) & (world.labels != Label.TABLE)
        self._geoms = {geom: _geom_mesh(world.model, geom) for geom in np.flatnonzero(shown).tolist()}

    def render(self, T_world_camera: np.ndarray, camera: Intrinsics) -> Rendering:
        return render_meshes(self._meshes(), T_world_camera, camera, nothing=Label.NOTHING)

    def _meshes(self) -> Iterator[PlacedMesh]:
        """Each is labelled with its object's index, or with a `Label`."""
        world = self.world
        for index in world.present:
            yield PlacedMesh(
                world.pose(index), world.objects[index].vertices, world.objects[index].faces, index
            )
        for geom, mesh in self._geoms.items():
            if world.model.geom_rgba[geom, 3] > 0:
                T_world_geom = pose(world.data.geom_xmat[geom].reshape(3, 3), world.data.geom_xpos[geom])
                yield PlacedMesh(T_world_geom, *mesh, world.labels[geom])
        (x0, y0, z), (x1, y1, _) = world.table
        top = np.array([(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)])
        yield PlacedMesh(np.eye(4), top, np.array([(0, 1, 2), (0, 2, 3)]), Label.TABLE)
        floor = np.array([(-9.0, -9, 0), (18, -9, 0), (-9, 18, 0)])
        yield PlacedMesh(pose(position=(0, 0, z - TABLE_LEGS)), floor, np.array([(0, 1, 2)]), Label.FIXTURE)


def _geom_mesh(model: mujoco.MjModel, geom: int) -> tuple[np.ndarray, np.ndarray]:
    kind, size = SHAPE(model.geom_type[geom]), model.geom_size[geom]
    end = np.array([0, 0, size[1]])
    if kind == SHAPE.mjGEOM_MESH:
        mesh = model.geom_dataid[geom]
        vertices = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
        return vertices.astype(float), model.mesh_face[model.mesh_faceadr[mesh] :][: model.mesh_facenum[mesh]]
    if kind == SHAPE.mjGEOM_BOX:
        return hull_mesh(box(2 * size))
    if kind == SHAPE.mjGEOM_CYLINDER:
        return hull_mesh(rod(-end, end, size[0]))
    if kind == SHAPE.mjGEOM_CAPSULE:
        return hull_mesh(np.concatenate([ball(size[0], -end), ball(size[0], end)]))
    return hull_mesh(ball(size if kind == SHAPE.mjGEOM_ELLIPSOID else size[0], count=1500))
