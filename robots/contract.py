"""What grasptree relies on in any driver, as pytest classes. Give one a fixture named `cell`:

    class TestMyArm(ArmContract):
        @pytest.fixture(scope="class")
        def cell(self):
            with open_cell(load_cell("my-cell.yaml")) as cell:
                yield cell

THESE TESTS MOVE THE ROBOT: the arm's last joint by 0.2 rad, slowly, and the empty hand through its stroke.
"""

from collections.abc import Callable

import numpy as np

from .cell import Cell
from .devices import HandState, Trajectory

TICK = 0.02  # s
TURN, SECONDS = 0.2, 1.0  # rad of the last joint, and the time for it
JOINT_TOLERANCE = 0.005  # rad
WIDTH_TOLERANCE = 0.003  # m


class ArmContract:
    """Tests for an arm's driver. Subclass it with a fixture `cell`. They turn the last joint by 0.2 rad."""

    def test_it_reports_its_joints_and_rests(self, cell: Cell) -> None:
        cell.arm.check()
        assert cell.spec.arm.model.complaint(tuple(cell.arm.joints())) is None, "joints are radians, in order"
        assert not cell.arm.moving(), "connecting must move nothing"

    def test_its_joints_are_a_copy(self, cell: Cell) -> None:
        before = cell.arm.joints().copy()
        cell.arm.joints()[:] += 1
        assert _near(cell.arm.joints(), before), "changing a reading changed the next one"

    def test_it_follows_a_trajectory_in_its_time(self, cell: Cell) -> None:
        trajectory, start = _turn(cell), cell.clock.now()
        cell.arm.follow(trajectory)
        assert cell.arm.moving(), "follow must return at once, and moving be true from then on"
        _wait(cell, cell.arm.moving)
        assert cell.clock.now() - start > 0.9 * SECONDS, "the arm went faster than its trajectory"
        assert _near(cell.arm.joints(), trajectory.joints[-1]), "moving turned false before the arm arrived"

    def test_it_stops_on_the_way_and_stays_there(self, cell: Cell) -> None:
        trajectory = _turn(cell)
        cell.arm.follow(trajectory)
        _wait(cell, lambda: abs(cell.arm.joints() - trajectory.joints[0]).max() < TURN / 10)
        cell.arm.stop()
        _wait(cell, cell.arm.moving)
        stopped = cell.arm.joints()
        cell.clock.sleep(SECONDS / 2)
        assert abs(stopped - trajectory.joints[-1]).max() > TURN / 4, "stop did not end the motion"
        assert _near(cell.arm.joints(), stopped), "the arm moved on after it had stopped"

    def test_stopping_at_rest_does_no_harm(self, cell: Cell) -> None:
        before = cell.arm.joints()
        cell.arm.stop()
        cell.arm.stop()
        _wait(cell, cell.arm.moving)
        assert _near(cell.arm.joints(), before), "stop moved the arm"

    def test_its_force_is_a_vector_or_none(self, cell: Cell) -> None:
        force = cell.arm.force()
        assert force is None or (force.shape == (3,) and np.isfinite(force).all()), "force is x, y, z in N"


class HandContract:
    """Tests for a hand's driver. Subclass it with a fixture `cell`. They open and close the empty hand."""

    def test_it_opens_to_a_width(self, cell: Cell) -> None:
        for width in np.array([1, 0.5]) * cell.spec.hand.model.opening:
            cell.hand.open(float(width))
            assert abs(_at_rest(cell).width - width) < WIDTH_TOLERANCE, (
                "widths are metres between the fingers"
            )

    def test_closed_on_nothing_it_holds_nothing(self, cell: Cell) -> None:
        _open_wide(cell)
        cell.hand.close()
        assert cell.hand.state().moving, "close must return at once, and the state be moving from then on"
        state = _at_rest(cell)
        assert state.width < WIDTH_TOLERANCE, "the fingers did not meet"
        assert not state.holds_something(cell.spec.hand.model), "an empty hand must not report an object"

    def test_it_obeys_again_after_a_stop(self, cell: Cell) -> None:
        _open_wide(cell)
        cell.hand.close()
        cell.hand.stop()
        _at_rest(cell)
        cell.hand.check()
        assert abs(_open_wide(cell).width - cell.spec.hand.model.opening) < WIDTH_TOLERANCE, "it did not open"


class CameraContract:
    """Tests for a camera's driver. Subclass it with a fixture `cell`."""

    def test_it_gives_metres_in_its_own_frame(self, cell: Cell) -> None:
        for camera in cell.cameras.values():
            camera.check()
            image = camera.capture()
            lens, depths = image.intrinsics, image.depth[~np.isnan(image.depth)]
            assert image.depth.shape == (lens.height, lens.width), "the intrinsics are of another size"
            assert len(depths) and np.isfinite(depths).all() and depths.min() > 0, (
                "a hole is NaN, and only that"
            )
            assert 0.05 < np.median(depths) < 10, "depth is in metres"
            assert 0 < lens.cx < lens.width and 0 < lens.cy < lens.height, "the centre is outside the picture"
            assert min(lens.fx, lens.fy) > 10, "focal lengths are in pixels"

    def test_a_picture_is_not_overwritten_by_the_next(self, cell: Cell) -> None:
        for camera in cell.cameras.values():
            depth = camera.capture().depth
            kept = depth.copy()
            camera.capture()
            assert np.array_equal(depth, kept, equal_nan=True), "copy a picture out of the library's buffer"


def _turn(cell: Cell) -> Trajectory:
    """A smooth turn of the last joint, towards the middle of its range."""
    start, times = cell.arm.joints(), np.linspace(0, SECONDS, 51)
    towards = 1 if start[-1] < cell.spec.arm.model.limits[:, -1].mean() else -1
    joints = np.tile(start, (len(times), 1))
    joints[:, -1] += towards * TURN * (1 - np.cos(np.pi * times / SECONDS)) / 2
    return Trajectory(times, joints)


def _wait(cell: Cell, busy: Callable[[], bool]) -> None:
    deadline = cell.clock.now() + 20
    while busy():
        assert cell.clock.now() < deadline, "a motion did not end in 20 s"
        cell.clock.sleep(TICK)


def _at_rest(cell: Cell) -> HandState:
    _wait(cell, lambda: cell.hand.state().moving)
    return cell.hand.state()


def _open_wide(cell: Cell) -> HandState:
    cell.hand.open(cell.spec.hand.model.opening)
    return _at_rest(cell)


def _near(joints: np.ndarray, others: np.ndarray) -> bool:
    return bool(abs(joints - others).max() < JOINT_TOLERANCE)
