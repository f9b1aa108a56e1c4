"""The grasp, chosen with the place in mind."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from ...grasping.attempt import Attempt
from ...grasping.collision.clearance import Clearance, Verdict
from ...grasping.grasp import Grasp
from ...grasping.placement.pinches import PLANNER, leant, pinches
from ...grasping.placement.regrasp import Regrasp
from ...grasping.placement.site import NoRoom, Site
from ...perception.recognition.workpiece import Located
from ...perception.scene import Scene, SceneObject
from ...planners.ranking import alike
from ...robots.motion.planner import MotionPlanner
from ...robots.motion.results import Motion
from ..planning.check_reachability import first_reachable

PLANNED = 12  # of the planners' grasps on one object
BESIDE_PINCHES = 0.6  # of the score of a planner's grasp, where a whole shape tells of better ones
FAILED = 0.3  # of the score of a grasp that is like one that failed
PICKS_TRIED = 8  # for one stop


def choose(
    planner: MotionPlanner,
    scene: Scene,
    planned: Sequence[Grasp],
    locate: Callable[[SceneObject], Located],
    site: Site,
    attempts: Sequence[Attempt],
) -> tuple[Located, Grasp, Motion]:
    """An object, in the order of the `planned` grasps, and how to pick it up for its next stop.

    Raises `NoRoom`, with what speaks against the first.
    """
    complaints: list[NoRoom] = []
    clearances: dict[str | None, Clearance] = {}
    failed = [attempt.grasp for attempt in attempts if attempt.outcome in ("missed", "slipped", "dropped")]

    def uncovered_first() -> Iterator[tuple[SceneObject, str | None, Regrasp]]:
        covered = []
        for item, hand in _pairs(scene, planned, planner.robot.spec.hands):
            try:
                regrasp = Regrasp(planner.robot.using(hand), scene, locate(item), site)
            except NoRoom as error:
                complaints.append(error)
            else:
                if regrasp.covered:
                    covered.append((item, hand, regrasp))
                else:
                    yield item, hand, regrasp
        yield from covered

    for item, hand, regrasp in uncovered_first():
        robot, located = regrasp.robot, regrasp.located
        own = [grasp for grasp in planned if grasp.object == item.id and grasp.hand == hand][:PLANNED]
        grasps = [
            replace(grasp, score=grasp.score * FAILED)
            if any(alike(grasp, other) for other in failed)
            else grasp
            for grasp in _candidates(regrasp, own, item.id, hand)
        ]
        if hand not in clearances:
            clearances[hand] = Clearance(scene, robot.spec.hand.model, graze=True)
        rejected: Counter[str] = Counter()
        for stop in regrasp.stops(must_move=partial(bool, rejected)):  # the arm may reach it better elsewhere
            for grasp in islice(
                regrasp.serving(grasps, stop, partial(_is_clear, clearances[hand], located)), PICKS_TRIED
            ):
                found, causes = first_reachable(planner, scene, [grasp])
                if found:
                    return located, *found
                rejected.update(causes)
        complaints.append(_why(regrasp, grasps, rejected))
    raise complaints[0] if complaints else NoRoom("the scene holds no object to place", "no_grasp")


def _pairs(
    scene: Scene, planned: Sequence[Grasp], hands: Iterable[str]
) -> list[tuple[SceneObject, str | None]]:
    """Each object with each hand, those with the best grasps first."""
    names: list[str | None] = [*hands]
    rest = [(item.id, hand) for item in scene.objects for hand in (names if len(names) > 1 else [None])]
    order = dict.fromkeys([*((grasp.object, grasp.hand) for grasp in planned), *rest])
    return [(item, hand) for id, hand in order if (item := scene.object(id))]


def _candidates(regrasp: Regrasp, planned: list[Grasp], id: int, hand: str | None) -> list[Grasp]:
    spec, located = regrasp.robot.spec.hand.model, regrasp.located
    all_round = [
        replace(grasp, pose=located.T_world_object @ grasp.pose, object=id, hand=hand)
        for grasp in (pinches(located.piece, spec) if located.sure else ())
    ]
    others = [*planned, *(other for grasp in planned if located.sure for other in leant(grasp, spec))]
    return all_round + [
        replace(grasp, score=grasp.score * BESIDE_PINCHES) if all_round else grasp for grasp in others
    ]


def _is_clear(clearance: Clearance, located: Located, grasp: Grasp) -> bool:
    """Beside a whole shape, what its own shadow hides is taken to be free."""
    if grasp.planner != PLANNER:
        return True
    verdict = clearance.verdict(grasp)
    return verdict == Verdict.CLEAR or (verdict == Verdict.UNSEEN and located.piece.whole)


def _why(regrasp: Regrasp, grasps: list[Grasp], rejected: Counter[str]) -> NoRoom:
    if not grasps:
        return NoRoom("there is no grasp on the object", "no_grasp")
    if rejected:
        return NoRoom(f"the grasp that would serve {rejected.most_common(1)[0][0]}", "unreachable")
    return regrasp.no_way()
