"""From a file's numbers to a cloud: holes out, units settled, and the camera found."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...common.errors import InputError
from ..cloud import UNSEEN_GREY, Cloud
from ..depth import DepthImage, Intrinsics
from ..scene import Scene
from .camera.distortion import undistortion
from .camera.lens import Calibration
from .formats import read_contents
from .layout import Layout, layout_of_points
from .options import UNITS, ReadOptions
from .readers.calibration import calibration_of, is_rectified
from .readers.colors import read_color
from .readers.source import Contents, about
from .units import sample_of, scale_of_depths, scale_of_points

NO_RETURN = 65535  # what some cameras write for a hole
_FAR = 1e9  # in any unit: beyond it a value marks a hole, as the largest float does
_COARSEST = 0.005  # m between the values that a number type can hold
_DEFAULTS = ReadOptions()
_UNDISTORTED = (
    "the depth was corrected for the distortion in its intrinsics; "
    "if it is rectified already, put _rect in its file's name or leave the coefficients out"
)


@dataclass(frozen=True, eq=False)
class Capture:
    cloud: Cloud
    points: int  # the valid ones that were read
    scale: float  # the metres in one of the file's units
    camera: str  # how the viewpoint is known: "intrinsics", "recovered", "stated", "estimated" or "all round"
    scene: Scene | None = None  # of a mesh, which is one whole object and needs no segmenting
    warnings: tuple[str, ...] = ()
    layout: Layout | None = None  # of the file's pixels in the first view
    calibrations: tuple[Calibration | None, ...] = ()  # of each depth image; None if it was left out

    @property
    def units(self) -> str:
        return next((name for name, size in UNITS.items() if size == self.scale), f"{self.scale * 1000:g} mm")

    def align(self, mask: np.ndarray) -> np.ndarray:
        """A mask of the file's pixels, as one of the first view's. They differ where it was undistorted."""
        if self.layout is None and self.calibrations:
            raise InputError(
                "a mask belongs to the first image, which contradicts the others and is left out"
            )
        if self.layout is None:
            raise InputError("a mask needs a depth image or an organised cloud, and this is a whole object")
        return self.layout.align(mask, "mask")


def read_cloud(path: str | Path, options: ReadOptions = _DEFAULTS) -> Cloud:
    """The valid points of any capture, in its own axes and in metres, with at least one view."""
    return read_capture(path, options).cloud


def read_capture(path: str | Path, options: ReadOptions = _DEFAULTS) -> Capture:
    """`read_cloud`, and what was decided on the way."""
    from .meshes import MESH_SUFFIXES, is_sheet, read_scaled_mesh, whole_object

    path = Path(path)
    with about(path):
        contents = (
            None if path.suffix.lower() in set(MESH_SUFFIXES) - {".ply"} else read_contents(path, options)
        )
        if contents is None or contents.has_faces:
            mesh, scale = read_scaled_mesh(path, options.units)
            if contents is None or not is_sheet(mesh):
                if options.color is not None:
                    raise InputError("--color needs a depth image or an organised cloud, and this is a mesh")
                scene = whole_object(mesh, options.up)
                return Capture(scene.cloud, len(scene.cloud), scale, "all round", scene)
        return capture_of(contents, options, path)


def capture_of(contents: Contents, options: ReadOptions, path: Path | None = None) -> Capture:
    """From numbers that are read already, or that never were in a file."""
    if not contents.is_depth:
        return _from_points(contents, options)
    view, scale, calibration = depth_image(path, contents, options)
    if not len(cloud := Cloud.fuse([view], options.up)):
        raise InputError("it holds no valid point")
    guessed = calibration.distortion is not None and contents.calibration is None
    return Capture(
        cloud,
        len(cloud),
        scale,
        "intrinsics",
        warnings=(_UNDISTORTED,) * guessed,
        layout=pinhole_of(calibration, contents.shape)[1],
        calibrations=(calibration,),
    )


def read_depth(path: str | Path, options: ReadOptions = _DEFAULTS) -> DepthImage:
    """A capture as one depth image. Of a depth file, an image with no return at all is no error."""
    path = Path(path)
    with about(path):
        contents = read_contents(path, options)
        if contents.is_depth:
            return depth_image(path, contents, options)[0]
        return _from_points(contents, options).cloud.views[0]


def depth_image(
    path: Path | None, contents: Contents, options: ReadOptions
) -> tuple[DepthImage, float, Calibration]:
    """In the camera's frame, with the metres in one step of the file's depth and the camera's file."""
    calibration, values = contents.calibration or _calibration(options, path), contents.values
    intrinsics, layout = pinhole_of(calibration, values.shape)
    with np.errstate(invalid="ignore", over="ignore"):
        depth = values.astype(np.float32)
        valid = (depth > 0) & (depth < _FAR) & (depth != NO_RETURN) & (depth != np.float32(NO_RETURN / 1000))
    scale = options.depth_scale or UNITS.get(options.units or "")
    if scale is None:
        scale = scale_of_depths(values[valid], calibration.depth_scale) if valid.any() else 1.0
    depth = np.where(valid, depth, np.float32("nan")) * np.float32(scale)
    view = DepthImage(layout.align(depth, "depth", np.nan), intrinsics)
    return _colored(view, _colors(contents, options), layout), scale, calibration


