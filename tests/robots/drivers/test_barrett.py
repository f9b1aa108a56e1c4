from contextlib import suppress

import numpy as np
import pytest
from emulation import StepClock, Wire, settle
from hypothesis import given
from hypothesis import strategies as st

from grasptree.common.errors import DeviceFault
from grasptree.robots.devices import HandState
from grasptree.robots.drivers.barrett import BarrettHand, BarrettSettings
from grasptree.robots.drivers.barrett_wire import BarrettWire
from grasptree.robots.emulators.barrett import EmulatedBarrett
from grasptree.skills.testing import ManualClock, ScriptedHand

SETTINGS = BarrettSettings(port="wire")
GREETING = [b"\n\r=> ", b"VERS\n\rversion 4.33\n\r=> "]


class Fingers(ScriptedHand):
    """Closes until `contact` rad, where it presses with 10 N, or else all the way."""

    contact = None
    curl = 0.0  # rad by which the outer links then go on alone

    def all_joints(self):
        joints = self.state().joints
        return (*joints, *(inner / 3 + self.curl * self._closing for inner in joints[:3]))

    def state(self):
        state = super().state()
        joints = state.joints or (0.5, 0.5, 0.5, 0)
        if self._closing:
            joints = (*[self.contact or 2.443] * 3, joints[3])
        return HandState(0, state.moving, 10.0 if self._closing and self.contact else 0.0, None, joints)


class Rig:
    def __init__(self, force=20):
        self.fingers = Fingers()
        self.device = EmulatedBarrett(self.fingers)
        self.clock, self.link = StepClock(self.fingers.clock, self.device), Wire(self.device)
        self.hand = BarrettHand(BarrettWire(self.link), SETTINGS, self.clock, force=force)

    def grip(self, contact=1.2):
        self.hand.open(0.1)
        settle(self.hand, self.clock)
        self.fingers.contact = contact
        self.hand.close()
        return settle(self.hand, self.clock)


def scripted_hand(positions, strains, broken="0 0 0", where="0 0 0"):
    answers = [("123FGET SG", strains), ("FGET P", positions), ("123FGET BD", broken)]
    answers += [("123FGET BP", where)] * ("1" in broken) + [("123FGET SG", strains)]
    replies = [f"{command}\n\r{text} \n\r=> ".encode() for command, text in answers + answers[1:]]
    return BarrettHand(BarrettWire(Wire(replies=GREETING + replies)), SETTINGS, ManualClock())


def test_counts_become_the_manuals_angles():
    state = scripted_hand("17800 8900 0 3150", "128 128 190").state()
    assert np.degrees(state.joints) == pytest.approx([140, 70, 0, 180])
    assert state.force == pytest.approx(10, abs=0.2)


def test_a_finger_that_broke_away_keeps_its_inner_angle():
    state = scripted_hand("10000 8900 8900 0", "128 128 128", "1 0 0", "8900 0 0").state()
    assert np.degrees(state.joints[:3]) == pytest.approx([70, 70, 70])


def test_a_hand_without_gauges_reports_no_force_and_no_object_before_it_closes():
    state = scripted_hand("5000 5000 5000 0", "255 255 255").state()
    assert (state.force, state.holding) == (None, False)


def test_an_error_is_told_bit_by_bit():
    wire = BarrettWire(Wire(replies=[*GREETING, b"FGET P\n\rERR 8194\n\r=> "]))
    with pytest.raises(DeviceFault, match="error 8194: a motor is missing; it is too hot"):
        wire.ask("FGET P", 4)


def test_it_is_initialised_by_the_first_command_and_takes_a_preshape():
    rig = Rig()
    assert rig.fingers.commands == []
    rig.hand.open(0.1, (0.4, 0.6, 0.8, np.pi / 3))
    assert settle(rig.hand, rig.clock).joints == pytest.approx((0.4, 0.6, 0.8, np.pi / 3), abs=0.001)
    assert rig.link.written.count(b"HI\r") == 1
    assert b"4M 1050\r" in rig.link.written


def test_strain_and_positions_tell_a_held_object():
    rig = Rig()
    state = rig.grip()
    assert state.holding
    assert state.force == pytest.approx(10, abs=0.4)
    assert not rig.grip(None).holding


