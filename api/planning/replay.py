"""Plan again on the scene of a recorded attempt."""

import time
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from ..grasping.grasp import Grasp
from ..learning.ranker.adaptation import recall_ranker
from ..learning.recall import choose_planners, make_planner
from ..learning.store import ExperienceStore
from ..learning.store.past import as_of
from ..monitor.log.decision import Decision, load_decision
from ..perception.files import Capture
from ..planners.planner import Query
from ..planners.ranking import rank
from ..planners.selection import AUTO, propose
from ..robots.robot import Robot
from .request import Choices
from .result import PlanResult


def replay(path: Path, choices: Choices) -> PlanResult:
    """Whatever `choices` leaves open is as it was in the run, and so is the experience."""
    decision, cell = load_decision(path)
    scene, task, warnings = decision.scene, choices.task or decision.task, []
    hand = choices.hand_spec(cell.hand.model)
    seed = decision.seed if choices.seed is None else choices.seed
    robot = Robot(cell)
    query = Query(scene, hand, task, seed, robot.reachable, choices.refine and decision.refine, robot.leaning)
    experience = choices.experience or decision.experience
    if not choices.experience and experience and not Path(experience).is_file():
        warnings.append(f"the run's store {experience} is not here; --experience names a copy")
        experience = None

    past = as_of(ExperienceStore(experience, create=False), decision.time) if experience else nullcontext()
    with past as store:
        start, names = time.perf_counter(), decision.planners
        if choices.planner or choices.hand or choices.task or not names:
            names = choose_planners(task, hand, choices.planner or AUTO, store)
        proposal = propose((make_planner(name, hand, store) for name in names), query)
        grasps = list(proposal.grasps)
        if choices.ranker and (decision.rescored or not decision.ranked):
            grasps = recall_ranker(hand, store).score(grasps, scene, hand, proposal.survey)
    grasps = [grasp for grasp in rank(grasps, scene, decision.earlier) if grasp.score >= decision.min_score]
    capture = Capture(scene.cloud, len(scene.cloud), 1.0, "recorded", scene, tuple(warnings))
    seconds = time.perf_counter() - start
    return PlanResult(grasps, scene, hand, capture, proposal, seconds, _as_recorded(grasps, decision))


def _as_recorded(grasps: list[Grasp], decision: Decision) -> bool:
    return len(grasps) == len(decision.grasps) and all(
        np.allclose(new.pose, old.pose, atol=1e-6) and np.isclose(new.width, old.width)
        for new, old in zip(grasps, decision.grasps, strict=True)
    )
