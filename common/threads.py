"""Compiled kernels on all cores. They release the GIL, so plain threads do, and each caller has its own."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

MOST_THREADS = 8
FEWEST_ROWS = 12  # that are worth a thread


def thread_count() -> int:
    """``NUMBA_NUM_THREADS`` limits it, as it does in the workers of a benchmark."""
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(int(limit), 1) if limit.isdecimal() else min(cores, MOST_THREADS)


def together(*jobs: Callable[[], Any]) -> list[Any]:
    """The results of the jobs, which run side by side."""
    if len(jobs) == 1 or thread_count() == 1:
        return [job() for job in jobs]
    with ThreadPoolExecutor(len(jobs) - 1) as pool:
        others = [pool.submit(job) for job in jobs[1:]]
        return [jobs[0](), *(other.result() for other in others)]


def by_rows(kernel: Callable[..., tuple[np.ndarray, ...]], *arrays: np.ndarray) -> tuple[np.ndarray, ...]:
    """``kernel(*arrays)``, for one that makes each row of its results from that row of the arrays alone."""
    count = min(thread_count(), len(arrays[0]) // FEWEST_ROWS)
    if count <= 1:
        return kernel(*arrays)
    # Dealt out like cards, since neighbouring rows cost alike.
    shares = [
        partial(kernel, *(np.array(array[i::count], order="C") for array in arrays)) for i in range(count)
    ]
    order = np.argsort(np.concatenate([np.arange(i, len(arrays[0]), count) for i in range(count)]))
    return tuple(np.concatenate(pieces)[order] for pieces in zip(*together(*shares), strict=True))
