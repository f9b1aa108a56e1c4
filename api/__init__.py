"""Behavior trees for robot grasping.

>>> import grasptree
>>> grasptree.plan("capture.pcd").grasps[0].pose  # doctest: +SKIP
>>> grasptree.run("clear_table", cell="ur5e", seed=3).status  # doctest: +SKIP

The public names are those of `public.py`. Each is imported on first use, as all together take seconds.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import released

if TYPE_CHECKING:
    from .public import *  # noqa: F403

released.install()


@cache
def _homes() -> dict[str, str]:
    """The module of each public name, read from the imports of `public.py` without running them."""
    import ast
    from pathlib import Path

    source = ast.parse(Path(__file__).with_name("public.py").read_bytes())
    imports = [line for line in source.body if isinstance(line, ast.ImportFrom)]
    return {alias.name: f".{line.module}" for line in imports for alias in line.names}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return list(_homes())
    if name not in _homes():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_homes()[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_homes()})
