"""Keeps the import paths of released versions working. To move or rename something, add a row to `table`."""

import sys

from .finder import Finder
from .moves import Moves
from .table import MOVED


def install() -> None:
    sys.meta_path.insert(0, Finder(Moves("grasptree", MOVED)))
