"""Choose a hand's small library: of many generated demonstrations, the few that work best together."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...common.workers import parallel_map
from ...config.hand import HandSpec
from ...config.scene import RigConditions
from ...grasping.collision.clearance import Clearance
from ...perception.segment import segment
from ...planners.templates.distances import B
from ...planners.templates.matching import Matcher
from ...planners.templates.template import Template
from ...robots.hands import hand_model
from ...robots.sim.rig import WORKSPACE, make_rig
from ..demonstrator import generate_demonstrations

DECISIVE = 6  # the power of the cost by which a template is less likely to be the one that is used
TRIED = 0.4  # the share of templates, the best matching, whose grasp is simulated in a scene


def library_size(hand: HandSpec) -> int:
    """As many demonstrations as the paper gave its two hands."""
    return 6 if hand_model(hand).jointed else 15


def generate_templates(hand: HandSpec, number: int, seed: int) -> list[Template]:
    shown = generate_demonstrations(hand, number, seed)
    return [template for one in shown if (template := Template.shown(one.id, one.scene, one.grasp, hand))]


def train_library(
    hand: HandSpec,
    size: int,
    pool: int,
    scenes: int,
    seed: int,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Template]:
    """The best `size` of `pool` demonstrations, judged on `scenes` other generated objects."""
    templates = generate_templates(hand, pool, seed)
    audition = partial(_audition, templates, hand, seed)
    rows = parallel_map(audition, range(scenes), workers, scheduler, f"{hand.name}: scenes")
    costs, held = np.stack(list(rows), axis=1)
    return [templates[index] for index in choose(costs, held, size)]


def choose(costs: np.ndarray, held: np.ndarray, size: int) -> list[int]:
    """The columns, of scenes × templates, that succeed most if each scene uses its cheapest.

    Near ties are shared out, so that luck in one scene decides little. Greedy, and then by exchanges.
    """
    weights = costs**-DECISIVE

    def best_beside(others: list[int]) -> int:
        total = weights[:, others].sum(axis=1, keepdims=True) + weights
        won = (weights * held)[:, others].sum(axis=1, keepdims=True) + weights * held
        success = (won / np.maximum(total, 1e-300)).sum(axis=0)
        success[others] = -1
        return int(success.argmax())

    chosen: list[int] = []
    for _ in range(min(size, costs.shape[1])):
        chosen.append(best_beside(chosen))
    for _ in range(2 * len(chosen)):
        chosen = [*chosen[1:], best_beside(chosen[1:])]
    return sorted(chosen)


def _audition(templates: Sequence[Template], hand: HandSpec, seed: int, number: int) -> np.ndarray:
    """2 × templates: the cost of each one's best grasp in a new scene, and whether it held."""
    layout = "packed" if number % 5 == 4 else "single"
    rig = make_rig(layout, hand, (seed, number, 1), conditions=RigConditions(count=1, friction=0.6))
    scene = segment(rig.capture(), WORKSPACE)
    costs, held = np.full(len(templates), np.inf), np.zeros(len(templates))
    if scene.objects:
        matcher = Matcher(scene, hand, Clearance(scene, hand))
        ranked = sorted(enumerate(matcher.match(one, B) for one in templates), key=lambda pair: pair[1].least)
        for index, matches in ranked[: max(round(TRIED * len(templates)), 2)]:
            for grasp in matcher.grasps(matches, "templates")[:1]:
                costs[index], held[index] = grasp.details["cost"], rig.try_grasp(grasp).success
    return np.array([costs, held])
