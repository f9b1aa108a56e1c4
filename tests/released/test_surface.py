import subprocess
import sys
from importlib import import_module

import pytest

from grasptree.released.moves import Moves
from grasptree.released.table import MOVED

pytestmark = pytest.mark.filterwarnings("ignore:grasptree.* is now:DeprecationWarning")


def test_every_released_name_imports_and_takes_its_old_arguments(shared_data):
    folder = shared_data.parent / "released"
    if not (folder / "surface.py").is_file():
        pytest.skip("the record of the release is absent: it belongs in `released`, beside the test data")
    # In a process of its own, as the record was made: a schema has no signature until it is first used.
    done = subprocess.run(
        [sys.executable, "surface.py", "4d801da.json"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_row_of_the_table_leads_somewhere():
    moves = Moves("grasptree", MOVED)
    for old in MOVED:
        module, _, name = moves.today(f"grasptree.{old.partition('(')[0]}").partition(":")
        assert import_module(module).__file__, old
        assert not name or name.partition(".")[0] in vars(import_module(module)), old
