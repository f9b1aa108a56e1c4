import re
from inspect import getsource
from pathlib import Path

import pytest

from grasptree.skills.engine.node import UNSURE
from grasptree.trees.describing.reference import entry_of, reference_page
from grasptree.trees.language.library import Library

DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture(scope="module")
def shipped():
    library = Library()
    return {name: kind for name, kind in library.nodes.items() if name not in library.added}


def test_the_reference_page_is_current(shipped):
    page = reference_page([entry_of(name, kind) for name, kind in shipped.items()])
    assert (DOCS / "nodes.md").read_text("utf-8") == page, "grasptree skills --markdown > docs/nodes.md"


def test_each_node_says_what_it_does(shipped):
    assert [name for name, kind in shipped.items() if not entry_of(name, kind).summary] == []


def test_each_node_declares_the_kinds_that_it_fails_with(shipped):
    for name, kind in shipped.items():
        used = re.findall(r'self\.fail\(\s*[^\n]*,\s*(?:kind=)?"(\w+)",?\s*\)', getsource(kind))
        assert set(used) <= {*kind.fails, "failed", UNSURE}, name
