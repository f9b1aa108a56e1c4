"""The UR driver, through ur-rtde, against the emulated controller."""

import os
import signal
import time
from contextlib import closing, contextmanager, suppress

import numpy as np
import psutil
import pytest
from emulation import Wire, bare, joining, scripted, served, sweep
from hypothesis import given
from hypothesis import strategies as st

from grasptree.common import extras
from grasptree.common.errors import DeviceFault, InputError
from grasptree.config.driver import DriverSpec
from grasptree.robots.cell import WallClock
from grasptree.robots.connect import open_cell, with_drivers
from grasptree.robots.drivers.link import SocketLink
from grasptree.robots.drivers.robotiq_wire import UrcapWire
from grasptree.robots.drivers.ur.arm import UrArm, power_on
from grasptree.robots.drivers.ur.dashboard import Dashboard
from grasptree.robots.drivers.ur.playback import Playback
from grasptree.robots.drivers.ur.safety import safety_complaint
from grasptree.robots.emulators.client import Remote
from grasptree.robots.emulators.ur.controller import Controller


@contextmanager
def under_way(**settings):
    """A cell whose arm is a third of the way through a sweep of 1 rad."""
    with served() as (emulator, devices), open_cell(joining(emulator, **settings)) as cell:
        start = cell.arm.joints()
        cell.arm.follow(sweep(start))
        for _ in range(8):
            cell.clock.sleep(0.1)
            cell.check()
        yield cell, devices, start


def servo_processes():
    alive = [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]
    return [child.pid for child in alive if "ur.servo" in " ".join(child.cmdline())]


def assert_stopped_early(cell, start):
    cell.clock.sleep(3)
    seen = cell.clock.call("observe")
    assert not seen["moving"]
    assert not seen["program"]
    assert seen["joints"][0] - start[0] < 0.6
    return seen


@pytest.mark.parametrize(
    ("fault", "words", "safety"),
    [
        ("protective_stop", "protective stop.*unlock it at the pendant", "PROTECTIVE_STOP"),
        ("emergency_stop", "emergency stop", "ROBOT_EMERGENCY_STOP"),
        ("safeguard_stop", "safeguard stop", "SAFEGUARD_STOP"),
        ("safety_mode=19", "safeguard stop by PROFIsafe", "PROFISAFE_SAFEGUARD_STOP"),
        ("safety_mode=99", "99, which this driver does not know", "MODE_99"),
        ("hang_up", "cable", "PROTECTIVE_STOP"),
        ("cable", "cable", "PROTECTIVE_STOP"),
    ],
)
def test_a_fault_in_a_motion_stops_the_arm_for_good(fault, words, safety):
    with under_way() as (cell, _, start):
        cell.clock.call("inject", f"arm:{fault}")
        with pytest.raises(DeviceFault, match=words):
            for _ in range(600):
                cell.check()
                time.sleep(0.05)
        assert assert_stopped_early(cell, start)["safety"] == safety
        cell.clock.call("mend")
        cell.arm.stop()
        for use in (cell.arm.joints, cell.arm.moving, cell.arm.force, lambda: cell.arm.follow(sweep(start))):
            with pytest.raises(DeviceFault, match=words):
                use()
    assert servo_processes() == []


def test_only_the_normal_and_the_reduced_mode_let_the_arm_move():
    assert [mode for mode in range(-1, 256) if safety_complaint(mode) is None] == [1, 2]
    # As numbered in datatypes.h of UR's client library.
    assert [mode for mode in range(3, 30) if "safeguard stop" in safety_complaint(mode)] == [
        5,
        12,
        16,
        18,
        19,
        22,
    ]
    assert [mode for mode in range(3, 30) if "emergency stop" in safety_complaint(mode)] == [6, 7, 15, 20]
    assert safety_complaint("TP_THREE_POSITION_ENABLING_STOP") == safety_complaint(14)


@pytest.mark.parametrize("mode", [5, 12, 13, 14, 16, 18, 19, 22])
def test_an_emulated_safeguard_only_pauses_a_program_that_nobody_ends(mode):
    controller = Controller(scripted(bare()).arm, bare().arm.model)
    controller.start_program("def rtde_control():")
    controller.enter(mode)
    assert controller.state()["runtime_state"] == 4
    controller.enter(1)
    assert controller.state()["runtime_state"] == 2


def test_the_arm_moves_in_the_reduced_mode_and_beside_a_fieldbus():
    with served() as (emulator, devices):
        for fault in ("arm:fieldbus", "arm:safety_mode=2"):
            emulator.inject(fault)
        with open_cell(joining(emulator)) as cell:
            cell.arm.follow(trajectory := sweep(cell.arm.joints(), 0.05, 0.3))
            while cell.arm.moving():
                cell.clock.sleep(0.05)
    assert devices.arm.joints() == pytest.approx(trajectory.joints[-1], abs=0.002)


def test_a_cb3_is_not_told_to_update():
    complaint = Dashboard(Wire(replies=[b"URSoftware 3.15.8.106339 (Jun 10 2022)\n"])).complaint()
    assert "CB3" in complaint and "update it" not in complaint


def test_a_controller_without_a_dashboard_may_run_polyscope_x():
    with served() as (emulator, _):
        host = emulator.host
    with pytest.raises(DeviceFault, match="PolyScope X has no dashboard"):
        Dashboard.connect(host, 1)


