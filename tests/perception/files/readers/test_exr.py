import numpy as np
import OpenEXR
import pytest
from captures import clean_view
from file_forms import with_camera

from grasptree.common.errors import InputError
from grasptree.perception.files import ReadOptions, read_depth

DEPTH = clean_view().depth


@pytest.fixture
def read(tmp_path):
    def read(channels, keep=None):
        OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, channels).write(
            str(path := tmp_path / "a.exr")
        )
        path.write_bytes(path.read_bytes()[:keep])
        return read_depth(path, ReadOptions(with_camera(tmp_path))).depth

    return read


@pytest.mark.parametrize(
    "channels",
    [
        {"Y": DEPTH.astype("f2")},
        {"R": DEPTH, "G": DEPTH, "B": DEPTH, "A": np.ones_like(DEPTH)},
        {"R": DEPTH * 0.3, "G": DEPTH * 0.2, "Z": np.nan_to_num(DEPTH, nan=1e10)},
        {"ViewLayer.Normal.Z": DEPTH * 0.3, "ViewLayer.Depth.Z": DEPTH},
    ],
    ids=["half", "repeated", "named", "layers"],
)
def test_the_depth_channel_is_found(read, channels):
    np.testing.assert_allclose(read(dict(channels)), DEPTH, atol=3e-4)


def test_colour_and_a_cut_file_are_refused(read):
    with pytest.raises(InputError, match="differ"):
        read({"R": DEPTH, "G": DEPTH * 2, "B": DEPTH})
    for keep in (20, 2000):
        with pytest.raises(InputError, match="cut off"):
            read({"Z": DEPTH}, keep)
