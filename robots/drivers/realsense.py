"""An Intel RealSense depth camera, or a recording of one."""

import time
from contextlib import suppress
from dataclasses import replace
from queue import Empty, Full, Queue
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...common.errors import DeviceFault, InputError
from ...common.extras import require
from ...config.cell import CellSpec
from ...config.driver import DriverSpec, LocalPath
from ...config.spec import Positive, Spec
from ...perception.depth import DepthImage
from ...perception.geometry.libusb import load_libusb
from ..devices import Clock
from .camera import LiveCamera
from .link import Glitch
from .realsense_color import ColorStream, intrinsics_of

WARM_UP_FRAMES = 15  # while the exposure settles
PLAY_OUT_SECONDS = 10
OLD_FRAMES = 3  # one in the queue and two on their way may be from before a capture was asked for


class RealSenseSettings(Spec, coerce_numbers_to_str=True):
    serial: str | None = None  # needed where there is more than one camera
    size: tuple[Annotated[int, Field(gt=0)], Annotated[int, Field(gt=0)]] = (640, 480)
    fps: Annotated[int, Field(gt=0)] = 30
    color: bool = True  # if the camera has it
    recording: LocalPath | None = None  # replayed frame by frame, in place of a camera
    timeout: Positive = 2  # s for a frame


