"""Whether a hand that was shown really holds an object."""

from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull

from ...common.errors import InputError
from ...common.poses import inverse, transform
from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ...robots.hands import hand_boxes, hand_model

TOLERANCE = 0.003  # m that noise and calibration may put a surface inside the hand
LEAST_POINTS = 4  # that are more than noise


class Refusal(InputError):
    """Why a grasp is no demonstration."""


def check_fingers(hand: HandSpec, width: float, joints: tuple[float, ...] | None) -> None:
    if complaint := hand_model(hand).complaint(width, joints):
        raise Refusal(complaint)


def check_clear(grasp: Grasp, scene: Scene, hand: HandSpec) -> None:
    """`Refusal` if the hand stands in an object or in the table."""
    boxes = hand_boxes(hand, grasp.width, grasp.joints).moved(grasp.pose)
    for item in scene.objects:
        if boxes.contain(item.points, -TOLERANCE).sum() >= LEAST_POINTS:
            raise Refusal(f"the hand passes through object {item.id}")
    if scene.table is not None:
        lowest = scene.table.height(boxes.corners()).min()
        if lowest < -TOLERANCE:
            raise Refusal(f"the hand passes {-1000 * lowest:.0f} mm into the table")


def aimed(grasp: Grasp, scene: Scene, hand: HandSpec) -> Grasp:
    """The grasp with the id of the object between its fingers. `Refusal` if it holds none, or collides."""
    if not scene.objects:
        raise Refusal("the hand touches no object: none was seen")
    check_clear(grasp, scene, hand)
    boxes = hand_boxes(hand, grasp.width, grasp.joints)
    local = {item.id: transform(inverse(grasp.pose), item.points) for item in scene.objects}
    walls = ConvexHull(boxes.corners()[1:].reshape(-1, 3)).equations  # round the fingers
    enclosed = {
        id: (points @ walls[:, :3].T < -walls[:, 3]).all(axis=1).sum() for id, points in local.items()
    }
    held = max(enclosed, key=enclosed.__getitem__)
    if enclosed[held] < LEAST_POINTS:
        gap, id = min((np.linalg.norm(points, axis=1).min(), id) for id, points in local.items())
        raise Refusal(
            f"the hand touches no object: the nearest, {id}, is {1000 * gap:.0f} mm from the finger tips"
        )
    return replace(grasp, object=held)
