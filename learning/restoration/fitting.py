"""Fit the network with PyTorch, which only training needs."""

from typing import Any

import numpy as np
import torch
from torch.nn import functional

from ...common.progress import progress_bar
from ...perception.restoration.network import LAYERS, RESIDUAL, Network, through
from .images import Pairs

BATCH, CROP = 12, 64  # windows, and the cells along the side of each
FASTEST_LEARNING, WARM_UP = 2.5e-3, 0.03  # and the share of the steps in which it is reached
FINEST = 0.0002  # of nearness: no error is expected to be less
INNER = np.s_[..., 3:-3, 3:-3]  # the cells at a window's border see too little to be judged


class Operations:
    """Those of `through`, on N × C × H × W tensors."""

    def __init__(self) -> None:
        self.layers = torch.nn.ModuleDict(
            {name: torch.nn.Conv2d(*shape, padding=shape[2] // 2) for name, shape in LAYERS.items()}
        ).to(memory_format=torch.channels_last)
        self.layers["head"].weight.data *= 0.1

    def convolve(self, name: str, values: Any) -> Any:
        return self.layers[name](values)

    rectify = staticmethod(torch.relu_)

    def fold(self, values: Any) -> Any:
        count, depth, height, width = values.shape
        blocks = values.permute(0, 2, 3, 1).reshape(count, height // 2, 2, width // 2, 2 * depth)
        return blocks.transpose(2, 3).reshape(count, height // 2, width // 2, -1).permute(0, 3, 1, 2)

    def unfold(self, values: Any) -> Any:
        count, _, height, width = values.shape
        blocks = values.permute(0, 2, 3, 1).reshape(count, height, width, 2, -1)
        return blocks.transpose(2, 3).reshape(count, 2 * height, 2 * width, -1).permute(0, 3, 1, 2)

    def network(self) -> Network:
        arrays = {name: (layer.weight.permute(2, 3, 1, 0), layer.bias) for name, layer in self.layers.items()}
        return Network(
            {name: (a.detach().numpy().copy(), b.detach().numpy().copy()) for name, (a, b) in arrays.items()}
        )


def fit_network(pairs: Pairs, steps: int, seed: int = 0) -> Network:
    torch.manual_seed(seed)
    rng, operations = np.random.default_rng(seed), Operations()
    optimiser = torch.optim.AdamW(operations.layers.parameters(), betas=(0.9, 0.98), fused=True)
    with progress_bar("steps", steps) as advance:
        for done in np.arange(1, steps + 1) / steps:
            optimiser.param_groups[0]["lr"] = FASTEST_LEARNING * float(min(done / WARM_UP, 1, 2 * (1 - done)))
            inputs, reaches, targets = _batch(pairs, rng)
            with torch.autocast("cpu", enabled=torch.cpu._is_avx512_bf16_supported()):
                outputs = through(operations, inputs)
            optimiser.zero_grad()
            _loss(*(part[INNER].float().contiguous() for part in (outputs, reaches, targets))).backward()
            torch.nn.utils.clip_grad_norm_(operations.layers.parameters(), 1.0)
            optimiser.step()
            advance()
    return operations.network()


def _batch(pairs: Pairs, rng: np.random.Generator) -> list[Any]:
    images, room = rng.integers(len(pairs.inputs), size=BATCH), pairs.inputs.shape[1] - CROP
    corners = rng.integers(room + 1, size=(2, BATCH))
    windows = [np.s_[i, v : v + CROP, u : u + CROP] for i, v, u in zip(images, *corners, strict=True)]
    return [
        torch.from_numpy(np.array([part[w] for w in windows])).float().permute(0, 3, 1, 2) for part in pairs
    ]


def _loss(outputs: Any, reaches: Any, targets: Any) -> Any:
    """The negative log likelihood under a mixture of two Laplace densities (Tosi et al. 2021)."""
    wanted, black, weight = targets[:, :1], targets[:, 1], targets[:, 2]
    shares, residuals, spreads = outputs[:, :6].split(2, 1)
    nearer, dark = outputs[:, 6:].unbind(1)
    errors = (wanted - (0.5 + shares) * reaches - RESIDUAL * residuals).abs()
    scales = FINEST + RESIDUAL * spreads.clamp(max=5).exp()
    chances = functional.logsigmoid(torch.stack([nearer, -nearer], 1))
    misfit = -(chances - errors / scales - (scales / RESIDUAL).log()).logsumexp(1)
    darkness = functional.binary_cross_entropy_with_logits(dark, black, reduction="none")
    return ((misfit * (1 - black) + darkness) * weight).sum() / weight.sum()
