"""Captures from files, as users bring them. Every format ends as the same `Cloud`, in metres."""

from .fusing import read_fused
from .masks import read_mask
from .options import ReadOptions
from .reading import Capture, read_capture, read_cloud, read_depth

__all__ = ["Capture", "ReadOptions", "read_capture", "read_cloud", "read_depth", "read_fused", "read_mask"]
