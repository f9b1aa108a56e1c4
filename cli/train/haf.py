"""``grasptree train haf``."""

from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError


def command(
    scenes: Annotated[int, typer.Option(min=20, help="Generated scenes, of 14 trials each.")] = 720,
    seed: Annotated[int, typer.Option(min=0)] = 2000,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write.", show_default="the shipped model")
    ] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes.", show_default="all cores")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster.")] = None,
) -> None:
    """Rebuild the haf planner's features and classifiers, from simulated trials on generated objects."""
    from ...learning.haf.training import train
    from ...planners.haf.model import SHIPPED

    out = out or SHIPPED
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out}: --out takes a file in a folder that exists")
    model, trials = train(scenes, seed, workers, scheduler)
    model.save(out)
    held = [label for scene in trials for label in scene.close_up.labels]
    print(f"{out}: fitted to {len(held)} trials, of which {sum(held)} held")
