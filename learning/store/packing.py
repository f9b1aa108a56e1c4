"""Scenes and demonstrations as named arrays, and named arrays as bytes. Nothing is ever pickled."""

import zlib
from dataclasses import astuple, replace
from io import BytesIO
from typing import Any
from zipfile import BadZipFile

import numpy as np

from ...perception.basket import Basket
from ...perception.cloud import Cloud
from ...perception.depth import DepthImage, Intrinsics
from ...perception.scene import Plane, Scene, SceneObject
from ..demonstration import Demonstration, Model, Touch
from .records import Arrays

# What decoding damaged bytes can raise.
UNREADABLE = (BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError, OSError, TypeError, ValueError)
JPEG_QUALITY = 85


def pack(arrays: Arrays) -> bytes:
    """An ``.npz`` file, whose checksums reveal damage."""
    buffer = BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpack(data: bytes) -> dict[str, np.ndarray]:
    with np.load(BytesIO(data)) as file:
        return dict(file)


def scene_arrays(scene: Scene, exact: bool = False) -> dict[str, np.ndarray]:
    """`exact` keeps every digit, and all else that a planner may look at."""
    cloud, kind = scene.cloud, "f8" if exact else "f4"
    arrays = {"points": np.asarray(cloud.points, kind), "viewpoint": cloud.viewpoint}
    arrays["objects"] = np.array([item.id for item in scene.objects], int)
    if cloud.up is not None:
        arrays["up"] = cloud.up
    if scene.table is not None:
        arrays["table"] = np.r_[scene.table.normal, scene.table.offset]
    for item in scene.objects:
        arrays[f"object.{item.id}"] = np.hstack([item.points, item.normals]).astype(kind)
        if item.color is not None:
            arrays[f"object_color.{item.id}"] = np.array(item.color, np.uint8)
    for index, view in enumerate(cloud.views):
        arrays[f"depth.{index}"] = np.asarray(view.depth, "f4")
        arrays[f"intrinsics.{index}"] = np.array(astuple(view.intrinsics))
        arrays[f"camera.{index}"] = view.T_world_camera
        if view.color is not None:
            arrays[f"color.{index}"] = _to_jpeg(view.color)
    return arrays | _context_arrays(scene) if exact else arrays


def _context_arrays(scene: Scene) -> dict[str, np.ndarray]:
    arrays = {}
    if basket := scene.basket:
        arrays["basket.pose"] = basket.T_world_basket
        arrays["basket.shape"] = np.r_[basket.size, basket.taper, basket.rim, basket.relief]
        if basket.profiles is not None:
            arrays["basket.profiles"] = basket.profiles
            arrays["basket.finish"] = np.array([basket.corner_radius, basket.clearance])
    for item in scene.objects:
        if item.heap is not None:
            arrays[f"heap.{item.id}"] = np.array(item.heap)
        if item.mesh is not None:
            arrays |= {f"vertices.{item.id}": item.mesh.vertices, f"faces.{item.id}": item.mesh.faces}
    return arrays


def scene_from(arrays: Arrays) -> Scene:
    views = []
    for index in range(sum(name.startswith("depth.") for name in arrays)):
        width, height, *lens = arrays[f"intrinsics.{index}"].tolist()
        intrinsics = Intrinsics(int(width), int(height), *lens)
        color = _from_jpeg(arrays[f"color.{index}"]) if f"color.{index}" in arrays else None
        views.append(DepthImage(arrays[f"depth.{index}"], intrinsics, arrays[f"camera.{index}"], color))
    objects = tuple(_object_from(arrays, id) for id in arrays["objects"].tolist())
    cloud = Cloud(arrays["points"].astype(float), arrays["viewpoint"], tuple(views), arrays.get("up"))
    table = Plane(arrays["table"][:3], float(arrays["table"][3])) if "table" in arrays else None
    if "basket.pose" not in arrays:
        return Scene(cloud, table, objects)
    x, y, z, taper_x, taper_y, rim, *relief = arrays["basket.shape"].tolist()
    basket = Basket(arrays["basket.pose"], (x, y, z), (taper_x, taper_y), rim, tuple(relief))
    if "basket.profiles" in arrays:
        radius, clearance = arrays["basket.finish"].tolist()
        basket = replace(
            basket, profiles=arrays["basket.profiles"], corner_radius=radius, clearance=clearance
        )
    return Scene(cloud, table, objects, basket)


def _object_from(arrays: Arrays, id: int) -> SceneObject:
    surface, mesh = arrays[f"object.{id}"], None
    if f"vertices.{id}" in arrays:
        from trimesh import Trimesh

        mesh = Trimesh(arrays[f"vertices.{id}"], arrays[f"faces.{id}"], process=False)
    heap = int(arrays[f"heap.{id}"]) if f"heap.{id}" in arrays else None
    color = tuple(arrays[f"object_color.{id}"].tolist()) if f"object_color.{id}" in arrays else None
    return SceneObject(id, surface[:, :3].astype(float), surface[:, 3:].astype(float), mesh, heap, color)


def _to_jpeg(color: np.ndarray) -> np.ndarray:
    """A view's colour is kept for pictures, at a thirtieth of its size. An object's colour is exact."""
    from PIL import Image

    file = BytesIO()
    Image.fromarray(color).save(file, "JPEG", quality=JPEG_QUALITY)
    return np.frombuffer(file.getvalue(), np.uint8)


def _from_jpeg(data: np.ndarray) -> np.ndarray:
    from PIL import Image

    with Image.open(BytesIO(data.tobytes()), formats=["JPEG"]) as image:
        return np.array(image.convert("RGB"))


def demonstration_arrays(demonstration: Demonstration) -> dict[str, np.ndarray]:
    model = vars(demonstration.model) if demonstration.model else {}
    touch = {name: value for name, value in vars(demonstration.touch).items() if value is not None}
    return scene_arrays(demonstration.scene) | model | touch


def demonstration_from(arrays: Arrays, **labels: Any) -> Demonstration:
    return Demonstration(
        scene=scene_from(arrays),
        model=Model(arrays["vertices"], arrays["faces"]) if "vertices" in arrays else None,
        touch=Touch(arrays.get("joints"), arrays.get("tactile"), arrays.get("contacts")),
        **labels,
    )
