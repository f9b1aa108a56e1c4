import pytest

from grasptree.skills.engine.skill import Input, Output, Skill, Status
from grasptree.trees.language.library import Library
from grasptree.trees.tree import Tree, shipped_trees

LOOK = "CaptureCloud, Segment"


@pytest.mark.parametrize("name", shipped_trees())
def test_each_shipped_tree_suits_its_own_cell(name):
    tree = Tree(name, Library())
    tree.check(tree.cell_spec(), whole=False)
    assert tree.file.description


def test_all_mistakes_come_at_once_in_the_order_of_the_file(mistakes):
    found = mistakes(
        """
        root:
          Sequence:
            - CaptureClod
            - Segment
            - Wait: {second: 1}
            - Wait: soon
            - Log: $scen
            - Log: {message: a, message: b}
            - Subtree: tree.yaml
            - MoveTo: shelf
            - Subtree: {tree: pick, planer: auto}
        """
    )
    expected = [
        "3:7: unknown node 'CaptureClod' (did you mean 'CaptureCloud'?)",
        "5:14: Wait: unknown port 'second' (did you mean 'seconds'?)",
        "6:13: Wait: port 'seconds': expected number, got 'soon'",
        "7:12: Log: $scen is read before anything can have written it (did you mean $scene?)",
        "8:25: the key 'message' is repeated",
        "9:16: the subtrees form a cycle: tree.yaml -> tree.yaml",
        "10:15: MoveTo: the cell ur5e: unknown pose 'shelf'",
        "11:29: pick: unknown input 'planer' (did you mean 'planner'?)",
    ]
    assert len(found) == len(expected)
    for line, start in zip(found, expected, strict=True):
        assert line.startswith(f"tree.yaml:{start}")


@pytest.mark.parametrize(
    ("root", "complaint"),
    [
        ("Segment", "$cloud is read before anything can have written it; CaptureCloud"),
        ("Wait", "give 'seconds' a value"),
        ("{Subtree: pick}", "pick: $scene is read before"),
        ("{Repeat: {times: 2, do: [Log: $n, Set: {key: $n, value: 1}]}}", "$n is read before"),
        (
            "{If: {condition: {Compare: 1}, then: {Set: {key: $n, value: 1}}, else: {Log: $n}}}",
            "$n is read before",
        ),
        (f"[{LOOK}, Wait: $scene]", "(from $scene): expected number, got Scene"),
        (f"[{LOOK}, Log: $scene.objcts]", "unknown field 'objcts' (did you mean 'objects'?)"),
        (f"[{LOOK}, ForEach: {{items: $scene.objects, do: {{Wait: $item.centre}}}}]", "got ndarray"),
        ("[Set: {key: $n, value: many}, Wait: $n]", "expected number, got 'many'"),
        ("[Set: {key: $n, value: many}, MoveLinear: {by: [0, 0, $n]}]", "expected number, got 'many'"),
        ("{ForEach: {items: [home, hom], do: {MoveTo: $item}}}", "unknown pose 'hom'"),
        ("{ForEach: {items: [{a: 1}], do: {Log: $item.b}}}", "unknown field 'b'"),
        ("{MoveTo: {pose: {position: [0.4, 0, 0.3], rpy: [180, 0, 0]}}}", "180 can only be degrees"),
        ("{Wait: -1}", "must be greater than or equal to 0"),
        ("{Wait: true}", "expected number, got true"),
        ("{Sequence: {memory: no, do: [Log: a]}}", "expected true or false, got 'no'"),
        ("{Log: $5 each}", "is no key"),
        ("[Set: {key: n, value: 1}, Log: $n]", "takes a key such as $name"),
        ("{Compare: {value: big, above: 2}}", "'above' compares numbers"),
        ("{Parallel: [MoveTo: home, [Wait: 1, MoveTo: home]]}", "would move the arm at the same time"),
        ("{Parallel: {need: 3, do: [Wait: 1, Wait: 2]}}", "has only 2"),
        ("{Sequence: {memory: false, do: [Wait: 1, MoveTo: home]}}", "Wait would start again on every tick"),
        ("{Switch: {on: $failure, cases: {timout: {Log: a}}}}", "did you mean 'timeout'"),
        ("{While: {do: {Log: a}}}", "While needs 'condition'"),
        ("{While: [Log: a]}", "expected a mapping with the keys"),
        ("{Sequence: []}", "expected a list of nodes"),
        ("{Switch: {on: 1, cases: [Log: a]}}", "expected a mapping of values to nodes"),
        ("[{Retry: , times: 2, do: CaptureCloud}, Segment]", "indent 'times' under Retry"),
        ("{Log: {message: a, name: [b]}}", "a name must be text"),
        ("", "expected a node"),
        ("Subtree", "Subtree needs 'tree'"),
        ("{Subtree: pik}", "did you mean 'pick'"),
        ("{Subtree: absent.yaml}", "absent.yaml: cannot be read"),
        ("!!python/object/apply:os.getcwd []", "the tag !!python/object/apply:os.getcwd is not allowed"),
        ("colorsys.hls_to_rgb", "unknown node"),
    ],
)
def test_one_mistake_gives_one_line_with_its_place(mistakes, root, complaint):
    (line,) = mistakes(f"root: {root}")
    assert line.startswith("tree.yaml:1:")
    assert complaint in line


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("- Wait: 1", "1:1: a tree file is a mapping"),
        ("description: nothing", "1:1: the tree has no 'root'"),
        ("roots: {Wait: 1}", "1:1: unknown key 'roots' (did you mean 'root'?)"),
        ("skills: [mine.py]\nroot: {Wait: 1}", "1:1: unknown key 'skills'"),
        ("inputs: [n]\nroot: {Wait: 1}", "1:9: expected a mapping of names to defaults"),
        ("inputs: {my-name: 1}\nroot: {Wait: 1}", "1:10: a name starts with a letter"),
        ("inputs: {failure: 1}\nroot: {Wait: 1}", "1:10: $failure is taken"),
        ("inputs: {a: $b}\nroot: {Wait: 1}", "1:13: a default cannot refer to a key"),
        ("inputs: {n: null}\nroot: {Wait: $n}", "1:10: the input 'n' has no default"),
        ("outputs: [n]\nroot: {Wait: 1}", "1:11: nothing writes the output 'n'"),
        ("cell: ur5\nroot: {Wait: 1}", "1:7: unknown cell 'ur5' (did you mean 'ur5e'?)"),
    ],
)
def test_mistakes_around_the_root(mistakes, text, complaint):
    (line,) = mistakes(text)
    assert line.startswith(f"tree.yaml:{complaint}")


