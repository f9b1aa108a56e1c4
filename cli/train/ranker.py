"""``grasptree train ranker``."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError
from ..shared.options import ModelFile, Scheduler, Seed, TrialsFolder, Workers, writable


def command(
    experience: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Adapt the ranker to this store's attempts, and simulate nothing."),
    ] = None,
    scenes: Annotated[int, typer.Option(min=1, help="Generated scenes, of about 700 grasps each.")] = 1600,
    seed: Seed = 0,
    trials: TrialsFolder = None,
    out: ModelFile = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the calibration as JSON.")] = False,
) -> None:
    """Learn the probability of success from simulated trials, or adapt it to a cell's own attempts."""
    if experience is not None:
        if as_json:
            raise InputError(
                "--json prints the calibration of a new ranker, so it cannot go with --experience"
            )
        _adapt(experience)
        return
    from ...common.folders import cache_folder
    from ...learning.ranker.fitting import assess, collect, fit_ranker
    from ...planners.ranker.model import SHIPPED

    out = writable("--out", out or SHIPPED)
    examples = collect((trials or cache_folder("ranker-trials")).resolve(), scenes, seed, workers, scheduler)
    ranker = fit_ranker(examples, seed, workers)
    ranker.save(out)
    area, bands = assess(ranker, examples)
    if as_json:
        counts = {"scenes": scenes, "trials": int(examples.tried.sum())}
        print(json.dumps(counts | {"roc_area": area, "bands": [*map(asdict, bands)]}))
        return
    print(
        f"{out}: {len(examples.table)} grasps, {examples.tried.sum()} of them tried in physics;\n"
        f"on the trials held out, the area under the ROC curve is {area:.3f}"
    )
    print("score        trials  predicted  observed")
    for band in bands:
        print(f"{band.low:.2f}-{band.high:.2f} {band.trials:9d} {band.predicted:10.1%} {band.observed:9.1%}")


def _adapt(path: Path) -> None:
    from ...learning.ranker.adaptation import FEWEST, adapt
    from ...learning.store import ExperienceStore

    counts = adapt(ExperienceStore(path, create=False))
    if not counts:
        raise InputError(f"{path}: no hand has the {FEWEST} ranked and verified attempts that adapting needs")
    for hand, count in counts.items():
        print(f"{path}: the ranker is adapted to {count} attempts of {hand}")
