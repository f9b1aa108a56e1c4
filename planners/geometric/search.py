"""Sweep, fit and judge candidates, then look for better ones around the best."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.poses import pose, unit
from ...grasping.collision.clearance import Clearance, Verdict
from ...grasping.contacts.observed import Contacts, measure
from ...grasping.contacts.surfaces import Surfaces
from ...grasping.grasp import SAME_GRASP
from ...grasping.refinement.opening import centre_in_gaps
from ...grasping.suppression import suppress
from ...perception.scene import Scene
from ..object_search import GRAZING
from .sweep import sweep

Judge = Callable[[np.ndarray, np.ndarray, Contacts], np.ndarray]  # poses, widths, contacts: scores

ROUGH = 600  # candidates taken from the sweep
PARENTS, CHILDREN = 24, 12
JITTERS: tuple[tuple[float, float], ...] = ((0.005, 0.14), (0.003, 0.07))  # m and rad, round after round
PLUNGES = (0.6, 1.2, 2.2)  # shifts by which some children go straight on, as shallow grasps slip
DOUBTFUL = 0.25  # a best score below this sends the planner into the fringes of shadows


class Candidates(NamedTuple):
    poses: np.ndarray
    widths: np.ndarray
    scores: np.ndarray
    owners: np.ndarray  # indices into the scene's objects
    sideways: np.ndarray

    def best(self, count: int, distance: float, degrees: float) -> np.ndarray:
        """Indices of good ones that differ from each other. No object or side of it gets them all."""
        order = np.argsort(-self.scores, kind="stable")
        order = suppress(self.poses, order, 3 * count, distance, degrees)
        kinds = self.owners[order] * 2 + self.sideways[order]
        earlier = np.tril(kinds[:, None] == kinds).sum(axis=1)
        return order[np.sort(np.argsort(-self.scores[order] * 0.5 ** (earlier / count * 2))[:count])]


class Search:
    """`rejected` counts the candidates that fell, by cause."""

    doubtful = DOUBTFUL
    grazing = GRAZING
    certain = np.inf  # once enough candidates score more, none is refined
    rough, approaches, jitters = ROUGH, slice(None), JITTERS  # how thorough it is
    worthwhile = 0.0  # the score that a grasp needs to be offered

    def __init__(
        self,
        scene: Scene,
        surfaces: Surfaces,
        clearance: Clearance,
        judge: Judge,
        nearest: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> None:
        self._nearest = nearest
        self.scene, self.surfaces, self.clearance, self.judge = scene, surfaces, clearance, judge
        self.rejected: Counter[str] = Counter()

    def run(self, rng: np.random.Generator, refine: bool = True) -> Candidates:
        found = self._evaluate(sweep(self.scene, self.surfaces, self.clearance, self.rough, self.approaches))
        for shift, turn in self.jitters if refine else ():
            if np.sum(found.scores > self.certain) >= PARENTS:
                break
            # All parents make the same moves, so that one more or less changes no other's children.
            parents, moves = found.poses[found.best(PARENTS, *SAME_GRASP)], jitter(CHILDREN, shift, turn, rng)
            moves[: len(PLUNGES)] = [pose(position=(0, 0, shift * share)) for share in PLUNGES]
            children = self._evaluate((parents[:, None] @ moves).reshape(-1, 4, 4))
            found = Candidates(*map(np.concatenate, zip(found, children, strict=True)))
        return found

    def _evaluate(self, rough: np.ndarray) -> Candidates:
        if self._nearest is not None:
            rough = np.reshape([self._nearest(T) for T in rough], (-1, 4, 4))
        poses, widths = centre_in_gaps(rough, self.clearance)
        hidden = self.clearance.jaws_unseen(poses, widths)
        poses, widths = poses[~hidden], widths[~hidden]
        scores, contacts = self._assess(poses, widths)
        self.rejected += {
            "no room for the fingers": len(rough) - len(hidden),
            Verdict.UNSEEN.cause: int(hidden.sum()),
            "no opposed contacts": int((scores <= 0).sum()),
        }
        columns = poses, widths, scores, contacts.owner, poses[:, :3, 2] @ self.scene.up > -0.4
        return Candidates(*(column[scores > 0] for column in columns))

    def _assess(self, poses: np.ndarray, widths: np.ndarray) -> tuple[np.ndarray, Contacts]:
        contacts = measure(poses, widths, self.surfaces, self.clearance)
        return self.judge(poses, widths, contacts), contacts


def jitter(count: int, shift: float, turn: float, rng: np.random.Generator) -> np.ndarray:
    """Small random poses. They lean forwards, since fitting only ever backs a hand off."""
    z = unit(rng.normal((0, 0, 1), (turn, turn, 0), (count, 3)))
    x = unit(np.cross(rng.normal((0, 1, 0), (turn, 0, 0), (count, 3)), z))
    poses = np.tile(np.eye(4), (count, 1, 1))
    poses[:, :3] = np.stack([x, np.cross(z, x), z, rng.normal((0, 0, shift / 3), shift, (count, 3))], axis=-1)
    return poses
