"""The entry point. Every module here that defines ``command`` is a subcommand of its own name."""

import gc
import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.main import get_command

from ..common.errors import GrasptreeError
from ..common.text import printable

STARTING_OBJECTS = 600_000  # that the imports make, and that last as long as the process
USUAL_THRESHOLDS = gc.get_threshold()


def build_app(only: str | None = None) -> typer.Typer:
    """With every subcommand, or just `only` if there is one of that name, which starts faster."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_top_level)
    modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    for name in [only] if only in modules else modules:
        command = getattr(import_module(f".{name}", __package__), "command", None)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        elif command is not None:
            app.command(name)(command)
    return app


def main() -> None:
    # On N × 3 arrays, its threads only get in the way of ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _put_off_collecting()
    try:
        command = get_command(build_app(next(iter(sys.argv[1:]), None)))
        _bare_flags(command)
        command(prog_name="grasptree")
    except GrasptreeError as error:
        print(printable(error), file=sys.stderr)
        sys.exit(error.exit_status)


def _put_off_collecting() -> None:
    """Searching for cycles among the imports would take a tenth of a ``plan``."""
    if _resume_collecting not in gc.callbacks:
        gc.set_threshold(STARTING_OBJECTS)
        gc.callbacks.append(_resume_collecting)


def _resume_collecting(*_: object) -> None:
    gc.set_threshold(*USUAL_THRESHOLDS)
    gc.callbacks.remove(_resume_collecting)


def _bare_flags(command: Any) -> None:
    """Typer's help shows ``<bool>`` after a flag, as if it took a value."""
    for option in command.get_params(typer.Context(command)):
        if getattr(option, "is_flag", False):
            option.metavar = ""
    for below in getattr(command, "commands", {}).values():
        _bare_flags(below)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"grasptree {version('grasptree')}")
        raise typer.Exit


def _top_level(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Behavior trees for robot grasping."""
