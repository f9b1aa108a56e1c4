"""From simulated trials to a calibrated ranker."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from ...common.errors import InputError
from ...common.odds import logistic
from ...common.workers import parallel_map
from ...planners.ranker.features import features_of
from ...planners.ranker.model import Ranker
from ...robots.hands import hand_model
from .network import fit_network
from .teacher import teach
from .trials import is_nominal, looks_of

NETWORKS = 1
MECHANICS = 0.15  # the say of the geometric quality, which stays sane on shapes unlike any in training
JOINTED_COPIES = 3  # of each trial of a hand that the teacher cannot judge
CHOSEN = 4  # grasps of each look, the ranker's best, on which it is calibrated
FIRM, LOOSE = 0.004, 0.02  # m that an object's farthest corner moves in the hand
SHARES = (0.7, 0.15, 0.1, 0.05)  # of the merit, for each of `Examples.targets`
ENOUGH = 20  # held-out trials of each outcome, to calibrate on
BANDS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 0.99, 1)


@dataclass(frozen=True, eq=False)
class Examples:
    table: np.ndarray
    outcomes: np.ndarray  # as in `Trials`
    held_out: np.ndarray
    fingered: np.ndarray
    truth: np.ndarray | None = None  # as in `Trials`
    looks: np.ndarray | None = None  # a number that the grasps on one look share

    @property
    def tried(self) -> np.ndarray:
        return np.isfinite(self.outcomes[:, 0])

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
    """The fields of `Examples`, for one scene."""
    parts = []
    for look, trials in enumerate(looks_of(folder, seed, number)):
        if trials.grasps:
            table = features_of(trials.grasps, trials.scene(), trials.hand).table
            flags = is_nominal(number), hand_model(trials.hand).jointed, number << 8 | look
            held_out, fingered, looks = (np.full(len(table), flag) for flag in flags)
            parts.append((table, trials.outcomes, held_out, fingered, trials.truth, looks))
    return tuple(map(np.concatenate, zip(*parts, strict=True))) if parts else None


def fit_ranker(examples: Examples, seed: int = 0, workers: int | None = None) -> Ranker:
    held_out, tried, success = examples.held_out, examples.tried, examples.success
    if not _calibratable(success[tried & held_out]) or not _calibratable(success[tried & ~held_out]):
        raise InputError(f"{tried.sum()} trials are too few to learn from: give more --scenes")
    chances = _chances(examples, seed)
    known = np.isfinite(chances[:, 0])
    rows = np.repeat(
        np.arange(len(known)), (known & ~held_out) * np.where(examples.fingered, JOINTED_COPIES, 1)
    )
    table = examples.table[rows]
    mean, scale = table.mean(axis=0), table.std(axis=0) + 1e-4
    table = np.clip(np.divide(np.subtract(table, mean, table), scale, table), -6, 6, table)
    train = partial(fit_network, table, chances[rows].astype(np.float32))
    networks = list(parallel_map(train, range(seed, seed + NETWORKS), workers, progress="networks"))
    weights, biases = (tuple(map(np.stack, zip(*part, strict=True))) for part in zip(*networks, strict=True))
    shares = np.array(SHARES, np.float32)[:, None]
    weights, biases = (*weights[:-1], weights[-1] @ shares), (*biases[:-1], biases[-1] @ shares)
    ranker = Ranker(mean, scale, weights, biases, np.zeros((2, 2)), mechanics=MECHANICS)
    rows = np.flatnonzero(known & held_out)
    merit, lines = ranker.merit(examples.table[rows]), []
    counted = tried[rows] if examples.looks is None else tried[rows] | _chosen(merit, examples.looks[rows])
    for fingered in (False, True):
        own = counted & (examples.fingered[rows] == fingered)
        own = own if _calibratable(success[rows][own & tried[rows]]) else counted
        lines.append(_line(merit[own], chances[rows[own], 0]))
    return replace(ranker, calibration=np.array(lines))


def _chances(examples: Examples, seed: int) -> np.ndarray:
    """Of each target: what physics found, or else what the teacher expects, or else NaN."""
    targets, tried, jaws = examples.targets(), examples.tried, ~examples.fingered
    chances = np.full(targets.shape, np.nan)
    if examples.truth is not None:
        chances[jaws] = teach(examples.truth[jaws], targets[jaws], tried[jaws], seed)
    chances[tried] = targets[tried]
    return chances


def _chosen(merit: np.ndarray, looks: np.ndarray) -> np.ndarray:
    """The best few of each look. Being the best of many, they are overrated more often than the rest."""
    order, chosen = np.lexsort((-merit, looks)), np.zeros(len(merit), bool)
    chosen[order] = np.arange(len(order)) - np.searchsorted(looks[order], looks[order]) < CHOSEN
    return chosen


def _line(merit: np.ndarray, chances: np.ndarray) -> tuple[float, float]:
    """The slope and the intercept of the log odds."""
    outcomes, weights = np.repeat([True, False], len(merit)), np.append(chances, 1 - chances)
    line = LogisticRegression(C=100).fit(np.tile(merit, 2)[:, None], outcomes, weights)
    return line.coef_[0, 0], line.intercept_[0]


def assess(ranker: Ranker, examples: Examples) -> tuple[float, list[Band]]:
    """The area under the ROC curve and the calibration curve, on the held-out scenes' trials in physics."""
    rows = examples.held_out & examples.tried
    success = examples.success[rows]
    slope, intercept = ranker.calibration[examples.fingered[rows].astype(int)].T
    predicted = logistic(slope * ranker.merit(examples.table[rows]) + intercept)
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
