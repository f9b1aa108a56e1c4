from dataclasses import replace
from threading import Event, Thread
from types import SimpleNamespace

import numpy as np
import pytest
from emulation import bare, scripted, served
from PIL import Image

from grasptree.common.errors import DeviceFault, InputError
from grasptree.common.extras import require
from grasptree.config.driver import DriverSpec
from grasptree.robots.contract import CameraContract
from grasptree.robots.drivers import folder, realsense
from grasptree.robots.drivers.folder import FolderCamera
from grasptree.robots.drivers.realsense import RealSenseCamera
from grasptree.robots.emulators.client import Remote

LENS = '{"width": 64, "height": 48, "fx": 60, "fy": 61, "cx": 31.5, "cy": 23.5}'


def connect(driver, **settings):
    return driver(DriverSpec(name="camera", **settings), bare(), None)


def counts(number):
    """A slope that is 500 + `number` counts at its left, with a hole in a corner."""
    depth = np.tile(np.arange(64, dtype=np.uint16) + 500 + number, (48, 1))
    depth[0, 0] = 0
    return depth


class SoftwareCamera:
    """The library's own stand-in for a device, which sends the frames that it is given."""

    def __init__(self):
        require("pyrealsense2", "realsense")
        self.rs = rs = realsense.library()
        self.device, self._number = rs.software_device(), 0
        self.device.register_info(rs.camera_info.serial_number, "042")
        self.sensor = self.device.add_sensor("Depth")
        lens, stream = rs.intrinsics(), rs.video_stream()
        lens.width, lens.height, lens.fx, lens.fy, lens.ppx, lens.ppy = 64, 48, 60, 61, 31.5, 23.5
        stream.type, stream.fmt, stream.intrinsics = rs.stream.depth, rs.format.z16, lens
        stream.width, stream.height, stream.fps, stream.bpp = 64, 48, 30, 2
        self.profile = self.sensor.add_video_stream(stream).as_video_stream_profile()
        self.sensor.add_read_only_option(rs.option.depth_units, 0.00025)

    def send(self, pixels):
        self._number += 1
        frame = self.rs.software_video_frame()
        frame.pixels, frame.bpp, frame.stride, frame.profile = pixels, 2, 128, self.profile
        frame.timestamp, frame.frame_number, frame.depth_units = self._number * 33.3, self._number, 0.00025
        frame.domain = self.rs.timestamp_domain.hardware_clock
        self.sensor.on_video_frame(frame)

    def record(self, path, frames):
        recorder, queue = self.rs.recorder(str(path), self.device), self.rs.frame_queue(100)
        self.sensor.open(self.profile)
        self.sensor.start(queue)
        for pixels in frames:
            self.send(pixels)
            queue.wait_for_frame()
        self.sensor.stop()
        self.sensor.close()
        del recorder


@pytest.fixture(autouse=True)
def _private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))  # the library keeps statistics there


@pytest.fixture
def replayed(tmp_path):
    cameras = []

    def replay(frames):
        SoftwareCamera().record(tmp_path / "depth.db3", frames)
        cameras.append(connect(RealSenseCamera, recording=tmp_path / "depth.db3", timeout=5))
        return cameras[-1]

    yield replay
    for camera in cameras:
        camera.disconnect()


class TestRealSense(CameraContract):
    @pytest.fixture
    def cell(self, replayed):
        return SimpleNamespace(cameras={"wrist": replayed([counts(n) for n in range(4)])})


def test_a_realsense_gives_metres_holes_and_its_intrinsics(replayed):
    camera = replayed([counts(0), counts(4)])
    first, second = camera.capture(), camera.capture()
    assert np.isnan(first.depth[0, 0])
    assert (first.depth[1, 0], second.depth[1, 10]) == pytest.approx((0.125, 0.1285))
    assert (first.intrinsics.fx, first.intrinsics.fy, first.intrinsics.cx) == (60, 61, 31.5)


def test_a_frozen_realsense_is_asked_again_and_then_given_up(replayed):
    camera = replayed([counts(n) for n in (0, 0, 1, 1, 1, 1, 2)])
    assert [camera.capture().depth[1, 0] for _ in range(2)] == pytest.approx([0.125, 0.12525])
    for use in (camera.capture, camera.check, camera.capture):
        with pytest.raises(DeviceFault, match="frozen"):
            use()


def test_a_live_realsense_gives_no_frame_from_before_the_capture(monkeypatch):
    live = SoftwareCamera()
    monkeypatch.setattr(live.rs, "context", lambda: SimpleNamespace(devices=[live.device]))
    with pytest.raises(DeviceFault, match=r"plugged in \(042\)"):
        connect(RealSenseCamera, serial="7")
    with pytest.raises(InputError, match="offers 64 × 48 at 30"):
        connect(RealSenseCamera)
    camera = connect(RealSenseCamera, size=(64, 48), timeout=0.01)
    live.send(counts(0))
    with pytest.raises(DeviceFault, match="3 times in a row"):
        camera.capture()
    camera.disconnect()


