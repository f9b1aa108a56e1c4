"""Say what the simulator did to a user's meshes."""

from collections.abc import Mapping
from typing import Any

MOST_NAMED = 12


def describe_sizing(truth: Mapping[str, Any]) -> list[str]:
    """From the keys `shrunk` and `left_out` of a run's truth or a benchmark's record."""
    sentences = []
    if shrunk := [f"{name} to {scale:.0%}" for name, scale in truth.get("shrunk", {}).items()]:
        named = shrunk[:MOST_NAMED] + [f"and {len(shrunk) - MOST_NAMED} more"] * (len(shrunk) > MOST_NAMED)
        sentences.append(f"shrunk to suit the hand: {', '.join(named)}; --true-size keeps their size")
    if left_out := [f"{name} ({reason})" for name, reason in truth.get("left_out", {}).items()]:
        sentences.append(f"left out: {', '.join(left_out)}")
    return sentences
