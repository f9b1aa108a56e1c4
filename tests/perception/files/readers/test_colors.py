import io

import numpy as np
import pytest
from captures import clean_view, organised
from file_forms import finite, image, pcd, pcd_header, rows, saved, steps, with_camera
from PIL import Image
from pypcd4 import Encoding, PointCloud

from grasptree.common.errors import InputError
from grasptree.common.poses import look_at, transform
from grasptree.perception.files import ReadOptions, read_capture, read_mask

GRID = organised(clean_view())[::2, ::2]
VALID = np.isfinite(GRID[..., 2])
RGB = np.where(np.indices(VALID.shape)[1, ..., None] < 50, [200, 30, 10], [5, 90, 250]).astype(np.uint8)
POINTS, COLORS = finite(GRID), RGB[VALID]
TABLE = np.column_stack([POINTS, COLORS])
LABELS = np.zeros((40, 60), np.uint8)
LABELS[5:20, 5:25], LABELS[22:35, 30:50] = 1, 2


def by_library(encoding):
    file = io.BytesIO()
    PointCloud.from_xyzrgb_points(np.column_stack([POINTS, PointCloud.encode_rgb(COLORS)])).save(
        file, encoding
    )
    return file.getvalue()


def organised_pcd(grid, rgb):
    bgra = np.dstack([rgb[..., ::-1], np.full(VALID.shape, 255, np.uint8)])
    header = pcd_header(VALID.size, "binary", "x y z rgb", "4 4 4 4", "F F F F", "1 1 1 1", len(grid))
    return header + np.dstack([np.ascontiguousarray(grid, "<f4").view("u1"), bgra]).tobytes()


def ply(encoding, body):
    names = ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"]
    properties = "".join(f"property {name}\n" for name in names)
    return (
        f"ply\nformat {encoding} 1.0\nelement vertex {len(POINTS)}\n{properties}end_header\n".encode() + body
    )


FORMS = {
    "binary.pcd": lambda: by_library(Encoding.BINARY),
    "compressed.pcd": lambda: by_library(Encoding.BINARY_COMPRESSED),
    "organised.pcd": lambda: organised_pcd(GRID, RGB),
    "whole numbers.pcd": lambda: (
        pcd_header(len(POINTS), "ascii", "x y z rgba", "4 4 4 4", "F F F U", "1 1 1 1")
        + rows(np.column_stack([POINTS, COLORS @ [65536, 256, 1] + 0xFF000000]), "%f %f %f %d\n").encode()
    ),
    "floats.pcd": lambda: (
        pcd_header(len(POINTS), "ascii", "x y z rgb", "4 4 4 4", "F F F F", "1 1 1 1")
        + rows(np.column_stack([POINTS, PointCloud.encode_rgb(COLORS)]), "%f %f %f %.9g\n").encode()
    ),
    "ascii.ply": lambda: ply("ascii", rows(TABLE, "%f %f %f %d %d %d\n").encode()),
    "binary.ply": lambda: ply("binary_little_endian", np.hstack([POINTS.view("u1"), COLORS]).tobytes()),
    "list.npy": lambda: saved(TABLE),
}


@pytest.fixture
def read(tmp_path):
    def read(name, data, **options):
        (tmp_path / name).write_bytes(data)
        return read_capture(tmp_path / name, ReadOptions(**options))

    return read


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_each_point_its_colour(read, name):
    np.testing.assert_array_equal(read(name, FORMS[name]()).cloud.colors, COLORS)


def test_an_organised_cloud_keeps_the_colour_of_its_holes(read):
    np.testing.assert_array_equal(read("a.pcd", organised_pcd(GRID, RGB)).cloud.views[0].color, RGB)


def test_colour_and_masks_follow_rows_that_are_stored_mirrored(read):
    capture = read("a.pcd", organised_pcd(GRID[:, ::-1], RGB[:, ::-1]))
    np.testing.assert_array_equal(capture.cloud.views[0].color[VALID], COLORS)
    np.testing.assert_array_equal(capture.align(RGB[:, ::-1, 0])[VALID], COLORS[:, 0])


