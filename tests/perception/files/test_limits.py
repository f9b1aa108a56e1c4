import json
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
from captures import TABLE, THINGS, clean_view, organised, shoot
from file_forms import FORMS, image, pcd, pcd_header, saved, with_camera
from mutations import outcomes

from grasptree.perception.depth import Intrinsics
from grasptree.perception.files import ReadOptions, read_cloud
from grasptree.perception.segment import segment

UNDER_A_CAP = """
import json, resource, sys
from grasptree.common.errors import InputError
from grasptree.perception.files import read_cloud
import grasptree.perception.files.meshes, trimesh, PIL.Image

cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 200_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        read_cloud(path)
    except InputError as error:
        print(json.dumps(str(error)))
"""


def png_claiming(width, height):
    data = image(np.ones((4, 4), np.uint16), "PNG")
    chunk = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + chunk + struct.pack(">I", zlib.crc32(chunk)) + data[33:]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_claims_past_the_limits_are_refused_before_any_room_is_made(tmp_path):
    npy = saved(np.ones((1, 3))).replace(b"(1, 3), }        ", b"(900000000, 3), }")
    over = {
        "points.pcd": pcd_header(60_000_000, "binary"),
        "ascii.pcd": pcd_header(10**15, "ascii"),
        "fields.pcd": pcd_header(9, "binary", "x y z a", "4 4 4 4", "F F F F", "1 1 1 999999999"),
        "swells.pcd": pcd_header(9, "binary_compressed") + struct.pack("<II", 1, 4_000_000_000) + b"\0",
        "points.ply": b"ply\nformat binary_big_endian 1.0\nelement vertex 900000000\nend_header\n",
        "faces.stl": bytes(80) + struct.pack("<I", 4_000_000_000),
        "points.npy": npy,
        "swells.npz": b"",
        "large.png": png_claiming(10_000, 10_000),
        "huge.png": png_claiming(100_000, 100_000),
        "long.xyz": b"1 2 3\n",
    }
    short = {
        "short.pcd": pcd_header(49_000_000, "binary"),
        "tiny.pcd": pcd_header(49_000_000, "binary_compressed") + struct.pack("<II", 1, 588_000_000) + b"\0",
    }
    for name, data in (over | short).items():
        (tmp_path / name).write_bytes(data)
    with (tmp_path / "long.xyz").open("ab") as sparse:
        sparse.truncate(2_100_000_000)
    with zipfile.ZipFile(tmp_path / "swells.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("points.npy", npy)

    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *over, *short], cwd=tmp_path, capture_output=True
    )
    *refusals, cut, damaged = map(json.loads, done.stdout.splitlines())
    assert [refusal.split(":")[0] for refusal in refusals if "over the limit" in refusal] == list(over)
    assert "cut off" in cut and "damaged" in damaged and not done.stderr


def test_ten_times_the_points_take_at_most_ten_times_the_memory(tmp_path):
    peaks = []
    for zoom in (1, 1, 10**0.5):  # the first loads the code
        lens = Intrinsics(int(200 * zoom), int(150 * zoom), 330 * zoom, 330 * zoom, 100 * zoom, 75 * zoom)
        (path := tmp_path / "a.pcd").write_bytes(pcd(organised(shoot([TABLE, *THINGS], lens=lens))))
        tracemalloc.start()
        assert len(segment(read_cloud(path)).objects) == 2
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] <= 10 * peaks[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMS)
def test_no_mutation_gives_anything_but_a_cloud_or_our_error(tmp_path, name):
    options = ReadOptions(with_camera(tmp_path, width=17, height=16))

    def read(data):
        (tmp_path / name).write_bytes(data)
        assert np.isfinite(segment(read_cloud(tmp_path / name, options)).cloud.points).all()

    assert outcomes(read, [FORMS[name](organised(clean_view())[80:96, 60:77])], 8, seed=name)
