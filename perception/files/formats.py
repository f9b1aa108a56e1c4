"""Which reader a file needs: by its first bytes, and failing those by its name."""

import re
from collections.abc import Callable
from pathlib import Path

from ...common.errors import InputError
from .options import ReadOptions
from .readers.arrays import read_npy, read_npz
from .readers.exr import read_exr
from .readers.images import read_image
from .readers.pcd import read_pcd
from .readers.ply import read_ply
from .readers.source import Contents, check_size, first_bytes
from .readers.tables import read_table
from .ros.bags import bag_suffix, read_bag

_READERS: tuple[tuple[Callable[[Path], Contents], bytes | None, tuple[str, ...]], ...] = (
    (read_pcd, rb"# ?\.PCD|VERSION |FIELDS ", (".pcd",)),
    (read_ply, rb"ply\s", (".ply",)),
    (read_image, rb"\x89PNG|II\*\0|MM\0\*|\xff\xd8\xff", (".png", ".tif", ".tiff")),
    (read_exr, rb"v/1\x01", (".exr",)),
    (read_npy, rb"\x93NUMPY", (".npy",)),
    (read_npz, None, (".npz",)),
    (read_table, None, (".xyz", ".xyzn", ".xyzrgb", ".pts", ".csv", ".tsv", ".txt", ".asc")),
)
_REFUSED = {
    rb"\x1f\x8b|BZh|\xfd7zXZ|\x28\xb5\x2f\xfd": "it is a compressed archive; unpack it first",
    rb"(?i)\s*<(!doctype html|html)": "it is a web page, not the data; download the raw file",
}


def read_contents(path: Path, options: ReadOptions) -> Contents:
    if path.name == "metadata.yaml" or (path / "metadata.yaml").is_file():
        return read_bag(path if path.is_dir() else path.parent, options)
    if path.is_dir():
        raise InputError("it is a folder, and no ROS 2 bag; name the files in it")
    start = first_bytes(path)
    if bag_suffix(start) or path.suffix.lower() in (".bag", ".mcap", ".db3"):
        return read_bag(path, options)  # of any size, as one message is all that is read
    check_size(size=path.stat().st_size)
    for mark, complaint in _REFUSED.items():
        if re.match(mark, start):
            raise InputError(complaint)
    readers = [reader for reader, mark, _ in _READERS if mark and re.match(mark, start)]
    readers += [reader for reader, _, suffixes in _READERS if path.suffix.lower() in suffixes]
    if not readers:
        raise InputError(
            "its format is unknown; expected PCD, PLY, XYZ, PTS, CSV, NumPy, 16-bit PNG, TIFF, OpenEXR, "
            "a ROS bag, or a mesh as OBJ or STL"
        )
    return readers[0](path)
