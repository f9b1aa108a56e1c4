"""Limits, and any bytes at all."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from yaml import safe_dump

from grasptree.common.errors import InputError
from grasptree.trees.describing.drawing import draw_tree
from grasptree.trees.language.library import Library
from grasptree.trees.language.syntax import SHIPPED_TREES
from grasptree.trees.tree import Tree


def nested(levels):
    return "root: " + "{Switch: {on: 1, cases: {1: " * (levels - 1) + "{Log: deep}" + "}}}" * (levels - 1)


def test_a_tree_at_the_depth_limit_runs(write, run_tree):
    assert run_tree(write(nested(100))).logs == ["deep"]


@pytest.mark.parametrize("text", [nested(101), "root: " + "[" * 900_000], ids=["just", "far"])
def test_deeper_nesting_is_refused(mistakes, text):
    (line,) = mistakes(text)
    assert "nested too deeply; a tree may have 10,000 nodes, nested 100 deep" in line


def test_subtrees_count_towards_the_depth_also_when_they_were_read_before(mistakes, write):
    write(nested(60), "deep.yaml")
    (line,) = mistakes("root: [Subtree: deep.yaml, " + "[" * 45 + "Subtree: deep.yaml" + "]" * 46)
    assert "nested too deeply" in line


def test_a_chain_of_subtree_files_is_refused_at_the_limit(mistakes, write):
    for number in range(101):
        write(f"root: {{Subtree: {number + 1}.yaml}}", f"{number}.yaml")
    (line,) = mistakes("root: {Subtree: 0.yaml}")
    assert "nested too deeply" in line


def test_ten_thousand_nodes_are_allowed_and_no_more(mistakes):
    assert mistakes("root: [" + "CaptureCloud," * 9_999 + "]") == []
    assert "too many nodes" in mistakes("root: [" + "CaptureCloud," * 10_000 + "]")[0]


@pytest.mark.parametrize("levels", [4, 30])
def test_aliases_count_as_expanded(mistakes, levels):
    lines = [f"  - &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(levels)]
    (line,) = mistakes("root:\n  - &a0 {Log: hi}\n" + "".join(lines))
    assert "a tree may have 10,000 nodes" in line


def test_subtrees_count_as_expanded(mistakes, write):
    for number in range(20):
        write(f"root: [{f'Subtree: {number + 1}.yaml,' * 10}]", f"{number}.yaml")
    write("root: {Log: hi}", "20.yaml")
    (line,) = mistakes("root: {Subtree: 0.yaml}")
    assert "too many nodes" in line


def test_a_file_over_a_megabyte_is_refused(mistakes):
    assert mistakes("root: {Log: hi}\n" + "#" * 1_000_000) == [
        "tree.yaml: the file is over the limit of 1 MB"
    ]


@pytest.fixture(scope="module")
def try_to_load(tmp_path_factory, cell_spec):
    path, library = tmp_path_factory.mktemp("fuzz") / "tree.yaml", Library()

    def try_to_load(data):
        """Anything but our own error fails the test, and so does a checked tree that cannot be built."""
        path.write_bytes(data)
        with suppress(InputError):
            tree = Tree(path, library)
            tree.check(cell_spec)
            return tree
        return None

    return try_to_load


WORDS = [*Library().nodes, *{port for kind in Library().nodes.values() for port in kind.ports}]
WORDS = [*sorted(WORDS), "$a", "$a.b", "$failure", "$", "pick", "home", "\0", "", "name", "tree"]
STRUCTURE = [
    "do",
    "then",
    "cases",
    "on",
    "condition",
    "Sequence",
    "Switch",
    "Subtree",
    "ForEach",
    "Set",
    "Log",
]
words = st.sampled_from(WORDS) | st.sampled_from(STRUCTURE)
values = st.recursive(
    words | st.sampled_from([None, True, 0, 1, -2.5, 10**30]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=2),
    max_leaves=8,
)


@settings(max_examples=150)
@given(st.fixed_dictionaries({"root": values}, optional=dict.fromkeys(["inputs", "outputs", "cell"], values)))
def test_any_structure_gives_a_tree_or_our_error(try_to_load, document):
    if tree := try_to_load(safe_dump(document).encode()):
        assert tree.build().name in draw_tree(tree.file)


@settings(max_examples=100)
@given(
    st.integers(0, 400),
    st.integers(0, 20),
    st.binary(max_size=4) | st.text("[]{}:-&*!$\t\n ").map(str.encode),
)
def test_any_damage_to_a_file_gives_a_tree_or_our_error(try_to_load, start, length, patch):
    data = (SHIPPED_TREES / "pick.yaml").read_bytes().replace(b"scene: null", b"scene: 1")
    if tree := try_to_load(data[:start] + patch + data[start + length :]):
        assert tree.build().status.name == "INVALID"
