"""The two small networks of segmentation, and their file."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self

import numpy as np

from ...common.errors import InputError
from ...common.files import UNREADABLE, load_arrays
from ...common.odds import logistic
from .features import RISE, without_color

FORMAT = 1
SHIPPED = Path(__file__).with_name("segmentation.npz")
_SURELY_TWO, _ABREAST = 0.07, 0.5  # a probability, and the sine of a slope


@dataclass(frozen=True, eq=False)
class Network:
    """A perceptron with rectified hidden layers and one logistic output."""

    weights: tuple[np.ndarray, ...]  # for each layer
    biases: tuple[np.ndarray, ...]

    def __call__(self, features: np.ndarray) -> np.ndarray:
        """The probability for each row."""
        values = features
        for weights, biases in zip(self.weights[:-1], self.biases, strict=False):
            values = np.maximum(values @ weights + biases, 0)
        return logistic((values @ self.weights[-1] + self.biases[-1])[:, 0].astype(float))


@dataclass(frozen=True, eq=False)
class SegmentationModel:
    merging: Network  # whether two regions are one object
    crumbs: Network  # whether a small region is any object's

    def same_object(self, features: np.ndarray) -> np.ndarray:
        """The probability for each pair of regions.

        Real print is more varied than generated print, so colour parts what shape joins only if it is sure,
        and only side by side: a band round a box is a label.
        """
        odds = self.merging(features)
        if not features[:, -1].any():
            return odds
        vetoed = (odds < _SURELY_TWO) & (np.abs(features[:, RISE]) < _ABREAST)
        return np.where(vetoed, odds, np.maximum(odds, self.merging(without_color(features))))

    def arrays(self) -> dict[str, np.ndarray]:
        return {"format": np.array(FORMAT)} | {
            f"{name}.{kind}.{layer}": array.astype(np.float32)
            for name, network in vars(self).items()
            for kind, arrays in vars(network).items()
            for layer, array in enumerate(arrays)
        }

    @classmethod
    def load(cls, path: Path) -> Self:
        def layers(prefix: str) -> tuple[np.ndarray, ...]:
            return tuple(data[key] for key in sorted(data) if key.startswith(prefix))

        try:
            data = load_arrays(path)
            if data["format"] != FORMAT:
                raise InputError(f"{path}: a model of format {data['format']}; this version reads {FORMAT}")
        except UNREADABLE:
            raise InputError(f"{path}: this is no model; `grasptree train segmentation` makes one") from None
        return cls(
            *(Network(layers(f"{name}.weights"), layers(f"{name}.biases")) for name in ("merging", "crumbs"))
        )


@cache
def shipped_model() -> SegmentationModel:
    return SegmentationModel.load(SHIPPED)
