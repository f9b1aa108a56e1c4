import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("grasptree", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("grasptree")

SHARED_DATA = Path(os.environ.get("GRASPTREE_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")


@pytest.fixture(autouse=True)
def _private_data_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("GRASPTREE_DATA", str(tmp_path_factory.mktemp("data")))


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
