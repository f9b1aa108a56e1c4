import sys

import pytest

from grasptree.common.errors import InputError
from grasptree.planners.planner import PLANNERS
from grasptree.robots.connect import CAMERA_DRIVERS
from grasptree.trees.language.library import Library

BEEP = """
    from grasptree.skills.engine.skill import Skill, Status

    class Beep(Skill):
        def update(self):
            return self.fail("beep")
    """


@pytest.fixture(autouse=True)
def _registries_restored(monkeypatch):
    for registry in (PLANNERS, CAMERA_DRIVERS):
        monkeypatch.setattr(registry, "_entries", dict(registry._entries))


def test_a_files_skill_runs_and_is_unknown_to_other_trees(write, play):
    assert play("Beep", skills=[write(BEEP, "mine.py")]).reason == "beep"
    assert Library().get("Beep") is None


def test_a_tree_never_imports_a_file_beside_it(write, mistakes, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    write("open('imported', 'w')", "beep.py")
    assert len(mistakes("root: [Beep, beep, beep.Beep, 'beep:Beep', Subtree: beep.py]")) == 5
    assert not (tmp_path / "imported").exists()


def test_a_users_skill_replaces_ours(write, play):
    assert play("Segment", skills=[write(BEEP.replace("Beep", "Segment"), "mine.py")]).reason == "beep"


def test_a_file_registers_its_planners_and_drivers(write):
    source = """
        from grasptree.planners.planner import Planner
        from grasptree.robots.devices import Camera

        class Guess(Planner):
            name = "guess"
            def plan(self, query): ...

        class Pinhole(Camera):
            name = "pinhole"
            def capture(self): ...
        """
    Library([write(source, "mine.py")])
    assert (PLANNERS["guess"].__name__, CAMERA_DRIVERS["pinhole"].__name__) == ("Guess", "Pinhole")


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("x = 1\ndef broken(:", "mine.py:2: SyntaxError"),
        ("x = 1\nimport not_installed", "mine.py:2: ModuleNotFoundError: No module named 'not_installed'"),
        ("x = 1", "mine.py: it defines no Skill"),
        (BEEP.replace("Beep", "Retry"), "Retry, which is a control node"),
        (
            "from grasptree.planners.planner import Planner\nclass P(Planner): name = 'p'",
            "P must define plan",
        ),
    ],
)
def test_a_bad_file_is_explained(write, source, complaint):
    with pytest.raises(InputError, match=complaint):
        Library([write(source, "mine.py")])


def test_a_skill_that_cannot_be_made_is_named(write, play):
    with pytest.raises(InputError, match=r"tree\.yaml:1:7: Beep cannot be made: TypeError"):
        play("Beep", skills=[write(BEEP + "    def __init__(self): ...", "mine.py")])


def test_two_files_cannot_define_one_skill(write):
    with pytest.raises(InputError, match="Beep is defined twice"):
        Library([write(BEEP, "a.py"), write(BEEP, "b.py")])


def test_an_installed_package_adds_skills_planners_and_drivers(write, tmp_path, monkeypatch):
    write(BEEP, "acme_robots.py")
    write("Metadata-Version: 2.1\nName: acme\nVersion: 1", "acme-1.dist-info/METADATA")
    entry_points = """
        [grasptree.skills]
        all = acme_robots
        Honk = acme_robots:Beep
        Broken = acme_robots:Absent
        [grasptree.planners]
        acme = acme_robots:Beep
        [grasptree.camera_drivers]
        acme = acme_robots:Beep
        """
    write(entry_points, "acme-1.dist-info/entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(UserWarning, match="acme_robots:Absent cannot be loaded"):
        library = Library()
    beep = sys.modules.pop("acme_robots").Beep
    assert library.get("Beep") is library.get("Honk") is beep
    assert "acme" in PLANNERS.names()
    assert "acme" in CAMERA_DRIVERS.names()
