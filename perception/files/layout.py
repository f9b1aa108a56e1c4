"""Which of a file's pixels or points each pixel of a view shows, so that colour and masks can follow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...common.errors import InputError
from ..depth import DepthImage
from .units import sample_of


@dataclass(frozen=True, eq=False)
class Layout:
    shape: tuple[int, ...]  # the file's H × W, or N for a list of points
    sources: Callable[[], np.ndarray | None] = lambda: None  # flat indices, -1 for none; None if unchanged

    def align(self, values: np.ndarray, what: str, fill: float = 0, channel_axes: int = 0) -> np.ndarray:
        """`values` for the file's pixels, moved to the view's. One that shows none gets `fill`."""
        shape = values.shape[: values.ndim - channel_axes]
        if len(self.shape) == 1 and len(shape) == 2:
            raise InputError(
                f"a {what} needs a depth image or an organised cloud, "
                "and this is a list of points with no image layout"
            )
        if shape != self.shape:
            raise InputError(f"the {what}'s size is {_size(shape)}, but the capture's is {_size(self.shape)}")
        if (sources := self.sources()) is None:
            return values
        moved = values.reshape(-1, *values.shape[len(shape) :])[sources]
        moved[sources < 0] = fill
        return moved


def layout_of_points(view: DepthImage, points: np.ndarray, valid: np.ndarray) -> Layout:
    """`valid` has the file's shape, and marks where its `points` stood."""

    @cache
    def sources() -> np.ndarray | None:
        from ..geometry.render import shown_points

        places = np.flatnonzero(valid)
        if valid.shape == view.depth.shape:  # then pixels with no return keep their values too
            u, v, _, _ = view.project(sample_of(points))
            if np.mean(v * valid.shape[1] + u == sample_of(places)) > 0.8:
                return None
        shown = shown_points(view, points)
        return np.where(shown < 0, -1, places[shown])

    return Layout(valid.shape, sources)


def _size(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape[::-1])) + " points" * (len(shape) == 1)
