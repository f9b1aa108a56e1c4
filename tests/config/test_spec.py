import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grasptree.common.errors import InputError, unknown_name
from grasptree.common.registry import Registry
from grasptree.config.cell import load_cell
from grasptree.config.hand import load_hand
from grasptree.config.spec import SHIPPED, PoseSpec, Spec, load_spec, locate
from grasptree.config.task import load_task


class Stand(Spec):
    name: str
    height: float = 1
    legs: int = 3
    pose: PoseSpec = PoseSpec()


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text):
        (tmp_path / "s.yaml").write_text(text)
        return load_spec(Stand, locate("stand", "s.yaml"))

    return load


def test_bare_words_and_numbers_are_text_where_text_is_meant(load):
    assert load("name: no\nheight: 1e-3") == Stand(name="no", height=0.001)
    assert load("name: 7").name == "7"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("name: a\nname: b", "s.yaml:2:1: the key 'name' is repeated"),
        ("name: a\nheigth: 2", "s.yaml:2:1: unknown key 'heigth' (did you mean 'height'?)"),
        ("name: a\npose:\n  rpy: [0,\n    90, 0]", "s.yaml:4:5: pose.rpy.1: 90 can only be degrees"),
        ("name: a\nheight: 0,5", "s.yaml:2:9: height: input should be a valid number"),
        ("height: 2", "s.yaml:1:1: the key 'name' is missing"),
        ("- name: a", "s.yaml:1:1: expected a mapping"),
    ],
)
def test_a_mistake_has_its_line(load, text, complaint):
    with pytest.raises(InputError) as error:
        load(text)
    assert str(error.value).startswith(complaint)


def test_a_pose_turns_about_the_fixed_axes_in_order():
    matrix = PoseSpec(position=(1, 2, 3), rpy=(1.5707963, 0, 1.5707963)).matrix
    assert matrix[:3].round(6).tolist() == [[0, 0, 1, 1], [1, 0, 0, 2], [0, 1, 0, 3]]


def test_a_name_is_shipped_or_a_path(tmp_path):
    assert locate("cell", "ur5e") == SHIPPED / "cells" / "ur5e.yaml"
    assert locate("cell", "mine.YML", beside=tmp_path) == tmp_path / "mine.YML"
    for name in ("UR5E", "x" * 5000):
        with pytest.raises(InputError, match="or give the path"):
            locate("cell", name)


@pytest.mark.parametrize(
    ("load", "file"), [(load_cell, "cells/ur5e.yaml"), (load_hand, "hands/barrett.yaml")]
)
@given(
    st.integers(0, 999),
    st.sampled_from(["", "-1", "[]", "{}", "null", "x", "1e300", "[[1]]", "{a: 1}", '"\\0"']),
)
def test_any_wrong_value_in_a_file_gives_a_spec_or_our_error(tmp_path_factory, load, file, which, value):
    text = (SHIPPED / file).read_text()
    spots = list(re.finditer(r"(?<=: )[\w.-]+|\[[^][]*\]|-?\d[\d.]*", text))
    spot = spots[which % len(spots)]
    (path := tmp_path_factory.getbasetemp() / "spec.yaml").write_text(
        text[: spot.start()] + value + text[spot.end() :]
    )
    with suppress(InputError):
        assert load(path).name is not None


def test_a_wrong_name_gets_the_nearest_and_all_the_others():
    assert unknown_name("hand", "BARETT", ["x", "barrett"]) == (
        "unknown hand 'BARETT' (did you mean 'barrett'?); choose from: barrett, x"
    )
    assert unknown_name("bin", 3, []) == "unknown bin '3'; choose from: none"


def test_a_registry_imports_an_entry_only_when_it_is_asked_for():
    registry = Registry("tool", {"root": "math:sqrt", "lost": "not_installed:thing"})
    registry.register("size", len)
    assert registry.names() == ["root", "lost", "size"]
    assert (registry["root"](9), registry["size"]) == (3, len)
    with pytest.raises(InputError, match="the tool 'lost' cannot be loaded"):
        registry["lost"]
    with pytest.raises(InputError, match="did you mean 'root'"):
        registry["rot"]


def test_a_list_with_one_wrong_item_is_not_also_called_too_short(tmp_path):
    (path := tmp_path / "task.yaml").write_text("planners: [[pca]]")
    with pytest.raises(InputError) as complaint:
        load_task(path)
    assert len(str(complaint.value).splitlines()) == 1