class RealSenseCamera(LiveCamera):
    """Its frame is that of the depth sensor, the left imager of a D400."""

    advice = "check its cable, which must be USB 3"

    def __init__(self, driver: DriverSpec, _cell: CellSpec, _clock: Clock) -> None:
        self._settings = settings = driver.settings(RealSenseSettings)
        super().__init__(f"the RealSense {settings.recording or settings.serial or 'camera'}")
        require("pyrealsense2", "realsense")
        if settings.recording and not settings.recording.is_file():
            raise InputError(f"{settings.recording}: there is no such recording")
        rs = library()
        # The library's pipeline loses a recording's first frames, and its queue can block a stop for ever.
        self._frames: Queue[Any] = Queue(1)
        self._sensors: list[Any] = []
        self._color: ColorStream | None = None
        self._context, self._closing = rs.context(), False
        try:
            self._device = self._recording() if settings.recording else self._plugged_in(rs)
            self._start(rs)
        except RuntimeError as error:
            self._stop()
            if settings.recording:
                raise InputError(f"{settings.recording}: no RealSense recording of depth ({error})") from None
            raise DeviceFault(
                f"cannot start {self.name} ({error}): {self.advice}, and that no other program uses it"
            ) from None
        self._skip = WARM_UP_FRAMES

    def grab(self) -> DepthImage:
        try:
            if not self._settings.recording:
                if self._color:
                    self._color.frames.clear()
                for _ in range(self._skip):
                    self._next()
                self._skip = OLD_FRAMES
            frame = self._next().as_depth_frame()
            raw, scale = np.array(frame.get_data()), frame.get_units()
            depth = np.where((raw == 0) | (raw == 0xFFFF), np.nan, raw * scale).astype(np.float32)
            view = DepthImage(depth, intrinsics_of(frame.profile))
            if self._color is None or np.isnan(depth).all():
                return view
            return replace(view, color=self._color.aligned(view, frame.timestamp))
        except RuntimeError as error:
            raise Glitch(f"'{error}'") from None

    def disconnect(self) -> None:
        self._closing = True
        self._stop()

    def _start(self, rs: Any) -> None:
        sensor, profile = self._depth_stream(rs)
        streams = [(sensor, [profile])]
        if self._settings.color and (found := self._color_stream(rs, profile)):
            with suppress(RuntimeError):  # without a calibration between the two, depth serves alone
                self._color = ColorStream(found[1], profile)
                same_sensor = found[0].is_depth_sensor()  # as in a D405
                streams = (
                    [(sensor, [profile, found[1]])] if same_sensor else [*streams, (found[0], [found[1]])]
                )
        for sensor, profiles in streams:
            sensor.open(profiles)
            self._sensors.append(sensor)
        for sensor in self._sensors:
            sensor.start(self._on_frame)

    def _stop(self) -> None:
        ended = bool(self._settings.recording and self._closing) and self._played_out()
        for sensor in self._sensors:
            for step in (sensor.close,) if ended else (sensor.stop, sensor.close):
                with suppress(RuntimeError):
                    step()

    def _next(self) -> Any:
        try:
            return self._frames.get(timeout=self._settings.timeout)
        except Empty:
            raise Glitch(f"no frame in {self._settings.timeout:g} s") from None

    def _on_frame(self, frame: Any) -> None:
        """On the library's thread. A camera's frame is dropped if nobody wants it; a recording waits."""
        if self._color and not frame.is_depth_frame():
            self._color.frames.append(frame)
            return
        while self._settings.recording and self._frames.full() and not self._closing:
            time.sleep(0.01)
        with suppress(Full):
            self._frames.put_nowait(frame)

    def _played_out(self) -> bool:
        """A recording stops itself at its end, and the library crashes if it is also stopped just then."""
        deadline, stopped = time.monotonic() + PLAY_OUT_SECONDS, library().playback_status.stopped
        with suppress(RuntimeError):
            while self._device.current_status() != stopped:
                if time.monotonic() > deadline:
                    return False
                time.sleep(0.01)
        return True

    def _recording(self) -> Any:
        playback = self._context.load_device(str(self._settings.recording))
        playback.set_real_time(False)
        return playback

    def _plugged_in(self, rs: Any) -> Any:
        found = {device.get_info(rs.camera_info.serial_number): device for device in self._context.devices}
        serial = self._settings.serial or (next(iter(found)) if len(found) == 1 else None)
        if serial not in found:
            raise DeviceFault(
                f"cannot find {self.name} among those plugged in ({', '.join(found) or 'none'}): "
                f"{self.advice}; of several, give one's 'serial', in quotes. "
                "An L515 or an SR300 is never found, as librealsense dropped them in 2.55: "
                "let a program with an older one feed the folder driver"
            )
        return found[serial]

    def _depth_stream(self, rs: Any) -> tuple[Any, Any]:
        """The sensor, and its profile of the wanted size and rate."""
        settings, offered = self._settings, {}
        for sensor in self._device.query_sensors():
            for profile in sensor.get_stream_profiles():
                if (profile.stream_type(), profile.format()) == (rs.stream.depth, rs.format.z16):
                    video = profile.as_video_stream_profile()
                    offered[video.width(), video.height(), video.fps()] = sensor, profile
        wanted = next(iter(offered), None) if settings.recording else (*settings.size, settings.fps)
        if wanted not in offered:
            modes = ", ".join(f"{width} × {height} at {fps}" for width, height, fps in offered)
            raise InputError(f"{self.name} has no depth of that size and fps; it offers {modes or 'none'}")
        return offered[wanted]

    def _color_stream(self, rs: Any, depth: Any) -> tuple[Any, Any] | None:
        """The sensor and profile whose rate, and then whose size, is nearest to the depth's."""
        wanted = depth.as_video_stream_profile()

        def mismatch(stream: tuple[Any, Any]) -> tuple[int, int]:
            video = stream[1].as_video_stream_profile()
            size = abs(video.width() - wanted.width()) + abs(video.height() - wanted.height())
            return abs(video.fps() - wanted.fps()), size

        offered = [
            (sensor, profile)
            for sensor in self._device.query_sensors()
            for profile in sensor.get_stream_profiles()
            if profile.stream_type() == rs.stream.color
            and profile.format() in (rs.format.rgb8, rs.format.bgr8)
        ]
        return min(offered, key=mismatch, default=None)


def library() -> Any:
    load_libusb()
    try:
        import pyrealsense2
    except ImportError as error:
        raise InputError(f"pyrealsense2 cannot be loaded ({error}): install the system's libudev") from None
    return pyrealsense2
