"""Windows of heights, labelled by trying their grasps in the simulator."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...config.hand import load_hand
from ...config.scene import BasketSpec, RigConditions, SceneSpec
from ...grasping.collision.clearance import Clearance
from ...grasping.grasp import Grasp
from ...grasping.suppression import suppress
from ...perception.cloud import Cloud
from ...perception.containers.detection import find_basket
from ...perception.scene import Scene
from ...perception.segment import segment
from ...planners.haf.approach import approach
from ...planners.haf.classifier import Classifier
from ...planners.haf.close_up import close_ups
from ...planners.haf.features import WINDOW
from ...planners.haf.hypotheses import explore, orientations
from ...planners.haf.planner import FAR, NEAR, rate
from ...robots.sim.basket import SimBasket
from ...robots.sim.objects.catalogue import draw_objects
from ...robots.sim.rig import WORKSPACE, Rig, make_rig

HAND = "parallel-80"  # other hands scale the cloud to this one's size
SCENES = {"pile": 0.65, "packed": 0.1, "basket": 0.25}
TRIALS = 14  # on each scene
MISFITS = 2  # hypotheses of each scene where the hand gets no grip: bad without a trial
FIRM = 0.02  # m that an object may shift in the hand of a good grasp


@dataclass(frozen=True, eq=False)
class Examples:
    windows: np.ndarray  # N × 14 × 14
    labels: np.ndarray  # N: whether the grasp held

    @classmethod
    def join(cls, parts: "list[Examples]") -> "Examples":
        return cls(
            np.concatenate([part.windows for part in parts]), np.concatenate([part.labels for part in parts])
        )


@dataclass(frozen=True, eq=False)
class Trials:
    """The same grasps of one scene, as each of a `Model`'s classifiers sees them."""

    search: Examples
    close_up: Examples


def random_scene(rng: np.random.Generator, objects: Path | None, largest: float) -> tuple[Rig, Scene]:
    """Mostly harder than the benchmarks, so that only grasps with a margin are labelled good."""
    conditions = RigConditions(
        friction=rng.uniform(0.4, 0.75),
        mass_scale=rng.uniform(1, 1.6),
        size_scale=min(rng.uniform(0.8, 1.2), 1),
        noise=rng.uniform(0.6, 1.6),
        calibration_error=rng.uniform(0.0005, 0.0025),
        camera_distance=rng.uniform(0.6, 0.9),
        camera_tilt=np.radians(rng.uniform(10, 45)),
        count=int(rng.choice([1, 1, 1, 2, 2, 3, 4, 5, 6])),
    )
    hand, kind = load_hand(HAND), rng.choice(list(SCENES), p=list(SCENES.values()))
    if kind != "basket":
        if largest > 1:
            conditions = conditions.model_copy(update={"size_scale": rng.uniform(1, largest)})
        rig = make_rig(kind, hand, rng, objects, conditions)
        return rig, segment(_look(rig, twice=rng.random() < 0.25), WORKSPACE)
    # In a small basket, most objects lie near a wall.
    size, count = rng.uniform((0.26, 0.22, 0.07), (0.36, 0.28, 0.15)), min(conditions.count or 1, 3)
    spec = SceneSpec(
        count=(count, count), centre=(0, 0), conditions=conditions, basket=BasketSpec(size=tuple(size))
    )
    basket, steep = SimBasket(spec, 0, rng), conditions.model_copy(update={"camera_tilt": 0.3})
    rig = Rig(hand, draw_objects(spec, hand, rng, objects), None, rng, steep, basket.add_to)
    basket.fill(rig.world)
    cloud = _look(rig, twice=True)
    return rig, segment(cloud, WORKSPACE, find_basket(cloud, WORKSPACE, size))


def _look(rig: Rig, twice: bool) -> Cloud:
    bearing = rig.rng.uniform(0, 2 * np.pi)
    cloud = rig.capture(bearing)
    return Cloud.fuse(cloud.views + rig.capture(bearing + np.pi).views, cloud.up) if twice else cloud


def label_scene(
    seed: tuple[int, ...], guide: Classifier | None = None, objects: Path | None = None, largest: float = 1
) -> Trials:
    """Trials on one scene: at random, or mostly where `guide` would grasp, to show it its mistakes.

    Objects may be up to `largest` times the size that suits the hand.
    """
    rng = np.random.default_rng(seed)
    rig, scene = random_scene(rng, objects, largest)
    if not scene.objects:
        none = Examples(np.empty((0, WINDOW, WINDOW), np.float32), np.empty(0, bool))
        return Trials(none, none)
    clearance = Clearance(scene, rig.hand.spec, graze=bool(rng.random() < 0.4))
    tilts = [NEAR[0], *(NEAR[k] for k in rng.choice(4, 2, replace=False) + 1), FAR[rng.integers(len(FAR))]]
    hypotheses = explore(scene, clearance, orientations(scene, tilts))
    merit = rng.random(len(hypotheses))
    if guide is not None:
        merit = rate(hypotheses, guide) + 0.15 * merit
    hypotheses = hypotheses[suppress(hypotheses.poses, np.argsort(-merit), 4 * TRIALS, 0.02, 25)]
    poses, depths = approach(hypotheses, clearance)
    tried, misfits = np.flatnonzero(depths > 0)[:TRIALS], np.flatnonzero(depths == 0)[:MISFITS]
    outcomes = [rig.try_grasp(Grasp(poses[i], hypotheses.widths[i], 0, "haf")) for i in tried]
    held = np.array([len(outcome.lifted) == 1 and outcome.slip < FIRM for outcome in outcomes], bool)
    return Trials(
        Examples(hypotheses.windows[np.append(tried, misfits)], np.pad(held, (0, len(misfits)))),
        Examples(close_ups(poses[tried], clearance), held),
    )
