"""Put grasps in the order in which to try them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..grasping.attempt import Attempt
from ..grasping.grasp import SAME_GRASP, Grasp
from ..grasping.quality.walls import wall_push
from ..perception.scene import Scene

SAME_PLACE, SAME_DIRECTION = SAME_GRASP[0], np.cos(np.radians(SAME_GRASP[1]))
SAME_OBJECT = 0.04  # m that an object's seen centre may move and still be known again
REMEMBERED = 20  # attempts
VACUUM_TRIES = 3
PARTIAL_VACUUM = 5000.0  # Pa: more than an open cup is taken to draw, so the lip had closed
SECOND_TRY = 0.2  # of its odds, that are left to a hand each time that it fails on the object
HARMLESS_PUSH = 0.002  # m that closing fingers may press an object into a basket's wall
PUSHING = 0.8  # of its score, by which a grasp that presses it farther takes its place


def rank(
    grasps: Iterable[Grasp], scene: Scene, attempts: Sequence[Attempt] = (), spare_basket: bool = False
) -> list[Grasp]:
    """Best first, except for what has just failed.

    An object that resisted waits until the others are gone, and a grasp that failed on it comes last,
    so one impossible object cannot use up a run's patience. The hand that failed on it loses score there.
    A cup's grasps on an object that it has given up are left out.
    With `spare_basket`, a grasp that would push the basket yields to any that is nearly as good.
    """
    failures = [attempt for attempt in attempts[-REMEMBERED:] if attempt.lifted is False]
    resisted = {
        item.id: sum(_aimed_at(attempt, item.centre) for attempt in failures) for item in scene.objects
    }
    standing = [attempt.grasp for attempt in failures if _undisturbed(attempt, scene)]

    def order(grasp: Grasp) -> tuple[bool, int, float]:
        repeated = any(alike(grasp, failed) for failed in standing)
        worth = grasp.score * (PUSHING if spare_basket and wall_push(grasp, scene) > HARMLESS_PUSH else 1)
        return repeated, 0 if grasp.object is None else resisted.get(grasp.object, 0), -worth

    hopeful = (grasp for grasp in grasps if not _given_up(grasp, scene, attempts))
    return sorted((_discounted(grasp, scene, failures) for grasp in hopeful), key=order)


def alike(a: Grasp, b: Grasp) -> bool:
    """Whether two grasps differ too little to end differently. A half turn of the hand is no difference."""
    return bool(
        a.hand == b.hand
        and np.linalg.norm(a.position - b.position) < SAME_PLACE
        and a.approach @ b.approach > SAME_DIRECTION
        and (a.by_suction or abs(a.closing @ b.closing) > SAME_DIRECTION)
    )


def _given_up(grasp: Grasp, scene: Scene, attempts: Sequence[Attempt]) -> bool:
    """Whether it is a cup's, on an object that leaks.

    A lip that did not close may do so elsewhere, and gets `VACUUM_TRIES`. A partial vacuum tells of air
    that comes through the object itself, and no other place will mend that.
    """
    if not grasp.by_suction or (item := scene.object(grasp.object)) is None:
        return False
    leaks = [
        a for a in attempts if a.grasp.by_suction and a.outcome == "missed" and a.closed_width is not None
    ]
    vacuums = [attempt.vacuum or 0.0 for attempt in leaks if _aimed_at(attempt, item.centre)]
    return len(vacuums) >= VACUUM_TRIES or max(vacuums, default=0.0) >= PARTIAL_VACUUM


def _discounted(grasp: Grasp, scene: Scene, failures: Sequence[Attempt]) -> Grasp:
    """A failure tells of what no camera shows, such as a great weight. The other hand may not mind that."""
    item = scene.object(grasp.object)
    if item is None or (grasp.hand is None and "log_odds" not in grasp.details):  # it is no probability
        return grasp
    tries = sum(attempt.grasp.hand == grasp.hand and _aimed_at(attempt, item.centre) for attempt in failures)
    left = grasp.score * SECOND_TRY**tries
    return replace(grasp, score=left / (left + 1 - grasp.score)) if tries and grasp.score < 1 else grasp


def _aimed_at(attempt: Attempt, centre: np.ndarray) -> bool:
    target = attempt.scene.object(attempt.grasp.object)
    return target is not None and bool(np.linalg.norm(target.centre - centre) < SAME_OBJECT)


def _undisturbed(attempt: Attempt, scene: Scene) -> bool:
    """Whether the object of an attempt is still where it was. With no object named, assume so."""
    if attempt.scene.object(attempt.grasp.object) is None:
        return True
    return any(_aimed_at(attempt, item.centre) for item in scene.objects)
