"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str | None, total: int | None) -> Iterator[Callable[..., None]]:
    """Yields ``advance(steps=1, note="")``. A log gets the title alone, and no title shows nothing."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if title and not console.is_terminal:
        console.print(f"{title} ...", markup=False, highlight=False, soft_wrap=True)
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not (title and console.is_terminal),
    ) as bar:
        task = bar.add_task(title or "", total=total, note="")
        yield lambda steps=1, note="": bar.update(task, advance=steps, note=note)
