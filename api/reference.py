"""Writes the page of the public API: ``python -m grasptree.reference > docs/api.md``."""

import ast
import inspect
import re
import sys
from collections.abc import Iterator
from textwrap import dedent, fill
from typing import Any

from . import public

INTRODUCTION = """\
# The Python API

<!-- Written by `python -m grasptree.reference > docs/api.md`, from the docstrings. -->

```python
import grasptree

result = grasptree.plan(depth, intrinsics=K, color=rgb, mask=mask, hand="robotiq-2f85")
result.grasps[0].pose, result.scene.objects, result.reason

grasptree.run("clear_table", cell="ur5e", seed=3).status
```

Import each name on this page from `grasptree` itself, and [each node](nodes.md) from `grasptree.nodes`.
**All else is internal** and may change. The module paths of version 0.1.0 still import, with a
`DeprecationWarning` where a name has moved.

Units are metres, radians and seconds. A pose is a 4 × 4 array named for its frames, such as `T_world_grasp`.
"World" is the robot's base in a run, and the capture's own axes in `plan`.
"""


def page() -> str:
    parts = [INTRODUCTION]
    for title, name in re.findall(r'(?m)^    (?:# (.+)|"(\w+)",)$', inspect.getsource(public)):
        parts += [f"## {title}\n"] if title else [f"### `{name}`\n", *_entry(name, getattr(public, name))]
    return "\n".join(parts)


def _entry(name: str, value: Any) -> Iterator[str]:
    if name in public.NOTES:
        yield public.NOTES[name] + "\n"
        return
    node, _ = _parsed(value)
    if isinstance(node, ast.FunctionDef):
        yield _wrapped(_call(node, name))
    members: dict[str, tuple[str, str]] = {}
    for kind in getattr(value, "__mro__", ()):
        if kind is value or (
            kind.__module__.startswith("grasptree.") and kind.__name__ not in public.__all__
        ):
            members |= {key: rest for key, rest in _members(kind, name).items() if key not in members}
    if maker := members.pop("__init__", None):
        yield _wrapped(maker[0])
    if doc := ast.get_docstring(node):
        yield _markdown(doc)
    told = [(member, _markdown(text).strip().replace("|", "&#124;")) for member, text in members.values()]
    if rows := "".join(f"| `{member}` | {text} |\n" for member, text in told if text):
        yield "| Member | |\n| --- | --- |\n" + rows
    if others := ", ".join(f"`{member}`" for member, text in told if not text):
        yield f"{'Also' if rows else 'It has'} {others}.\n"


def _parsed(value: Any) -> tuple[Any, list[str]]:
    source = dedent(inspect.getsource(value))
    return ast.parse(source).body[0], source.splitlines()


def _members(kind: type, name: str) -> dict[str, tuple[str, str]]:
    """How each field and method is written, with its comment or the start of its docstring."""
    (node, lines), members = _parsed(kind), {}
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            key = ast.unparse(member.target)
            members[key] = key, lines[member.lineno - 1].partition("  # ")[2]
        elif isinstance(member, ast.FunctionDef):
            is_property = "property" in " ".join(map(ast.unparse, member.decorator_list))
            call = _call(member, name if member.name == "__init__" else member.name)
            text = " ".join((ast.get_docstring(member) or "").split("\n\n")[0].split())
            members[member.name] = member.name if is_property else call, text
    return {key: rest for key, rest in members.items() if not re.match("_(?!_init__)|test_", key)}


def _call(function: ast.FunctionDef, name: str) -> str:
    arguments = function.args
    for positional in (arguments.posonlyargs, arguments.args):
        positional[:] = [argument for argument in positional if argument.arg not in ("self", "cls")]
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    return f"{name}({ast.unparse(arguments)})"


def _wrapped(call: str) -> str:
    return "```text\n" + fill(call, 110, subsequent_indent="    ") + "\n```\n"


def _markdown(doc: str) -> str:
    """Sections such as Args become lists."""
    text, *sections = re.split(r"\n\n(Args|Raises):\n", doc.replace("``", "`"))
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        items = re.sub(r"\n {8}", " ", body)
        text += "\n\n" + re.sub(r"(?m)^    (\w+):", r"- `\1`:" if title == "Args" else r"Raises `\1`:", items)
    return text + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
