"""The released steps of finding a basket, done by today's."""

from dataclasses import dataclass

import numpy as np

from ..perception.basket import profile_heights
from ..perception.containers.axes import alignment, turn
from ..perception.containers.outline import Outline, outlines_along
from ..perception.containers.samples import Samples
from ..perception.containers.walls import Side, draft
from ..perception.geometry.normals import fit_surface
from ..perception.geometry.voxels import neighbours, voxel_downsample


@dataclass(frozen=True)
class Wall:
    face: float  # m along the axis across it: its inside, at the rim
    draft: float
    relief: float  # m that its ribs stand out
    thickness: float  # m across its top
    top: float  # m


def find_outlines(crest: np.ndarray, size: np.ndarray | None = None) -> list[Outline]:
    if not len(crest):
        return []
    yaws = np.radians(np.arange(0, 90, 1.5))
    rotation = turn(yaws[alignment(crest[:, :2], yaws, 0.01).argmax()])
    up = np.tile((0.0, 0, 1), (len(crest), 1))
    return outlines_along(Samples(crest, crest, up, crest.mean(axis=0) + up[0]), rotation, size)


def measure_wall(
    points: np.ndarray, bounds: np.ndarray, axis: int, end: int, floor: float, level: float
) -> Wall | None:
    dense, eye = points - (0, 0, floor), np.append(bounds.mean(axis=1), level - floor + 1)
    few, _ = voxel_downsample(dense, 0.008)
    normals = fit_surface(few, neighbours(few, 0.018), np.tile(eye, (len(few), 1))).normals
    side = Side(Samples(dense, few, normals, eye), bounds, axis, end, level - floor)
    if np.isnan(side.thickness):
        return None
    heights = profile_heights(side.top)
    profile = side.profile(heights)
    relief = max((height for height, _ in side.ribs(heights, profile)), default=0.0)
    return Wall(side.sign * profile[-1], draft(heights, profile), relief, side.thickness, side.top + floor)
