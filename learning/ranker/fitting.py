"""From simulated trials to a calibrated ranker."""

import warnings
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.neural_network import MLPClassifier

from ...common.errors import InputError
from ...common.workers import parallel_map
from ...planners.ranker.features import features_of
from ...planners.ranker.model import Ranker
from ...robots.hands import hand_model
from .trials import is_nominal, trials_of

NETWORKS, HIDDEN, EPOCHS = 4, (128, 48), 14
FIRM, LOOSE = 0.004, 0.02  # m that an object's farthest corner moves in the hand
ENOUGH = 20  # held-out trials of each outcome, to calibrate on
BANDS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 0.99, 1)


@dataclass(frozen=True, eq=False)
class Examples:
    table: np.ndarray
    outcomes: np.ndarray  # as in `Trials`
    held_out: np.ndarray
    fingered: np.ndarray

    @property
    def success(self) -> np.ndarray:
        return self.outcomes[:, 0] > 0

    def targets(self) -> np.ndarray:
        """Success, and three stricter kinds of it that depend less on one simulator's contact model."""
        untouched, slip = self.outcomes[:, 1] == 0, self.outcomes[:, 2]
        return self.success[:, None] & np.column_stack(
            [self.success, untouched, slip < LOOSE, untouched & (slip < FIRM)]
        )


@dataclass(frozen=True)
class Band:
    """The held-out trials whose predicted probability lies between two bounds."""

    low: float
    high: float
    trials: int
    predicted: float
    observed: float


def collect(folder: Path, scenes: int, seed: int, workers: int | None, scheduler: str | None) -> Examples:
    found = parallel_map(partial(examples_of, folder, seed), range(scenes), workers, scheduler, "scenes")
    parts = [part for part in found if part is not None]
    if not parts:
        raise InputError("no scene offered a grasp to try: give more --scenes")
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def examples_of(folder: Path, seed: int, number: int) -> tuple[np.ndarray, ...] | None:
    trials = trials_of(folder, seed, number)
    if not trials.grasps:
        return None
    table = features_of(trials.grasps, trials.scene(), trials.hand).table
    flags = is_nominal(number), hand_model(trials.hand).jointed
    return table, trials.outcomes, *(np.full(len(table), flag) for flag in flags)


def fit_ranker(examples: Examples, seed: int = 0, workers: int | None = None) -> Ranker:
    held_out = examples.held_out
    if not _calibratable(examples.success[held_out]) or not _calibratable(examples.success[~held_out]):
        raise InputError(f"{len(held_out)} trials are too few to learn from: give more --scenes")
    table = examples.table[~held_out]
    mean, scale = table.mean(axis=0), table.std(axis=0) + 1e-4
    train = partial(_network, ((table - mean) / scale).clip(-6, 6), examples.targets()[~held_out])
    networks = list(parallel_map(train, range(seed, seed + NETWORKS), workers, progress="networks"))
    weights, biases = (tuple(map(np.stack, zip(*part, strict=True))) for part in zip(*networks, strict=True))
    ranker = Ranker(mean, scale, weights, biases, np.zeros((2, 2)))
    merit, lines = ranker.merit(examples.table[held_out]), []
    for fingered in (False, True):
        own = examples.fingered[held_out] == fingered
        own |= not _calibratable(examples.success[held_out][own])
        line = LogisticRegression(C=100).fit(merit[own, None], examples.success[held_out][own])
        lines.append((line.coef_[0, 0], line.intercept_[0]))
    return replace(ranker, calibration=np.array(lines))


def assess(ranker: Ranker, examples: Examples) -> tuple[float, list[Band]]:
    """The area under the ROC curve and the calibration curve, on the held-out scenes."""
    success = examples.success[examples.held_out]
    slope, intercept = ranker.calibration[examples.fingered[examples.held_out].astype(int)].T
    predicted = (1 + np.tanh((slope * ranker.merit(examples.table[examples.held_out]) + intercept) / 2)) / 2
    index = np.digitize(predicted, BANDS[1:-1])
    bands = [
        Band(
            BANDS[i],
            BANDS[i + 1],
            int(inside.sum()),
            float(predicted[inside].mean()),
            float(success[inside].mean()),
        )
        for i in range(len(BANDS) - 1)
        if (inside := index == i).any()
    ]
    return float(roc_auc_score(success, predicted)), bands


def _calibratable(success: np.ndarray) -> bool:
    return bool(min(success.sum(), (~success).sum()) >= ENOUGH)


def _network(table: np.ndarray, targets: np.ndarray, seed: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
    network = MLPClassifier(
        HIDDEN,
        alpha=0.15,
        batch_size=min(256, len(table)),
        learning_rate_init=7e-4,
        max_iter=EPOCHS,
        random_state=seed,
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # it stops early on purpose
        network.fit(table, targets)
    return network.coefs_, network.intercepts_
