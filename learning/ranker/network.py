"""A network that learns from chances. Those of scikit-learn take only outcomes, which are far noisier."""

from itertools import pairwise

import numpy as np

from ...common.odds import logistic

HIDDEN, EPOCHS, BATCH = (320, 160), 5, 1024
FEWEST_STEPS = 400
FASTEST_LEARNING, WARM_UP = 2e-3, 0.03  # and the share of the steps in which it is reached
DECAY = 0.15  # of the weights, as in AdamW
MOMENTA = (0.9, 0.99)


def fit_network(
    table: np.ndarray, chances: np.ndarray, seed: int
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The weights and biases that give the log odds of the `chances`, from a standardised `table`."""
    rng, sizes = np.random.default_rng(seed), list(pairwise((table.shape[1], *HIDDEN, chances.shape[1])))
    weights = [rng.standard_normal(size, np.float32) / size[0] ** 0.5 for size in sizes]
    biases = [np.zeros(size[1], np.float32) for size in sizes]
    parameters = [*weights, *biases]
    moments = [np.zeros((2, *values.shape), np.float32) for values in parameters]
    order = np.concatenate([rng.permutation(len(table)) for _ in range(EPOCHS)])
    batches = np.array_split(order, max(len(order) // BATCH, FEWEST_STEPS))
    for step, batch in enumerate(batches, 1):
        layers = [table[batch]]
        for matrix, bias in zip(weights[:-1], biases, strict=False):
            layers.append(np.maximum(layers[-1] @ matrix + bias, 0))
        error = logistic(layers[-1] @ weights[-1] + biases[-1]) - chances[batch]  # of the cross entropy
        done = step / len(batches)
        rate = FASTEST_LEARNING * min(done / WARM_UP, (1 - done) / (1 - WARM_UP))
        gradients = _gradients(layers, weights, error / len(batch))
        for values, gradient, moment in zip(parameters, gradients, moments, strict=True):
            values *= 1 - rate * DECAY * (values.ndim > 1)
            values -= rate * _adam(gradient, moment, step)
    return weights, biases


def _gradients(layers: list[np.ndarray], weights: list[np.ndarray], error: np.ndarray) -> list[np.ndarray]:
    """By back-propagation: those of the weights, and then those of the biases."""
    errors = [error]
    for layer, matrix in zip(layers[:0:-1], weights[:0:-1], strict=True):
        errors.insert(0, errors[0] @ matrix.T * (layer > 0))
    return [layer.T @ own for layer, own in zip(layers, errors, strict=True)] + [own.sum(0) for own in errors]


def _adam(gradient: np.ndarray, moment: np.ndarray, step: int) -> np.ndarray:
    """The step of Kingma and Ba (2015). It updates the running mean and mean square in `moment`."""
    (mean, square), (first, second) = moment, MOMENTA
    mean += (1 - first) * (gradient - mean)
    square += (1 - second) * (gradient**2 + 1e-20 - square)
    return mean / (np.sqrt(square) + 1e-8) * ((1 - second**step) ** 0.5 / (1 - first**step))
