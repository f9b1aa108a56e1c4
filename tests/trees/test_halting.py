"""Random trees, against the reference interpreter and against the rules of halting themselves."""

import json
from collections import Counter
from itertools import count, groupby, pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_interpreter import Reference

from grasptree.skills.engine.context import Context
from grasptree.skills.engine.node import UNSURE, attach
from grasptree.skills.engine.skill import Input, Skill, Status
from grasptree.skills.testing import ScriptedCell
from grasptree.trees.control import CONTROLS, Parallel
from grasptree.trees.language.library import Library
from grasptree.trees.tree import Tree

MOST_TICKS = 40


class Leaf(Skill):
    """One tick is one second."""

    def note(self, what):
        self.context.log.append((round(self.context.now()), what, self.name))

    def end_with(self, outcome):
        return Status.SUCCESS if outcome == "S" else self.fail("no", UNSURE if outcome == "U" else "failed")


class Check(Leaf):
    answers = Input(str)

    def update(self):
        self.note("check")
        return self.end_with(self.answers[round(self.context.now()) % len(self.answers)])


class Act(Leaf):
    script = Input(list)
    starts = 0

    def initialise(self):
        self.note("start")
        ticks, self.outcome = self.script[self.starts % len(self.script)]
        self.end, self.starts = self.context.now() + ticks, self.starts + 1

    def update(self):
        if self.context.now() < self.end:
            return Status.RUNNING
        self.note("end")
        return self.end_with(self.outcome)

    def halt(self):
        self.note("halt")


def random_node(random, depth, names):
    def child():
        return random_node(random, depth - 1, names)

    def children():
        return [child() for _ in range(random.randint(2, 3))]

    def maybe(slot):
        return {slot: child()} if random.random() < 0.7 else {}

    def outcome():
        return random.choice("SSSSSFFFFU")

    if depth <= 0 or random.random() < 0.3 / depth:
        if random.random() < 0.4:
            return {"Check": {"name": f"c{next(names)}", "answers": "".join(outcome() for _ in range(7))}}
        return {
            "Act": {"name": f"a{next(names)}", "script": [[random.randint(0, 4), outcome()] for _ in "ab"]}
        }
    small = random.randint(1, 3)
    bodies = {
        "Sequence": lambda: {"do": children(), "memory": random.random() < 0.4},
        "Selector": lambda: {"do": children(), "memory": random.random() < 0.4},
        "Parallel": lambda: {"do": children(), "need": random.randint(1, 2)},
        "If": lambda: {"condition": child(), "then": child(), **maybe("else")},
        "Switch": lambda: {"on": "abc"[small - 1], "cases": {"a": child(), "b": child()}, **maybe("default")},
        "While": lambda: {"condition": child(), "do": child(), "tolerate": small - 1, "limit": 3},
        "ForEach": lambda: {"items": [0] * (small - 1), "do": child()},
        "Repeat": lambda: {"times": small - 1, "do": child()},
        "Retry": lambda: {"times": small, "do": child()},
        "Recover": lambda: {"times": small, "do": child(), "repair": child()},
        "Timeout": lambda: {"seconds": 2 * small - 2, "do": child()},
        "Finally": lambda: {"do": child(), "then": child()},
        "Inverter": lambda: {"do": child()},
        "ForceSuccess": lambda: {"do": child()},
    }
    assert {*bodies, "Subtree"} == {kind.__name__ for kind in CONTROLS}
    kind = random.choice([*bodies, *["Sequence", "Selector"] * 4])
    return {kind: bodies[kind]()}


class Real:
    """The real interpreter, with the face of the reference."""

    def __init__(self, tree, cell_spec):
        self.root, self.context = tree.build(), Context(ScriptedCell(cell_spec))
        self.log = self.context.log = []
        attach(self.root, self.context)

    def tick(self):
        self.root.tick_once()
        self.context.cell.clock.sleep(1)
        return "U" if self.root.failure and self.root.failure.kind == UNSURE else self.root.status.name[0]

    def halt(self):
        self.root.stop(Status.INVALID)


def play(interpreter, ticks):
    """Interrupted after so many ticks. A tree that ends before that is started again."""
    outcomes = [interpreter.tick() for _ in range(ticks)]
    interpreter.halt()
    interpreter.halt()
    return outcomes, in_one_order(interpreter.log)


def in_one_order(log):
    """The order among halts that follow each other is free."""
    runs = groupby(log, lambda event: event[1] == "halt")
    return [event for halts, events in runs for event in (sorted(events) if halts else events)]


@pytest.fixture(scope="module")
def grow(tmp_path_factory, cell_spec):
    folder, library = tmp_path_factory.mktemp("random"), Library([Act, Check])

    def grow(seed):
        """The data of a random tree, and the tree that is loaded from it with some nodes in subtrees."""
        random, files = Random(seed), count()

        def split(data):
            if isinstance(data, list):
                return list(map(split, data))
            if not isinstance(data, dict):
                return data
            data = {key: split(value) for key, value in data.items()}
            if not (next(iter(data)).istitle() and random.random() < 0.1):
                return data
            (folder / (name := f"{next(files)}.yaml")).write_text(json.dumps({"root": data}))
            return {"Subtree": name}

        root = random_node(random, random.randint(2, 4), count())
        (folder / "top.yaml").write_text(json.dumps({"root": split(root)}))
        tree = Tree(folder / "top.yaml", library)
        tree.check(cell_spec)
        return root, tree

    return grow


seeds, lengths = st.integers(0, 2**32), st.integers(1, MOST_TICKS)


@settings(max_examples=200)
@given(seeds, lengths)
def test_a_random_tree_does_what_the_reference_does(grow, cell_spec, seed, ticks):
    root, tree = grow(seed)
    assert play(Real(tree, cell_spec), ticks) == play(Reference(root), ticks)


@settings(max_examples=60)
@given(seeds, lengths)
def test_each_action_is_stopped_once_and_before_a_rival_starts(grow, cell_spec, seed, ticks):
    real = Real(grow(seed)[1], cell_spec)
    play(real, ticks)
    lineage = {node.name: ancestors(node) for node in real.root.iterate()}
    running = set()
    for _, what, name in real.log:
        if what == "start":
            for other in running:
                assert isinstance(next(node for node in lineage[name] if node in lineage[other]), Parallel)
            running.add(name)
        elif what != "check":
            running.remove(name)
    assert not running
    assert all(node.status is not Status.RUNNING for node in real.root.iterate())


@settings(max_examples=30)
@given(seeds, seeds, lengths)
def test_runs_leave_nothing_over_and_do_not_disturb_each_other(grow, cell_spec, seed, other_seed, ticks):
    (_, tree), (_, other) = grow(seed), grow(other_seed)
    alone = [play(Real(each, cell_spec), ticks) for each in (tree, other, tree)]
    together = [Real(each, cell_spec) for each in (tree, other, tree)]
    outcomes = zip(*[[real.tick() for real in together] for _ in range(ticks)], strict=True)
    assert [(list(o), play(real, 0)[1]) for o, real in zip(outcomes, together, strict=True)] == alone
    assert alone[0] == alone[2]


def test_the_random_trees_often_halt_one_action_for_another():
    seen = Counter()
    for seed in range(100):
        reference = Reference(random_node(Random(seed), 3, count()))
        log = play(reference, MOST_TICKS)[1]
        seen.update({(one[1], two[1]) for one, two in pairwise(log) if one[0] == two[0]})
    assert seen["halt", "start"] >= 30


def ancestors(node):
    return [node, *ancestors(node.parent)] if node else []
