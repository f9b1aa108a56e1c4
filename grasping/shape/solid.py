"""A whole object as a closed mesh: its mass properties, its surface and its inside."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial import ConvexHull

from ...common.poses import transform, unit
from ...perception.geometry.open3d import o3d, ray_scene
from .resampling import POINTS, decimate

BLUR = 0.8  # cells, which takes the steps out of a voxel model
LEVEL = 0.45  # of the blurred occupancy: just low enough that a wall one cell thick remains


class Samples(NamedTuple):
    points: np.ndarray  # N × 3
    normals: np.ndarray  # N × 3, unit, outwards


@dataclass(frozen=True, eq=False)
class Solid:
    """Metres. Faces wind anticlockwise seen from outside, and the density is taken to be uniform."""

    vertices: np.ndarray
    faces: np.ndarray

    @classmethod
    def from_voxels(cls, filled: np.ndarray, cell: float, T_world_grid: np.ndarray) -> Self:
        """The smoothed skin of an occupancy grid, whose voxel (0, 0, 0) has its low corner at the origin."""
        field = gaussian_filter(np.pad(filled, 2).astype(np.float32), BLUR, mode="constant", radius=2)
        if field.max() <= LEVEL:
            return cls(np.empty((0, 3)), np.empty((0, 3), int))
        skin = o3d.t.geometry.TriangleMesh.create_isosurfaces(o3d.core.Tensor(field.T.copy()), [LEVEL])
        vertices = (skin.vertex.positions.numpy().astype(float) - 1.5) * cell
        return cls(transform(T_world_grid, vertices), skin.triangle.indices.numpy().astype(int))

    @cached_property
    def volume(self) -> float:
        return float(self.tetrahedra.sum())

    @cached_property
    def tetrahedra(self) -> np.ndarray:
        """V = (v₁ − p) · ((v₂ − p) × (v₃ − p)) / 6 for each face, with p the mean of the vertices."""
        return np.einsum("ij,ij->i", self.triangles[:, 0] - self._apex, self._area_vectors) / 3

    @cached_property
    def centre(self) -> np.ndarray:
        """Of mass: Σ V (v₁ + v₂ + v₃ + p) / 4 over Σ V."""
        return self.tetrahedra @ (self.triangles.sum(axis=1) + self._apex) / 4 / self.volume

    @cached_property
    def covariance(self) -> np.ndarray:
        """The second moments of the volume about its centre, m²."""
        corners = self.triangles - self._apex
        corners = np.concatenate([corners, corners.sum(axis=1, keepdims=True)], axis=1)
        about_apex = (corners * self.tetrahedra[:, None, None]).reshape(-1, 3).T @ corners.reshape(-1, 3)
        offset = self.centre - self._apex
        return about_apex / 20 / self.volume - np.outer(offset, offset)

    @cached_property
    def axes(self) -> np.ndarray:
        """The principal axes as columns, longest first. Each one's sign is arbitrary."""
        return np.linalg.eigh(self.covariance)[1][:, ::-1]

    @cached_property
    def radius(self) -> float:
        """From the centre of mass to the farthest vertex."""
        return float(np.linalg.norm(self.vertices - self.centre, axis=1).max())

    @cached_property
    def convexity(self) -> float:
        """Its volume over that of its convex hull."""
        return self.volume / ConvexHull(self.vertices).volume

    @cached_property
    def triangles(self) -> np.ndarray:
        return self.vertices[self.faces]

    @cached_property
    def areas(self) -> np.ndarray:
        return np.linalg.norm(self._area_vectors, axis=1)

    @cached_property
    def normals(self) -> np.ndarray:
        return unit(self._area_vectors)

    @cached_property
    def surface(self) -> Samples:
        """About 2,000 evenly spread points, whatever the size of the faces."""
        points, normals = self.sample(5 * POINTS)
        kept = decimate(points)
        return Samples(points[kept], normals[kept])

    def sample(self, count: int) -> Samples:
        """Points all over the surface, each face with its share. They are the same every time."""
        faces = np.searchsorted(np.cumsum(self.areas), (np.arange(count) + 0.5) / count * self.areas.sum())
        weights = np.random.default_rng(0).dirichlet(np.ones(3), count)
        return Samples(np.einsum("nk,nkd->nd", weights, self.triangles[faces]), self.normals[faces])

    def cast(self, origins: np.ndarray, directions: np.ndarray) -> tuple[np.ndarray, Samples]:
        """Where rays pass outwards through the surface: the ray of each crossing, and the crossings."""
        rays, distances, faces = self._crossings(origins, directions)
        outwards = np.einsum("ij,ij->i", self.normals[faces], directions[rays]) > 0
        points = origins[rays] + distances[:, None] * directions[rays]
        return rays[outwards], Samples(points[outwards], self.normals[faces[outwards]])

    def nearest(self, points: np.ndarray) -> Samples:
        """The closest place on the surface to each of N × 3 points."""
        found = self._scene.compute_closest_points((points - self._apex).astype(np.float32))
        return Samples(found["points"].numpy() + self._apex, self.normals[found["primitive_ids"].numpy()])

    def voxels(self, low: np.ndarray, cell: float, shape: tuple[int, ...]) -> np.ndarray:
        """How full each cell of a grid is, from 0 to 1. Pieces that overlap count once."""
        columns = np.indices(shape[:2]).reshape(2, -1).T + np.array([0.5013, 0.4979])  # off round edges
        start = min(low[2], self.vertices[:, 2].min()) - cell
        origins = np.column_stack([low[:2] + columns * cell, np.full(len(columns), start)])
        rays, distances, faces = self._crossings(origins, np.broadcast_to([0.0, 0, 1], origins.shape))
        level, share = np.divmod(((start + distances - low[2]) / cell).clip(0, shape[2]), 1)
        steps = np.zeros((len(columns), shape[2] + 2), np.float32)
        entering = -np.sign(self.normals[faces, 2])
        np.add.at(steps, (rays, level.astype(int)), entering * (1 - share))
        np.add.at(steps, (rays, level.astype(int) + 1), entering * share)
        return steps.cumsum(axis=1)[:, :-2].clip(0, 1).reshape(shape)

    def _crossings(self, origins: np.ndarray, directions: np.ndarray) -> tuple[np.ndarray, ...]:
        hits = self._scene.list_intersections(np.hstack([origins - self._apex, directions]).astype("f4"), 1)
        return hits["ray_ids"].numpy().astype(int), hits["t_hit"].numpy(), hits["primitive_ids"].numpy()

    @cached_property
    def _apex(self) -> np.ndarray:
        return self.vertices.mean(axis=0)

    @cached_property
    def _area_vectors(self) -> np.ndarray:
        a, b, c = self.triangles.swapaxes(0, 1)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def _scene(self) -> Any:
        return ray_scene(self.vertices - self._apex, self.faces)
