"""The YAML tree language and the shipped trees.

>>> from grasptree.trees import load_tree
>>> result = load_tree("clear_table").run(seed=1)  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .language.syntax import TreeError
    from .run import Observer, Run, RunResult
    from .tree import Tree, load_tree

__all__ = ["Observer", "Run", "RunResult", "Tree", "TreeError", "load_tree"]


def __getattr__(name: str) -> Any:
    """Import on first use, as pytest imports this package in every project for its fixtures."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".tree", __name__), name)
