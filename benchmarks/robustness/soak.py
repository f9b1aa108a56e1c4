"""The `soak` protocol: many attempts with bad luck, and whether the runs tell the truth of them."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from py_trees.common import Status
from pydantic import Field

from ...common.errors import InputError
from ...common.progress import progress_bar
from ...config.spec import Spec
from ...monitor.log.recorder import RunLog
from ...monitor.report.run import write_run_report
from ...robots.sim.cell import SimCell
from ...skills.engine.node import Node
from ...trees.run import Observer, Run, RunResult
from ...trees.tree import load_tree
from ..protocol import HOPELESS, Protocol
from ..referee import Referee
from ..results import Report, Round, summarise
from .drift import Sample, add_drift, sample
from .fault_injection import FaultInjector
from .ledger import Ledger
from .restarts import clear_in_several_runs, with_small_bins

ATTEMPTS = 1000
HANG_SECONDS = 120  # of cell time with no attempt and no end of a round


class SoakOptions(Spec):
    mishaps: float = Field(0.05, ge=0, le=0.5, description="The chance of each kind of mishap.")
    restarts: float = Field(
        0.2, ge=0, le=0.9, description="The share of attempts in runs that meet a full hand and full bins."
    )


class Soak(Protocol):
    """1,000 attempts with bad luck: runs that meet a full hand and full bins, then one long logged run."""

    Options = SoakOptions

    def run(self) -> Report:
        settings, spec = self.settings, self.settings.cell()
        if settings.rounds or settings.scheduler:
            raise InputError("a soak runs in one process: give its length with --attempts")
        wanted, self._ledger = settings.attempts or ATTEMPTS, Ledger()
        self._injected: Counter[str] = Counter()
        with TemporaryDirectory() as name, progress_bar("soak attempts", wanted) as advance:
            folder = Path(name)
            rounds = self._restarts(round(self.options.restarts * wanted), advance)
            keeper = self._long_run(max(wanted - _attempts(rounds), 1), folder, advance)
            log, page = _megabytes(*folder.iterdir()), _megabytes(write_run_report(folder))
        heading = {"protocol": "soak", "planner": settings.planner, "hand": spec.hand.model.name}
        report = summarise(rounds + keeper.rounds, heading | {"cell": spec.name, "seed": settings.seed})
        self._ledger.add_to(report)
        report.record |= {**self._injected, "hung": keeper.hung}
        report.record |= {"log_megabytes": log, "report_megabytes": page}
        report.lines += [
            "mishaps   "
            + ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in self._injected.items()),
            f"hung      {'YES, and was stopped' if keeper.hung else 'never'}",
            f"log       {log} MB, and its report {page} MB",
        ]
        add_drift(report, keeper.samples)
        return self.with_sizing(report)

    def _restarts(self, wanted: int, advance: Callable[..., object]) -> list[Round]:
        """Each table has objects of its own."""
        settings, spec = self.settings, with_small_bins(self.settings.cell())
        rounds: list[Round] = []
        while _attempts(rounds) < wanted and (len(rounds) < HOPELESS or _attempts(rounds[-HOPELESS:])):
            seed = int(np.random.default_rng((settings.seed, len(rounds))).integers(2**31))
            with SimCell(spec, seed, settings.objects) as cell:
                injector = FaultInjector(cell, self.options.mishaps, seed)
                rounds.append(clear_in_several_runs(cell, partial(self._run, injector), self._ledger))
            self._injected.update(injector.counts)
            advance(len(rounds[-1].tries))
        return rounds

    def _long_run(self, wanted: int, folder: Path, advance: Callable[[], object]) -> "_Keeper":
        settings = self.settings
        with SimCell(settings.cell(), settings.seed, settings.objects) as cell:
            injector = FaultInjector(cell, self.options.mishaps, settings.seed)
            keeper = _Keeper(cell, wanted, advance, self._ledger)
            observers = [keeper.referee, keeper, RunLog(folder)]
            tree, store = Path(__file__).with_suffix(".yaml"), folder / "experience.sqlite"
            self._ledger.claimed.update(self._run(injector, tree, cell, observers, store).outcomes)
        self._ledger.verdicts += keeper.referee.verdicts
        self._injected.update(injector.counts)
        return keeper

    def _run(
        self,
        injector: FaultInjector,
        name: str | Path,
        cell: SimCell,
        observers: Sequence[Observer],
        experience: Path | None = None,
    ) -> RunResult:
        settings, tree = self.settings, load_tree(name, self.settings.skills)
        result = tree.run(
            cell,
            {"planner": settings.planner} if "planner" in tree.file.inputs else {},
            seed=settings.seed,
            ranker=settings.ranker,
            experience=experience,
            observers=[injector, *observers],
        )
        if result.error is not None:
            raise result.error
        return result


class _Keeper(Observer):
    """Judges each round, refills the table, and stops the run."""

    def __init__(self, cell: SimCell, wanted: int, advance: Callable[[], object], ledger: Ledger) -> None:
        self._ledger = ledger
        self._outcomes: Counter[str] = Counter()  # of this round
        self.referee, self.hung = Referee(cell), False
        self.rounds: list[Round] = []
        self.samples: list[Sample] = []  # as each attempt starts
        self._cell, self._wanted, self._advance = cell, wanted, advance
        self._progress = 0.0
        self._aside = 0.0  # CPU seconds that were the benchmark's own

    def on_event(self, name: str, data: dict[str, Any]) -> None:
        if name == "outcome":
            self._outcomes[data["attempt"].outcome] += 1
        elif name == "attempt" and data["attempt"].lifted is None:
            self.samples.append(sample(time.process_time() - self._aside))
            self._aside += self.samples[-1].gauge
            self._progress = self._cell.clock.now()
            self._advance()

    def on_status(self, node: Node) -> None:
        if node.name != "round" or node.status not in (Status.SUCCESS, Status.FAILURE):
            return
        cell, started = self._cell, time.process_time()
        failure = node.failure.kind if node.failure else None
        ending, self._outcomes = self._ledger.judge(cell, failure, self._outcomes), Counter()
        self.rounds.append(self.referee.close_round(ending))
        cell.refill()
        for name in cell.spec.bins:
            node.context.bins.emptied(name)
        node.context.losses.forget()
        self._progress = cell.clock.now()
        self._aside += time.process_time() - started

    def on_tick(self, run: Run) -> None:
        self.hung = self._cell.clock.now() - self._progress > HANG_SECONDS
        hopeless = len(self.rounds) >= HOPELESS and not self.samples
        if self.hung or hopeless or _attempts(self.rounds) >= self._wanted:
            run.stop()


def _attempts(rounds: Sequence[Round]) -> int:
    return sum(len(played.tries) for played in rounds)


def _megabytes(*files: Path) -> float:
    return round(sum(file.stat().st_size for file in files) / 1e6, 1)
