import numpy as np
import pytest
from sim_objects import DOWN, block, standing

from grasptree.common.errors import InputError
from grasptree.common.poses import inverse, pose, transform
from grasptree.robots.hands import barrett_kinematics as barrett
from grasptree.robots.hands import hand_boxes
from grasptree.robots.sim.world import Label

PARALLEL = ["parallel-80", "robotiq-2f85", "robotiq-2f140"]


def closed_on(model, hand, z=0.02, x=0.0, width=0.08, joints=None):
    rig = standing(model, hand)
    rig.floating.jump(pose(DOWN, (x, 0, z)), width, joints)
    rig.hand.close()
    rig.world.step(2.0)
    return rig


@pytest.mark.parametrize("hand", PARALLEL)
def test_jaws_stop_at_the_object_and_press_with_their_rated_force(hand):
    rig = closed_on(block(0.04, 0.03, 0.05), hand)
    state = rig.hand.state()
    assert state.width == pytest.approx(0.03, abs=0.001)
    assert state.force == pytest.approx(rig.hand.spec.force, rel=0.03)
    assert state.holding
    assert not state.moving


def test_jaws_that_shut_on_nothing_say_so():
    state = closed_on(block(0.02, 0.02, 0.02), "parallel-80", x=0.1).hand.state()
    assert (state.holding, state.force) == (False, 0)
    assert state.width < 0.0002


def test_jaws_move_at_their_rated_speed_and_stop_when_told():
    rig = standing(block(0.02, 0.02, 0.02))
    rig.hand.close()
    assert rig.hand.state().moving
    rig.world.step(0.2)
    rig.hand.stop()
    rig.world.step(0.2)
    assert rig.hand.state().width == pytest.approx(0.08 - 0.2 * 0.15, abs=0.001)


def test_stopping_keeps_the_grip():
    rig = closed_on(block(0.04, 0.03, 0.05), "parallel-80")
    rig.hand.stop()
    rig.world.step(0.2)
    assert rig.hand.state().force == pytest.approx(40, rel=0.03)


@pytest.mark.parametrize(
    ("hand", "joints"), [("robotiq-2f85", None), ("robotiq-2f140", None), ("barrett", (0.3, 0.9, 1.4, 1.0))]
)
def test_a_simulated_hand_has_the_shape_that_planners_assume(hand, joints):
    rig = standing(block(0.02, 0.02, 0.02), hand)
    rig.hand.open(0.05, joints)
    rig.world.step(1.5)
    simulated = transform(inverse(rig.hand.pose()), rig.world.data.geom_xpos[rig.world.labels == Label.HAND])
    assumed = hand_boxes(rig.hand.spec, 0.05, joints).poses[:, :3, 3]
    assert len(simulated) == len(assumed)
    assert np.linalg.norm(simulated[:, None] - assumed, axis=2).min(axis=0).max() < 0.0005


def test_free_barrett_fingers_stay_coupled_and_feel_nothing():
    hand = closed_on(block(0.02, 0.02, 0.02), "barrett", x=0.2).hand
    assert np.degrees(hand.all_joints()) == pytest.approx([140] * 3 + [0] + [140 / 3] * 3, abs=0.5)
    assert not hand.state().tactile.any()


def test_a_blocked_inner_link_breaks_away_and_opening_clutches_it_again():
    rig = standing(block(0.1, 0.17, 0.03), "barrett")
    rig.floating.jump(pose(position=(0, 0, 0.5)), 0, (0.2, 0.2, 0.2, 0))
    rig.world.place(0, pose(position=(0, 0, 0.5 + barrett.PALM_Z + 0.015)))  # onto the upturned palm
    rig.hand.close()
    rig.world.step(2.0)
    joints = np.array(rig.hand.all_joints())
    assert all(rig.hand.broken_away())
    assert (joints[4:] > joints[:3] / 3 + 0.02).all()
    rig.hand.open(0, (0.2, 0.2, 0.2, 0))
    rig.world.step(2.0)
    assert not any(rig.hand.broken_away())
    assert rig.hand.all_joints() == pytest.approx([0.2] * 3 + [0] + [0.2 / 3] * 3, abs=0.01)


def test_the_tactile_cells_that_touch_the_object_carry_the_grip():
    rig = closed_on(block(0.1, 0.08, 0.08), "barrett", width=0.12)
    state = rig.hand.state()
    f1, f2, f3, palm = state.tactile.reshape(4, 24).sum(axis=1)
    assert min(f1, f2) > 10
    assert f3 == pytest.approx(f1 + f2, rel=0.25)  # the worm gear of one finger bears the other two
    assert palm == 0
    pressed = barrett.tactile_cells(rig.hand.all_joints())[0][state.tactile > 0]
    assert np.abs(transform(inverse(rig.world.pose(0)) @ rig.hand.pose(), pressed)[:, 1]) == pytest.approx(
        0.04, abs=0.007
    )


def test_a_preshape_beyond_the_limits_is_refused():
    with pytest.raises(InputError, match="spread"):
        standing(block(0.02, 0.02, 0.02), "barrett").hand.open(0.1, (60, 60, 60, 0))
