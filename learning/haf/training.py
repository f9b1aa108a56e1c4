"""``grasptree train haf``: simulate trials, choose features, and fit the classifiers, in three rounds."""

from functools import partial

import numpy as np

from ...common.errors import InputError
from ...common.workers import parallel_map
from ...planners.haf.classifier import Classifier
from ...planners.haf.model import Model
from .augment import augment
from .examples import Examples, Trials, label_scene
from .selection import generate, select
from .svm import fit

SEED = 2000
# The first round tries grasps at random. Each later one tries what the classifier so far would choose.
# The last has objects too wide for the hand, whose edges and corners would otherwise pass for grasps.
ROUNDS = (  # its share of the scenes, the largest objects, and the examples that are then fitted
    (3 / 8, 1.0, 8_000),
    (3 / 8, 1.0, 10_000),
    (1 / 4, 2.2, 16_000),
)
HELD_OUT = 12  # one scene in so many calibrates the probability


def train(
    scenes: int, seed: int = SEED, workers: int | None = None, scheduler: str | None = None
) -> tuple[Model, list[Trials]]:
    """The model, and the trials of each scene. Only generated objects are used."""
    rng = np.random.default_rng(seed)
    candidates = generate(rng)

    def learn(parts: list[Examples], count: int) -> Classifier:
        examples, held_out = split(parts)
        examples = augment(examples, count, rng)
        return fit(select(candidates, examples.windows, examples.labels), examples, held_out)

    trials: list[Trials] = []
    search = None
    for number, (share, largest, count) in enumerate(ROUNDS):
        seeds = [(seed, number, scene) for scene in range(round(share * scenes))]
        title = f"Trials, round {number + 1} of {len(ROUNDS)}"
        trials += parallel_map(
            partial(label_scene, guide=search, largest=largest), seeds, workers, scheduler, title
        )
        search = learn([scene.search for scene in trials], count)
    assert search is not None
    return Model(search, learn([scene.close_up for scene in trials], count)), trials


def split(trials: list[Examples]) -> tuple[Examples, Examples]:
    """To fit and to calibrate with, by whole scenes."""
    fitted = Examples.join([part for index, part in enumerate(trials) if index % HELD_OUT])
    held_out = Examples.join(trials[::HELD_OUT])
    if len(set(fitted.labels)) < 2 or len(set(held_out.labels)) < 2:
        raise InputError(
            f"the {len(trials)} scenes so far gave too few good and bad grasps; use more --scenes"
        )
    return fitted, held_out
