"""Triangle meshes from files, and a mesh as a scene of one whole object."""

import re
from collections.abc import Iterator
from io import BytesIO
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...common.errors import InputError
from ...common.poses import unit
from ..cloud import Cloud
from ..scene import SPACING, Scene, SceneObject
from .options import UNITS
from .readers.ply import read_ply
from .readers.source import about, check_size, first_bytes, open_text
from .units import scale_of_mesh

if TYPE_CHECKING:
    import trimesh

MESH_SUFFIXES = (".obj", ".stl", ".ply", ".off", ".glb")
_MAX_LENGTH = 10.0  # m
_MAX_SAMPLES = 300_000
_SKIN = 5e-5  # m within which a ray does not count the face that it starts from
_STL_HEADER, _STL_FACE = 84, 50  # bytes


def read_mesh(path: str | Path) -> "trimesh.Trimesh":
    """All the pieces of a mesh file as one mesh, in metres. Materials are not looked for."""
    return read_scaled_mesh(Path(path), remedy="")[0]


def read_scaled_mesh(
    path: Path, units: str | None = None, remedy: str = ", or give --units"
) -> tuple["trimesh.Trimesh", float]:
    """The mesh in metres, and the metres in one of the file's units. `remedy` ends a complaint of them."""
    import trimesh

    with about(path):
        data = _checked_bytes(path)
        try:
            with np.errstate(all="ignore"):
                mesh = trimesh.load_mesh(
                    BytesIO(data), file_type=path.suffix.lower()[1:], skip_materials=True
                )
                area, length = float(mesh.area), float(np.max(mesh.extents)) if len(mesh.faces) else 0.0
        except MemoryError:
            raise
        except Exception as error:
            raise InputError(f"it cannot be read as a mesh: {' '.join(str(error).split())[:200]}") from None
        if not (0 < area < np.inf and np.abs(mesh.bounds).max() < 1e9):
            raise InputError("the mesh has no faces with a finite area")
        scale = UNITS[units] if units else scale_of_mesh(length, remedy)
        if length * scale > _MAX_LENGTH:
            advice = "check its --units" if units else f"save it in metres or millimetres{remedy}"
            raise InputError(f"it is {length * scale:.3g} m long, which is no object; {advice}")
        return trimesh.Trimesh(mesh.vertices * scale, mesh.faces), scale


def is_sheet(mesh: "trimesh.Trimesh") -> bool:
    """Whether its faces mostly look one way, as those of a camera's export do. An object's cancel out."""
    return bool(
        np.linalg.norm(mesh.area_faces @ mesh.face_normals) > 0.45 * mesh.area and len(mesh.faces) > 1000
    )


def whole_object(mesh: "trimesh.Trimesh", up: np.ndarray | None = None) -> Scene:
    """The mesh alone, as cameras all round it would see it. So flipped and inner faces do no harm."""
    from trimesh.sample import sample_surface

    from ..geometry.render import render
    from ..geometry.voxels import voxel_downsample

    count = int(np.clip(10 * mesh.area / SPACING**2, 1000, _MAX_SAMPLES))
    points, faces = sample_surface(mesh, count, seed=0)
    points, normals = np.array(points), mesh.face_normals[faces]
    centre, reach = mesh.bounds.mean(axis=0), 0.5 + 2 * np.linalg.norm(mesh.extents)
    directions = unit(np.array([*np.eye(3)[::-1], *-np.eye(3), *product((1, -1), repeat=3)]))
    views = tuple(render(points, centre + reach * direction) for direction in directions)

    kept = voxel_downsample(points, SPACING)[1]
    points, normals = points[kept], normals[kept]
    seen = _in_sight(mesh, points, directions)
    facing = np.sum(seen * (directions @ normals.T), axis=0)
    outer = seen.any(axis=0)
    points, normals = points[outer], np.where(facing[:, None] < 0, -normals, normals)[outer]
    cloud = Cloud(points, views[0].viewpoint, views, np.array([0.0, 0, 1]) if up is None else up)
    return Scene(cloud, None, (SceneObject(0, points, normals, mesh),))


def _in_sight(mesh: "trimesh.Trimesh", points: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Directions × points: whether a ray gets away. A depth image cannot tell a thin wall's sides apart."""
    from ..geometry.open3d import ray_scene

    centre = mesh.bounds.mean(axis=0)
    caster = ray_scene(mesh.vertices - centre, mesh.faces)
    rays = np.concatenate(np.broadcast_arrays(points - centre, directions[:, None]), axis=2)
    return ~caster.test_occlusions(rays.astype(np.float32), tnear=_SKIN).numpy()


def _checked_bytes(path: Path) -> bytes:
    """Test the sizes that a header claims before trimesh makes room for them, and give it plain text."""
    start, size, suffix = first_bytes(path), path.stat().st_size, path.suffix.lower()
    check_size(size=size)
    if suffix == ".ply":
        read_ply(path)
    if suffix == ".glb":
        return path.read_bytes()
    if suffix == ".stl":
        faces = int.from_bytes(start[80:_STL_HEADER], "little")
        if size == _STL_HEADER + _STL_FACE * faces:
            return path.read_bytes()
        if b"solid" not in start[:80].replace(b"\0", b"").lower():
            check_size(size=_STL_FACE * faces)
            raise InputError(f"the file is cut off or damaged: its size does not fit its {faces:,} faces")
    with open_text(path) as file:
        data = file.read()
    if suffix == ".obj" and re.search(rb"(?m)^f [^\n]*-", data):
        data = b"\n".join(_counted_from_the_start(data.splitlines()))
    return data if suffix == ".ply" else data.decode(errors="ignore").encode()


def _counted_from_the_start(lines: list[bytes]) -> Iterator[bytes]:
    """An OBJ's vertices and faces. A negative index counts back from its line; trimesh misreads it."""
    count = 0
    for line in lines:
        if line.startswith((b"v ", b"v\t")):
            count += 1
            yield line
        elif line.startswith(b"f "):
            indices = map(int, re.findall(rb"\s(-?\d{1,12})", line))
            yield b"f " + b" ".join(b"%d" % (index if index > 0 else count + 1 + index) for index in indices)
