"""Whether a long run grows slower or larger."""

import resource
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..results import Report

WINDOW = 100  # attempts
MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the units of ru_maxrss
PAGES = Path("/proc/self/statm")


class Sample(NamedTuple):
    seconds: float  # of CPU, so far
    gauge: float  # CPU seconds that a fixed piece of work took: a shared machine changes its pace
    resident: float  # MB now; where the system does not say, the peak
    peak: float  # MB


def sample(seconds: float) -> Sample:
    start = time.thread_time()
    np.random.default_rng(0).random(200_000).sort()
    sum(range(100_000))
    gauge, peak = time.thread_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MEGABYTE
    resident = int(PAGES.read_text().split()[1]) * resource.getpagesize() / 2**20 if PAGES.exists() else peak
    return Sample(seconds, gauge, resident, peak)


def add_drift(report: Report, samples: Sequence[Sample]) -> None:
    """The second hundred attempts against the last hundred; in a short run, its second and last thirds."""
    if not (window := min(WINDOW, (len(samples) - 1) // 3)):
        return
    spans = np.array([samples[window : 2 * window + 1], samples[-window - 1 :]])
    seconds, gauges, resident, peaks = np.moveaxis(spans, -1, 0)
    report.record["window"] = window
    for key, label, values, digits, unit in (
        ("cpu_seconds_per_attempt", "time", np.ptp(seconds, axis=1) / window, 3, "CPU s an attempt"),
        ("gauge_milliseconds", "machine", 1000 * gauges.mean(axis=1), 2, "CPU ms for fixed work"),
        ("resident_megabytes", "memory", resident.mean(axis=1), 0, "MB on average"),
        ("peak_megabytes", "", peaks[:, -1], 0, "MB at most so far"),
    ):
        early, late = report.record[key] = values.round(digits).tolist()
        late_words = f"{late:g} in the last ({late / early - 1:+.1%})"
        report.lines.append(f"{label:<9} {early:g} {unit} in the second {window}, {late_words}")
