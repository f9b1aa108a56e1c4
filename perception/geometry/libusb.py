"""The wheels of Open3D and pyrealsense2 link against libusb without shipping it."""

import ctypes

import libusb_package


def load_libusb() -> None:
    """Call this before importing either."""
    if (path := libusb_package.get_library_path()) is not None:
        ctypes.CDLL(str(path), ctypes.RTLD_GLOBAL)
