"""Views of a generated scene through many kinds of camera, with each point's true object."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from ...common.poses import UP, inverse, look_at, transform
from ...perception.cloud import Cloud
from ...perception.depth import DepthImage, Intrinsics
from ...perception.geometry.denoise import denoise
from ...perception.geometry.voxels import voxel_downsample
from ...perception.scene import SPACING
from ...robots.sim.cameras.paint import CELLS, Paint, photograph
from ...robots.sim.cameras.renderer import Renderer, Rendering
from ...robots.sim.cameras.sensor import measure
from ...robots.sim.cameras.stereo import Stereo, smooth_noise
from ...robots.sim.model import ObjectModel
from ...robots.sim.world import World

_SENSORS = ("structured light", "stereo", "dot pattern")
LOWEST = 0.004  # m over the table
_ASTRAY = 0.012  # m from any true surface, at which a point is no object's


@dataclass(frozen=True, eq=False)
class Capture:
    """Just the points that rise from the table, and just the part of each image that holds them."""

    views: tuple[DepthImage, ...]
    points: np.ndarray
    seen_by: np.ndarray  # the index of each point's view
    owners: np.ndarray  # the index of each point's object, or −1


def capture(world: World, rng: Generator) -> Capture | None:
    """From one camera, or now and then two. None if next to nothing shows."""
    paints, sensor = _paints(world.objects, rng), str(rng.choice(_SENSORS, p=(0.36, 0.28, 0.36)))
    views, truths = zip(
        *(_view(world, paints, sensor, rng) for _ in range(1 + (rng.random() < 0.1))), strict=True
    )
    around_objects = [
        replace(view, depth=np.where(ndimage.maximum_filter(true.labels, 7) >= 0, view.depth, np.nan))
        for view, true in zip(views, truths, strict=True)
    ]
    dense, seen_by = denoise(Cloud.fuse(around_objects))
    points, first = voxel_downsample(dense, SPACING)
    raised = points[:, 2] > LOWEST
    if raised.sum() < 200:
        return None
    points, seen_by = points[raised], seen_by[first[raised]]
    owners = np.choose(seen_by, [_owners(points, *each) for each in zip(views, truths, strict=True)])
    return Capture(views, points.astype(np.float32), seen_by, owners)


def _view(world: World, paints: list[Paint], sensor: str, rng: Generator) -> tuple[DepthImage, Rendering]:
    corners = np.concatenate([world.corners(index) for index in world.present])
    middle, size = np.median(corners, axis=0), np.quantile(np.ptp(corners, axis=0), 0.75)
    bearing, tilt = rng.uniform(0, 2 * np.pi), np.radians(rng.uniform(0, 68))
    if rng.random() < 0.35:  # one object before its neighbour, which it may cut in two
        tops = np.array([world.corners(index).mean(axis=0) for index in world.present])
        front = tops[rng.choice(len(tops), p=(weights := tops[:, 2] ** 2) / weights.sum())]
        x, y, _ = (
            front - tops[np.argsort(np.linalg.norm((tops - front)[:, :2], axis=1))[min(1, len(tops) - 1)]]
        )
        bearing, tilt = np.arctan2(y, x) + rng.normal(0, 0.1), np.radians(rng.uniform(35, 68))
    outward = np.array([np.cos(bearing), np.sin(bearing), 0])
    distance, focal = rng.uniform(0.4, 0.9) + 0.6 * min(size, 0.6), rng.uniform(480, 680)
    eye = middle + distance * (np.sin(tilt) * outward + np.cos(tilt) * UP)
    T_world_camera = look_at(eye, middle + rng.normal(0, 0.02, 3), UP - outward)
    lens = _framing(transform(inverse(T_world_camera), corners), focal)
    true = Renderer(world).render(T_world_camera, lens)
    color = _color(true, photograph(true, world, paints, T_world_camera, lens), focal, rng)
    return DepthImage(_depth(true, sensor, focal, rng), lens, T_world_camera, color), true


@dataclass(frozen=True, eq=False)
class PartedPaint(Paint):
    """With some parts in a colour of their own, as caps and handles are."""

    parts: tuple[tuple[np.ndarray, int], ...] = ()  # the corners of each, and its ink

    def at(self, points: np.ndarray) -> np.ndarray:
        colors = super().at(points)
        for corners, ink in self.parts:
            within = (points > corners.min(axis=0) - 1e-4) & (points < corners.max(axis=0) + 1e-4)
            colors[within.all(axis=1)] = self.palette[ink]
        return colors


def _paint(model: ObjectModel, rng: Generator) -> Paint:
    plain, blank = Paint.draw(rng), (np.ones(3), np.zeros((CELLS,) * 3, int))
    minor = [part.corners for name, part in model.parts.items() if name not in ("body", "mouth", "middle")]
    parts = tuple((corners, int(rng.integers(1, 4))) for corners in minor if rng.random() < 0.6)
    return PartedPaint(plain.palette, plain.layers or (blank,), parts=parts)


def _paints(models: Sequence[ObjectModel], rng: Generator) -> list[Paint]:
    """Some objects look alike, or all do."""
    paints, alike = [_paint(models[0], rng)], rng.choice([0, 0.25, 1], p=[0.5, 0.38, 0.12])
    for model in models[1:]:
        own, other = _paint(model, rng), paints[rng.integers(len(paints))]
        paints.append(replace(own, palette=other.palette) if rng.random() < alike else own)
    return paints


def _framing(corners: np.ndarray, focal: float) -> Intrinsics:
    """The part of a 640 × 480 image that the objects fill."""
    pixels = (focal * corners[:, :2] / np.maximum(corners[:, 2:], 0.1)).clip((-310, -230), (310, 230))
    low, high = np.floor(pixels.min(axis=0)) - 10, np.ceil(pixels.max(axis=0)) + 10
    (width, height), (cx, cy) = (high - low).astype(int).tolist(), (-low).tolist()
    return Intrinsics(width, height, focal, focal, cx, cy)


def _depth(true: Rendering, sensor: str, focal: float, rng: Generator) -> np.ndarray:
    if sensor == "structured light":
        depth = measure(true, rng, rng.uniform(0.1, 1.6))
    elif sensor == "stereo":
        camera = Stereo(*rng.uniform((0.03, 0.001, 0.002, 0.03), (0.065, 0.003, 0.0045, 0.09)))
        depth = camera.measure(true, focal, rng, rng.uniform(0.3, 1.1))
    else:  # as a Kinect: sharp but ragged edges, and depth in steps of disparity
        camera = Stereo(*rng.uniform((0.04, 0.001, 0.0008, 0.012), (0.09, 0.003, 0.002, 0.04)))
        camera = replace(camera, ripple=0.001)
        step = rng.uniform(0.002, 0.0035)
        depth = np.round(1 / (step * np.round(1 / (step * camera.measure(true, focal, rng)))), 3)
    if rng.random() < 0.3:  # gloss and black print
        depth[smooth_noise(depth.shape, rng.uniform(3, 12), rng) > rng.uniform(1, 2.2)] = np.nan
    return depth.astype(np.float32)


def _color(true: Rendering, photo: np.ndarray, focal: float, rng: Generator) -> np.ndarray:
    """In uneven light, faded, blurred and a little off the depth."""
    image = photo.astype(np.float32)
    faded = rng.uniform(0, 0.6)
    image += faded * (image.mean(axis=2, keepdims=True) - image) + rng.uniform(0, 40)
    # Light from one side, and the shadow in a crevice.
    slopes = np.gradient(true.depth * focal / true.depth.mean())
    side = np.tanh(rng.normal(0, 0.7) * slopes[0] + rng.normal(0, 0.7) * slopes[1])
    crevice = (true.depth - ndimage.uniform_filter(true.depth, 11)).clip(0, 0.01) / 0.01
    light = 0.2 * side - rng.uniform(0, 0.4) * crevice + 0.12 * smooth_noise(true.depth.shape, 35, rng)
    image *= np.exp(light)[..., None] * rng.uniform(0.9, 1.1, 3) * rng.uniform(0.7, 1.3)
    image = np.roll(
        ndimage.uniform_filter(image, (2, 2, 1)),
        rng.normal(0, rng.choice([0, 1.5, 3]), 2).round().astype(int),
        (0, 1),
    )
    return (
        (image + rng.uniform(0, 5) * rng.standard_normal(image.shape, np.float32))
        .clip(0, 255)
        .astype(np.uint8)
    )


def _owners(points: np.ndarray, view: DepthImage, true: Rendering) -> np.ndarray:
    """The label of the true pixel that is nearest to each point, among those around it."""
    local = transform(inverse(view.T_world_camera), points)
    u, v, _ = view.intrinsics.pixels(local)
    owners, least = np.full(len(points), -1, np.int8), np.full(len(points), _ASTRAY)
    for down, across in np.ndindex(5, 5):
        rows, columns = (
            (v + 2 * down - 4).clip(0, len(true.depth) - 1),
            (u + 2 * across - 4).clip(0, true.depth.shape[1] - 1),
        )
        aside = 2 * np.hypot(down - 2, across - 2) * local[:, 2] / view.intrinsics.fx
        miss = np.hypot(0.5 * (true.depth[rows, columns] - local[:, 2]), aside)
        closer = miss < least
        owners[closer], least[closer] = true.labels[rows, columns][closer].clip(-1), miss[closer]
    return owners
