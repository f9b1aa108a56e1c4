"""What the parsers of files and of nodes share: the count of nodes, the mistakes, and one file's YAML."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import yaml

from ...common.errors import nearest_name, unknown_name
from ...config.yaml_source import construct, place
from .library import Library
from .syntax import MAX_DEPTH, MAX_NODES, TreeError, TreeFile

LIMITS = f"a tree may have {MAX_NODES:,} nodes, nested {MAX_DEPTH} deep"


class Loading:
    """What the files of one tree share while they are read."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.mistakes: list[str] = []
        self.files: dict[str, TreeFile] = {}
        self.open: dict[str, Path] = {}
        self.nodes = 0
        self.deepest = 0

    def grow(self, nodes: int, depth: int, where: str) -> None:
        self.nodes += nodes
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise TreeError(f"{where}: the tree is nested too deeply; {LIMITS}")
        if self.nodes > MAX_NODES:
            raise TreeError(f"{where}: too many nodes with aliases and subtrees expanded; {LIMITS}")


class Reader(ABC):
    """One file, and the small steps of reading its YAML nodes."""

    def __init__(self, path: Path, loading: Loading) -> None:
        self.path, self.loading = path, loading

    @abstractmethod
    def subtree(self, path: Path, depth: int) -> TreeFile:
        """Another file, which this one names."""

    def place(self, node: yaml.Node) -> str:
        return place(self.path, node)

    def value(self, node: yaml.Node) -> Any:
        return construct(self.path, node)

    def complain(self, node: yaml.Node, message: str) -> None:
        self.loading.mistakes.append(f"{self.place(node)}: {message}")

    def text(self, node: yaml.Node | None, what: str) -> str:
        if isinstance(node, yaml.CollectionNode):
            self.complain(node, f"{what} must be text")
        return node.value if isinstance(node, yaml.ScalarNode) and node.tag != "null" else ""

    def entries(
        self, node: yaml.Node, valid: Collection[str], what: str, owner: str = "", also: Collection[str] = ()
    ) -> Iterator[tuple[str, yaml.Node]]:
        """A mapping's values by name. A wrong name is a mistake, and is then taken for its nearest.

        The names in `also` are allowed too, but are no `what`, and so are not offered as one.
        """
        given = {key.value for key, _ in node.value}
        for key, value in node.value:
            if key.value in valid or key.value in also:
                yield key.value, value
                continue
            self.complain(key, owner + unknown_name(what, key.value, valid))
            if meant := nearest_name(key.value, {*valid, *also} - given):
                yield meant, value