def test_a_realsenses_colour_is_moved_onto_its_depth(monkeypatch):
    live = SoftwareCamera()
    rs, sensor = live.rs, live.device.add_sensor("Color")
    stream, beside = rs.video_stream(), rs.extrinsics()
    stream.type, stream.fmt, stream.intrinsics = (
        rs.stream.color,
        rs.format.bgr8,
        live.profile.get_intrinsics(),
    )
    stream.width, stream.height, stream.fps, stream.bpp, stream.uid = 64, 48, 30, 3, 1
    profile = sensor.add_video_stream(stream).as_video_stream_profile()
    beside.rotation, beside.translation = [1, 0, 0, 0, 1, 0, 0, 0, 1], [0.025, 0, 0]
    live.profile.register_extrinsics_to(profile, beside)
    monkeypatch.setattr(rs, "context", lambda: SimpleNamespace(devices=[live.device]))
    camera, done = connect(RealSenseCamera, size=(64, 48)), Event()
    picture, depth = np.zeros((48, 64, 3), np.uint8), np.full((48, 64), 2000, np.uint16)
    picture[..., 2] = np.arange(64)

    def stream_both():
        while not done.wait(0.002):
            frame = rs.software_video_frame()
            frame.pixels, frame.bpp, frame.stride, frame.profile = picture, 3, 192, profile
            frame.timestamp, frame.domain = (live._number + 1) * 33.3, rs.timestamp_domain.hardware_clock
            sensor.on_video_frame(frame)
            live.send(depth)

    (thread := Thread(target=stream_both)).start()
    try:
        color = camera.capture().color
    finally:
        done.set()
        thread.join()
        camera.disconnect()
    # 25 mm to the side, at 0.5 m and with a focal length of 60, are 3 pixels.
    assert color[20, 10].tolist() == [13, 0, 0] and color[20, 63].tolist() == [128] * 3


def test_a_file_that_is_no_recording_is_refused(tmp_path):
    (tmp_path / "notes.db3").write_text("not a recording")
    for name, words in (("notes.db3", "no RealSense recording"), ("absent.db3", "no such recording")):
        with pytest.raises(InputError, match=words):
            connect(RealSenseCamera, recording=tmp_path / name)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "lens.json").write_text(LENS)
    for number in range(2):
        Image.fromarray(counts(number)).save(tmp_path / f"{number}.png")
    return {"path": tmp_path, "intrinsics": tmp_path / "lens.json"}


def test_files_from_before_a_capture_are_never_used(files):
    with pytest.raises(DeviceFault, match="no new file"):
        connect(FolderCamera, **files, timeout=0.01).capture()


def test_a_folder_camera_advises_its_own_settings_and_no_flag(files):
    (files["path"] / "lens.json").unlink()
    with pytest.raises(InputError, match="give the driver's setting intrinsics"):
        connect(FolderCamera, path=files["path"], replay=True).capture()


def test_a_folders_colour_goes_with_its_depth(files):
    for number in range(2):
        Image.new("RGB", (64, 48), (number, 9, 9)).save(files["path"] / f"{number}.color.png")
    camera = connect(FolderCamera, **files, color="*.color.png", replay=True)
    assert [camera.capture().color[5, 5, 0] for _ in range(2)] == [0, 1]


def test_a_replayed_folder_gives_each_file_once(files):
    camera = connect(FolderCamera, **files, replay=True)
    assert [camera.capture().depth[1, 0] for _ in range(2)] == pytest.approx([0.5, 0.501])
    with pytest.raises(DeviceFault, match="no more files"):
        camera.capture()


@pytest.mark.parametrize(
    ("fault", "words"),
    [("glitch", None), ("frozen", "frozen"), ("blank", "no depth"), ("partial_reply", "npy")],
)
def test_a_folder_camera_gets_over_a_glitch_and_no_more(fault, words, monkeypatch):
    monkeypatch.setattr(folder, "SETTLING", 0)
    with served() as (emulator, _):
        camera = FolderCamera(
            DriverSpec(**emulator.drivers()["cameras"]["overhead"], timeout=30), bare(), None
        )
        first = camera.capture()
        (remote := Remote(emulator.host)).call("inject", f"camera:{fault}")
        remote.close()
        if words is None:
            assert 0 < np.abs(camera.capture().depth - first.depth).max() < 0.01
        else:
            with pytest.raises(DeviceFault, match=words):
                camera.capture()


def test_an_emulated_camera_passes_its_colour_on():
    devices = scripted(bare())
    source = devices.cameras["overhead"]
    image = source.capture()
    source.capture = lambda: replace(image, color=np.full((*image.depth.shape, 3), (7, 8, 9), np.uint8))
    with served(devices=devices) as (emulator, _):
        camera = FolderCamera(
            DriverSpec(**emulator.drivers()["cameras"]["overhead"], timeout=30), bare(), None
        )
        assert camera.capture().color[5, 5].tolist() == [7, 8, 9]
