"""Simulated grasps for the ranker to learn from: one file for each look at a scene, so that a run can resume.

A file keeps the depth image rather than features, and so outlives any change to perception.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import astuple, dataclass, field, replace
from itertools import count, takewhile
from pathlib import Path
from typing import Self

import numpy as np

from ...common.files import UNREADABLE, load_arrays, save_arrays
from ...common.poses import UP
from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...grasping.refinement.depth import deepen
from ...grasping.refinement.opening import centre_in_gaps
from ...grasping.survey import survey
from ...perception.anywhere import perceive
from ...perception.area import Area
from ...perception.cloud import Cloud
from ...perception.depth import DepthImage, Intrinsics
from ...perception.scene import Scene
from ...perception.segment import segment
from ...planners.geometric.guided import GuidedSearch
from ...planners.geometric.planner import APART
from ...planners.geometric.search import jitter
from ...planners.ranker.model import shipped_ranker
from ...robots.hands import hand_model
from ...robots.sim.rig import WORKSPACE, Rig
from .heaps import draw_rig
from .truth import Truth

FORMAT = 2
PLANNED, PASSED_OVER, REFITTED, CARELESS = 70, 110, 30, 14  # grasps on a look, by where they come from
TRIED, TRIED_IF_JOINTED = 3, 24  # of them, in physics. The teacher judges the rest, but knows only jaws
NOMINAL_EVERY = 8  # one scene in so many has the benchmarks' conditions, and is held out to calibrate on
HAND_ERROR = 0.0012  # m on each axis by which the hand misses in the others, so that margins pay
ROUGH, APPROACH_STRIDE = 200, 3  # a hasty search: many scenes teach more than many grasps on one
GRAZING_SHARE = 0.5  # of the searches, which enter the fringes of shadows


@dataclass(frozen=True, eq=False)
class Trials:
    """The grasps on one look. `outcomes` has a row of (success, brushed, slip in m), or NaN if untried."""

    view: DepthImage
    hand: HandSpec
    grasps: list[Grasp]
    outcomes: np.ndarray
    truth: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))  # as from `Truth.describe`
    seen: Scene | None = None  # if it is still at hand

    def scene(self) -> Scene:
        return self.seen or perceive(Cloud.fuse([self.view], UP), Area(WORKSPACE))

    def save(self, path: Path) -> None:
        arrays = {
            "format": FORMAT,
            "millimetres": np.nan_to_num(self.view.depth * 1000).round().astype(np.uint16),
            "intrinsics": astuple(self.view.intrinsics),
            "T_world_camera": self.view.T_world_camera,
            "hand": self.hand.model_dump_json(),
            "poses": np.reshape([grasp.pose for grasp in self.grasps], (-1, 4, 4)),
            "widths": [grasp.width for grasp in self.grasps],
            "joints": np.reshape([grasp.joints or [np.nan] * 4 for grasp in self.grasps], (-1, 4)),
            "outcomes": self.outcomes,
            "truth": self.truth,
        }
        save_arrays(arrays, path)

    @classmethod
    def load(cls, path: Path) -> Self | None:
        """None for a file that is missing, damaged or of another format: its scene is simply tried again."""
        try:
            data = load_arrays(path)
        except UNREADABLE:
            return None
        if data.get("format") != FORMAT:
            return None
        width, height, *lens = data["intrinsics"].tolist()
        depth = np.where(data["millimetres"] > 0, data["millimetres"] / 1000, np.nan).astype(np.float32)
        grasps = [
            Grasp(pose, float(opening), 0.0, "trial", joints=None if np.isnan(joints[0]) else tuple(joints))
            for pose, opening, joints in zip(data["poses"], data["widths"], data["joints"], strict=True)
        ]
        view = DepthImage(depth, Intrinsics(int(width), int(height), *lens), data["T_world_camera"])
        hand = HandSpec.model_validate_json(str(data["hand"]))
        return cls(view, hand, grasps, data["outcomes"], data["truth"])


def is_nominal(number: int) -> bool:
    return number % NOMINAL_EVERY == 0


def looks_of(folder: Path, seed: int, number: int) -> list[Trials]:
    """The trials of one numbered scene: from the folder, or else simulated and put there."""
    paths = (folder / f"{seed}-{number:06d}-{look}.npz" for look in count())
    stored = [Trials.load(path) for path in takewhile(Path.exists, paths)]
    if stored and all(stored):
        return list(filter(None, stored))
    looks = list(simulate_looks(seed, number))
    folder.mkdir(parents=True, exist_ok=True)
    for look, trials in reversed(list(enumerate(looks))):  # so that none is read before all are there
        trials.save(folder / f"{seed}-{number:06d}-{look}.npz")
    return looks


def simulate_looks(seed: int, number: int) -> Iterator[Trials]:
    """Between two looks the easiest objects are taken, so that the last ones show what is hard."""
    rng = np.random.default_rng([seed, number, FORMAT])
    rig, tote = draw_rig(rng, is_nominal(number))
    truth, world, basket = Truth(rig, tote), rig.world, None
    while True:
        cloud, area = rig.capture(), Area(WORKSPACE)
        scene = perceive(cloud, area) if basket is None else segment(cloud, area, basket)
        trials = _look(rig, cloud.views[0], scene, truth, 0 if is_nominal(number) else HAND_ERROR, rng)
        basket = scene.basket
        yield trials
        if len(world.present) <= 2 or not trials.grasps:
            return
        for grasp in trials.grasps[:2]:
            gaps = {i: np.linalg.norm(world.corners(i) - grasp.position, axis=1).min() for i in world.present}
            world.remove(min(gaps, key=gaps.__getitem__))
        world.settle(0.6)
        truth.update()


def _look(
    rig: Rig, view: DepthImage, scene: Scene, truth: Truth, error: float, rng: np.random.Generator
) -> Trials:
    hand = rig.hand.spec
    grasps = _candidates(scene, hand, rng) if scene.objects else []
    if not grasps:
        return Trials(view, hand, [], np.zeros((0, 3)), seen=scene)
    poses = np.array([grasp.pose for grasp in grasps]) @ jitter(len(grasps), error, 0, rng)
    outcomes = np.full((len(grasps), 3), np.nan)
    favour = 1 / (np.arange(len(grasps)) + PLANNED / 4)
    wanted = min(TRIED_IF_JOINTED if hand_model(hand).jointed else TRIED, len(grasps))
    for index in rng.choice(len(grasps), wanted, replace=False, p=favour / favour.sum()):
        outcome = rig.try_grasp(replace(grasps[index], pose=poses[index]))
        outcomes[index] = outcome.success, outcome.brushed, outcome.slip
    widths = np.array([grasp.width for grasp in grasps])
    return Trials(view, hand, grasps, outcomes, truth.describe(poses, widths), scene)


def _candidates(scene: Scene, hand: HandSpec, rng: np.random.Generator) -> list[Grasp]:
    """The shipped ranker's best, then what it passed over, and the poorer grasps that others may offer."""
    search = GuidedSearch(survey(scene, hand), shipped_ranker())
    search.hopeless, search.clearance = 0, copy(search.clearance)
    search.rough, search.jitters = ROUGH, search.jitters[:1]
    search.approaches = slice(rng.integers(APPROACH_STRIDE), None, APPROACH_STRIDE)
    search.clearance.allow_grazing(rng.random() < GRAZING_SHARE)
    found = search.run(rng)
    if not len(found.poses):
        return []
    best = found.best(PLANNED, *APART)
    chosen = np.append(best, rng.permutation(np.setdiff1d(range(len(found.poses)), best))[:PASSED_OVER])
    rough = found.poses[rng.choice(best, 2 * REFITTED)] @ jitter(2 * REFITTED, 0.012, 0.3, rng)
    refitted = list(zip(*centre_in_gaps(rough, search.clearance), strict=True))[:REFITTED]
    fitted = [*zip(found.poses[chosen], found.widths[chosen], strict=True), *refitted]
    grasps = [Grasp(T, float(width), 1.0, "trial") for T, width in fitted]
    grasps = deepen(grasps, scene, search.clearance)
    for index, error in enumerate(jitter(min(CARELESS, len(grasps)), 0.008, 0.2, rng)):
        grasp = grasps[index]
        grasps.append(replace(grasp, pose=grasp.pose @ error, width=rng.uniform(grasp.width, hand.opening)))
    if (model := hand_model(hand)).spread_range:
        spreads = rng.uniform(-0.5, 1.2, len(grasps)).clip(0)
        for index in range(0, len(grasps), 2):
            joints = model.preshape(grasps[index].width, spreads[index])
            grasps[index] = replace(grasps[index], joints=joints)
    return grasps
