"""The learning curves of the `feedback` protocol."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...common.errors import InputError
from ..results import wilson

STYLES = {"feedback": ("with feedback", "#1a7f4b"), "control": ("without (control)", "#777777")}


def plot_curves(tables: Mapping[str, np.ndarray], window: int, path: Path) -> None:
    """Each table is objects × attempts, of successes. A point sums up to `window` attempts, ending there."""
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for arm, held in tables.items():
        ends = np.arange(1, held.shape[1] + 1)
        windows = [held[:, max(end - window, 0) : end] for end in ends]
        label, colour = STYLES[arm]
        axes.plot(ends, [100 * part.mean() for part in windows], color=colour, label=label, linewidth=2)
        low, high = 100 * np.array([wilson(int(part.sum()), part.size) for part in windows]).T
        axes.fill_between(ends, low, high, color=colour, alpha=0.15, linewidth=0)
        axes.set(xlim=(1, ends[-1]), title=f"{len(held)} hard objects, with 95% intervals")
        axes.legend(loc="upper right", frameon=False)
    axes.set(ylim=(0, 100), xlabel="attempt on each object", ylabel=f"success in the last {window}, %")
    axes.spines[["top", "right"]].set_visible(False)
    try:
        figure.savefig(path, dpi=130)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: the plot cannot be written: {error}") from None
