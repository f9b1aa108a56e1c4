"""Simulated grasps for the ranker to learn from: one file for each scene, so that a run can resume.

A file keeps the depth image rather than features, and so outlives any change to perception.
"""

from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from ...common.files import UNREADABLE, load_arrays, save_arrays
from ...common.poses import UP
from ...config.hand import HandSpec, load_hand
from ...config.scene import RigConditions
from ...grasping.collision.clearance import Clearance
from ...grasping.grasp import Grasp
from ...grasping.refinement.opening import centre_in_gaps
from ...perception.cloud import Cloud
from ...perception.depth import DepthImage, Intrinsics
from ...perception.scene import Scene
from ...perception.segment import segment
from ...planners.geometric.planner import GeometricPlanner
from ...planners.geometric.search import jitter
from ...planners.planner import Query
from ...robots.hands import hand_model
from ...robots.sim.rig import WORKSPACE, make_rig, random_conditions

FORMAT = 1
PLANNED, REFITTED, CARELESS = 24, 16, 5  # grasps tried on a scene, by where they come from
HANDS = {"parallel-80": 0.6, "robotiq-2f85": 0.08, "robotiq-2f140": 0.08, "barrett": 0.06, "any": 0.18}
LAYOUTS = {"pile": 0.6, "packed": 0.3, "scattered": 0.1}
NOMINAL_EVERY = 8  # one scene in so many has the benchmarks' conditions, and is held out to calibrate on
OVERSIZED = 3  # and the one at this place among them has objects too large for the hand, as real tables do
HAND_ERROR = 0.0012  # m on each axis by which the hand misses in the others, so that margins pay


@dataclass(frozen=True, eq=False)
class Trials:
    """The grasps tried on one scene. `outcomes` has a row of (success, brushed, slip in m) for each."""

    view: DepthImage
    hand: HandSpec
    grasps: list[Grasp]
    outcomes: np.ndarray

    def scene(self) -> Scene:
        return segment(Cloud.fuse([self.view], UP), WORKSPACE)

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
        return cls(view, HandSpec.model_validate_json(str(data["hand"])), grasps, data["outcomes"])


def is_nominal(number: int) -> bool:
    return number % NOMINAL_EVERY == 0


def trials_of(folder: Path, seed: int, number: int) -> Trials:
    """The trials of one numbered scene: from the folder, or else simulated and put there."""
    path = folder / f"{seed}-{number:06d}.npz"
    trials = Trials.load(path)
    if trials is None:
        trials = simulate(seed, number)
        folder.mkdir(parents=True, exist_ok=True)
        trials.save(path)
    return trials


def simulate(seed: int, number: int) -> Trials:
    rng = np.random.default_rng([seed, number, FORMAT])
    nominal, hand = is_nominal(number), _random_hand(rng)
    conditions = RigConditions(count=int(rng.integers(1, 7))) if nominal else random_conditions(rng, (1, 8))
    if number % NOMINAL_EVERY == OVERSIZED:
        large = {
            "size_scale": rng.uniform(1.3, 2.3),
            "mass_scale": rng.uniform(1, 3),
            "count": rng.integers(1, 4),
        }
        conditions = RigConditions.model_validate(conditions.model_dump() | large)
    rig = make_rig(rng.choice(list(LAYOUTS), p=list(LAYOUTS.values())), hand, rng, conditions=conditions)
    cloud = rig.capture()
    grasps = _candidates(segment(cloud, WORKSPACE), hand, rng)
    misses = jitter(len(grasps), 0 if nominal else HAND_ERROR, 0, rng)
    tried = [rig.try_grasp(replace(g, pose=g.pose @ miss)) for g, miss in zip(grasps, misses, strict=True)]
    outcomes = np.reshape([(outcome.success, outcome.brushed, outcome.slip) for outcome in tried], (-1, 3))
    return Trials(cloud.views[0], hand, grasps, outcomes)


def _random_hand(rng: np.random.Generator) -> HandSpec:
    name = rng.choice(list(HANDS), p=list(HANDS.values()))
    if name != "any":
        return load_hand(str(name))
    opening = rng.uniform(0.05, 0.13)
    finger = rng.uniform((0.012, 0.006, 0.035), (0.03, 0.016, 0.08))
    palm = rng.uniform((0.04, opening + 0.04, 0.05), (0.08, 0.22, 0.1))
    force = rng.uniform(15, 90)
    return HandSpec(name="any", opening=opening, force=force, finger=finger.tolist(), palm=palm.tolist())


def _candidates(scene: Scene, hand: HandSpec, rng: np.random.Generator) -> list[Grasp]:
    """Good grasps, and also the poorer ones that other planners may offer."""
    planned = GeometricPlanner().plan(Query(scene, hand, seed=int(rng.integers(2**31)))).grasps
    if not planned:
        return []

    def some(count: int) -> list[Grasp]:
        return [planned[index] for index in rng.permutation(max(len(planned), count))[:count] % len(planned)]

    rough = np.array([grasp.pose for grasp in some(3 * REFITTED)]) @ jitter(3 * REFITTED, 0.012, 0.3, rng)
    poses, widths = centre_in_gaps(rough, Clearance(scene, hand, graze=True))
    grasps = some(min(PLANNED, len(planned)))
    grasps += [Grasp(T, width, 0.0, "trial") for T, width in zip(poses, widths, strict=True)][:REFITTED]
    for grasp, error in zip(some(CARELESS), jitter(CARELESS, 0.008, 0.2, rng), strict=True):
        grasps.append(replace(grasp, pose=grasp.pose @ error, width=rng.uniform(grasp.width, hand.opening)))
    if (model := hand_model(hand)).spread_range:
        spreads = rng.uniform(-0.5, 1.2, len(grasps)).clip(0)
        for index in range(0, len(grasps), 2):
            joints = model.preshape(grasps[index].width, spreads[index])
            grasps[index] = replace(grasps[index], joints=joints)
    return grasps
