"""What was learned from simulated trials: the chance that a lip seals, and that the seal then holds."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from ...common.files import model_arrays, save_arrays
from ...common.odds import logistic, logit

FORMAT = 1
SHIPPED = Path(__file__).with_name("model.npz")
REACH = 3  # standard deviations of a feature, beyond which training has seen too little
VETO = 0.05  # the geometric quality that halves the learned chance of a seal


class Networks(NamedTuple):
    """A few networks of one hidden layer. The first axis of each array counts them."""

    mean: np.ndarray
    scale: np.ndarray
    hidden_weights: np.ndarray
    hidden_biases: np.ndarray
    weights: np.ndarray
    biases: np.ndarray

    def log_odds(self, table: np.ndarray) -> np.ndarray:
        values = ((table - self.mean[:, None]) / self.scale[:, None]).clip(-REACH, REACH)
        hidden = np.maximum(values @ self.hidden_weights + self.hidden_biases[:, None], 0)
        return np.asarray((hidden @ self.weights + self.biases[:, None]).mean(axis=(0, 2)), float)

    def chance(self, table: np.ndarray) -> np.ndarray:
        return logistic(self.log_odds(table))


@dataclass(frozen=True, eq=False)
class CupModel:
    seals: Networks  # of `seal_features`
    holds: Networks  # of `hold_features`
    calibration: (
        np.ndarray
    )  # the slope and intercept that correct the log odds of both, for the best of a scene

    def seal_chance(self, table: np.ndarray) -> np.ndarray:
        """Geometry has a veto, since it stays sane on shapes and cameras unlike any in training."""
        quality = np.exp(table[:, -1]).clip(0, 1)
        return self.seals.chance(table) * (1 + VETO) * quality / (quality + VETO)

    def merit(self, seal_table: np.ndarray, hold_table: np.ndarray) -> np.ndarray:
        return logit(self.seal_chance(seal_table) * self.holds.chance(hold_table))

    def chance(self, seal_table: np.ndarray, hold_table: np.ndarray) -> np.ndarray:
        """That an airtight object is lifted."""
        return logistic(self.calibration[0] * self.merit(seal_table, hold_table) + self.calibration[1])

    def save(self, path: Path) -> None:
        parts = {"seals": self.seals, "holds": self.holds}
        arrays = {f"{part}_{name}": value for part in parts for name, value in parts[part]._asdict().items()}
        save_arrays({"format": FORMAT, "calibration": self.calibration, **arrays}, path)

    @classmethod
    def load(cls, path: Path) -> Self:
        with model_arrays(path, "suction", FORMAT) as data:
            seals, holds = (
                Networks(*(data[f"{part}_{name}"] for name in Networks._fields))
                for part in ("seals", "holds")
            )
            return cls(seals, holds, data["calibration"])


@cache
def shipped_model() -> CupModel:
    return CupModel.load(SHIPPED)
