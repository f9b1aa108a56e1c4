"""Why a scene offers a hand no grasp."""

from collections import Counter

import numpy as np

from ..common.poses import frame_along, unit
from ..config.hand import HandSpec
from ..perception.scene import Scene, SceneObject
from .collision.clearance import TABLE_MARGIN
from .collision.free_space import LEVEL_VIEW

LEAST_GRIP = 0.004  # m of an object that the finger tips must get past
LEAST_PLAY = 0.004  # m by which the opening must exceed an object


def why_no_grasp(scene: Scene, hand: HandSpec) -> str:
    if not scene.objects:
        return "there is no object to grasp"
    causes = Counter(_cause(item, scene, hand) for item in scene.objects)
    count = len(scene.objects)
    if len(causes) > 1:
        return f"{count} objects: " + ", ".join(f"{n} {cause}" for cause, n in causes.most_common())
    return f"{count} objects, all {next(iter(causes))}" if count > 1 else f"1 object, {next(iter(causes))}"


def _cause(item: SceneObject, scene: Scene, hand: HandSpec) -> str:
    if not item.measured:
        return "of unknown shape, having returned no depth"
    if scene.table is not None and scene.table.height(item.points).max() < TABLE_MARGIN + LEAST_GRIP:
        return "too flat for the fingers to reach"
    widest = hand.opening - LEAST_PLAY
    turns = np.radians(np.arange(0, 180, 3))
    level = frame_along(scene.up)[:, :2] @ np.array([np.cos(turns), np.sin(turns)])
    if np.ptp(item.points @ level, axis=0).min() > widest:
        return f"wider than the {hand.opening * 1000:.0f} mm opening"
    sight = item.points[np.argmax(item.points @ scene.up)] - scene.cloud.viewpoint
    across = frame_along(scene.up, sight)[:, 0]
    if -unit(sight) @ scene.up < np.sin(LEVEL_VIEW) and np.ptp(item.points @ across) > widest:
        return (
            f"wider than the {hand.opening * 1000:.0f} mm opening in front, and of a depth that was not seen"
        )
    return "with no space seen to be free for the fingers"
