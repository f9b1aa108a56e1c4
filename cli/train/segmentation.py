"""``grasptree train segmentation``."""

from typing import Annotated

import typer

from ...common.files import save_arrays
from ..shared.options import ModelFile, Scheduler, Seed, Workers, writable


def command(
    scenes: Annotated[int, typer.Option(min=10, help="Generated scenes, each seen twice.")] = 2000,
    seed: Seed = 0,
    out: ModelFile = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Learn which patches of surface are one object, from generated scenes."""
    from ...learning.segmentation.training import train
    from ...perception.segmentation.model import SHIPPED

    out = writable("--out", out or SHIPPED)
    save_arrays(train(scenes, seed, workers, scheduler).arrays(), out)
    print(f"{out}: trained on {scenes} generated scenes")
