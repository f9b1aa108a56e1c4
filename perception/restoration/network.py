"""A small U-Net (Ronneberger et al. 2015). For each cell it gives two surfaces, and which is there."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...common.files import model_arrays, save_arrays

FORMAT = 1
SHIPPED = Path(__file__).with_name("network.npz")
RESIDUAL = 0.004  # of nearness, for each unit of output
BLOCK = 4  # cells, of which each side of the input is a multiple
LAYERS = {  # channels in and out, and the side of the kernel
    "fine0": (8, 16, 3),
    "fine1": (16, 16, 3),
    "down0": (64, 32, 1),
    "middle0": (32, 32, 3),
    "down1": (128, 48, 1),
    "coarse0": (48, 48, 3),
    "coarse1": (48, 48, 3),
    "coarse2": (48, 48, 3),
    "up1": (48, 128, 1),
    "middle1": (32, 32, 3),
    "up0": (32, 64, 1),
    "fine2": (16, 16, 3),
    "head": (16, 8, 1),
}


def through(operations: Any, inputs: Any) -> Any:
    """The architecture, for whatever has the four operations of `Network`. Training has its own."""
    convolve, fold, unfold = operations.convolve, operations.fold, operations.unfold

    def layer(name: str, values: Any) -> Any:
        return operations.rectify(convolve(name, values))

    fine = layer("fine1", layer("fine0", inputs))
    middle = convolve("down0", fold(fine))
    middle = middle + layer("middle0", middle)
    coarse = convolve("down1", fold(middle))
    for name in ("coarse0", "coarse1", "coarse2"):
        coarse = coarse + layer(name, coarse)
    middle = middle + unfold(convolve("up1", coarse))
    middle = middle + layer("middle1", middle)
    fine = fine + unfold(convolve("up0", middle))
    return convolve("head", fine + layer("fine2", fine))


@dataclass(frozen=True, eq=False)
class Network:
    """Values are H × W × channels."""

    layers: dict[str, tuple[np.ndarray, np.ndarray]]  # weights, rows × columns × in × out, and biases

    def outputs(self, inputs: np.ndarray) -> np.ndarray:
        return np.asarray(through(self, inputs))

    def convolve(self, name: str, values: np.ndarray) -> np.ndarray:
        (weights, biases), (height, width, depth) = self.layers[name], values.shape
        if side := len(weights) - 1:
            padded = np.pad(values, ((1, 1), (1, 1), (0, 0))).reshape(height + side, -1)
            values = np.lib.stride_tricks.sliding_window_view(padded, 3 * depth, axis=1)[:, ::depth]
        rows = values.reshape((height + side) * width, -1)
        kernels = weights.reshape(side + 1, -1, len(biases))
        sums = rows[: height * width] @ kernels[0] + biases
        for shift, kernel in enumerate(kernels[1:], 1):
            sums += rows[shift * width :][: height * width] @ kernel
        return np.asarray(sums.reshape(height, width, -1))

    def rectify(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(np.maximum(values, 0, out=values))

    def fold(self, values: np.ndarray) -> np.ndarray:
        """Each 2 × 2 cells become one."""
        height, width = values.shape[0] // 2, values.shape[1] // 2
        return values.reshape(height, 2, width, -1).swapaxes(1, 2).reshape(height, width, -1)

    def unfold(self, values: np.ndarray) -> np.ndarray:
        height, width = values.shape[:2]
        return values.reshape(height, width, 2, -1).swapaxes(1, 2).reshape(2 * height, 2 * width, -1)

    def save(self, path: Path) -> None:
        arrays = {f"{name}_weights": weights.astype(np.float16) for name, (weights, _) in self.layers.items()}
        arrays |= {f"{name}_biases": biases for name, (_, biases) in self.layers.items()}
        save_arrays({"format": FORMAT, **arrays}, path)

    @classmethod
    def load(cls, path: Path) -> Self:
        with model_arrays(path, "restoration", FORMAT) as data:
            return cls(
                {
                    name: (data[f"{name}_weights"].astype(np.float32), data[f"{name}_biases"])
                    for name in LAYERS
                }
            )


@cache
def shipped_network() -> Network:
    return Network.load(SHIPPED)
