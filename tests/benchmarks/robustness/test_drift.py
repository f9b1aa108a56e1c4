from grasptree.benchmarks.results import Report
from grasptree.benchmarks.robustness.drift import Sample, add_drift


def test_the_second_hundred_is_set_against_the_last():
    """Attempt n takes n ms, and each leaks a megabyte."""
    samples = [Sample(n * (n + 1) / 2000, 0.01, 500 + n, 600 + n) for n in range(1001)]
    add_drift(report := Report({}, []), samples)
    assert report.record["resident_megabytes"] == [650, 1450]
    assert report.record["peak_megabytes"] == [800, 1600]
    early, late = report.record["cpu_seconds_per_attempt"]
    assert abs(early - 0.1505) < 0.001 and abs(late - 0.9505) < 0.001
    assert "(+0.0%)" in report.lines[1]
