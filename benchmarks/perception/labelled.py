"""Judge what was found in a capture against its label image."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from ...common.poses import inverse, transform
from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...perception.depth import DepthImage
from ...perception.scene import SPACING, Scene
from ...robots.hands import hand_model

SURFACE_FOUND = 0.9  # of the labelled pixels, in a scene that is right
_SAME_POINT = 2 * SPACING  # m from a pixel's point to the point of an object that stands for it
_GRAZE, _STRIKE = 0.002, 10  # m that a point may lie inside the hand; and how many pixels deeper are a strike
_PINCHED = 10  # labelled pixels between the fingers


@dataclass(frozen=True)
class Verdict:
    labelled: int  # objects
    objects: int  # that were found
    invented: int  # of those, the ones that lie mostly on no label
    found: float  # the share of the labelled surface that is some object's
    overlap_f: float | None  # None where nothing is labelled
    grasp: str | None  # what is wrong with the best one

    @property
    def faults(self) -> list[str]:
        """A scene with none is right."""
        faults = [
            self.invented and f"{self.invented} invented",
            self.found < SURFACE_FOUND and "too little found",
            self.grasp,
        ]
        return [fault for fault in faults if fault]


def judge(
    view: DepthImage, labels: np.ndarray, scene: Scene, grasps: Sequence[Grasp], hand: HandSpec
) -> Verdict:
    """Only pixels with a return count."""
    points, labels = view.points(), labels[np.isfinite(view.depth)]
    names, truth = np.unique(np.append(0, labels), return_inverse=True)
    shared = np.zeros((len(names), len(scene.objects) + 1))
    np.add.at(shared, (truth[1:], _claims(points, scene)), 1)
    return Verdict(
        labelled=len(names) - 1,
        objects=len(scene.objects),
        invented=int(np.sum(shared[0, 1:] >= shared[1:, 1:].sum(axis=0))),
        found=float(shared[1:, 1:].sum() / shared[1:].sum()) if len(names) > 1 else 1.0,
        overlap_f=overlap_f(shared) if len(names) > 1 else None,
        grasp=grasp_fault(grasps[0], hand, points, labels) if grasps else None,
    )


def overlap_f(shared: np.ndarray) -> float:
    """F = 2 Σ |found ∩ its label| / (Σ |found| + Σ |label|), with the two matched one to one.

    `shared` counts the pixels of each label (rows) in each found object (columns); the first of each is none.
    """
    sizes = shared[1:].sum(axis=1), shared[:, 1:].sum(axis=0)
    pairs = linear_sum_assignment(shared[1:, 1:] / np.add.outer(*sizes), maximize=True)
    return float(2 * shared[1:, 1:][pairs].sum() / (sizes[0].sum() + sizes[1].sum()))


def grasp_fault(grasp: Grasp, hand: HandSpec, points: np.ndarray, labels: np.ndarray) -> str | None:
    model, local = hand_model(hand), transform(inverse(grasp.pose), points)
    if model.boxes(grasp.width, grasp.joints).contain(local, -_GRAZE).sum() >= _STRIKE:
        return "the best grasp strikes"
    if model.closing_sweep(grasp.width, grasp.joints).contain(local[labels > 0]).sum() < _PINCHED:
        return "the best grasp closes on no object"
    return None


def _claims(points: np.ndarray, scene: Scene) -> np.ndarray:
    """For each point, the number from 1 of the object whose point is the scene's nearest to it, or 0."""
    if not scene.objects:
        return np.zeros(len(points), int)
    own = np.concatenate([item.points for item in scene.objects])
    owners = np.repeat(np.arange(len(scene.objects)) + 1, [len(item.points) for item in scene.objects])
    distances, nearest = KDTree(own).query(points, distance_upper_bound=_SAME_POINT)
    near = np.flatnonzero(np.isfinite(distances))
    near = near[distances[near] <= KDTree(scene.cloud.points).query(points[near])[0] + 1e-6]
    claims = np.zeros(len(points), int)
    claims[near] = owners[nearest[near]]
    return claims
