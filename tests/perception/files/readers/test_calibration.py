import io
import json

import numpy as np
import pytest
from file_forms import saved
from mutations import outcomes
from scipy.io import savemat

from grasptree.common.errors import InputError
from grasptree.perception.depth import Intrinsics
from grasptree.perception.files import ReadOptions, read_capture
from grasptree.perception.files.readers.calibration import read_calibration

K = [[600, 0, 321.5], [0, 602, 238.25], [0, 0, 1]]
ROWS = "600, 0, 321.5, 0, 6.02e2, 238.25, 0, 0, 1"
OURS = {"width": 640, "height": 480, "fx": 600, "fy": 602, "cx": 321.5, "cy": 238.25}
FORMS = {
    "ours": json.dumps(OURS).encode(),
    "utf-16": json.dumps(OURS).encode("utf-16"),
    "open3d": b'{"width": 640, "height": 480, "intrinsic_matrix": [600, 0, 0, 0, 602, 0, 321.5, 238.25, 1]}',
    "realsense": json.dumps(OURS).replace("cx", "ppx").replace("cy", "ppy").encode("utf-8-sig"),
    "sections": json.dumps({"color": OURS | {"fx": 900}, "depth": OURS}).encode(),
    "ros": f"image_width: 640\r\nimage_height: 480\r\ncamera_matrix:\r\n  data: [{ROWS}]".encode(),
    "rostopic": f"header:\n  seq: 1\nheight: 480\nwidth: 640\nK: [{ROWS}]\n---\n".encode(),
    "opencv": f"%YAML:1.0\n---\ncamera_matrix: !!opencv-matrix\n  dt: d\n  data: [{ROWS}]\n".encode(),
    "json matrix": json.dumps(K).encode(),
    "text matrix": b"# K\n6.0e+02\t0\t321.5\n0 602 238.25\n0 0 1\n",
    "npy": saved(K),
    "dex-net": json.dumps({f"_{key}": value for key, value in OURS.items()} | {"_K": 0, "_skew": 0}).encode(),
    "offsets": b'{"img_width": 640, "img_height": 480, "fx": 600, "fy": 602, '
    b'"x_offset": 321.5, "y_offset": 238.25}',
    "cleargrasp": b"# Camera\nxres: 640  # width\nyres: 480\nfx: 600\nfy: 602\ncx: 321.5\ncy: 238.25\n",
    "apc": b"# Bin ID: A\n\n# Color\n600\t 0\t 321.5\t\n0 602 238.25\n0 0 1\n"
    + b"\n# Depth\n475 0 310\n0 475 245\n0 0 1\n"
    + b"\n# Depth-to-color\n1 0 0 0.02\n0 1 0 0\n0 0 1 0\n0 0 0 1\n",
    "4 x 4": b"600 0 321.5 0\n0 602 238.25 0\n0 0 1 0\n0 0 0 1\n",
    "under a name": f"kinect: {K}\n".encode(),
    "nested": f"rig:\n  wrist:\n    width: 640\n    height: 480\n    intrinsics:\n      K: {K}\n".encode(),
    "kalibr": b"cam0:\n  intrinsics: [600, 602, 321.5, 238.25]\n  resolution: [640, 480]\n",
    "bop": json.dumps({str(frame): {"cam_K": K, "depth_scale": 0.1} for frame in range(2)}).encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(data):
        (path := tmp_path / "camera").write_bytes(data)
        return read_calibration(path)

    return read


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_camera(read, form):
    assert read(FORMS[form]).intrinsics(640, 480) == Intrinsics(**OURS)


@pytest.mark.parametrize("form", ["ours", "text matrix", "offsets", "kalibr"])
def test_an_image_of_another_size_is_refused(read, form):
    with pytest.raises(InputError, match="size is 1280 × 720"):
        read(FORMS[form]).intrinsics(1280, 720)


@pytest.mark.parametrize("stated", [1000, 0.001])
def test_a_depth_scale_may_be_written_either_way_round(read, stated):
    assert read(json.dumps(OURS | {"depth_scale": stated}).encode()).depth_scale == 0.001


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"fx": 600}', "expected fx, fy, cx and cy"),
        ('{"fx": 600,', "not valid JSON or YAML"),
        ('{"fx": 600, "fx": 500}', "twice"),
        (json.dumps(OURS | {"fx": "wide"}), "fx holds"),
        (json.dumps(OURS | {"fx": 0.9}), "expected pixels"),
        (json.dumps(OURS | {"camera_to_world": [2] * 16}), "rotation"),
        (json.dumps({"left": OURS, "right": OURS}), "several cameras"),
        ("1 2 3 4 5 6 7 8 9", "no camera matrix"),
        ("- " * 2000 + "x", "not valid"),
    ],
    ids=range(9),
)
def test_a_wrong_file_is_refused_by_its_cause(read, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read(text.encode())


def test_no_mutation_gives_anything_but_a_camera_or_our_error(read):
    assert outcomes(read, FORMS.values(), 40) == {"read", "refused"}


def test_a_datasets_matlab_file_gives_its_camera_and_depth_scale(read):
    meta = {"intrinsic_matrix": K, "factor_depth": np.uint16(10000), "vertmap": np.zeros((48, 64, 3))}
    savemat(file := io.BytesIO(), meta, do_compression=True)
    calibration = read(file.getvalue())
    assert (calibration.intrinsics(640, 480), calibration.depth_scale) == (Intrinsics(**OURS), 0.0001)
    with pytest.raises(InputError, match="cut off"):
        read(file.getvalue()[:150])


def test_a_files_distortion_is_corrected_with_a_warning_unless_its_name_says_rectified(tmp_path):
    options = ReadOptions({"K": K, "distortion_model": "plumb_bob", "D": [-0.2, 0, 0, 0, 0]})
    for name in ("corrected.npy", "depth_rect.npy"):
        np.save(tmp_path / name, np.ones((480, 640), np.float32))
    raw, rectified = (read_capture(tmp_path / name, options) for name in ("corrected.npy", "depth_rect.npy"))
    assert "distortion" in raw.warnings[0] and not rectified.warnings
    # The last column shows a slope of 0.53, where r (1 - 0.2 r²) = 0.53 has r = 0.565.
    level = [capture.cloud.points[np.abs(capture.cloud.points[:, 1]) < 0.002] for capture in (raw, rectified)]
    assert [points[:, 0].max() for points in level] == pytest.approx([0.565, 0.529], abs=0.002)
