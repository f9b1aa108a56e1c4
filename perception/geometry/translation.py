"""Move clouds and scenes. At a map's coordinates, millions of metres out, a float32 cannot hold a grasp."""

from dataclasses import replace

import numpy as np

from ...common.poses import pose
from ..cloud import Cloud
from ..scene import Plane, Scene
from .planes import subsample

_FAR = 100.0  # m from the origin, where a float32 still tells 0.01 mm


def local_origin(cloud: Cloud) -> np.ndarray:
    """A point near a cloud that is far from its own origin. Else zero."""
    middle = np.median(subsample(cloud.points, 1000), axis=0) if len(cloud) else np.zeros(3)
    return np.round(middle) if np.abs(middle).max() > _FAR else np.zeros(3)


def translated_cloud(cloud: Cloud, offset: np.ndarray) -> Cloud:
    if not offset.any():
        return cloud
    T = pose(np.eye(3), offset)
    views = tuple(replace(view, T_world_camera=T @ view.T_world_camera) for view in cloud.views)
    return replace(cloud, points=cloud.points + offset, viewpoint=cloud.viewpoint + offset, views=views)


def translated_scene(scene: Scene, offset: np.ndarray) -> Scene:
    if not offset.any():
        return scene
    table, basket = scene.table, scene.basket
    objects = tuple(
        replace(
            item, points=item.points + offset, mesh=item.mesh and item.mesh.copy().apply_translation(offset)
        )
        for item in scene.objects
    )
    return replace(
        scene,
        cloud=translated_cloud(scene.cloud, offset),
        table=table and Plane(table.normal, float(table.offset - table.normal @ offset)),
        objects=objects,
        basket=basket and replace(basket, T_world_basket=pose(np.eye(3), offset) @ basket.T_world_basket),
    )