@pytest.mark.parametrize(
    "root",
    [
        "[If: {condition: {Compare: 1}, then: {Set: {key: $n, value: 1}}}, Wait: $n]",
        "{Repeat: {times: 2, do: [ForceSuccess: [Compare: 0, Log: $n], Set: {key: $n, value: 1}]}}",
        "[Set: {key: $at, value: nowhere}, Set: {key: $at, value: home}, MoveTo: $at]",
        f"[{LOOK}, Compare: {{value: $scene.objects.length, above: 1}}]",
        "{Parallel: [MoveTo: home, OpenHand]}",
        "{Sequence: {memory: false, do: [Compare: 1, MoveTo: home]}}",
        "[ForceSuccess: {Fail: {reason: a, kind: wet}}, Switch: {on: $failure, cases: {wet: {Log: a}}}]",
        "[&nap {Wait: &how {seconds: 1e-3}}, *nap, Wait: {<<: *how, name: Schläfchen}]",
        "[Set: {key: $重量, value: 1}, Wait: $重量, Log: $$5]",
    ],
)
def test_what_can_work_is_let_through(mistakes, root):
    assert mistakes(f"root: {root}") == []


def test_a_wrong_value_is_reported_where_the_caller_gave_it(mistakes, write):
    write("inputs: {pose: home}\nroot: MoveTo", "go.yaml")
    (line,) = mistakes("root: {Subtree: {tree: go.yaml, pose: away}}")
    assert line.startswith("tree.yaml:1:39: MoveTo:")
    (line,) = mistakes("inputs: {pose: home}\nroot: {Subtree: go.yaml}", pose="away")
    assert line.startswith("input 'pose': MoveTo:")


def test_a_mistake_in_a_subtree_is_reported_once_and_in_its_own_file(mistakes, write):
    write("root: Nonsense", "a.yaml")
    write("root: [unclosed", "b.yaml")
    found = mistakes("root: [Subtree: a.yaml, Subtree: a.yaml, Subtree: b.yaml]")
    assert [line.split(":")[0] for line in found] == ["a.yaml", "b.yaml"]


def test_a_cycle_through_two_files_is_spelled_out(mistakes, write):
    write("root: {Subtree: ../tree.yaml}", "sub/a.yaml")
    (line,) = mistakes("root: {Subtree: sub/a.yaml}")
    assert line == "sub/a.yaml:1:17: the subtrees form a cycle: tree.yaml -> a.yaml -> tree.yaml"


def test_a_users_skill_is_checked_like_ours(mistakes):
    class Weigh(Skill):
        scale = Input(str)
        grams = Output(float)

        @classmethod
        def refusal(cls, cell, inputs):
            return f"{cell.name} has no scale '{inputs['scale']}'"

        def update(self):
            return Status.SUCCESS

    assert mistakes("root: [Weigh: left, Repeat: {times: $grams, do: {Log: a}}]", [Weigh]) == [
        "tree.yaml:1:15: Weigh: ur5e has no scale 'left'",
        "tree.yaml:1:37: Repeat: port 'times' (from $grams): expected whole number, got number",
    ]
