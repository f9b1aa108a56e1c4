"""``grasptree experience``: look into the store, and put it right."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from ..learning.store import AttemptRecord, ExperienceStore, Tally

command = typer.Typer(help="Show and edit what has been learned. Alone, it shows the success so far.")

File = Annotated[
    Path | None, typer.Option("--experience", metavar="FILE", help="The store, if not your own.")
]
Json = Annotated[bool, typer.Option("--json", help="One JSON object a line.")]
Only = Annotated[str | None, typer.Option(help="Only this one.")]

SHORT_ID = 10
OUTCOMES = {True: "lifted", False: "failed", None: "unverified"}  # of an attempt of which no more is known


@command.callback(invoke_without_command=True)
def _alone(context: typer.Context, file: File = None, as_json: Json = False) -> None:
    context.obj = file
    if context.invoked_subcommand is None:
        show(context, file, as_json)


@command.command()
def show(context: typer.Context, file: File = None, as_json: Json = False) -> None:
    """Success by planner, hand and task."""
    store = _open(context, file)
    tallies = store.tallies()
    if as_json:
        return _print_json(map(asdict, tallies))
    rows = [(t.planner, t.hand, t.task, t.attempts, t.lifted, _success(t), t.unverified) for t in tallies]
    _print_table(("planner", "hand", "task", "attempts", "lifted", "success", "unverified"), rows)
    counts = Counter(
        attempts=sum(tally.attempts + tally.unverified for tally in tallies),
        demonstrations=len(store.demonstration_records()),
    )
    return print(f"{store.path} holds {_in_words(counts)}")


@command.command("list")
def list_entries(
    context: typer.Context,
    planner: Only = None,
    hand: Only = None,
    task: Only = None,
    failed: Annotated[bool, typer.Option("--failed", help="Only the attempts that failed.")] = False,
    last: Annotated[int, typer.Option(min=0, help="How many of the newest attempts; 0 for all.")] = 20,
    file: File = None,
    as_json: Json = False,
) -> None:
    """The demonstrations and the newest attempts, with their ids."""
    from ..learning.store.exchange import attempt_json, iso_time

    store = _open(context, file)
    shown = [] if planner or failed else store.demonstration_records(hand, task)
    attempts = store.attempts(planner, hand, task, False if failed else None, last or None)
    if as_json:
        _print_json({"entry": "demonstration", **asdict(item), "time": iso_time(item.time)} for item in shown)
        return _print_json({"entry": "attempt", **attempt_json(item)} for item in attempts)
    _print_table(
        ("demonstration", "time", "hand", "task", "class", "source"),
        [(d.id[:SHORT_ID], _local(d.time), d.hand, d.task, d.object_class, d.source) for d in shown],
    )
    _print_table(
        ("attempt", "time", "planner", "hand", "task", "outcome", "reason"),
        [
            (a.id[:SHORT_ID], _local(a.time), a.grasp.planner, a.hand, a.task, _outcome(a), a.reason)
            for a in attempts
        ],
    )
    return None if shown or attempts else print(f"{store.path} holds no such entry")


@command.command()
def forget(
    context: typer.Context,
    ids: Annotated[list[str], typer.Argument(metavar="ID...", help="As `list` shows them.")],
    file: File = None,
) -> None:
    """Remove demonstrations or attempts, with all that was learned from them."""
    from ..learning.store import edits

    print(f"forgot {_in_words(edits.forget(_open(context, file), ids))}")


@command.command()
def correct(
    context: typer.Context,
    id: Annotated[str, typer.Argument(help="The attempt, as `list` shows it.")],
    outcome: Literal["lifted", "failed"],
    file: File = None,
) -> None:
    """Put a wrong outcome right. What was learned from it follows."""
    from ..learning.store import edits

    edits.correct(_open(context, file), id, outcome == "lifted")
    print(f"attempt {id} now counts as {outcome}")


@command.command()
def export(
    context: typer.Context,
    to: Annotated[Path, typer.Argument(help="A new file. A .csv or .jsonl one gets only the attempts.")],
    file: File = None,
) -> None:
    """Write a copy of the store for another cell, or its attempts for another tool."""
    from ..learning.store import exchange

    exchange.export(_open(context, file), to)
    print(f"wrote {to}")


@command.command()
def merge(
    context: typer.Context,
    others: Annotated[list[Path], typer.Argument(metavar="STORE...", help="They are only read.")],
    file: File = None,
) -> None:
    """Add the entries of other cells' stores, without duplicates."""
    from ..learning.store import ExperienceStore, exchange

    sources = [ExperienceStore(path, create=False) for path in others]
    store = ExperienceStore(file or context.obj)
    for source in sources:
        print(f"{source.path}: added {_in_words(exchange.merge(store, source))}")


def _open(context: typer.Context, file: Path | None) -> ExperienceStore:
    """A user's own store is simply empty at first, but a named one that is absent is a mistake."""
    from ..learning.store import ExperienceStore

    path = file or context.obj
    return ExperienceStore(path, create=path is None)


def _outcome(attempt: AttemptRecord) -> str:
    return attempt.outcome.replace("_", " ") if attempt.outcome else OUTCOMES[attempt.lifted]


def _success(tally: Tally) -> str:
    return f"{tally.lifted / tally.attempts:.0%}" if tally.attempts else ""


def _local(time: float) -> str:
    return f"{datetime.fromtimestamp(time):%Y-%m-%d %H:%M}"


def _in_words(counts: Counter[str]) -> str:
    words = [f"{count} {name[:-1] if count == 1 else name}" for name, count in counts.items() if count]
    return ", ".join(words) or "nothing"


def _print_json(records: Iterable[object]) -> None:
    for record in records:
        print(json.dumps(record))


def _print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Never cut to the terminal's width, as ids must stay whole. Labels cannot steer the terminal."""
    if not rows:
        return
    cells = [["" if cell is None else _printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    print(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells), "", sep="\n")


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
