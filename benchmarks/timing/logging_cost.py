"""The `logging` protocol."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from ...common.progress import progress_bar
from ...monitor.log.recorder import RunLog
from ...monitor.report.run import write_run_report
from ...trees.tree import load_tree
from ..protocol import Protocol
from ..results import Report


class LoggingCost(Protocol):
    """The same runs of clear_table with and without their log, pictures and report."""

    def run(self) -> Report:
        seconds, rounds = {"plain": 0.0, "logged": 0.0, "report": 0.0}, self.settings.rounds or 6
        attempts = size = 0
        with TemporaryDirectory() as name, progress_bar("logging rounds", rounds) as advance:
            self._timed(0, Path(name))  # to warm up
            for number in range(rounds):
                (folder := Path(name) / str(number)).mkdir()
                for logged in (True, False) if number % 2 else (False, True):
                    taken, tried = self._timed(number, folder if logged else None)
                    seconds["logged" if logged else "plain"] += taken
                start = time.perf_counter()
                size += write_run_report(folder).stat().st_size
                seconds["report"] += time.perf_counter() - start
                attempts += tried
                advance()
        log, report = seconds["logged"] / seconds["plain"] - 1, seconds["report"] / seconds["plain"]
        record = {"protocol": self.settings.protocol, "rounds": rounds, "attempts": attempts}
        lines = [
            f"logging: {attempts} attempts in {seconds['plain']:.1f} s without a log",
            f"log       {log:+.1%}",
            f"report    {report:+.1%}, and {size / max(attempts, 1) / 1000:.0f} kB for each attempt",
        ]
        return Report(
            record | {"seconds": seconds, "log": log, "report": report, "report_bytes": size}, lines
        )

    def _timed(self, number: int, folder: Path | None) -> tuple[float, int]:
        settings, start = self.settings, time.perf_counter()
        result = load_tree("clear_table", settings.skills).run(
            settings.cell(),
            {"planner": settings.planner},
            seed=settings.seed + number,
            objects=settings.objects,
            observers=[RunLog(folder)] if folder else [],
        )
        return time.perf_counter() - start, result.attempts
