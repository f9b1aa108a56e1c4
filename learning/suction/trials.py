"""Simulated picks with a cup: each scene is emptied, and many poses are labelled before every pick."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...common.files import UNREADABLE, load_arrays, save_arrays
from ...common.poses import inverse
from ...config.hand import load_hand
from ...config.scene import RigConditions
from ...grasping.grasp import Grasp
from ...grasping.suction.features import hold_features, seal_features
from ...grasping.suction.model import FORMAT
from ...grasping.suction.survey import CupSurvey
from ...perception.anywhere import perceive
from ...perception.area import Area
from ...planners.suction.candidates import approached, seated, shifted
from ...planners.suction.sampling import sample_surface
from ...robots.hands.suction import PRESS, SuctionSpec
from ...robots.sim.hands.seal import lip_gap, surface_ahead
from ...robots.sim.rig import WORKSPACE, Rig
from ...robots.sim.tote import TOTE, TOTE_VIEW
from ...robots.sim.world import World
from ..ranker.heaps import strewn_tote
from ..ranker.objects import draw_object as varied_object
from ..ranker.objects import with_mass
from ..segmentation.groceries import grocery
from .cameras import refiltered
from .objects import draw_object, draw_small_object

MOST_VIEWS = 100
FIRST_SMALL = 100_000  # scenes from this number on hold objects that the lip only just fits, or just misses
SAMPLES = 240  # poses in a view
REFINED, STEP = 24, 0.17  # of those, how many are also shifted on small objects, and by how many radii
BEST, OTHERS = 2, 1  # of those that seal, how many are lifted
HOPELESS = 0.001  # the quality of a seal that teaches nothing
GROCERIES = 0.3  # of the objects in a tote
IN_A_TOTE, OTHER_CUPS = 0.25, 0.2  # shares of the scenes
# Of the small objects, and of the others: in even scenes, to learn flaws from; in odd ones, to calibrate on.
IN_RELIEF = {True: (0.35, 0.0), False: (0.25, 0.05)}
STEREO = {True: 0.9, False: 0.2}  # the share of the totes, and of the piles


class Trials(NamedTuple):
    """A row for each pose."""

    seal_table: np.ndarray
    hold_table: np.ndarray
    sealed: np.ndarray
    tried: np.ndarray  # whether a lift was simulated
    lifted: np.ndarray
    view: np.ndarray  # the scene's number times `MOST_VIEWS`, plus that of the view in it

    @classmethod
    def joined(cls, parts: "list[Trials]") -> "Trials":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: np.ndarray) -> "Trials":
        return Trials(*(column[rows] for column in self))


def trials_of(folder: Path, seed: int, number: int) -> Trials | None:
    """Those of one numbered scene, if it had any: from the folder, or else simulated and put there."""
    path = folder / f"cup{FORMAT}-{seed}-{number:06d}.npz"
    try:
        return Trials(**load_arrays(path))
    except UNREADABLE:
        parts = simulate(seed, number)
    if not parts:
        return None
    folder.mkdir(parents=True, exist_ok=True)
    save_arrays((trials := Trials.joined(parts))._asdict(), path)
    return trials


def simulate(seed: int, number: int) -> list[Trials]:
    rng = np.random.default_rng([seed, number])
    cup, small = _random_cup(rng), number >= FIRST_SMALL
    parts: list[Trials] = []
    rig = _random_rig(cup, IN_RELIEF[small][number % 2], small, rng)
    while rig.world.present:
        scene, taken = perceive(rig.capture(), Area(WORKSPACE)), rng.choice(rig.world.present)
        if not any(item.measured for item in scene.objects):
            break
        views = tuple(refiltered(view, rng) for view in scene.cloud.views)
        survey = CupSurvey(replace(scene, cloud=replace(scene.cloud, views=views)), cup)
        if len(poses := _poses(survey, small)):
            sealed, tried, lifted = _seals(rig.world, cup, poses), *np.zeros((2, len(poses)), bool)
            good = np.flatnonzero(sealed)
            if small:  # these are light, and there is little to learn from lifting them
                tried[rng.permutation(good)[:1]] = True
            else:
                tried[good[:BEST]] = tried[rng.permutation(good[BEST:])[:OTHERS]] = True
            for index in np.flatnonzero(tried)[::-1]:
                outcome = rig.try_grasp(Grasp(poses[index], 0.0, 0.0, "trial"))
                lifted[index], taken = outcome.success, outcome.lifted[0] if outcome.success else taken
            view = np.full(len(poses), MOST_VIEWS * number + len(parts))
            parts.append(Trials(*tables_of(poses, survey), sealed, tried, lifted, view))
        rig.world.remove(int(taken))
        rig.world.settle()
    return parts


def tables_of(poses: np.ndarray, survey: CupSurvey) -> tuple[np.ndarray, np.ndarray]:
    seat, room = survey.seat(poses), survey.obstacles.room(poses)
    return seal_features(seat, survey), hold_features(seat, room, survey)


def _poses(survey: CupSurvey, refine: bool) -> np.ndarray:
    """All that the stem can reach, by geometry alone, which needs no model. A few good ones come first."""
    cup = survey.cup
    found = seated(sample_surface(survey, SAMPLES), survey)
    if refine:
        nearby = shifted(found.best(REFINED, cup.radius).poses, STEP * cup.radius)
        found = found.joined(seated(nearby, survey))
    found = approached(found.take(found.seals > HOPELESS), survey)[0]
    best = found.best(2 * BEST, cup.radius)
    return np.concatenate([best.poses, found.poses[~np.isin(found.scores, best.scores)]])


def _seals(world: World, cup: SuctionSpec, poses: np.ndarray) -> np.ndarray:
    """Whether the simulated lip would close at each pose. That needs no physics, and so is quick."""
    ahead = np.array(
        [surface_ahead(world.objects[i], cup, inverse(world.pose(i)) @ poses) for i in world.present]
    )
    first = ahead.argmin(axis=0)
    return (first == first[:, :1]).all(axis=1) & (np.abs(lip_gap(cup, ahead.min(axis=0))) < PRESS)


def _random_cup(rng: Generator) -> SuctionSpec:
    cup = load_hand("suction-30")
    assert isinstance(cup, SuctionSpec)
    if rng.random() >= OTHER_CUPS:
        return cup
    diameter = rng.uniform(0.015, 0.05)
    sizes = {
        "diameter": diameter,
        "stem": (diameter, 0.15),
        "lip_travel": diameter * rng.uniform(0.07, 0.25),
        "force": cup.force * (diameter / cup.diameter) ** 2 * rng.uniform(0.7, 1.6),
    }
    return cup.model_copy(update=sizes)


def _random_rig(cup: SuctionSpec, in_relief: float, small: bool, rng: Generator) -> Rig:
    in_tote = rng.random() < IN_A_TOTE and not small
    usual = RigConditions.model_validate(TOTE_VIEW if in_tote else {})
    conditions = RigConditions(
        sensor="stereo" if rng.random() < STEREO[in_tote] else "structured-light",
        friction=rng.uniform(0.5, 0.9),
        noise=rng.uniform(0.3, 1.4),
        calibration_error=rng.uniform(0.0005, 0.0025),
        camera_distance=usual.camera_distance * rng.uniform(0.8, 1.15),
        camera_tilt=usual.camera_tilt * rng.uniform(0.2, 1.7),
    )
    if in_tote:  # from there a camera sees no relief, and a model would only learn to doubt every flat face
        models = [grocery(rng) if rng.random() < GROCERIES else varied_object(rng) for _ in range(10)]
        return strewn_tote(cup, [with_mass(model, rng) for model in models], TOTE, conditions, rng)[0]
    objects = [
        draw_small_object(rng, in_relief, cup.diameter) if small else draw_object(rng, in_relief)
        for _ in range(rng.integers(3, 7))
    ]
    return Rig(cup, objects, "pile", rng, conditions)