def test_a_cloud_with_no_camera_has_colour_in_its_rendered_view(read):
    T_world_camera = look_at(np.array([0, -0.4, 0.5]), np.zeros(3))
    table = np.column_stack([transform(T_world_camera, POINTS), COLORS])
    cloud = read("a.npy", saved(table), viewpoint=T_world_camera[:3, 3]).cloud
    assert (cloud.colors == COLORS).all(axis=1).mean() > 0.97


def test_normals_are_not_taken_for_colour(read):
    normals = np.where(COLORS[:, :1] > 100, [0, 0.6, 0.8], [1, 0, 0])
    assert read("a.npy", saved(np.column_stack([POINTS, normals]))).cloud.colors is None


def test_a_depth_image_takes_a_picture_of_its_own_size(read, tmp_path):
    depth, picture = image(steps(organised(clean_view())), "PNG"), tmp_path / "color.png"
    with_camera(tmp_path).rename(tmp_path / "intrinsics.json")
    picture.write_bytes(image(full := RGB.repeat(2, 0).repeat(2, 1), "PNG"))
    np.testing.assert_array_equal(read("depth.png", depth, color=picture).cloud.views[0].color, full)
    with pytest.raises(InputError, match="16-bit"):
        read("depth.png", depth, color=tmp_path / "depth.png")
    with pytest.raises(InputError, match="no image layout"):
        read("a.pcd", pcd(POINTS), color=picture)
    with pytest.raises(InputError, match="colour image's size is 120 × 90, but the capture's is 240 × 180"):
        read("depth.png", depth, color=RGB)


def palette(values, colors):
    picture = Image.fromarray(values)
    picture.putpalette(colors)
    return saved(picture, lambda file, picture: picture.save(file, "PNG"))


def colored(*colors):
    return np.array(colors, np.uint8)[LABELS]


MASKS = {
    "8-bit": (image(LABELS, "PNG"), LABELS),
    "16-bit": (image(LABELS * np.uint16(1000), "PNG"), LABELS * np.uint16(1000)),
    "1-bit": (image(LABELS > 0, "PNG"), LABELS > 0),
    "palette": (palette(LABELS, [0, 0, 0, 128, 0, 0, 0, 128, 0]), LABELS),
    "palette with black last": (palette(2 - LABELS, [128, 0, 0, 0, 128, 0, 0, 0, 0]), LABELS),
    "colours": (image(colored((0, 0, 0), (0, 0, 200), (9, 0, 0)), "PNG"), LABELS),
    "transparent": (image(colored((255, 255, 255, 0), (0, 0, 9, 255), (9, 0, 0, 255)), "PNG"), LABELS),
    "jpeg": (image((LABELS > 0) * np.uint8(255), "JPEG"), LABELS > 0),
    "npy": (saved(LABELS[None].astype(float)), LABELS),
}


@pytest.mark.parametrize("form", MASKS)
def test_each_form_of_mask_gives_its_labels(form, tmp_path):
    (tmp_path / "mask").write_bytes(MASKS[form][0])
    np.testing.assert_array_equal(read_mask(tmp_path / "mask"), MASKS[form][1])


def test_smoothed_edges_are_no_labels():
    distance = np.hypot(*np.indices((60, 60)) - 30.3)
    np.testing.assert_array_equal(read_mask(np.rint(255 * (20.5 - distance).clip(0, 1))), distance < 20)


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (image(LABELS * 100, "JPEG"), "save it as a PNG"),
        (image(np.random.default_rng(0).integers(0, 255, (40, 60, 3), np.uint8), "PNG"), "photograph"),
        (saved(LABELS / 3), "fractions"),
        (b"words", "is no PNG"),
    ],
    ids=range(4),
)
def test_what_is_no_mask_is_refused(data, complaint, tmp_path):
    (tmp_path / "mask").write_bytes(data)
    with pytest.raises(InputError, match=f"mask: .*{complaint}"):
        read_mask(tmp_path / "mask")
