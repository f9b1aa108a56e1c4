"""``grasptree train haf``."""

from typing import Annotated

import typer

from ..shared.options import ModelFile, Scheduler, Seed, Workers, writable


def command(
    scenes: Annotated[int, typer.Option(min=20, help="Generated scenes, of 14 trials each.")] = 720,
    seed: Seed = 2000,
    out: ModelFile = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Rebuild the haf planner's features and classifiers, from simulated trials on generated objects."""
    from ...learning.haf.training import train
    from ...planners.haf.model import SHIPPED

    out = writable("--out", out or SHIPPED)
    model, trials = train(scenes, seed, workers, scheduler)
    model.save(out)
    held = [label for scene in trials for label in scene.close_up.labels]
    print(f"{out}: fitted to {len(held)} trials, of which {sum(held)} held")
