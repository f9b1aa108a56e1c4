"""``grasptree check``."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..common.errors import InputError
from ..common.text import printable
from ..config.cell import CellSpec, load_cell
from .shared.options import CellName, Settings, SkillFiles, parse_settings


def command(
    trees: Annotated[list[str] | None, typer.Argument(help="Shipped trees, or YAML files.")] = None,
    cell: CellName = None,
    settings: Settings = None,
    skills: SkillFiles = None,
    schema: Annotated[
        bool, typer.Option("--schema", help="Print a JSON Schema of trees, for editors.")
    ] = False,
    draw: Annotated[Path | None, typer.Option(metavar="FILE.svg", help="Draw the tree.")] = None,
) -> None:
    """Find a tree's mistakes without running it, and with --cell, what the cameras do not cover."""
    from ..robots.connect import check_drivers
    from ..trees.describing.drawing import save_drawing
    from ..trees.describing.schema import tree_schema
    from ..trees.language.library import Library
    from ..trees.tree import Tree, shipped_trees

    trees = trees or []
    if not trees and not schema and not cell:
        raise InputError(f"name a tree to check: a YAML file, or one of {', '.join(shipped_trees())}")
    if draw and len(trees) != 1:
        raise InputError("--draw takes one tree")
    library, mistakes = Library(skills or []), []
    if schema:
        print(json.dumps(tree_schema(library), indent=2))
    for name in trees:
        try:
            tree = Tree(name, library)
            spec = tree.cell_spec(cell)
            tree.check(spec, inputs := parse_settings(settings, tree.file.inputs), whole=False)
            check_drivers(spec)
        except InputError as error:
            mistakes.append(str(error))
            continue
        for warning in tree.warnings(inputs):
            print(printable(f"warning: {warning}"), file=sys.stderr)
        if draw:
            save_drawing(tree.file, draw)
        nodes = f"{tree.file.size} node{'s' * (tree.file.size != 1)}"
        print(printable(f"{name}: no mistakes in {nodes}, for the cell {spec.name}"), file=sys.stderr)
    if mistakes:
        raise InputError("\n".join(dict.fromkeys("\n".join(mistakes).split("\n"))))
    if cell:
        check_drivers(spec := load_cell(cell))
        print(printable(_coverage(spec)), file=sys.stderr)


def _coverage(spec: CellSpec) -> str:
    """A real camera is not connected to, so it is given the widest of the usual lenses."""
    from ..robots.visibility.coverage import WIDE_LENS, blind_spots

    lens, assumed = WIDE_LENS, ", taking each lens for 87° wide"
    if spec.simulated or spec.emulated:
        from ..robots.sim.cameras.camera import VGA

        lens, assumed = VGA, ""
    at_first, for_good = blind_spots(spec, dict.fromkeys(spec.cameras, lens))
    if for_good:
        return (
            f"{spec.name}: warning: no camera covers part of the pick area{assumed} ({for_good}), so it can "
            "never be called clear: move a camera, add one, or make pick_area smaller"
        )
    if at_first:
        return (
            f"{spec.name}: warning: from the pose {spec.vantage}, no camera covers part of the pick area"
            f"{assumed} ({at_first}): the arm will have to move for a second look"
        )
    return f"{spec.name}: the cameras cover the pick area{assumed}"
