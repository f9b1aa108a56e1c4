"""``grasptree train segmentation``."""

from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError
from .saving import save_arrays


def command(
    scenes: Annotated[int, typer.Option(min=10, help="Generated scenes, each seen twice.")] = 2000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write.", show_default="the shipped model")
    ] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes.", show_default="all cores")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster.")] = None,
) -> None:
    """Learn which patches of surface are one object, from generated scenes."""
    from ...learning.segmentation.training import train
    from ...perception.segmentation.model import SHIPPED

    out = out or SHIPPED
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out}: --out takes a file in a folder that exists")
    save_arrays(train(scenes, seed, workers, scheduler).arrays(), out)
    print(f"{out}: trained on {scenes} generated scenes")
