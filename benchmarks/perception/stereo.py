"""A real stereo capture beside the simulator's.

``python -m grasptree.benchmarks.perception.stereo DEPTH INTRINSICS PICTURE``
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...common.poses import frame_along, inverse, pose, transform
from ...config.hand import load_hand
from ...perception.anywhere import perceive
from ...perception.depth import DepthImage
from ...perception.files import ReadOptions, read_cloud
from ...perception.scene import Scene
from ...robots.sim.cameras.renderer import Renderer
from ...robots.sim.cameras.stereo import Stereo
from ...robots.sim.families import generate
from ...robots.sim.rig import Rig

_RANGES = (
    (-10, 130, "turbo"),
    (-6, 6, "RdBu_r"),
)  # mm over the table: the objects, and the table's own errors


def restage(scene: Scene) -> tuple[DepthImage, DepthImage]:
    """The scene's view in its table's frame, and a simulated view of a bottle in each object's place."""
    assert scene.table is not None
    middle = np.mean([item.centre for item in scene.objects], axis=0)
    T_table_world = inverse(pose(frame_along(scene.up), middle - scene.table.height(middle) * scene.up))
    real = replace(view := scene.cloud.views[0], T_world_camera=T_table_world @ view.T_world_camera)
    bottles = [generate("bottle", item.id) for item in scene.objects]
    bottles = [
        each.scaled(scene.height(item) / each.extents[2])
        for each, item in zip(bottles, scene.objects, strict=True)
    ]
    world = Rig(load_hand("parallel-80"), bottles, None).world
    for item in scene.objects:
        world.place(item.id, pose(position=transform(T_table_world, item.centre) * (1, 1, 0)))
    true = Renderer(world).render(real.T_world_camera, real.intrinsics)
    return real, replace(real, depth=Stereo().measure(true, real.intrinsics.fx, np.random.default_rng(0)))


def draw(views: tuple[DepthImage, DepthImage], path: Path) -> None:
    figure = Figure(figsize=(11, 5.8), layout="constrained")
    rows = figure.subplots(2, 2, subplot_kw={"xticks": [], "yticks": [], "facecolor": "black"})
    for row, (low, high, colors) in zip(rows, _RANGES, strict=True):
        for axes, view in zip(row, views, strict=True):
            heights = view.intrinsics.rays @ view.T_world_camera[2, :3] * view.depth + view.viewpoint[2]
            image = axes.imshow(1000 * heights, colors, vmin=low, vmax=high, interpolation="nearest")
        figure.colorbar(image, ax=row, label="mm over the table")
    rows[0, 0].set_title("real")
    rows[0, 1].set_title("simulated")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    depth, intrinsics, picture = map(Path, sys.argv[1:])
    draw(restage(perceive(read_cloud(depth, ReadOptions(intrinsics)))), picture)