def pinhole_of(calibration: Calibration, shape: tuple[int, ...]) -> tuple[Intrinsics, Layout]:
    """The camera without its distortion, and where the file's pixels are in its image."""
    intrinsics = calibration.intrinsics(shape[1], shape[0])
    if calibration.distortion is None:
        return intrinsics, Layout(shape)
    intrinsics, sources = undistortion(intrinsics, calibration.distortion)
    return intrinsics, Layout(shape, lambda: sources)


def _calibration(options: ReadOptions, path: Path | None) -> Calibration:
    given = _intrinsics_beside(path) if options.intrinsics is None else options.intrinsics
    return calibration_of(given, is_rectified(path.name if path else ""))


def _intrinsics_beside(path: Path | None) -> Path:
    """``scene.intrinsics.json`` belongs to ``scene.png`` and ``scene.depth.png``; else the folder's one."""
    if path is None:
        raise InputError("a depth image needs its camera: give its intrinsics")
    stem = path.stem[: -len(".depth")] if path.stem.lower().endswith(".depth") else path.stem
    for name in (f"{stem}.intrinsics.json", "intrinsics.json"):
        if path.with_name(name).is_file():
            return path.with_name(name)
    raise InputError(
        f"a depth image needs its camera: give --intrinsics FILE, "
        f"or put {stem}.intrinsics.json or intrinsics.json beside it"
    )


def _colors(contents: Contents, options: ReadOptions) -> np.ndarray | None:
    if options.color is not None:
        return read_color(options.color)
    return None if contents.colors is None else contents.colors.reshape(*contents.shape, 3)


def _colored(view: DepthImage, colors: np.ndarray | None, layout: Layout) -> DepthImage:
    return (
        view if colors is None else replace(view, color=layout.align(colors, "colour image", UNSEEN_GREY, 1))
    )


def _from_points(contents: Contents, options: ReadOptions) -> Capture:
    from ..viewpoints.recovery import with_views

    rows = contents.values.reshape(-1, 3)
    with np.errstate(invalid="ignore", over="ignore"):
        rows = rows if rows.dtype.kind == "f" and rows.itemsize > 2 else rows.astype(np.float32)
        x, y, z = (np.abs(column) for column in rows.T)
        length = x + y + z
        valid = (length > 0) & (length < _FAR) & (z != NO_RETURN) & (np.abs(z - NO_RETURN / 1000) > 1e-4)
    points = rows.compress(valid, axis=0).astype(float, copy=False)
    if not len(points):
        raise InputError("it holds no valid point")
    scale = UNITS.get(options.units or "") or options.depth_scale or UNITS.get(contents.units or "")
    scale = scale or scale_of_points(points)
    _check_precision(rows.dtype, sample_of(points), scale)
    if scale != 1:
        points *= scale
    claimed = None if contents.viewpoint is None else contents.viewpoint * scale
    valid, colors = valid.reshape(contents.shape), _colors(contents, options)
    cloud, camera = with_views(
        points, valid if valid.ndim == 2 else None, claimed, options.viewpoint, options.up
    )
    layouts = [layout_of_points(view, points, valid) for view in cloud.views]
    views = tuple(_colored(view, colors, layout) for view, layout in zip(cloud.views, layouts, strict=True))
    return Capture(replace(cloud, views=views), len(cloud), scale, camera, layout=layouts[0])


def _check_precision(kind: np.dtype, points: np.ndarray, scale: float) -> None:
    step = float(np.spacing(kind.type(np.median(np.abs(points).max(axis=1))))) * scale
    if step > _COARSEST:
        raise InputError(
            f"it holds {kind.name} so far from the origin that its points are rounded to "
            f"{step * 1000:.0f} mm; export it again as float64 (double), or with the offset taken off"
        )
