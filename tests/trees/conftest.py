from textwrap import dedent

import pytest

from grasptree.common.errors import InputError
from grasptree.trees.language.library import Library
from grasptree.trees.tree import Tree


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into the working folder, and gives its name."""
    monkeypatch.chdir(tmp_path)

    def write(text, name="tree.yaml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def play(write, run_tree):
    """Runs the tree with this root."""
    return lambda root, **options: run_tree(write(f"root: {root}"), **options)


@pytest.fixture
def mistakes(write, cell_spec):
    """The lines that checking a tree's text gives."""

    def mistakes(text, skills=(), **inputs):
        try:
            Tree(write(text), Library(skills)).check(cell_spec, inputs)
        except InputError as error:
            return str(error).splitlines()
        return []

    return mistakes
