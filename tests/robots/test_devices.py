from unittest.mock import Mock

import numpy as np
import pytest

from grasptree.config.cell import load_cell
from grasptree.config.hand import load_hand
from grasptree.robots.cell import Cell
from grasptree.robots.devices import HandState
from grasptree.robots.hands import barrett_kinematics as barrett


@pytest.mark.parametrize("failing", ["stop", "disconnect"])
def test_each_device_is_stopped_and_closed_whatever_the_others_do(scripted_cell, failing, caplog):
    closed = []
    for device in scripted_cell.devices:
        device.disconnect = lambda device=device: closed.append(device)

    def broken():
        raise OSError("the cable is out")

    setattr(scripted_cell.arm, failing, broken)
    scripted_cell.close()
    assert "hand.stop" in scripted_cell.commands and closed[-2:] == [scripted_cell.hand, scripted_cell.camera]
    assert "the cable is out" in caplog.text


@pytest.mark.parametrize(
    ("joints", "holds"),
    [
        ((np.radians(140),) * 3 + (0,), False),
        (barrett.preshape(0), False),
        (barrett.preshape(0.16), False),
        (barrett.preshape(0.05), True),
    ],
    ids=["a fist", "tip to tip", "wide open", "stopped short"],
)
def test_fingers_with_no_sensors_hold_only_if_something_stopped_them(joints, holds):
    state = HandState(barrett.width_at(joints), False, joints=tuple(joints))
    assert state.holds_something(load_hand("barrett")) is holds


@pytest.mark.parametrize(("finger", "holds"), [(1.6, True), (1.2, False)], ids=["jammed", "half open"])
def test_fingers_that_are_stopped_while_they_open_have_let_go(finger, holds):
    def pressing(angle):
        joints = (angle, angle, angle, 0.0)
        return HandState(barrett.width_at(joints), False, 20.0, joints=joints)

    hand = Mock(**{"state.return_value": pressing(1.6)})
    cell = Cell(load_cell("lwr4-barrett"), Mock(), hand, {}, Mock())
    cell.open_hand(cell.spec.hand.model.opening)
    hand.state.return_value = pressing(finger)
    assert cell.holding() is holds
