"""The object in the hand, as far as the robot can know it."""

from dataclasses import dataclass, replace

import numpy as np

from ..common.poses import inverse, pose, transform
from ..perception.cloud import Cloud
from ..perception.scene import Scene, SceneObject
from .collision.boxes import Boxes

LONGEST_REACH = 0.25  # m from the grasp: what lies further off is a neighbour that was not told apart
UNKNOWN_REACH = 0.06  # m around a grasp that is on no known object
UNKNOWN_HANG = 0.15  # m that an object of unknown size may hang below the finger tips
MOST_PIECES = 3  # that touch, and may be one object that segmentation cut at its creases
SWING = 0.04  # m
MOST_SAG = 0.15  # m
PADDING = 0.003  # m


@dataclass(frozen=True, eq=False)
class Carried:
    box: Boxes  # around the object, in the grasp frame
    points: np.ndarray  # its seen surface, in the grasp frame
    T_world_grasp: np.ndarray  # where it was picked up
    scene: Scene  # and out of which scene
    mass: float | None = None  # kg, as an arm with a force sensor felt it in the lift
    item: SceneObject | None = None  # of that scene, if the grasp was on one

    @classmethod
    def of(cls, scene: Scene, T_world_grasp: np.ndarray, id: int | None, floor: float) -> "Carried":
        """What a grasp will take. No camera saw its underside, so its box reaches down to the `floor`."""
        tips = T_world_grasp[:3, 3]
        item = scene.object(id) or min(
            scene.objects, key=lambda item: _away(item.points, tips).min(), default=None
        )
        if item is None or _away(item.points, tips).min() > UNKNOWN_REACH:
            item = None
            surface = whole = tips + UNKNOWN_REACH * np.concatenate([np.eye(3), -np.eye(3)]) / 2
        else:
            heap = [other for other in scene.objects if other is item or other.heap == item.heap is not None]
            surface = item.points
            whole = np.concatenate([piece.points for piece in heap]) if len(heap) <= MOST_PIECES else surface
        surface, whole = (points[_away(points, tips) < LONGEST_REACH] for points in (surface, whole))
        T_grasp_world = inverse(T_world_grasp)
        box = _upright_box(whole, floor).moved(T_grasp_world)
        return cls(box, transform(T_grasp_world, surface), T_world_grasp, scene, item=item)

    @classmethod
    def unknown(cls, scene: Scene | None, T_world_grasp: np.ndarray, floor: float) -> "Carried":
        """Room for an object that was not seen being picked up."""
        tips = T_world_grasp[:3, 3]
        around = tips + UNKNOWN_REACH * np.array([(-1, -1, 0), (-1, 1, 0), (1, -1, 0), (1, 1, 0)])
        box = _upright_box(around, max(floor, tips[2] - UNKNOWN_HANG)).moved(inverse(T_world_grasp))
        nothing = np.empty((0, 3))
        return cls(box, nothing, T_world_grasp, scene or Scene(Cloud(nothing, tips), None, ()))

    def slipped(self, T_now_before: np.ndarray) -> "Carried":
        """After a move within the grasp frame. `T_world_grasp` becomes the grasp that would hold it so."""
        return replace(
            self,
            box=self.box.moved(T_now_before),
            points=transform(T_now_before, self.points),
            T_world_grasp=self.T_world_grasp @ inverse(T_now_before),
        )

    def loosely(self) -> "Carried":
        """With room for the parts that no camera saw, and for a swing between the fingers."""
        return replace(self, box=Boxes(self.box.poses, self.box.halves + SWING))

    def as_seen(self) -> "Carried":
        """With no room for what lay hidden beneath it: for when there is no way out otherwise."""
        seen = transform(self.T_world_grasp, self.points)
        return replace(self, box=_upright_box(seen, seen[:, 2].min()).moved(inverse(self.T_world_grasp)))

    def dangling(self) -> "Carried":
        """With room below for its `sag`."""
        down = np.array([0, 0, self.sag / 2])
        return replace(self, box=Boxes(self.box.poses @ pose(position=-down), self.box.halves + down))

    @property
    def sag(self) -> float:
        """How far below its box it would hang, m, if it pivoted between the fingers."""
        corners = self.box.corners().reshape(-1, 3)
        below = -(corners @ self.T_world_grasp[2, :3]).min()
        return float(min(np.linalg.norm(corners, axis=1).max() - below, MOST_SAG))

    @property
    def origin(self) -> Boxes:
        """The box where the object stood, in the world frame."""
        return self.box.moved(self.T_world_grasp)


def _upright_box(points: np.ndarray, floor: float) -> Boxes:
    """The box around `points` that stands on the floor and covers the least of it."""
    yaws = np.radians(np.arange(0, 180, 7.5))
    spans = np.ptp(points[:, :2] @ [np.cos(yaws), np.sin(yaws)], axis=0).reshape(2, -1)
    yaw = yaws[spans.prod(axis=0).argmin()]
    rotation = np.array([[np.cos(yaw), -np.sin(yaw), 0], [np.sin(yaw), np.cos(yaw), 0], [0, 0, 1]])
    local = points @ rotation
    low, high = local.min(axis=0) - PADDING, local.max(axis=0) + PADDING
    low[2] = min(floor, low[2] + PADDING)
    return Boxes(pose(rotation, rotation @ (low + high) / 2)[None], (high - low)[None] / 2)


def _away(points: np.ndarray, place: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points - place, axis=1)
