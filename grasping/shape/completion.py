"""Guess the whole of an object from one view, by the table and by symmetry."""

import numpy as np
from scipy.ndimage import grey_closing, maximum_filter

from ...common.poses import frame_along, inverse, pose, transform
from ...perception.scene import Plane, Scene, SceneObject
from ..collision.free_space import NOISE, Unseen
from .solid import Solid
from .symmetry import is_plausible, mirrored, upright_mirror

FINEST = 0.003  # m: a cell is no smaller than the spacing of a scene's points
MOST_CELLS = 100_000
DEPTHS = (0.35, 1.0)  # cells behind a seen point that are surely material
BLIND = 0.3  # the share of a mirror image with nothing seen above it, from which a view is from the side


def complete(scene: Scene, item: SceneObject, unseen: Unseen | None = None) -> Solid:
    """A closed mesh in the world frame. Pass a `Clearance`'s `unseen` to save building it again.

    The seen surface is joined by its image in an upright mirror, if one fits. Material reaches from there
    down to the table, or only to the image of the top where the object may be the same upside down.
    Whatever a camera saw to be free is then carved away.
    """
    unseen = unseen or Unseen(scene)
    up, top = scene.up, float((item.points @ scene.up).max())
    height = scene.height(item) if scene.table else top - float((item.points @ up).min())
    mirror = upright_mirror(item.points, up, scene.cloud.viewpoint, unseen)
    T_world_grid, cell, shape = _grid(_with_image(item.points, mirror, unseen), up, top - height)

    behind = np.concatenate([item.points - depth * cell * item.normals for depth in DEPTHS])
    cells = transform(inverse(T_world_grid), _with_image(behind, mirror, unseen)) / cell
    cells = cells.astype(int).clip(0, np.array(shape) - 1)
    roof = np.zeros(shape[:2], int)
    np.maximum.at(roof, tuple(cells[:, :2].T), cells[:, 2] + 1)
    if mirror is not None:
        seen, images = (
            transform(inverse(T_world_grid), p) for p in (item.points, mirrored(item.points, mirror))
        )
        _bridge(roof, seen / cell, images / cell)
    roof = grey_closing(roof, size=3, mode="constant")
    floor = np.zeros(shape[:2])
    if is_plausible(item.points, Plane(up, height / 2 - top), unseen):
        floor = np.where(roof > 0.45 * roof.max(), np.minimum(roof.max() - roof, roof - 2), 0)

    levels = np.arange(shape[2])
    filled = (levels >= floor[..., None]) & (levels < roof[..., None])
    centres = transform(T_world_grid, (np.argwhere(filled) + 0.5) * cell)
    filled[filled.copy()] = unseen.holds(centres, -1.5 * NOISE)
    filled[tuple(cells.T)] = True
    return Solid.from_voxels(filled, cell, T_world_grid)


def _with_image(points: np.ndarray, mirror: Plane | None, unseen: Unseen) -> np.ndarray:
    if mirror is None:
        return points
    image = mirrored(points, mirror)
    return np.concatenate([points, image[unseen.holds(image)]])


def _bridge(roof: np.ndarray, seen: np.ndarray, images: np.ndarray) -> None:
    """Raise the roof from each seen point to its image, in cells, or a view from the side leaves a shell.

    Where the far side was seen as well, as a cup's rim is, what lies between may truly be hollow.
    """
    last = np.array(roof.shape) - 1
    known = np.zeros(roof.shape, bool)
    known[tuple(seen[:, :2].astype(int).clip(0, last).T)] = True
    ends = images[:, :2].astype(int).clip(0, last)
    blind = (ends == images[:, :2] // 1).all(axis=1) & ~maximum_filter(known, 5)[tuple(ends.T)]
    if blind.mean() < BLIND:
        return
    for share in np.linspace(0.05, 0.95, max(roof.shape)):
        between = (seen[blind] + share * (images[blind] - seen[blind])).astype(int)
        np.maximum.at(roof, tuple(between[:, :2].T), between[:, 2])


def _grid(points: np.ndarray, up: np.ndarray, floor: float) -> tuple[np.ndarray, float, tuple[int, ...]]:
    """Upright, and turned to the tightest rectangle around the footprint, so that flat sides stay flat."""
    turns = np.radians(np.arange(0, 180, 1.5))
    directions = frame_along(up)[:, :2] @ np.array([np.cos(turns), np.sin(turns)])
    widths = np.ptp(points[:: 1 + len(points) // 1500] @ directions, axis=0)
    rotation = frame_along(up, directions[:, np.argmin(widths * np.roll(widths, len(turns) // 2))])
    local = points @ rotation
    low, high = np.append(local[:, :2].min(axis=0), floor), local.max(axis=0)
    cell = max(FINEST, float(np.prod((high - low).clip(FINEST)) / MOST_CELLS) ** (1 / 3))
    low[:2] -= 2 * cell
    return pose(rotation, rotation @ low), cell, tuple(((high - low) / cell).astype(int).clip(0) + 3)
