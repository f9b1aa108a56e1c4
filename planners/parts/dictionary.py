"""A dictionary of prototypes as arrays, and the one that is shipped for each kind of hand."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from ...common.errors import InputError
from ...common.files import load_arrays
from ...config.hand import HandSpec
from ...robots.hands import fingers_of
from .part import Part

FORMAT_VERSION = 1
SHIPPED = Path(__file__).parent / "dictionaries"


def to_arrays(prototypes: Sequence[Part], hand: HandSpec) -> dict[str, np.ndarray]:
    return {
        "version": np.array(FORMAT_VERSION),
        "opening": np.array(hand.opening),
        "ends": np.cumsum([len(part.points) for part in prototypes]),
        "surfaces": np.vstack([np.hstack([part.points, part.normals]) for part in prototypes]).astype("f4"),
        "spreads": np.array([part.spread for part in prototypes]),
        "sources": np.array([part.source for part in prototypes]),
    }


def from_arrays(arrays: Mapping[str, np.ndarray], hand: HandSpec) -> tuple[Part, ...]:
    """Widened to the hand, if they were learned with one of another opening."""
    if arrays["version"] > FORMAT_VERSION:
        raise InputError(f"parts of format {arrays['version']} are too new for this grasptree; upgrade it")
    widen = np.array([1, hand.opening / arrays["opening"], 1])
    surfaces = np.split(arrays["surfaces"].astype(float), arrays["ends"][:-1])
    return tuple(
        Part(surface[:, :3], surface[:, 3:], float(spread), str(source)).stretched(widen)
        for surface, spread, source in zip(surfaces, arrays["spreads"], arrays["sources"], strict=True)
    )


def shipped_file(hand: HandSpec) -> Path:
    return SHIPPED / f"{fingers_of(hand).kind}.npz"


@cache
def shipped(hand: HandSpec) -> tuple[Part, ...]:
    return from_arrays(load_arrays(shipped_file(hand)), hand)
