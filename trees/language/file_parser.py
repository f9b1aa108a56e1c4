"""Read a tree file and its subtrees' files, noting every mistake rather than stopping at the first."""

import os
from pathlib import Path
from typing import Any

import yaml

from ...common.errors import InputError
from ...config.spec import locate
from ...config.yaml_source import compose, repeated_keys
from ...skills.engine.keys import NO_FAILURE, is_key_name, keys_in, parse
from .node_parser import parse_node
from .reader import LIMITS, Loading, Reader
from .syntax import NodeSpec, TreeFile

FILE_KEYS = ("description", "cell", "inputs", "outputs", "root")


class Source(Reader):
    def subtree(self, path: Path, depth: int) -> TreeFile:
        return parse_file(path, self.loading, depth)


def parse_file(path: Path, loading: Loading, depth: int = 0) -> TreeFile:
    """Raises `InputError` if nothing can be made of the file. Other mistakes go to `loading`."""
    identity = os.path.realpath(path) if "\0" not in str(path) else ""
    if identity in loading.open:
        chain = [*list(loading.open.values())[list(loading.open).index(identity) :], path]
        raise InputError(f"the subtrees form a cycle: {' -> '.join(file.name for file in chain)}")
    if tree := loading.files.get(identity):
        loading.grow(tree.size, depth + tree.height, tree.root.place)
        return tree
    nodes, deepest, loading.deepest = loading.nodes, loading.deepest, depth
    loading.open[identity] = path
    try:
        tree = loading.files[identity] = _parse(Source(path, loading), depth)
        tree.size, tree.height = loading.nodes - nodes, loading.deepest - depth
    finally:
        del loading.open[identity]
        loading.deepest = max(loading.deepest, deepest)
    return tree


def _parse(source: Source, depth: int) -> TreeFile:
    document = compose(source.path, f"; {LIMITS}")
    if not isinstance(document, yaml.MappingNode):
        raise InputError(f"{source.place(document)}: a tree file is a mapping, with its nodes under 'root'")
    for key in repeated_keys(document):
        source.complain(key, f"the key '{key.value}' is repeated")
    parts = dict(source.entries(document, FILE_KEYS, "key"))
    if "root" in parts:
        root = parse_node(source, parts["root"], depth + 1)
    else:
        source.complain(document, "the tree has no 'root'")
        root = NodeSpec(None, "root", source.place(document))
    tree = TreeFile(source.path, root, source.text(parts.get("description"), "the description").strip())
    if cell := source.text(parts.get("cell"), "the cell"):
        try:
            tree.cell = locate("cell", cell, beside=source.path.parent)
        except InputError as error:
            source.complain(parts["cell"], str(error))
    for key, value in _items(source, parts.get("inputs"), yaml.MappingNode, "a mapping of names to defaults"):
        if _declare(source, tree, key):
            tree.inputs[key.value] = _default(source, value)
    outputs = _items(source, parts.get("outputs"), yaml.SequenceNode, "a list of names")
    tree.outputs = tuple(key.value for key in outputs if _declare(source, tree, key))
    return tree


def _items(source: Source, node: yaml.Node | None, shape: type, expected: str) -> list[Any]:
    if node is None or node.tag == "null":
        return []
    if not isinstance(node, shape):
        source.complain(node, f"expected {expected}")
        return []
    return node.value


def _declare(source: Source, tree: TreeFile, key: yaml.Node) -> bool:
    if not is_key_name(key.value):
        source.complain(key, "a name starts with a letter, and goes on with letters, digits and _")
    elif key.value in NO_FAILURE:
        source.complain(key, f"${key.value} is taken: it tells of the latest FAILURE")
    else:
        tree.places[key.value] = source.place(key)
        return True
    return False


def _default(source: Source, node: yaml.Node) -> Any:
    try:
        value = parse(source.value(node))
        if any(keys_in(value)):
            raise ValueError("a default cannot refer to a key; write $$ for a dollar sign")
    except ValueError as error:
        source.complain(node, str(error))
        return source.value(node)
    return value
