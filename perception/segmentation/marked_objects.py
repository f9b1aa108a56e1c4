"""An object for each marked region that has none yet: labelled, too thin for depth, or with no return."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy

from ..area import Area
from ..cloud import Cloud
from ..depth import DepthImage
from ..geometry.normals import fit_surface
from ..geometry.planes import subsample
from ..geometry.voxels import euclidean_clusters, groups, neighbours, voxel_downsample
from ..scene import SPACING, Plane, Scene, SceneObject
from .marks import Marks
from .objects import neighbour_radius, scene_object

_FEWEST = 4  # points of an object
_RISES = 0.1  # of a region's points: if as many are raised, the others are the table around the object
_RETURNED = 0.5  # of a region's pixels: with fewer, and nothing raised, its shape is unknown
_BLIND = 0.15  # and with fewer than this, whatever is raised
_MEASURABLE = 0.001  # m: the height from which a thin thing can be told from the table around it
_FLAT = 0.008  # m: the height up to which noise may break it into pieces
_TOUCHING, _APART = 0.007, 0.015  # m between objects of one heap, and between the pieces of one region
_STRAY = 0.15  # of a region's points: a smaller piece, all on its outline, is something behind it
_OUTLINE = 4  # pixels
_TALLEST = (0.05, 0.15)  # m: the bounds of the guess that an unseen thing is twice as tall as it is wide


@dataclass(eq=False)
class MarkedObjects:
    cloud: Cloud
    points: np.ndarray  # N × 3, thinned, within the area
    eyes: np.ndarray  # N × 3: the camera that saw each
    heights: np.ndarray  # N, m over the support
    free: np.ndarray  # N: whether it is raised, and no part of the room
    table: Plane | None
    area: Area | None
    hulls: list[np.ndarray] = field(default_factory=list)  # obstacles that fill the place of unseen things

    @property
    def warnings(self) -> tuple[str, ...]:
        if not (count := len(self.hulls)):
            return ()
        which = "1 object" if count == 1 else f"{count} objects"
        return (f"{which} returned no depth: an unknown shape is not grasped, and the hand keeps out of it",)

    def added_to(
        self, objects: list[SceneObject], marks: Marks, behind: np.ndarray | None = None
    ) -> list[SceneObject]:
        """Largest first. `behind` is the depth of the empty scene, if that is known."""
        regions = marks.at(self.points)
        # Of a blind or a flat region, depth alone has found scraps at best.
        blind, flat = marks.blind(_BLIND), self._flat(regions, marks.regions.max() + 1)
        objects = [
            item for item in objects if (blind | flat)[marks.at(subsample(item.points, 200))].mean() < 0.5
        ]
        rising = self.free & ~(blind | flat)[regions]
        found = (
            self._object(marks, each, np.flatnonzero(regions == each), rising, behind)
            for each in marks.vacant(objects)
        )
        added = _in_heaps(
            [item for item in found if item], 1 + max((o.heap or 0 for o in objects), default=-1)
        )
        return sorted(objects + added, key=lambda item: -len(item.points))

    def _flat(self, regions: np.ndarray, count: int) -> np.ndarray:
        """For each region, whether most of it lies just over the table. Never for region 0."""
        sizes, over, high = (
            np.bincount(regions[(regions > 0) & (self.heights > height)], minlength=count)
            for height in (-np.inf, _MEASURABLE, _FLAT)
        )
        return np.asarray((over > 0.5 * sizes) & (high < 0.05 * sizes))

    def _object(
        self, marks: Marks, region: int, members: np.ndarray, rising: np.ndarray, behind: np.ndarray | None
    ) -> SceneObject | None:
        pixels = marks.regions == region
        if rising[members].sum() >= max(_FEWEST, _RISES * len(members)):
            members = members[rising[members]]
        elif np.isfinite(marks.view.depth[pixels]).mean() < _RETURNED:
            return self._unseen(marks.view, pixels, behind)
        elif len(members) and (height := np.median(self.heights[members])) > _MEASURABLE:
            members = members[self.heights[members] > height / 2]
        if len(members) < _FEWEST:
            return None
        members = members[_without_strays(self.points[members], marks.view, pixels)]
        points, eyes = self.points[members], self.eyes[members]
        radius = neighbour_radius(float(np.linalg.norm(points[0] - eyes[0])), marks.view.intrinsics.fx)
        surface = fit_surface(points, neighbours(points, radius), eyes)
        return scene_object(surface.points, surface.normals, self.cloud, None)

    def _unseen(self, view: DepthImage, pixels: np.ndarray, behind: np.ndarray | None) -> SceneObject | None:
        """Its points are those of the support that it hides. Its hull keeps the hand from them."""
        if behind is None:
            if self.table is None:
                return None
            slopes = view.intrinsics.rays @ (self.table.normal @ view.T_world_camera[:3, :3])
            behind = -self.table.height(view.viewpoint) / np.where(slopes < -0.05, slopes, np.nan)
        footprint = voxel_downsample(replace(view, depth=np.where(pixels, behind, np.nan)).points(), SPACING)[
            0
        ]
        if self.area is not None:
            lifted = np.add(footprint, (0, 0, 2 * SPACING))  # the area may begin just over the table
            footprint = footprint[self.area.contains(footprint) | self.area.contains(lifted)]
        if len(footprint) < _FEWEST:
            return None
        up = Scene(self.cloud, self.table, ()).up
        self.hulls.append(np.concatenate([footprint, _hull(footprint, view, pixels, up)]))
        return replace(
            scene_object(footprint, np.tile(up, (len(footprint), 1)), self.cloud, None), measured=False
        )


def _hull(footprint: np.ndarray, view: DepthImage, pixels: np.ndarray, up: np.ndarray) -> np.ndarray:
    """Points along the rays from a footprint towards the camera: wherever the thing may be."""
    pixel = np.linalg.norm(footprint[0] - view.viewpoint) / view.intrinsics.fx
    (box,) = scipy.ndimage.find_objects(pixels.astype(np.int8))
    width = 2 * pixel * scipy.ndimage.distance_transform_edt(np.pad(pixels[box], 1)).max()
    tallest, starts = np.clip(2 * width, *_TALLEST), voxel_downsample(footprint, 2 * SPACING)[0]
    rays = view.viewpoint - starts
    shares = np.minimum(tallest / np.maximum(rays @ up, 1e-3), 0.5)
    count = int(np.max(shares * np.linalg.norm(rays, axis=1)) / (2 * SPACING)) + 2
    return (starts + np.linspace(0, shares, count)[1:, :, None] * rays).reshape(-1, 3)


def _without_strays(points: np.ndarray, view: DepthImage, pixels: np.ndarray) -> np.ndarray:
    """Which of a region's points are its object's. Where a mask spills over, it marks what lies behind."""
    keep, parts = np.ones(len(points), bool), groups(euclidean_clusters(points, _APART))
    if small := [part for part in parts[1:] if len(part) < _STRAY * len(points)]:
        core = Marks(view, scipy.ndimage.minimum_filter(pixels, 2 * _OUTLINE + 1))
        for part in small:
            keep[part] = core.at(points[part]).any()
    return keep


def _in_heaps(objects: list[SceneObject], first: int) -> list[SceneObject]:
    """With heaps numbered from `first`."""
    if not objects:
        return []
    labels = euclidean_clusters(np.concatenate([item.points for item in objects]), _TOUCHING)
    own = np.split(labels, np.cumsum([len(item.points) for item in objects])[:-1])
    heaps = (first + int(np.bincount(each).argmax()) for each in own)
    return [replace(item, heap=heap) for item, heap in zip(objects, heaps, strict=True)]
