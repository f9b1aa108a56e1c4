"""Load a tree, check it, and run it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..common.errors import InputError, unknown_name
from ..config.cell import DEFAULT_CELL, CellSpec, load_cell
from ..config.spec import locate
from ..skills.engine.context import Context
from ..skills.engine.node import Node
from .build import StandIn, build
from .checking.checker import check, warnings_of
from .language.file_parser import parse_file
from .language.library import Extension, Library
from .language.reader import Loading
from .language.syntax import SHIPPED_TREES, TreeError
from .run import Observer, Run, RunResult

if TYPE_CHECKING:
    from ..robots.cell import Cell


class Tree:
    """A parsed tree file. It holds nothing of any run, so it can run any number of times."""

    def __init__(self, name: str | Path, library: Library) -> None:
        loading = Loading(library)
        self.library = library
        self.file = parse_file(locate("tree", name, SHIPPED_TREES), loading)
        self.name = self.file.path.stem
        self._parsing_mistakes = loading.mistakes

    def cell_spec(self, cell: str | Path | CellSpec | None = None) -> CellSpec:
        """The chosen cell; failing that the one that the tree names, or the default."""
        return cell if isinstance(cell, CellSpec) else load_cell(cell or self.file.cell or DEFAULT_CELL)

    def check(
        self, cell: CellSpec | None, inputs: Mapping[str, Any] | None = None, whole: bool = True
    ) -> None:
        """Raise `TreeError` with every mistake. Unless it is to run as a `whole`, inputs may be missing."""
        declared, given = self.file.inputs, inputs or {}
        mistakes = self._parsing_mistakes + check(self.file, given, cell, self.library)
        mistakes += [
            f"{self.name}: {unknown_name('input', name, declared)}" for name in given.keys() - declared
        ]
        for name, default in declared.items():
            if whole and default is None and name not in given:
                advice = f"give it with --set {name}=VALUE, or use this tree as a Subtree"
                mistakes.append(f"{self.file.places[name]}: the input '{name}' has no default: {advice}")
        if mistakes:
            raise TreeError(*mistakes)

    def warnings(self, inputs: Mapping[str, Any] | None = None) -> list[str]:
        """What does not keep the tree from running, but may surprise."""
        return [*self.library.replacements(), *warnings_of(self.file, inputs or {}, self.library)]

    def inputs(self, given: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """The blackboard at the start of a run."""
        return deepcopy(self.file.inputs) | dict(given or {})

    def build(self, stand_in: StandIn | None = None) -> Node:
        """New py_trees behaviours, for a tree of your own: `attach` gives them their context."""
        if self._parsing_mistakes:
            raise TreeError(*self._parsing_mistakes)
        return build(self.file.root, stand_in)

    def run(
        self,
        cell: str | Path | CellSpec | Cell | None = None,
        inputs: Mapping[str, Any] | None = None,
        *,
        seed: int = 0,
        objects: str | Path | None = None,
        experience: str | Path | None = None,
        observers: Iterable[Observer] = (),
        ranker: bool = True,
    ) -> RunResult:
        """Check the tree, then run it to its end. Without `experience`, nothing is recalled or stored.

        A cell given by name or file is opened and closed again; one that is open already stays so.
        """
        from ..learning.store import ExperienceStore
        from ..robots.cell import Cell
        from ..robots.connect import open_cell

        spec = cell.spec if isinstance(cell, Cell) else self.cell_spec(cell)
        self.check(spec, inputs)
        store = None if experience is None else ExperienceStore(experience)
        with ExitStack() as opened:
            if not isinstance(cell, Cell):
                cell = opened.enter_context(open_cell(spec, seed, Path(objects) if objects else None))
            elif objects is not None:
                raise InputError("a cell that is open already cannot be given objects")
            return Run(self, Context(cell, seed, store, ranker), inputs, observers).finish()


def load_tree(name: str | Path, skills: Iterable[Extension] = ()) -> Tree:
    """A shipped tree by name, or a file. Raises `TreeError` with the mistakes that any cell would have.

    `skills` are your own skills, planners and drivers: classes, or the Python files that define them.
    """
    tree = Tree(name, Library([skills] if isinstance(skills, str | Path) else skills))
    tree.check(None, whole=False)
    return tree


def shipped_trees() -> list[str]:
    return sorted(file.stem for file in SHIPPED_TREES.glob("*.yaml"))
