"""An entry of the library: a shape, the grasp that was shown on it, and where that failed and held."""

from dataclasses import dataclass, field

import numpy as np

from ...common.poses import frame_along, inverse, pose, transform
from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ...robots.hands import hand_boxes, hand_model
from .axes import height_axes
from .heightmaps import Heightmaps, Relief, map_size, tile_centres

DEMONSTRATION_AXES = 300
BULK = 0.002  # m
SKEW = 0.1  # m of distance from the palm that a height axis at right angles to the approach counts as


@dataclass(frozen=True, eq=False)
class Template:
    id: str  # of its demonstration
    shape: Heightmaps  # one map
    T_map_grasp: np.ndarray
    width: float
    joints: tuple[float, ...] | None = None
    negatives: Heightmaps = field(default_factory=Heightmaps.of)
    positives: Heightmaps = field(default_factory=Heightmaps.of)

    @classmethod
    def shown(cls, id: str, scene: Scene, grasp: Grasp, hand: HandSpec) -> "Template | None":
        """Section 2.4: the heightmap nearest to the palm. None if the camera saw too little of the object."""
        item = scene.object(grasp.object)
        if item is None or not len(axes := height_axes(scene, item, DEMONSTRATION_AXES, lowest=-1)):
            return None
        palm = transform(grasp.pose, hand_boxes(hand, grasp.width, grasp.joints).poses[0, :3, 3])
        gaps = np.linalg.norm(axes[:, :3, 3] - palm, axis=1) + SKEW * (axes[:, :3, 2] @ grasp.approach)
        nearest = axes[gaps.argmin()]
        T_world_map = pose(frame_along(nearest[:3, 2], grasp.closing), nearest[:3, 3])
        shape = Relief(scene, item, map_size(hand)).at(T_world_map[None])
        return cls(id, shape, inverse(T_world_map) @ grasp.pose, grasp.width, grasp.joints)

    def joints_at(self, hand: HandSpec, width: float) -> tuple[float, ...] | None:
        """The joints shown, with all fingers curled alike to leave another opening."""
        return self.joints and hand_model(hand).reopened(self.joints, (self.width, width))

    def corners(self, hand: HandSpec) -> np.ndarray:
        """Of all the hand's parts, in the grasp frame."""
        return hand_boxes(hand, self.width, self.joints).corners().reshape(-1, 3)

    def bulk(self, limits: np.ndarray) -> float:
        """How much of the shape is within the hand's box: its mean height there, in units of BULK."""
        return max(float((self.shape.heights.clip(*limits) - limits[0]).mean()) / BULK, 0.05)

    def limits(self, hand: HandSpec) -> np.ndarray:
        """2 × TILES²: the heights between which each tile's line is inside the hand's bounding box.

        Both are 0 where it misses the box, so that such a tile is void in every map.
        """
        corners, T_grasp_map = self.corners(hand), inverse(self.T_map_grasp)
        starts, direction = transform(T_grasp_map, tile_centres(map_size(hand))), T_grasp_map[:3, 2]
        walls = np.array([corners.min(axis=0), corners.max(axis=0)])[:, None]
        crossings = (walls - starts) / np.where(np.abs(direction) < 1e-9, 1e-9, direction)
        low, high = crossings.min(axis=0).max(axis=1), crossings.max(axis=0).min(axis=1)
        return np.where(low < high, [low, high], 0).astype(np.float32)
