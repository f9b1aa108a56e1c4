"""Any other depth sensor, through the files that its own program writes into a folder."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Literal

from ...common.errors import DeviceFault, InputError
from ...config.cell import CellSpec
from ...config.driver import DriverSpec, LocalPath
from ...config.spec import Positive, Spec
from ...perception.depth import DepthImage
from ..devices import Clock
from .camera import LiveCamera
from .link import Glitch

REQUEST = "capture.request"  # made before each capture, for a sensor that waits to be triggered
SUFFIXES = {".png", ".tif", ".tiff", ".exr", ".npy", ".npz", ".pcd", ".ply"}
POLL = 0.02  # s
SETTLING = 0.5  # s for which a file that cannot be read may still be being written

Stamps = dict[Path, tuple[int, int]]  # when each file was written, and its size


class FolderSettings(Spec):
    path: LocalPath
    pattern: str = "*"  # picks out the depth files, where the folder holds others
    color: str | None = None  # a pattern for colour images, each aligned with its depth and written before it
    intrinsics: LocalPath | None = None  # for depth images; clouds need none
    depth_scale: Positive | None = None  # m for one count
    units: Literal["m", "cm", "mm", "in"] | None = None  # of clouds; else told by their size
    replay: bool = False  # give the files that are there, once each, in the order of their names
    timeout: Positive = 5  # s for a new file


class FolderCamera(LiveCamera):
    """Only a file that appears or changes after a capture began is taken, unless the folder is replayed."""

    advice = "check that the sensor's program runs, and writes its depth there"

    def __init__(self, driver: DriverSpec, _cell: CellSpec, _clock: Clock) -> None:
        self._settings = settings = driver.settings(FolderSettings)
        super().__init__(f"the camera that writes to {settings.path}")
        if not settings.path.is_dir():
            raise InputError(f"{settings.path}: the folder camera's path is not a folder")
        if settings.intrinsics and not settings.intrinsics.is_file():
            raise InputError(f"{settings.intrinsics}: the folder camera's intrinsics are not there")
        self._unplayed, self._unplayed_colors = sorted(self._files()), sorted(self._colors())
        if settings.replay and settings.color and len(self._unplayed) != len(self._unplayed_colors):
            raise InputError(
                f"{settings.path}: it has {len(self._unplayed)} depth files to replay, "
                f"but {len(self._unplayed_colors)} colour images that match '{settings.color}'"
            )

    def grab(self) -> DepthImage:
        if self._settings.replay:
            if not self._unplayed:
                raise DeviceFault(f"{self._settings.path} has no more files to replay")
            return self._read(
                self._unplayed.pop(0), self._unplayed_colors.pop(0) if self._settings.color else None
            )
        before, old_colors = self._files(), self._colors()
        with suppress(OSError):  # a sensor that runs freely needs no trigger, and its folder may be read-only
            (self._settings.path / REQUEST).touch()
        deadline, complaint = time.monotonic() + self._settings.timeout, None
        while True:
            late = time.monotonic() > deadline
            new = {file: stamp for file, stamp in self._files().items() if before.get(file) != stamp}
            if new:
                before |= new
                try:
                    return self._read(max(new, key=new.__getitem__), self._new_color(old_colors))
                except InputError as error:
                    complaint, deadline = f"'{error}'", min(deadline, time.monotonic() + SETTLING)
            if late:
                raise Glitch(complaint or f"no new file in {self._settings.timeout:g} s")
            time.sleep(POLL)

    def _files(self) -> Stamps:
        colors, files = self._colors(), self._stamps(self._settings.pattern)
        return {
            file: stamp
            for file, stamp in files.items()
            if file.suffix.lower() in SUFFIXES and file not in colors
        }

    def _colors(self) -> Stamps:
        return self._stamps(self._settings.color) if self._settings.color else {}

    def _new_color(self, old: Stamps) -> Path | None:
        new = {file: stamp for file, stamp in self._colors().items() if old.get(file) != stamp}
        if self._settings.color and not new:
            raise InputError(f"no new colour image matches {self._settings.color}; write it before the depth")
        return max(new, key=new.__getitem__, default=None)

    def _stamps(self, pattern: str) -> Stamps:
        files = {}
        for file in self._settings.path.glob(pattern):
            if not file.name.startswith("."):
                with suppress(OSError):
                    facts = file.stat()
                    files[file] = facts.st_mtime_ns, facts.st_size
        return files

    def _read(self, file: Path, color: Path | None) -> DepthImage:
        from ...perception.files import ReadOptions, read_depth

        given = self._settings
        try:
            return read_depth(
                file, ReadOptions(given.intrinsics, given.units, given.depth_scale, color=color)
            )
        except InputError as error:
            advice = str(error)
            for flag in ("--intrinsics", "--depth-scale", "--units"):  # of `plan`, which a run does not take
                advice = advice.replace(flag, f"the driver's setting {flag[2:].replace('-', '_')}")
            raise InputError(advice) from None
