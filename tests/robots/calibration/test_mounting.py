import numpy as np
import pytest
from picking import changed_spec

from grasptree.config.spec import PoseSpec
from grasptree.robots import checkup
from grasptree.robots.sim.cell import SimCell

LEVEL = [0.28, -1.85, -2.25, 0.96, 2.08]  # five joints, with the hand under the camera


def doctor(monkeypatch, true_yaw, model="robotiq-2f85", home=None):
    """The findings on the mount of a cell that gives none, where the hand is really turned by `true_yaw`."""
    poses = {"home": {"joints": home}} if home else {}
    spec = changed_spec("ur5e", hand={"model": model}, poses=poses)
    true = changed_spec("ur5e", hand={"model": model, "mount": {"rpy": (0, 0, true_yaw)}}, poses=poses)
    monkeypatch.setattr(checkup, "open_cell", lambda _: SimCell(true))
    return [finding for finding in checkup.check_up(spec) if finding.part == "mount"]


@pytest.mark.parametrize("wrist", [0, 1.57])
def test_doctor_catches_a_hand_that_is_a_quarter_turn_off(monkeypatch, wrist):
    (finding,) = doctor(monkeypatch, 0, home=[*LEVEL, wrist])
    assert (finding.verdict, finding.exit_status) == ("problem", 2)
    advised = [float(angle) for angle in finding.text.split("[")[1].rstrip("]").split(",")]
    assert abs(PoseSpec(rpy=advised).matrix[1, 1]) > np.cos(np.radians(10))


@pytest.mark.parametrize(("model", "yaw"), [("robotiq-2f140", np.pi / 2), ("parallel-80", 0)])
def test_doctor_accepts_the_usual_mount_and_its_half_turn(monkeypatch, model, yaw):
    assert [finding.verdict for finding in doctor(monkeypatch, yaw, model, [*LEVEL, 0.8])] == ["ok"]


def test_doctor_does_not_vouch_for_a_hand_that_it_cannot_see(monkeypatch):
    assert doctor(monkeypatch, 0) == []
