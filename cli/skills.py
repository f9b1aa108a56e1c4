"""``grasptree skills``."""

from shutil import get_terminal_size
from textwrap import fill
from typing import Annotated

import typer

from ..common.errors import InputError, unknown_name
from .shared.options import SkillFiles


def command(
    names: Annotated[list[str] | None, typer.Argument(help="Only these nodes.", show_default="all")] = None,
    skills: SkillFiles = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print the reference page of the docs.")
    ] = False,
) -> None:
    """List the nodes that trees are made of, with their ports."""
    from ..trees.describing.reference import entry_of, reference_page
    from ..trees.language.library import Library

    nodes = Library(skills or []).nodes
    for name in set(names or []) - nodes.keys():
        raise InputError(unknown_name("node", name, nodes))
    entries = [entry_of(name, nodes[name]) for name in names or nodes]
    if markdown:
        print(reference_page(entries), end="")
        return
    width = min(get_terminal_size().columns, 110)
    for entry in entries:
        head = fill(f"{entry.name}  {entry.summary} {entry.notes}", width, subsequent_indent="  ")
        typer.echo(typer.style(entry.name, "cyan", bold=True) + head.removeprefix(entry.name))
        for row in entry.rows:
            lead = f"    {row.name:<12} {row.role:<8}"
            kind = f"{row.type}, default {row.default}" if row.default else row.type
            meaning = f"{row.doc} ({kind})" if row.doc else kind
            typer.echo(fill(meaning, width, initial_indent=lead, subsequent_indent=" " * len(lead)))
        typer.echo()
