"""Each node of the tree language as a py_trees behaviour: ``from grasptree.nodes import Place, Timeout``."""

from typing import Any

from .common.errors import unknown_name
from .trees.language.library import Library


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    if node := (library := Library()).get(name):
        return node
    raise AttributeError(unknown_name("node", name, library.nodes))


def __dir__() -> list[str]:
    return list(Library().nodes)
