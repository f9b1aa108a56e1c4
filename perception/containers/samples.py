"""The points in which a basket is looked for."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.poses import inverse, transform
from ..area import Area
from ..cloud import Cloud
from ..depth import DepthImage
from ..geometry.normals import fit_surface
from ..geometry.planes import subsample
from ..geometry.render import behind
from ..geometry.voxels import neighbours, voxel_downsample

DENSE = 60_000  # points at most, to measure the rim with
SPACING = 0.008  # m between the points that the search uses
RANGE = 0.75  # m from the middle of the cloud, where no workspace is given


@dataclass(frozen=True, eq=False)
class Samples:
    dense: np.ndarray  # N × 3
    points: np.ndarray  # M × 3, evenly thinned
    normals: np.ndarray  # M × 3
    eye: np.ndarray  # 3, or M × 3: where each was seen from
    views: tuple[DepthImage, ...] = ()

    @property
    def eyes(self) -> np.ndarray:
        return np.broadcast_to(self.eye, self.points.shape)

    def in_frame(self, T_world_frame: np.ndarray) -> "Samples":
        T = inverse(T_world_frame)
        return Samples(
            transform(T, self.dense),
            transform(T, self.points),
            self.normals @ T_world_frame[:3, :3],
            transform(T, self.eye),
            tuple(replace(view, T_world_camera=T @ view.T_world_camera) for view in self.views),
        )

    def seen_through(self, points: np.ndarray, by: float) -> np.ndarray:
        """Whether a camera measured something more than `by` metres behind each point, and none the point."""
        depths = np.reshape([behind(view, points) for view in self.views], (len(self.views), len(points)))
        return np.asarray((depths < -by).any(axis=0) & ~(np.abs(depths) < by).any(axis=0))


def take_samples(cloud: Cloud, area: Area | None) -> Samples | None:
    """None if there are too few."""
    dense = subsample(cloud.points, DENSE)
    if area is not None:
        dense = dense.compress(area.contains(dense), 0)
    elif len(dense):
        offsets = dense - np.median(dense[::16], axis=0)
        dense = dense.compress(np.einsum("ij,ij->i", offsets, offsets) < RANGE**2, 0)
    if len(dense) < 500:
        return None
    points, first = voxel_downsample(np.ascontiguousarray(dense, float), SPACING)
    eyes = np.tile(cloud.viewpoint, (len(points), 1)).astype(float)
    if len(cloud.views) > 1:
        misses = np.nan_to_num(np.abs([behind(view, dense[first]) for view in cloud.views]), nan=np.inf)
        eyes = np.array([view.viewpoint for view in cloud.views], float)[misses.argmin(axis=0)]
    near = neighbours(points, 2.2 * SPACING)
    normals, solid = fit_surface(points, near, eyes).normals, near.counts >= 3
    if solid.sum() < 200:
        return None
    return Samples(
        dense, points.compress(solid, 0), normals.compress(solid, 0), eyes.compress(solid, 0), cloud.views
    )
