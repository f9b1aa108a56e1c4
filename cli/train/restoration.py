"""``grasptree train restoration``."""

from functools import partial
from typing import Annotated

import typer

from ...common.extras import require
from ..shared.options import ModelFile, Scheduler, Seed, Workers, writable


def command(
    scenes: Annotated[int, typer.Option(min=1, help="Generated scenes, of eight images each.")] = 400,
    steps: Annotated[int, typer.Option(min=1, help="Batches to learn from.")] = 14_000,
    seed: Seed = 0,
    out: ModelFile = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Learn from simulated images to restore a stereo camera's depth. It needs the extra `vision`."""
    require("torch", "vision", "this training")
    from ...common.workers import parallel_map
    from ...learning.restoration.fitting import fit_network
    from ...learning.restoration.images import Pairs, pairs_of
    from ...perception.restoration.network import SHIPPED

    out = writable("--out", out or SHIPPED)
    pairs = Pairs.joined(
        [*parallel_map(partial(pairs_of, seed), range(scenes), workers, scheduler, "scenes")]
    )
    fit_network(pairs, steps, seed).save(out)
    print(f"{out}: learned from {len(pairs.inputs)} images")