def test_the_emulated_breakaway_flag_outlasts_a_move_as_the_manual_says():
    rig = Rig()
    rig.fingers.curl = 0.3
    rig.grip()
    wire = BarrettWire(rig.link)
    for motion, flags in (("123M 2000", [1, 1, 1]), ("123O", [0, 0, 0])):
        wire.begin(motion)
        while wire.ended() is None:
            rig.clock.sleep(0.02)
        assert wire.ask("123FGET BD", 3) == flags


def test_a_breakaway_is_forgotten_by_the_next_grasp_and_the_hand_does_not_open_flat_for_it():
    rig = Rig()
    rig.fingers.curl = 0.3
    assert rig.grip(0.9).joints[:3] == pytest.approx([0.9] * 3, abs=0.001)
    rig.fingers.curl = 0
    rig.hand.open(0.1, (0.6, 0.6, 0.6, 0))
    while rig.hand.state().moving:
        assert min(rig.fingers.state().joints[:3]) > 0.49
        rig.clock.sleep(0.02)
    assert rig.grip(1.5).joints[:3] == pytest.approx([1.5] * 3, abs=0.001)


def test_the_grip_is_limited_to_the_hands_force_and_still_lets_go():
    rig = Rig(force=8)
    rig.grip()
    # 8 N are 50 counts of 0.16 N, over the zero of each gauge.
    assert BarrettWire(rig.link).ask("123FGET HSG", 3) == [171, 183, 176]
    assert rig.fingers.commands[-2:] == ["hand.close", "hand.stop"]
    rig.hand.open(0.1)
    assert not settle(rig.hand, rig.clock).holding


def test_the_emulated_strain_limit_also_ends_an_opening_as_the_manual_says():
    rig = Rig()
    rig.grip()
    wire = BarrettWire(rig.link)
    wire.ask("123FSET HSG 150")
    wire.begin("123M 2000")
    rig.clock.sleep(0.02)
    assert wire.ended() == 16
    assert rig.hand.state().holding


def test_a_stop_aborts_a_motion_but_leaves_a_grip_alone():
    rig = Rig()
    rig.grip()
    rig.hand.stop()
    assert rig.fingers.commands[-1] == "hand.close"
    rig.hand.open(0.1)
    rig.hand.stop()
    assert rig.fingers.commands[-1] == "hand.stop"
    assert not rig.hand.state().moving


@pytest.mark.parametrize("when", ["echo", "prompt"])
def test_one_glitch_in_a_motion_is_retried(when):
    rig = Rig()
    rig.grip()
    if when == "echo":
        rig.device.inject("glitch")
    rig.hand.close()
    if when == "prompt":
        rig.device.inject("glitch")
    assert settle(rig.hand, rig.clock).holding
    assert not rig.device.faults


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("silence", "no reply"),
        ("partial_reply", "incomplete reply"),
        ("bad_checksum", "3 requests in a row"),
        ("hand_fault", "too hot"),
    ],
)
def test_a_fault_in_a_motion_is_raised_and_stays(fault, words):
    rig = Rig()
    rig.grip()
    rig.hand.open(0.1)
    rig.device.inject(fault)
    with pytest.raises(DeviceFault, match=words):
        settle(rig.hand, rig.clock)
    rig.device.mend()
    with pytest.raises(DeviceFault, match=words):
        rig.hand.close()


def test_a_cut_in_power_is_a_fault_and_not_a_new_initialisation():
    rig = Rig()
    rig.grip()
    rig.device._initialised = False
    rig.hand.open(0.1)
    with pytest.raises(DeviceFault, match="not initialised"):
        settle(rig.hand, rig.clock)


class Echoing(Wire):
    def write(self, data):
        self.send(data.rstrip(b"\r"))
        super().write(data)


NUMBERS = st.lists(st.integers(-999999, 9999999), min_size=3, max_size=4).map(lambda n: " ".join(map(str, n)))
TEXT = (NUMBERS | st.from_regex(r"(ERR )?-?\d{0,8}", fullmatch=True)).map(
    lambda t: f"\n\r{t}\n\r=> ".encode()
)


@given(st.lists(TEXT | st.binary(max_size=30), max_size=14))
def test_any_replies_give_a_state_or_a_fault(replies):
    with suppress(DeviceFault):
        hand = BarrettHand(BarrettWire(Echoing(replies=GREETING + replies)), SETTINGS, ManualClock())
        hand.close()
        assert np.isfinite(hand.state().width)
