"""The surfaces of a URDF's links, as triangles: N × 3 corners × 3."""

import re
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ...common.errors import InputError
from ...common.poses import transform
from .document import number, numbers, origin
from .packages import Packages

NOTHING = np.empty((0, 3, 3))
LONGEST_LINK = 10.0  # m
AROUND = 1.02  # times its radius, at which the facets of a cylinder or a sphere lie outside it


def shapes_of(link: Element) -> list[Element]:
    """Its collision shapes, or if it has none, its visual ones."""
    return link.findall("collision") or link.findall("visual")


def mesh_files(link: Element, packages: Packages) -> list[Path]:
    meshes = [mesh for shape in shapes_of(link) for mesh in shape.findall("geometry/mesh")]
    return [packages.mesh(mesh.get("filename", "")) for mesh in meshes]


def surface(link: Element, packages: Packages) -> np.ndarray:
    """In the link's frame."""
    parts = [
        transform(origin(shape), _triangles(geometry, packages))
        for shape in shapes_of(link)
        for geometry in shape.findall("geometry/*")
    ]
    triangles = np.concatenate([NOTHING, *parts])
    if not (size := abs(triangles).max(initial=0)) < LONGEST_LINK:
        raise InputError(f"the link '{link.get('name')}' is {size:.0f} m long: does its mesh lack a scale?")
    return triangles


def scatter(triangles: np.ndarray, count: int) -> np.ndarray:
    """Points spread evenly over a surface, the same ones each time."""
    rng = np.random.default_rng(0)
    areas = (
        np.linalg.norm(np.cross(*(triangles[:, 1:] - triangles[:, :1]).transpose(1, 0, 2)), axis=1) + 1e-12
    )
    chosen = triangles[rng.choice(len(triangles), count, p=areas / areas.sum())]
    return np.einsum("nc,ncx->nx", rng.dirichlet((1, 1, 1), count), chosen)


def _triangles(geometry: Element, packages: Packages) -> np.ndarray:
    from trimesh import creation

    kind, radius = geometry.tag.rpartition("}")[2], AROUND * number(geometry, "radius")
    if kind == "mesh":
        return _read(packages.mesh(geometry.get("filename", ""))) * numbers(geometry, "scale", (1, 1, 1))
    if kind == "box":
        return np.array(creation.box(numbers(geometry, "size", (0, 0, 0))).triangles)
    if kind == "sphere":
        return np.array(creation.icosphere(2, radius).triangles)
    if kind in ("cylinder", "capsule"):
        shape = creation.cylinder if kind == "cylinder" else creation.capsule
        return np.array(shape(radius=radius, height=number(geometry, "length")).triangles)
    raise InputError(f"<{kind}> is no shape that we know: use a mesh, box, cylinder, capsule or sphere")


def _read(path: Path) -> np.ndarray:
    import trimesh

    try:
        if path.suffix.lower() == ".dae":
            triangles = _collada(path.read_bytes())
        else:
            triangles = np.array(trimesh.load_mesh(path, skip_materials=True, process=False).triangles)
    except Exception as error:  # each format's reader has its own
        raise InputError(f"the mesh {path} cannot be read: {' '.join(str(error).split())[:200]}") from None
    if not len(triangles) or not np.isfinite(triangles).all():
        raise InputError(f"the mesh {path} holds no surface")
    return triangles


def _collada(data: bytes) -> np.ndarray:
    """In metres, by the file's own unit. As in ROS, the axis that it calls up is not heeded."""
    import trimesh

    unit = re.search(rb"<unit\b[^>]*\bmeter=[\"']([^\"']+)", data)
    mesh = trimesh.load_mesh(BytesIO(data), file_type="dae", ignore_broken=True, process=False)
    return np.array(mesh.triangles) * (float(unit[1]) if unit else 1)
