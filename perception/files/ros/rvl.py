"""RVL, the lossless depth codec of A. Wilson (2017), as ROS frames it."""

import struct

import numpy as np

from ....common.errors import InputError
from ..readers.source import check_size

_DAMAGED = "its RVL depth is damaged or cut off"
_MAX_NIBBLES = 11  # of one 32-bit number


def decode_rvl(data: bytes) -> np.ndarray:
    """Width and height, and then runs: a count of holes, a count of depths, and each depth's difference."""
    if len(data) < 12:
        raise InputError(_DAMAGED)
    width, height = struct.unpack_from("<II", data)
    check_size(points=width * height)
    numbers = _numbers(np.frombuffer(data, "<u4", len(data) // 4 - 2, 8))
    filled, is_difference = np.zeros(width * height, bool), np.zeros(len(numbers), bool)
    pixel = place = 0
    while pixel < len(filled):
        if place + 2 > len(numbers):
            raise InputError(_DAMAGED)
        holes, depths = numbers[place : place + 2].tolist()
        pixel, place = pixel + holes + depths, place + 2 + depths
        filled[pixel - depths : pixel] = is_difference[place - depths : place] = True
    if pixel > len(filled) or place > len(numbers):
        raise InputError(_DAMAGED)
    zigzag, steps = numbers[is_difference], np.zeros(len(filled), np.uint16)
    steps[filled] = np.cumsum((zigzag >> 1) ^ -(zigzag & 1))
    return steps.reshape(height, width)


def _numbers(words: np.ndarray) -> np.ndarray:
    """Nibbles run from the top of each word. Each has three bits of a number, and a fourth if more follow."""
    octets = words.astype(">u4").view(np.uint8)
    nibbles = np.column_stack([octets >> 4, octets & 15]).ravel()
    ends = np.flatnonzero(nibbles < 8) + 1
    lengths = np.diff(ends, prepend=0)
    if not len(ends) or lengths.max() > _MAX_NIBBLES:
        raise InputError(_DAMAGED)
    places = np.arange(ends[-1]) - np.repeat(ends - lengths, lengths)
    return np.add.reduceat((nibbles[: ends[-1]] & 7).astype(np.int64) << 3 * places, ends - lengths)
