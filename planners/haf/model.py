"""The planner's two classifiers, and their file."""

from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np

from ...common.errors import InputError
from ...common.files import UNREADABLE, load_arrays, save_arrays
from .classifier import Classifier
from .features import Features

FORMAT = 1
SHIPPED = Path(__file__).with_name("model.npz")

_OF_FEATURES = [field.name for field in fields(Features)]
_OF_MACHINE = [field.name for field in fields(Classifier)[1:]]


@dataclass(frozen=True, eq=False)
class Model:
    search: Classifier  # of the windows of the height grids
    close_up: Classifier  # of the window around a hand that has approached

    def save(self, path: Path) -> None:
        arrays = {"format": np.array(FORMAT)}
        for role, classifier in vars(self).items():
            arrays |= {f"{role}.{name}": getattr(classifier.features, name) for name in _OF_FEATURES}
            arrays |= {f"{role}.{name}": getattr(classifier, name) for name in _OF_MACHINE}
        save_arrays(arrays, path)

    @classmethod
    def load(cls, path: Path) -> "Model":
        try:
            arrays = load_arrays(path)
            if arrays["format"] != FORMAT:
                raise ValueError(f"it has format {arrays['format']}, and this version reads {FORMAT}")
            return cls(*(_classifier(arrays, field.name) for field in fields(cls)))
        except UNREADABLE as error:
            raise InputError(f"{path}: it is no model from 'grasptree train haf': {error}") from None


def _classifier(arrays: dict[str, np.ndarray], role: str) -> Classifier:
    features = Features(*(arrays[f"{role}.{name}"] for name in _OF_FEATURES))
    return Classifier(features, *(arrays[f"{role}.{name}"] for name in _OF_MACHINE))


@cache
def shipped_model() -> Model:
    return Model.load(SHIPPED)
