"""Errors name the command's flags. A caller from Python is told of the arguments instead."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import signature
from typing import Any

from .common.errors import InputError


@contextmanager
def as_arguments(function: Callable[..., Any]) -> Iterator[None]:
    """Within it, ``--depth-scale`` in an error becomes `depth_scale`, if `function` takes that."""

    def argument(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return f"`{name}`" if name in signature(function).parameters else flag[0]

    try:
        yield
    except InputError as error:
        if type(error) is InputError:
            error.args = (re.sub(r"(?<!\S)--([a-z][a-z-]*)(?: FILE)?", argument, str(error)),)
        raise
