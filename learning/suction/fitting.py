"""From a cup's trials to its calibrated model."""

import warnings
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from ...common.errors import InputError
from ...common.workers import parallel_map
from ...grasping.suction.model import REACH, CupModel, Networks
from .trials import FIRST_SMALL, MOST_VIEWS, Trials, trials_of

FOLDS = 4
SEALS = {"hidden_layer_sizes": 64, "alpha": 0.2, "max_iter": 8, "batch_size": 256}
HOLDS = {"hidden_layer_sizes": 16, "alpha": 0.5, "max_iter": 30, "batch_size": 64}
TOP = 2  # poses of a view that stand for the choice in it
LIKELY = 0.5  # the chance of a seal, under which a pose is seldom offered
ENOUGH = 10  # of each outcome


def collect(folder: Path, scenes: int, seed: int, workers: int | None, scheduler: str | None) -> Trials:
    numbers = [*range(scenes), *range(FIRST_SMALL, FIRST_SMALL + scenes)]
    found = parallel_map(partial(trials_of, folder, seed), numbers, workers, scheduler, "scenes")
    parts = [part for part in found if part is not None]
    if not parts:
        raise InputError("no scene offered a pose to try: give more --scenes")
    return Trials.joined(parts)


def fit_model(trials: Trials, seed: int = 0) -> tuple[CupModel, np.ndarray, np.ndarray]:
    """The model; and for the best poses of each view, the chance that it foresaw and their success.

    Each of its networks learns without one fold of the scenes, and chooses poses in those. The calibration
    is fitted to these choices, or else luck in the noise would count as merit.
    """
    pairs, ordinary = np.divmod(trials.view // MOST_VIEWS, 2)
    folds, members, choices = pairs % FOLDS, [], []
    for fold in range(FOLDS):
        taught = trials.take(folds != fold)
        lifts = trials.take(trials.tried & (folds != fold) & (ordinary == 1))  # relief does not collide
        seals = _network(taught.seal_table, taught.sealed, SEALS, seed + fold)
        holds = _network(lifts.hold_table, lifts.lifted, HOLDS, seed + fold)
        members.append((seals, holds))
        choices.append(
            _choices(
                CupModel(seals, holds, np.array([1.0, 0])), trials.take((folds == fold) & (ordinary == 1))
            )
        )
    merit, success = np.concatenate(choices, axis=1)
    _require(success > 0.5)
    outcomes, weights = np.repeat([True, False], len(merit)), np.append(success, 1 - success)
    line = LogisticRegression(C=100).fit(np.tile(merit, 2)[:, None], outcomes, weights)
    seals, holds = (
        Networks(*map(np.concatenate, zip(*each, strict=True))) for each in zip(*members, strict=True)
    )
    model = CupModel(seals, holds, np.array([line.coef_[0, 0], line.intercept_[0]]))
    return model, line.predict_proba(merit[:, None])[:, 1], success


def _choices(model: CupModel, trials: Trials) -> np.ndarray:
    """Rows of merit and success. A pose that sealed but was not tried gets the chance that its seal holds."""
    trials = trials.take(model.seal_chance(trials.seal_table) >= LIKELY)
    merit = model.merit(trials.seal_table, trials.hold_table)
    success = np.where(trials.tried, trials.lifted, trials.sealed * model.holds.chance(trials.hold_table))
    order = np.lexsort((-merit, trials.view))
    ranks = np.arange(len(order)) - np.searchsorted(trials.view[order], trials.view[order])
    return np.array([merit, success])[:, order[ranks < TOP]]


def _require(outcomes: np.ndarray) -> None:
    if min(outcomes.sum(), (~outcomes).sum()) < ENOUGH:
        raise InputError(f"{len(outcomes)} trials are too few to learn from: give more --scenes")


def _network(table: np.ndarray, outcomes: np.ndarray, settings: dict, seed: int) -> Networks:
    _require(outcomes)
    mean, scale = table.mean(axis=0), table.std(axis=0) + 1e-4
    network = MLPClassifier(**settings, learning_rate_init=0.002, random_state=seed)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # it stops early on purpose
        network.fit(((table - mean) / scale).clip(-REACH, REACH), outcomes)
    (hidden_weights, weights), (hidden_biases, biases) = network.coefs_, network.intercepts_
    return Networks(*(array[None] for array in (mean, scale, hidden_weights, hidden_biases, weights, biases)))
