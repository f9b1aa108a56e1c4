import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.common.files import UNREADABLE, load_arrays, replacing, save_arrays


def test_a_write_that_fails_leaves_the_old_file_and_no_other(tmp_path):
    (path := tmp_path / "model").write_bytes(b"old")
    with pytest.raises(InputError, match="model cannot be written: No space"), replacing(path) as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("model", b"old")]


def test_arrays_come_back_and_damage_to_them_is_unreadable(tmp_path):
    save_arrays({"a": np.arange(2000)}, path := tmp_path / "model")
    assert load_arrays(path)["a"].tolist() == list(range(2000))
    whole = path.read_bytes()
    for damaged in (b"", whole[:200], whole[:60] + b"\xff" * 40 + whole[100:]):
        path.write_bytes(damaged)
        with pytest.raises(UNREADABLE):
            load_arrays(path)
