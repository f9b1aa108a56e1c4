"""A table that takes several runs: the first is stopped with a full hand, and the bin is too small."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from ...config.cell import CellSpec
from ...robots.sim.cell import SimCell
from ...skills.engine.full_hand import HAND_FULL
from ...trees.run import Observer, Run, RunResult
from ..picking.table import LAST_FALL
from ..referee import Referee
from ..results import Round
from .ledger import Ledger

SMALL_BIN = (0.2, 0.2, 0.06)
STILL = 1e-3  # rad

Runner = Callable[[str, SimCell, Sequence[Observer]], RunResult]  # of a shipped tree, by name


def with_small_bins(spec: CellSpec) -> CellSpec:
    small = {name: bin.model_copy(update={"size": SMALL_BIN}) for name, bin in spec.bins.items()}
    return spec.model_copy(update={"fixtures": dict(spec.fixtures) | small})


def clear_in_several_runs(cell: SimCell, runner: Runner, ledger: Ledger) -> Round:
    """A person empties the bin whenever a run has stopped at it."""
    referee = Referee(cell)
    outcomes: Counter[str] = Counter()

    def run(tree: str, *observers: Observer) -> RunResult:
        result = runner(tree, cell, [referee, *observers])
        outcomes.update(result.outcomes)
        cell.clock.sleep(LAST_FALL)
        return result

    result = run("clear_table", _StopOnceLifted())
    if held := cell.hand.held():
        joints, result = cell.arm.joints(), run("clear_table")
        unmoved = np.abs(cell.arm.joints() - joints).max() < STILL and cell.hand.held() == held
        ledger.counts.update(full_hands=1, full_hands_refused=int(result.kind == HAND_FULL and unmoved))
        run("put_down")
    for _ in cell.world.objects:
        if result.kind not in ("stopped", HAND_FULL, "bin_full"):
            break
        referee.empty_bins()
        result = run("clear_table")
        ledger.counts["full_bins"] += result.kind == "bin_full"
    played = referee.close_round(ledger.judge(cell, result.kind, outcomes))
    ledger.claimed += outcomes
    ledger.verdicts += referee.verdicts
    return played


class _StopOnceLifted(Observer):
    def on_tick(self, run: Run) -> None:
        if any(run.outcomes.values()):
            run.stop()
