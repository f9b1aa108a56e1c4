"""YAML as people mean it, with the place of every value kept for error messages.

Only ``true`` and ``false`` are booleans, ``1e-3`` is a number, ``010`` is ten, and dates stay text.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from ..common.errors import InputError
from ..common.text import read_text
from .yaml_composer import TOO_DEEP, OverLimit, compose_events, scalar_value

MAX_BYTES = 1_000_000

_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # libyaml is twenty times faster


def place(path: Path, node: yaml.Node) -> str:
    """``file:line:column`` of a node."""
    return f"{path}:{node.start_mark.line + 1}:{node.start_mark.column + 1}"


def compose(path: Path, limits: str = "") -> yaml.Node:
    """The file's node graph. Nothing in it is evaluated. `limits` ends a complaint about its size."""
    return compose_text(read_text(path, MAX_BYTES), path, limits)


def compose_text(text: str, source: Path | str, limits: str = "") -> yaml.Node:
    """As `compose`, for a text that messages call `source`."""
    if unreadable := yaml.reader.Reader.NON_PRINTABLE.search(text):
        lines = text[: unreadable.end()].split("\n")
        character = f"U+{ord(unreadable[0]):04X}"
        raise InputError(f"{source}:{len(lines)}:{len(lines[-1])}: the character {character} is not text")
    try:
        root = compose_events(yaml.parse(text, Loader=_Parser))
    except yaml.MarkedYAMLError as error:
        raise InputError(f"{source}:{_explain(text, error, limits)}") from None
    except UnicodeError:  # libyaml lets a tag's %-escapes through undecoded
        raise InputError(f"{source}:1:1: a ! tag holds characters that are not text") from None
    if root is None:
        raise InputError(f"{source}:1:1: there is nothing but comments and blank lines")
    return root


def construct(path: Path | str, node: yaml.Node) -> Any:
    """The plain Python value of a node."""
    if isinstance(node, yaml.MappingNode):
        return {scalar_value(key): construct(path, value) for key, value in node.value}
    if isinstance(node, yaml.SequenceNode):
        return [construct(path, item) for item in node.value]
    return scalar_value(node)


def repeated_keys(root: yaml.Node) -> Iterator[yaml.Node]:
    """Every key that a mapping holds for the second time. PyYAML lets the last one win silently."""
    pending, visited = [root], set()
    while pending:
        node = pending.pop()
        if id(node) in visited or isinstance(node, yaml.ScalarNode):
            continue
        visited.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            pending += node.value
            continue
        seen = set()
        for key, value in node.value:
            pending.append(value)
            if scalar_value(key) in seen:
                yield key
            seen.add(scalar_value(key))


def descend(node: yaml.Node, steps: Sequence[str | int]) -> yaml.Node:
    """The node nearest to the end of a path of keys and indices."""
    for step in steps:
        if isinstance(node, yaml.MappingNode):
            node = next((value for key, value in node.value if key.value == step), node)
        elif isinstance(node, yaml.SequenceNode) and isinstance(step, int) and step < len(node.value):
            node = node.value[step]
    return node


def _explain(text: str, error: Any, limits: str) -> str:
    mark, problem = error.problem_mark, error.problem
    line = "".join(text.split("\n")[mark.line : mark.line + 1])
    if "\t" in line[: len(line) - len(line.lstrip(" \t-"))] or line[mark.column :].startswith("\t"):
        problem = "a tab cannot indent YAML; use spaces"
    elif isinstance(error, OverLimit):
        problem += limits
    elif "maximum nesting depth" in problem:  # libyaml looks ahead, and may get there first
        problem = TOO_DEEP + limits
    elif problem.startswith("mapping values are not allowed"):
        problem = "a colon cannot stand here; check the indentation, or quote a text that holds ': '"
    elif error.context and error.context_mark and error.context_mark.line != mark.line:
        problem += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    return f"{mark.line + 1}:{mark.column + 1}: {problem}"
