"""Put grasps in the order in which to try them."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..grasping.attempt import Attempt
from ..grasping.grasp import SAME_GRASP, Grasp
from ..perception.scene import Scene

SAME_PLACE, SAME_DIRECTION = SAME_GRASP[0], np.cos(np.radians(SAME_GRASP[1]))
SAME_OBJECT = 0.04  # m that an object's seen centre may move and still be known again
REMEMBERED = 20  # attempts


def rank(grasps: Iterable[Grasp], scene: Scene, attempts: Sequence[Attempt] = ()) -> list[Grasp]:
    """Best first, except for what has just failed.

    An object that resisted waits until the others are gone, and a grasp that failed on it comes last,
    so one impossible object cannot use up a run's patience.
    """
    failures = [attempt for attempt in attempts[-REMEMBERED:] if attempt.lifted is False]
    resisted = {
        item.id: sum(_aimed_at(attempt, item.centre) for attempt in failures) for item in scene.objects
    }
    standing = [attempt.grasp for attempt in failures if _undisturbed(attempt, scene)]

    def order(grasp: Grasp) -> tuple[bool, int, float]:
        repeated = any(alike(grasp, failed) for failed in standing)
        return repeated, 0 if grasp.object is None else resisted.get(grasp.object, 0), -grasp.score

    return sorted(grasps, key=order)


def alike(a: Grasp, b: Grasp) -> bool:
    """Whether two grasps differ too little to end differently. A half turn of the hand is no difference."""
    return bool(
        np.linalg.norm(a.position - b.position) < SAME_PLACE
        and a.approach @ b.approach > SAME_DIRECTION
        and abs(a.closing @ b.closing) > SAME_DIRECTION
    )


def _aimed_at(attempt: Attempt, centre: np.ndarray) -> bool:
    target = attempt.scene.object(attempt.grasp.object)
    return target is not None and bool(np.linalg.norm(target.centre - centre) < SAME_OBJECT)


def _undisturbed(attempt: Attempt, scene: Scene) -> bool:
    """Whether the object of an attempt is still where it was. With no object named, assume so."""
    if attempt.scene.object(attempt.grasp.object) is None:
        return True
    return any(_aimed_at(attempt, item.centre) for item in scene.objects)
