import runpy
import sys
from importlib import import_module

import pytest

from grasptree.released.moves import Moves
from grasptree.released.table import MOVED

pytestmark = pytest.mark.filterwarnings("ignore:grasptree.* is now:DeprecationWarning")


def test_every_released_name_imports_and_takes_its_old_arguments(shared_data, monkeypatch, capsys):
    folder = shared_data.parent / "released"
    if not (folder / "surface.py").is_file():
        pytest.skip("the record of the release is absent: it belongs in `released`, beside the test data")
    monkeypatch.setattr(sys, "argv", ["surface.py", str(folder / "4d801da.json")])
    with pytest.raises(SystemExit) as ended:
        runpy.run_path(str(folder / "surface.py"), run_name="__main__")
    assert not ended.value.code, capsys.readouterr().out


def test_every_row_of_the_table_leads_somewhere():
    moves = Moves("grasptree", MOVED)
    for old in MOVED:
        module, _, name = moves.today(f"grasptree.{old.partition('(')[0]}").partition(":")
        assert import_module(module).__file__, old
        assert not name or name.partition(".")[0] in vars(import_module(module)), old
