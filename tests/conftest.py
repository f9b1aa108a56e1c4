import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

from grasptree.common import extras

settings.register_profile("grasptree", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("grasptree")

SHARED_DATA = Path(os.environ.get("GRASPTREE_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")


@pytest.fixture(autouse=True)
def _private_data_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("GRASPTREE_DATA", str(tmp_path_factory.mktemp("data")))


@pytest.fixture(scope="session", autouse=True)
def _skip_without_a_driver_library():
    """The libraries of the UR and the RealSense have no wheels for some platforms."""

    def find_or_skip(module):
        if (found := find_spec(module)) is None and module in ("rtde_control", "pyrealsense2"):
            pytest.skip(f"{module} is not installed")
        return found

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(extras, "find_spec", find_or_skip)
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real scans and captures, which is not part of the repository."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the real scans and captures are absent; GRASPTREE_TEST_DATA names their folder")
    return SHARED_DATA


@pytest.fixture
def released(tmp_path):
    """A private copy of the files that the released commit wrote, and of its trees and tutorials."""
    return shutil.copytree(Path(__file__).parent / "released" / "4d801da", tmp_path / "released")
