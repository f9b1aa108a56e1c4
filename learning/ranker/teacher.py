"""The teacher: from the truth about a grasp to the chances of what physics would find."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

ROUNDS, LEAVES = 350, 16


def teach(truth: np.ndarray, targets: np.ndarray, tried: np.ndarray, seed: int) -> np.ndarray:
    """The chance of each target for each row, learned from the rows that were `tried`."""
    chances = []
    for target in targets[tried].T:
        trees = HistGradientBoostingClassifier(
            learning_rate=0.04,
            max_iter=ROUNDS,
            max_leaf_nodes=LEAVES,
            max_features=0.15,
            l2_regularization=5,
            early_stopping=False,
            random_state=seed,
        )
        chances.append(trees.fit(truth[tried], target).predict_proba(truth)[:, 1])
    return np.column_stack(chances)
