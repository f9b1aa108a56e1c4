"""``grasptree teach``."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ..common.errors import InputError
from .shared.options import CellName


def command(
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="A YAML file of captures or meshes with hand poses."),
    ] = None,
    cell: CellName = None,
    hand: Annotated[str | None, typer.Option(help="With --from: the hand, in place of the file's.")] = None,
    task: Annotated[str, typer.Option(help="What the grasp is good for.")] = "pick",
    object_class: Annotated[str, typer.Option("--class", help="The kind of object, such as mug.")] = "",
    seed: Annotated[int, typer.Option(min=0, help="Chooses the scene of a simulated cell.")] = 0,
    objects: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Meshes for a simulated table.", show_default="generated"),
    ] = None,
    picture: Annotated[
        Path | None,
        typer.Option(metavar="PNG", help="Redrawn after each line you type.", show_default="in the cache"),
    ] = None,
    view: Annotated[bool, typer.Option("--view", help="Pose the hand by mouse, in a browser.")] = False,
    experience: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The experience store.", show_default="your own")
    ] = None,
) -> None:
    """Show the robot a grasp, in a cell or from a file. The learning planners use it from then on."""
    if source is None:
        if hand is not None:
            raise InputError("--hand goes with --from; in a cell you teach the cell's hand, so give --cell")
        labels = {"task": task, "object_class": object_class}
        return _in_a_cell(cell, labels, seed, objects, picture, view, experience)
    if cell or objects or picture or view:
        raise InputError("--from needs no cell, so it cannot go with --cell, --objects, --picture or --view")

    from ..learning.store import ExperienceStore
    from ..learning.teaching.files import read_demonstrations

    shown = read_demonstrations(source, hand, task, object_class or None)
    store = ExperienceStore(experience)
    new = store.add_demonstration(*shown)
    known = f"; {len(shown) - new} known already" if new < len(shown) else ""
    return print(f"stored {new} demonstration{'s' * (new != 1)} in {store.path}{known}")


def _in_a_cell(
    cell: str | None,
    inputs: dict[str, str],
    seed: int,
    objects: Path | None,
    picture: Path | None,
    view: bool,
    experience: Path | None,
) -> None:
    from ..common.folders import cache_folder
    from ..learning.store import ExperienceStore
    from ..monitor.live.server import address, serve
    from ..monitor.pictures.guiding import GuidingPicture
    from ..monitor.progress import Progress
    from ..robots.connect import open_cell
    from ..skills.engine.context import Context
    from ..trees.language.library import Library
    from ..trees.run import Observer, Run
    from ..trees.tree import Tree
    from .shared.operator import Operator, Signals

    tree = Tree("teach", Library([]))
    spec, store, progress = tree.cell_spec(cell), ExperienceStore(experience), Progress()
    tree.check(spec, inputs)
    ask: Callable[[str], str | None] = Operator(progress).ask
    observers: list[Observer] = [progress]
    if picture or not view:
        picture = picture or cache_folder("teach") / "hand.png"
        observers.append(GuidingPicture(picture, spec.hand.model))
        typer.echo(f"To see the hand, keep {picture} open.", err=True)
    with Signals() as signals, ExitStack() as stack:
        if view:
            server = stack.enter_context(serve("teach"))
            from ..monitor.live.teach_view import TeachView  # only now is viser known to be there

            observers.append(page := TeachView(server, ask))
            ask = page.ask
            typer.echo(f"Pose the hand at {address(server)}", err=True)
        opened = stack.enter_context(open_cell(spec, seed, objects))
        signals.run = Run(tree, Context(opened, seed, store, ask=ask), inputs, observers)
        result = signals.run.finish()
    if not result:
        typer.echo(f"nothing was stored: {result.reason}", err=True)
        raise typer.Exit(signals.exit_status or result.exit_status)
    print(f"stored demonstration {result.outputs['demonstration'][:10]} in {store.path}")
