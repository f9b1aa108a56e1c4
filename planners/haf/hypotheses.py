"""Explore the grasp space by turning and scaling the cloud: a height grid for each roll, tilt and width."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ...common.poses import frame_along
from ...grasping.collision.clearance import Clearance
from ...grasping.jaws import Jaws
from ...perception.geometry.voxels import voxel_downsample
from ...perception.scene import Scene
from .grid import FINGER, HALF, NOTHING, OPENING, cut_windows, find_places, plane_heights, rasterise

ROLL_STEP, TILT_STEP = np.radians(15), np.radians(20)
OPENINGS = (1, 1 / 2, 1 / 3)  # of the hand's own
MOST = 12_000  # hypotheses; beyond that, those with the least depth to grip are dropped
MOST_POINTS = 12_000  # a larger cloud is thinned to half a cell


@dataclass(frozen=True, eq=False)
class Hypotheses:
    windows: np.ndarray  # N × 14 × 14
    poses: np.ndarray  # N × 4 × 4: T_world_grasp, with the finger tips level with the top of the part
    widths: np.ndarray  # N, m
    cells: np.ndarray  # N × (grid, row, column)

    def __len__(self) -> int:
        return len(self.widths)

    def __getitem__(self, chosen: np.ndarray) -> "Hypotheses":
        return Hypotheses(*(getattr(self, field.name)[chosen] for field in fields(self)))


def orientations(scene: Scene, tilts: Sequence[tuple[int, float]]) -> np.ndarray:
    """Rotations of the grasp frame: every roll of each tilt, which is (steps off vertical, bearing in °).

    Bearing 0 leans towards the camera, where shadows are shortest, or in a basket along one of its walls.
    """
    if scene.basket is None:
        ahead = scene.cloud.viewpoint - scene.objects[0].centre
    else:
        ahead = scene.basket.T_world_basket[:3, 0]
    side, ahead, up = frame_along(scene.up, ahead).T
    rotations = []
    for steps, bearing in tilts:
        lean = np.cos(np.radians(bearing)) * ahead + np.sin(np.radians(bearing)) * side
        x, y, z = frame_along(-np.cos(steps * TILT_STEP) * up - np.sin(steps * TILT_STEP) * lean, lean).T
        for roll in np.arange(0, np.pi - 1e-6, ROLL_STEP):
            cos, sin = np.cos(roll), np.sin(roll)
            rotations.append(np.column_stack([cos * x + sin * y, cos * y - sin * x, z]))
    return np.array(rotations)


def explore(scene: Scene, clearance: Clearance, rotations: np.ndarray) -> Hypotheses:
    """The heights hold every obstacle, shadows too, but a grasp is only sought where the objects are."""
    jaws = Jaws.of(clearance.hand)
    cell = jaws.opening / OPENING
    obstacles, targets = clearance.obstacles.points, np.concatenate([item.points for item in scene.objects])
    obstacles, targets = (
        points[voxel_downsample(points, cell / 2)[1]] if len(points) > MOST_POINTS else points
        for points in (obstacles, targets)
    )
    hull = voxel_downsample(targets, 2 * cell)[0]
    grids = []
    for rotation in rotations:
        local = hull @ rotation
        box = np.array([local.min(axis=0), local.max(axis=0)])
        for share in OPENINGS:
            size = np.array([cell, cell * share, -jaws.length / FINGER])
            palm = np.maximum(np.array([jaws.palm_x, jaws.palm_y]) / 2 / size[:2] - 0.5, 1).astype(int)
            low, high = box / size
            margin = np.maximum(palm, HALF) + np.array([2, 2 / share + 2])
            origin = np.append(low[:2] - margin, high[2])
            to_cells = np.column_stack([rotation.T / size[:, None], -origin])
            T_world_cells = np.column_stack([rotation * size, rotation @ (origin * size)])
            heights = plane_heights(
                clearance.table @ np.vstack([T_world_cells, (0, 0, 0, 1)]), high[:2] - low[:2] + 2 * margin
            )
            tops = np.full_like(heights, NOTHING)
            rasterise(obstacles, to_cells, heights)
            rasterise(targets, to_cells, tops)
            grids.append((heights, find_places(heights, tops, *palm), T_world_cells, rotation, share))

    depths = np.concatenate([places[:, 4] for _, places, *_ in grids])
    least = np.partition(depths, -MOST)[-MOST] if len(depths) > MOST else 0
    parts = []
    for index, (heights, places, T_world_cells, rotation, share) in enumerate(grids):
        places = places[places[:, 4] >= least]
        poses = np.tile(np.eye(4), (len(places), 1, 1))
        poses[:, :3, :3], poses[:, :3, 3] = (
            rotation,
            places[:, :3] @ T_world_cells[:, :3].T + T_world_cells[:, 3],
        )
        cells = np.column_stack([np.full(len(places), index), places[:, :2].astype(int)])
        parts.append((cut_windows(heights, places), poses, np.full(len(places), share * jaws.opening), cells))
    return Hypotheses(*map(np.concatenate, zip(*parts, strict=True)))
