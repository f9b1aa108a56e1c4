"""Fit the merging model to the pairs that it will meet: those that its own earlier fits lead to.

This is imitation by dataset aggregation (DAgger), with the simulator's labels for the expert.
"""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from sklearn.neural_network import MLPClassifier

from ...common.workers import parallel_map
from ...perception.segmentation.features import TOUCHING, describe_crumbs, without_color
from ...perception.segmentation.merging import merge
from ...perception.segmentation.model import Network, SegmentationModel
from ...perception.segmentation.regions import Regions
from ...perception.segmentation.supervoxels import supervoxels
from .augment import augmented
from .captures import Capture, capture
from .scenes import draw_scene

STAGES = (0.08, 0.27, 0.65)  # the share of the scenes for each fit
_VIEWS = 2  # of each scene
_EPOCHS = 12
_COLOR_BLIND = 0.3  # the share of the pairs that are taught without their colours
_PURE = 0.7  # of a region's points that are one object's, for it to teach anything
_SURE_SIZE = 300  # points of a region whose pairs are taught once. Larger ones matter more, and are repeated


class Examples(NamedTuple):
    pairs: np.ndarray  # features, and in the last column whether they are one object
    crumbs: np.ndarray  # features, and in the last column whether it is any object's


def train(
    scenes: int, seed: int = 0, workers: int | None = None, scheduler: str | None = None
) -> SegmentationModel:
    merging = MLPClassifier((160, 64), alpha=0.01, batch_size=512, random_state=seed)
    crumbs = MLPClassifier((32, 16), alpha=0.03, batch_size=128, random_state=seed)
    found: list[Examples] = []
    model, ends = None, np.ceil(np.cumsum([0, *STAGES]) * scenes).astype(int)
    for stage, (first, last) in enumerate(pairwise(ends), 1):
        seeds = [(seed, number) for number in range(first, last)]
        for scene in parallel_map(partial(examples, model), seeds, workers, scheduler, f"Stage {stage}"):
            found += scene
        pair_rows, crumb_rows = map(np.concatenate, zip(*found, strict=True))
        model = SegmentationModel(fit(merging, pair_rows, _EPOCHS), fit(crumbs, crumb_rows, 2 * _EPOCHS))
    assert model is not None
    return model


def fit(classifier: MLPClassifier, rows: np.ndarray, epochs: int) -> Network:
    """Go on from the classifier's last fit, ending with small steps."""
    classifier.set_params(warm_start=True, n_iter_no_change=10**6)
    rows = np.vstack(
        [rows, np.eye(rows.shape[1], dtype=rows.dtype)[-2:]]
    )  # both answers, however few the scenes
    for rate, count in ((2e-3, epochs // 2), (5e-4, epochs // 4), (1e-4, epochs // 4)):
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # of few epochs, or few rows
            classifier.set_params(learning_rate_init=rate, max_iter=count).fit(rows[:, :-1], rows[:, -1])
    return Network(tuple(classifier.coefs_), tuple(classifier.intercepts_))


def captures(seed: tuple[int, int]) -> Iterator[Capture]:
    rng = np.random.default_rng(seed)
    world = draw_scene(rng)
    return filter(None, (capture(world, rng) for _ in range(_VIEWS)))


def examples(model: SegmentationModel | None, seed: tuple[int, int]) -> list[Examples]:
    rng = np.random.default_rng((*seed, 1))
    return [_examples(each, model, rng) for each in captures(seed)]


def _examples(seen: Capture, model: SegmentationModel | None, rng: np.random.Generator) -> Examples:
    """With no model yet, the truth merges, though with little haste."""
    evidence, truth = augmented(seen, rng)
    rows: list[np.ndarray] = []

    def judge(features: np.ndarray, pairs: np.ndarray, labels: np.ndarray) -> np.ndarray:
        counts = _counts(labels, truth)
        owners, sizes = counts[:, 1:].argmax(axis=1), counts.sum(axis=1)
        same = owners[pairs[:, 0]] == owners[pairs[:, 1]]
        owned = counts[:, 1:].sum(axis=1)
        clear = (counts[:, 1:].max(axis=1) > _PURE * owned) & (owned > 0.4 * sizes)
        chance = np.sqrt(sizes[pairs[:, 0]] / _SURE_SIZE) * (0.4 if not rows else 1)
        stray = (owned < 0.1 * sizes)[pairs[:, 0]] & (features[:, TOUCHING] == 0)  # joins nothing from afar
        same &= ~stray
        copies = (clear[pairs].all(axis=1) | stray) * (chance.clip(max=3) + rng.random(len(pairs))).astype(
            int
        )
        taught = np.where(rng.random((len(pairs), 1)) < _COLOR_BLIND, without_color(features), features)
        rows.append(np.column_stack([taught, same]).repeat(copies, axis=0))
        return same * rng.uniform(0.8, 1, len(same)) if model is None else model.same_object(features)

    labels = merge(supervoxels(evidence), evidence, judge)
    small, features = describe_crumbs(Regions(labels, evidence))
    counts = _counts(labels, truth)[small]
    return Examples(np.concatenate(rows), np.column_stack([features, counts[:, 0] < counts.sum(axis=1) / 2]))


def _counts(labels: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """For each region, its points that are no object's, and then each object's."""
    width = max(int(owners.max()) + 2, 2)
    return np.bincount(labels * width + owners + 1, minlength=(labels.max() + 1) * width).reshape(-1, width)
