import inspect
import runpy
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from unittest import mock

import pytest

from grasptree.released.finder import Finder
from grasptree.released.moves import Moves

pytestmark = pytest.mark.filterwarnings("ignore:toy.* is now:DeprecationWarning")

FILES = {
    "__init__.py": "",
    "kept.py": "def scale(length, factor=2): return length * factor",
    "wrappers.py": "def twice(box): return 2 * box.size",
    "new/__init__.py": "",
    "new/shapes.py": """
from dataclasses import dataclass
MARGIN = 1
@dataclass(frozen=True)
class Box:
    size: int
    def grown(self, amount): return self.size + amount + MARGIN
def area(width, height): return width * height
if __name__ == "__main__": print("ran")
""",
}
TABLE = {
    "old": "new",
    "old.forms": "new.shapes",
    "old.forms:Crate": "new.shapes:Box",
    "old.forms:Crate(bulk)": "size",
    "old.forms:Crate.bulk": "new.shapes:Box.size",
    "old.forms:Crate.swollen": "new.shapes:Box.grown",
    "old.forms:Crate.swollen(by)": "amount",
    "old.forms:Crate.twice": "wrappers:twice",
    "old.forms:area(across)": "width",
    "kept:extent": "new.shapes:area",
    "kept:scale(by)": "factor",
    "split:area": "new.shapes:area",
}


@pytest.fixture(autouse=True)
def _toy_package(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / "toy" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "toy" / name).write_text(text)
    (tmp_path / "toy/old/__pycache__").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", [Finder(Moves("toy", TABLE)), *sys.meta_path])
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]


def test_a_moved_class_is_the_same_object_and_its_use_names_the_new_home():
    from toy.new.shapes import Box
    from toy.old import forms

    with pytest.warns(DeprecationWarning, match="toy.old.forms:Crate is now toy.new.shapes:Box"):
        assert forms.Crate is Box
    assert forms.MARGIN == 1


def test_a_name_can_leave_a_module_that_stays_or_one_that_was_split():
    from toy.kept import extent
    from toy.split import area

    assert extent is area is import_module("toy.new.shapes").area


def test_renamed_members_and_arguments_work_under_both_names():
    from toy.kept import scale
    from toy.old.forms import Crate, area

    crate = Crate(bulk=3)
    assert crate == Crate(size=3) and replace(crate, bulk=4).size == 4
    assert (crate.bulk, crate.swollen(by=2), crate.grown(amount=2), crate.twice()) == (3, 6, 6, 6)
    assert (area(across=2, height=3), scale(2, by=5), scale(2, factor=5)) == (6, 10, 10)
    assert list(inspect.signature(area).parameters) == ["across", "height"]
    assert list(inspect.signature(import_module("toy.new.shapes").area).parameters) == ["width", "height"]


def test_a_mock_on_the_old_path_reaches_the_code():
    box = import_module("toy.new.shapes").Box(1)
    with mock.patch("toy.old.forms.MARGIN", 10):
        assert box.grown(0) == 11
    assert box.grown(0) == 2


def test_patches_that_are_undone_by_deleting_leave_the_code_whole():
    box = import_module("toy.new.shapes").Box(1)
    old = import_module("toy.old.forms")
    old.MARGIN = 10
    old.MARGIN = 20
    del old.MARGIN
    assert box.grown(0) == 11
    del old.MARGIN
    assert box.grown(0) == 2


def test_a_star_import_gives_old_and_new_names():
    names = {}
    exec("from toy.old.forms import *; from toy.kept import *", names)
    assert {"Crate", "area", "MARGIN", "scale"} <= set(names)


def test_a_moved_module_runs_as_a_script(capsys):
    runpy.run_module("toy.old.forms", run_name="__main__")
    assert capsys.readouterr().out == "ran\n"


def test_what_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("toy.old.nothing")
    with pytest.raises(ImportError, match="nothing"):
        from toy.old.forms import nothing  # noqa: F401


def test_importing_the_package_loads_no_library():
    code = "import sys, grasptree; print(*{'numpy', 'pydantic', 'yaml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
