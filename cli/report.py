"""``grasptree report``."""

from pathlib import Path
from typing import Annotated

import typer

from ..common.errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run or a benchmark.")],
) -> None:
    """Build a run's report.html again: after a kill, or while the run goes on."""
    from ..monitor.report.bench import write_bench_report
    from ..monitor.report.run import write_run_report
    from ..monitor.run_folder import BENCH_FILE

    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder; name the one that the run printed at its end")
    try:
        print(write_bench_report(folder) if (folder / BENCH_FILE).exists() else write_run_report(folder))
    except OSError as error:
        raise InputError(f"{folder}: the report cannot be written: {str(error.strerror).lower()}") from None
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{folder}: its log is damaged: {type(error).__name__} {error}") from None
