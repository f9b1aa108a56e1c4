import pytest

from grasptree.benchmarks.settings import Settings
from grasptree.benchmarks.timing import speed
from grasptree.benchmarks.yardstick import CAPTURE, find_capture
from grasptree.common.errors import InputError
from grasptree.perception.anywhere import perceive
from grasptree.perception.files import read_cloud


def run(**options):
    return speed.Speed(Settings("speed", "pca"), speed.SpeedOptions(repeats=1, **options)).run().record


def test_with_no_yardstick_the_times_are_seconds_and_it_says_why():
    record = run()
    assert record["unit"] == "seconds"
    assert "--yardstick" in record["note"]
    assert set(record["stages"]) == {"read", "segment", "reachability"}
    assert record["planners"]["pca"]["total"] == pytest.approx(record["plan_seconds"], abs=1e-4)


def test_times_are_divided_by_the_yardstick(monkeypatch, tmp_path):
    monkeypatch.setattr(speed, "yardstick", lambda *_: 0.4)
    monkeypatch.setattr(
        speed.Speed,
        "_measure",
        lambda *_: ({"read": 0.1}, {"pca": dict.fromkeys(("plan", "rank", "total"), 0.2)}, {}),
    )
    record = run(yardstick=tmp_path / CAPTURE)
    assert (record["unit"], record["stages"]["read"], record["planners"]["pca"]["total"]) == (
        "yardsticks",
        0.25,
        0.5,
    )


def test_a_tote_is_timed_on_a_stereo_view_of_one_even_with_a_yardstick(monkeypatch, tmp_path):
    def measure(_, files):
        assert perceive(read_cloud(*files)).basket.size == pytest.approx((0.544, 0.424, 0.15), abs=0.02)
        return {}, {"pca": dict.fromkeys(("plan", "rank", "total"), 0.2)}, {}

    monkeypatch.setattr(speed, "yardstick", lambda *_: 0.4)
    monkeypatch.setattr(speed.Speed, "_measure", measure)
    assert run(yardstick=tmp_path / CAPTURE, tote=True)["file"] == "simulated_tote.npy"
    with pytest.raises(InputError, match="cannot go with --capture"):
        run(tote=True, capture=tmp_path / CAPTURE)


def test_the_capture_is_found_beside_the_objects(tmp_path):
    assert find_capture(tmp_path / "objects") is None
    (tmp_path / "clouds").mkdir()
    (tmp_path / "clouds" / CAPTURE).touch()
    assert find_capture(tmp_path / "objects") == tmp_path / "clouds" / CAPTURE
