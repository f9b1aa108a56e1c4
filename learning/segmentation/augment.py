"""Make generated things less perfect: real ones have dents, and pictures that differ from face to face."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from ...common.poses import UP
from ...perception.cloud import Cloud
from ...perception.geometry.voxels import voxel_downsample
from ...perception.scene import SPACING
from ...perception.segmentation.evidence import Evidence
from ...perception.segmentation.objects import gather_evidence
from ...robots.sim.cameras.stereo import smooth_noise
from .captures import LOWEST, Capture

_COLORED, _PICTURED = 0.8, 0.6  # the share of captures with colour, and of objects with pictures
_CRUMBLY, _BARRED, _PLAIN = 0.5, 0.3, 0.12  # the shares of captures that get each
_DENT = 0.004  # of the range, at most, as a σ


def augmented(seen: Capture, rng: Generator) -> tuple[Evidence, np.ndarray]:
    """And the owner of each of its points."""
    if len(seen.views) == 1 and rng.random() < _CRUMBLY:
        seen = _with_crumbs(seen, rng)
    if len(seen.views) == 1 and rng.random() < _BARRED:
        seen = _behind_a_bar(seen, rng)
    points, views = seen.points.astype(float), []
    for index, view in enumerate(seen.views):
        pixels = rng.uniform(3, 14)
        stretch = 1 + _DENT * pixels / 14 * rng.random() * smooth_noise(view.depth.shape, pixels, rng)
        own = seen.seen_by == index
        u, v, *_ = view.project(points[own])
        points[own] = view.viewpoint + (points[own] - view.viewpoint) * stretch[v, u, None]
        views.append(replace(view, depth=(view.depth * stretch).astype(np.float32)))
    eyes = np.array([view.viewpoint for view in views])
    cloud = Cloud(points, eyes[0], tuple(views))
    evidence = gather_evidence(points, eyes[seen.seen_by], seen.points[:, 2].astype(float), cloud, UP)
    paint = _plain if rng.random() < _PLAIN else _pictured
    rgb = paint(evidence, seen.owners, rng) if rng.random() < _COLORED else None
    return replace(evidence, rgb=rgb), seen.owners


def _with_crumbs(seen: Capture, rng: Generator) -> Capture:
    """Beside an outline or a hole, a real camera pulls patches of the table towards itself."""
    view = seen.views[0]
    shape, depth = view.depth.shape, view.depth.copy()
    depth[:, : rng.integers(25)] = depth[: rng.integers(25)] = np.nan
    heights = view.intrinsics.rays @ view.T_world_camera[2, :3] * depth + view.viewpoint[2]
    beside = ~ndimage.minimum_filter(heights < 0.02, 2 * rng.integers(2, 6) + 1)
    pull = (smooth_noise(shape, rng.uniform(2, 5), rng) - rng.uniform(1.2, 2)).clip(0, 0.6) * rng.uniform(
        0.01, 0.05
    )
    pulled = beside & (np.abs(heights) < 0.003) & (pull > 0)
    depth = np.where(pulled, depth - pull, depth).astype(np.float32)
    crumbs = voxel_downsample(replace(view, depth=np.where(pulled, depth, np.nan)).points(), SPACING)[0]
    points = np.concatenate([seen.points, crumbs[crumbs[:, 2] > LOWEST]])
    owners = np.pad(seen.owners, (0, len(points) - len(seen.points)), constant_values=-1)
    return Capture((replace(view, depth=depth),), points, np.zeros(len(points), int), owners)


def _behind_a_bar(seen: Capture, rng: Generator) -> Capture:
    """A strip of the image is hidden, which cuts in two whatever runs behind it."""
    view = seen.views[0]
    u, v, *_ = view.project(seen.points)
    (rows, columns), through, slant = np.indices(view.depth.shape), rng.integers(len(u)), rng.normal(0, 0.5)
    hidden = np.abs(
        (columns - u[through]) * np.cos(slant) + (rows - v[through]) * np.sin(slant)
    ) < rng.uniform(6, 40)
    kept = ~ndimage.maximum_filter(hidden, 3)[v, u]
    if kept.sum() < 200:
        return seen
    depth = np.where(hidden, np.nanmin(view.depth) - 0.02, view.depth)
    return Capture((replace(view, depth=depth),), seen.points[kept], seen.seen_by[kept], seen.owners[kept])


def _plain(evidence: Evidence, owners: np.ndarray, rng: Generator) -> np.ndarray:
    """One colour for each object, as building blocks have."""
    light = 1 + evidence.surface.normals @ rng.normal(0, rng.uniform(0, 0.15), (3, 1))
    rgb = rng.uniform(10, 240, (owners.max() + 2, 3))[owners] * light
    return rng.normal(rgb, rng.uniform(0, 5)).clip(0, 255).astype(np.uint8)


def _pictured(evidence: Evidence, owners: np.ndarray, rng: Generator) -> np.ndarray:
    assert evidence.rgb is not None
    rgb, (points, normals, _) = evidence.rgb.astype(float), evidence.surface
    for owner in np.unique(owners[owners >= 0]):
        own = owners == owner
        for _ in range(rng.integers(1, 4) * (rng.random() < _PICTURED)):
            waves = np.sin(points[own] @ rng.normal(0, rng.uniform(8, 50), (3, 3)) + rng.uniform(0, 7, 3))
            field = waves.mean(axis=1) * rng.uniform(0, 2) + normals[own] @ rng.normal(0, 0.5, 3)
            cover = (0.5 + rng.uniform(0.5, 6) * (field - np.quantile(field, rng.uniform(0.4, 0.9)))).clip(
                0, 1
            )
            ink = rng.uniform(0, 255, 3) if rng.random() < 0.6 else rng.uniform(0, 255)
            rgb[own] += rng.uniform(0.4, 1) * cover[:, None] * (ink - rgb[own])
    return rgb.astype(np.uint8)