def test_the_urcap_tells_of_an_emergency_stop():
    spec = bare()
    spec = spec.model_copy(
        update={"hand": spec.hand.model_copy(update={"driver": DriverSpec(name="robotiq", host="")})}
    )
    with served(spec) as (emulator, _):
        emulator.inject("arm:emergency_stop")
        with (
            closing(SocketLink.connect("the hand", emulator.host, 63352, 10)) as link,
            pytest.raises(DeviceFault, match="emergency stop"),
        ):
            UrcapWire(link).status()


def test_the_watchdog_stops_the_arm_if_its_process_is_killed():
    with under_way() as (cell, _, start):
        os.kill(*servo_processes(), signal.SIGKILL)
        assert assert_stopped_early(cell, start)["safety"] == "PROTECTIVE_STOP"
        with pytest.raises(DeviceFault, match="lost the process"):
            cell.arm.check()


def test_leaving_in_a_motion_brakes_without_a_protective_stop():
    with under_way() as (cell, devices, start):
        host = cell.spec.arm.driver.emulated
        cell.close()
        seen = (remote := Remote(host)).call("observe")
        remote.close()
    assert (seen["moving"], seen["program"], seen["safety"]) == (False, False, "NORMAL")
    assert devices.arm.joints()[0] - start[0] < 0.9


def test_force_freedrive_and_a_motion_that_starts_elsewhere():
    with served() as (emulator, devices), open_cell(joining(emulator)) as cell:
        devices.arm.felt = np.array([1.0, -2, 30])
        start = cell.arm.joints()
        cell.arm.freedrive(True)
        cell.clock.call("guide", (start + 0.2).tolist())
        cell.clock.sleep(1)
        cell.arm.freedrive(False)
        assert cell.arm.force() == pytest.approx([1, -2, 30])
        assert cell.arm.joints() == pytest.approx(start + 0.2, abs=1e-4)
        with pytest.raises(DeviceFault, match=r"0\.20 rad from where its motion was to start"):
            cell.arm.follow(sweep(start))


def test_a_cell_with_plain_addresses_runs_on_the_wall_clock():
    with served() as (emulator, devices):
        lines = emulator.drivers()
        arm, hand, camera = (
            DriverSpec(**line, timeout=10)
            for line in (lines["arm"], lines["hand"], lines["cameras"]["overhead"])
        )
        with open_cell(with_drivers(bare(), arm, hand, {"overhead": camera})) as cell:
            assert not cell.spec.emulated
            cell.arm.follow(trajectory := sweep(cell.arm.joints(), 0.05, 0.3))
            while cell.arm.moving():
                cell.clock.sleep(0.05)
            assert np.nanmedian(cell.capture("overhead").depth) == pytest.approx(0.8, abs=0.001)
    assert devices.arm.joints() == pytest.approx(trajectory.joints[-1], abs=0.002)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("safety_mode=13", "three-position enabling device"),
        ("local_control", "choose Remote Control"),
        ("power_off", "POWER_OFF.*--power-on"),
        ("protective_stop", "unlock it at the pendant"),
    ],
)
def test_connecting_refuses_a_controller_that_is_not_ready(fault, words):
    with served() as (emulator, devices):
        (remote := Remote(emulator.host)).call("inject", f"arm:{fault}")
        with pytest.raises(DeviceFault, match=words):
            open_cell(joining(emulator))
        assert not remote.call("observe")["program"]
        remote.close()
    assert devices.commands == []
    assert servo_processes() == []


def test_powering_on_releases_the_brakes_but_unlocks_no_stop():
    with served() as (emulator, _):
        driver, remote = DriverSpec(name="ur", host=emulator.host, timeout=10), Remote(emulator.host)
        remote.call("inject", "arm:power_off")
        power_on(driver)
        with Dashboard.connect(emulator.host, 10) as dashboard:
            assert dashboard.mode() == "RUNNING"
        remote.call("inject", "arm:protective_stop")
        with pytest.raises(DeviceFault, match="protective stop"):
            power_on(driver)
        assert remote.call("observe")["safety"] == "PROTECTIVE_STOP"
        remote.close()


def test_a_missing_extra_gets_its_install_command(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"pip install '.*\[ur\]'"):
        UrArm(DriverSpec(name="ur", host="127.0.0.1"), bare(), WallClock())


def test_braking_stays_on_the_path_and_takes_the_distance_of_its_deceleration():
    playback = Playback([0, 2], [[0, 0], [4, 2]])
    playback.advance(0.5)
    playback.brake(deceleration=4, lag=0.05)
    while not playback.overtime:
        playback.advance(0.002)
    # The arm is at 0.9 rad, and at 2 rad/s needs v² / 2a = 0.5 rad more.
    assert playback.target == pytest.approx([1.4, 0.7], abs=0.005)


REPLIES = [
    "URSoftware 5.11.1\n",
    "Safetystatus: NORMAL\n",
    "Safetystatus: ?\n",
    "true\n",
    "Program running: false\n",
]


@given(st.lists(st.binary(max_size=30) | st.sampled_from(REPLIES).map(str.encode), max_size=8))
def test_any_dashboard_replies_give_an_answer_or_a_fault(replies):
    with suppress(DeviceFault):
        complaint = Dashboard(Wire(replies=replies)).complaint()
        assert complaint or any(b"false" in reply for reply in replies)
