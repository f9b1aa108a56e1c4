"""A tree as SVG: the root on the left, and the leaves from top to bottom in the order in which they run."""

from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

from ...common.errors import InputError
from ...common.text import printable
from ...skills.engine.values import show
from ..language.syntax import NodeSpec, TreeFile

MARGIN, GAP_X, GAP_Y, LINE, PADDING = 20, 28, 8, 15, 9  # px
LETTER, SMALL_LETTER = 7.9, 6.7  # px: the widths of the two monospaced fonts
LONGEST_LINE = 44
STYLE = """
text { font: 11px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; fill: #57606a }
.name, .title { font-size: 13px; font-weight: bold; fill: #1f2328 }
.role { font-style: italic }
path { fill: none; stroke: #9aa4af; stroke-width: 1.3 }
.control { fill: #eef1f5; stroke: #8c96a3 }
.subtree { fill: #f1eafd; stroke: #9470d8 }
.skill { fill: #e4f1fd; stroke: #4f94d8 }
.motion { fill: #fdf0dc; stroke: #d8922f }
"""


@dataclass
class _Sheet:
    shapes: list[str]
    width: float = 0
    bottom: float = 0


def draw_tree(tree: TreeFile) -> str:
    """Subtrees are drawn in place. Skills that move something are orange, and the others blue."""
    title = _short(f"{tree.path.stem}: {tree.description}".removesuffix(": "), 100)
    sheet = _Sheet([_text(MARGIN, MARGIN + 8, title, "title")], MARGIN + _width(title, LETTER), 2.4 * MARGIN)
    _draw(sheet, tree.root, MARGIN)
    size = f'width="{sheet.width + MARGIN:.0f}" height="{sheet.bottom + MARGIN:.0f}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>\n<style>{STYLE}</style>'
    return "\n".join([head, f'<rect {size} fill="white"/>', *sheet.shapes, "</svg>\n"])


def save_drawing(tree: TreeFile, path: Path) -> None:
    if path.suffix.lower() != ".svg":
        raise InputError(f"{path}: a drawing is SVG, so its name must end in .svg")
    try:
        path.write_text(draw_tree(tree), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {str(error.strerror).lower()}") from None


def _draw(sheet: _Sheet, node: NodeSpec, x: float) -> float:
    """Draw a node and all below it under what is on the sheet. Gives the height of its middle."""
    kind = node.kind.__name__ if node.kind else node.name
    name = _short(node.name)
    details = [kind] * (kind != node.name) + [
        _short(f"{port}: {_value(v)}") for port, v in node.wiring.items()
    ]
    width = 2 * PADDING + max([_width(name, LETTER), *(_width(line, SMALL_LETTER) for line in details)])
    height, top = LINE * (1 + len(details)) + PADDING + 2, sheet.bottom
    children = [(_short(role), child) for role, child in node.branches] + (
        [("", node.tree.root)] if node.tree else []
    )
    fork = x + width + GAP_X / 2
    left = fork + GAP_X / 2 + max((_width(role, SMALL_LETTER) for role, _ in children), default=0)
    middles = [_draw(sheet, child, left) for _, child in children]
    middle = max(top + height / 2, (middles[0] + middles[-1]) / 2 if middles else 0)
    for (role, _), y in zip(children, middles, strict=True):
        sheet.shapes.append(f'<path d="M{x + width:.0f} {middle:.0f}H{fork:.0f}V{y:.0f}H{left:.0f}"/>')
        sheet.shapes += [_text(fork + 6, y - 5, role, "role")] * bool(role)
    top = middle - height / 2
    look = (
        "subtree"
        if node.tree
        else "control"
        if children
        else "motion"
        if getattr(node.kind, "moves", ())
        else "skill"
    )
    box = f'x="{x:.0f}" y="{top:.0f}" width="{width:.0f}" height="{height}" rx="6"'
    sheet.shapes += [f'<rect class="{look}" {box}/>', _text(x + PADDING, top + LINE + 2, name, "name")]
    sheet.shapes += [_text(x + PADDING, top + LINE * row + 2, line) for row, line in enumerate(details, 2)]
    sheet.width, sheet.bottom = max(sheet.width, x + width), max(sheet.bottom, top + height + GAP_Y)
    return middle


def _value(value: Any) -> str:
    return value if isinstance(value, str) else show(value).replace("'", "")


def _short(text: str, longest: int = LONGEST_LINE) -> str:
    line = "".join(filter(str.isprintable, " ".join(printable(text).split())))
    return line if len(line) <= longest else line[: longest - 1] + "…"


def _width(text: str, letter: float) -> float:
    return letter * sum(2 if east_asian_width(character) in "WF" else 1 for character in text)


def _text(x: float, y: float, text: str, style: str = "detail") -> str:
    return f'<text class="{style}" x="{x:.0f}" y="{y:.0f}">{escape(text)}</text>'
