"""The emulators, against published frames and clients that are not ours."""

import json
import socket
import struct
import subprocess
import sys

import pytest
from emulation import Wire, served
from hypothesis import given
from hypothesis import strategies as st
from pymodbus.client import ModbusSerialClient

from grasptree.common.extras import require
from grasptree.config.arm import load_arm
from grasptree.robots.emulators.barrett import EmulatedBarrett
from grasptree.robots.emulators.robotiq import ModbusRobotiq, UrcapRobotiq
from grasptree.robots.emulators.ur.joints import flange_pose
from grasptree.robots.emulators.ur.rtde import RtdeSession
from grasptree.skills.testing import ScriptedHand

THIRD_PARTY = """
import json, sys, dashboard_client, rtde_control, rtde_receive
host = sys.argv[1]
dashboard = dashboard_client.DashboardClient(host)
dashboard.connect(30000)
receive, control = rtde_receive.RTDEReceiveInterface(host, 50), rtde_control.RTDEControlInterface(host, 50)
goal = receive.getActualQ()
goal[0] += 0.05
print(json.dumps([dashboard.robotmode(), control.moveJ(goal, 1, 4), goal]), flush=True)
control.stopScript()
"""


def exchange(link, request):
    link.write(request)
    return link.read(0)


def test_the_robotiq_answers_with_the_manuals_frames():
    fingers = ScriptedHand(0.085)
    link = Wire(device := ModbusRobotiq(fingers, 0.085))
    for frame in ("00 00 00 00 00 00 73 30", "01 00 00 00 00 00 72 E1", "09 00 00 FF FF FF 42 29"):
        reply = exchange(link, bytes.fromhex(f"09 10 03 E8 00 03 06 {frame}"))
        assert reply == bytes.fromhex("09 10 03 E8 00 03 01 30")
        for _ in range(2):
            fingers.clock.sleep(0.11)
            device.step(0.11)
    fingers.object_width = 0.085 * (230 - 189) / 227
    status = bytes.fromhex("09 04 07 D0 00 03 B1 CE")
    assert exchange(link, status) == bytes.fromhex("09 04 06 B9 00 00 FF BD 00 5C 9A")
    assert exchange(link, status[:-1] + b"\0") == b""


def test_pymodbus_drives_the_robotiq_over_its_serial_line():
    with served() as (emulator, devices):
        with ModbusSerialClient(emulator.drivers()["hand"]["port"], baudrate=115200, timeout=30) as client:
            assert client.read_holding_registers(0x07D0, count=3, device_id=9).registers == [0, 0, 0x0300]
            assert not client.write_register(0x03E9, 116, device_id=9).isError()
            assert not client.write_registers(0x03E8, [0x0900], device_id=9).isError()
            both = {"read_address": 0x07D0, "read_count": 3, "write_address": 0x03EA, "values": [0xFFFF]}
            while (status := client.readwrite_registers(**both, device_id=9).registers)[0] != 0xF900:
                pass
        assert (status[1], status[2] >> 8) == (116, 116)
        assert devices.hand.state().width == pytest.approx(0.085 * 114 / 227)


def test_the_urcap_acknowledges_without_a_line_ending():
    link = Wire(UrcapRobotiq(ScriptedHand(0.085), 0.085))
    assert exchange(link, b"SET POS 100 SPE 255 FOR 50 GTO 1\n") == b"ack"
    assert exchange(link, b"GET PRE\n") == b"PRE 100\n"


@pytest.mark.parametrize(
    ("request_", "reply"),
    [
        (b"FGET P\r", b"FGET P\n\r0 0 0 0\n\r=> "),
        (b"12FSET MOV 200\r", b"12FSET MOV 200\n\r=> "),
        (b"GC\r", b"GC\n\rERR 4\n\r=> "),
        (b"WAVE\r", b"WAVE\n\rERR 32\n\r=> "),
        (b"FGET X\r", b"FGET X\n\rERR 64\n\r=> "),
        (b"FSET P 1\r", b"FSET P 1\n\rERR 256\n\r=> "),
        (b"HI\rFGET P\r\x03", b"HI\n\rERR 16384\n\r=> "),
    ],
)
def test_the_barrett_echoes_and_prompts_as_its_manual_says(request_, reply):
    fingers = ScriptedHand()
    fingers.open(0, (0, 0, 0, 0))
    assert exchange(Wire(EmulatedBarrett(fingers)), request_) == reply


def test_rtde_packets_have_the_published_layout():
    with served() as (emulator, devices), socket.create_connection((emulator.host, 30004), 30) as client:

        def receive():
            length, kind = struct.unpack(">Hc", client.recv(3, socket.MSG_WAITALL))
            return kind, client.recv(length - 3, socket.MSG_WAITALL)

        def ask(kind, payload=b""):
            client.sendall(struct.pack(">Hc", 3 + len(payload), kind) + payload)
            return receive()

        assert ask(b"V", b"\0\2") == (b"V", b"\1")
        assert struct.unpack(">4I", ask(b"v")[1])[0] == 5
        assert ask(b"O", struct.pack(">d", 125) + b"colour")[1][1:] == b"NOT_FOUND"
        assert ask(b"O", struct.pack(">d", 125) + b"actual_q,robot_mode") == (b"O", b"\1VECTOR6D,INT32")
        assert ask(b"S") == (b"S", b"\1")
        assert receive() == (b"U", struct.pack(">B6di", 1, *devices.arm.joints(), 7))


def test_ur_rtde_moves_the_arm_without_our_driver():
    require("rtde_control", "ur")
    with served() as (emulator, devices):
        client = subprocess.run(
            [sys.executable, "-c", THIRD_PARTY, emulator.host], capture_output=True, timeout=120
        )
    mode, arrived, goal = json.loads(client.stdout)
    assert (mode, arrived) == ("Robotmode: RUNNING", True)
    assert devices.arm.joints() == pytest.approx(goal, abs=1e-6)


def test_the_controller_has_a_ur5es_pose_at_zero():
    assert flange_pose(load_arm("ur5e"), [0] * 6)[:3, 3] == pytest.approx([-0.8172, -0.2329, 0.0628])


PACKETS = st.tuples(st.sampled_from(b"VvOISPU"), st.binary(max_size=20)).map(
    lambda packet: struct.pack(">HB", 3 + len(packet[1]), packet[0]) + packet[1]
)
LINES = st.from_regex(
    rb"[1-4SG]{0,2}(HI|M|C|IO|FGET|FSET|GET|SET)( (P|DP|POS|ACT|-?\d{1,7})){0,3}[\r\n]", fullmatch=True
)


@given(st.lists(st.binary(max_size=20) | PACKETS | LINES, max_size=8))
def test_any_requests_leave_the_emulators_answering(requests):
    barrett, urcap = Wire(EmulatedBarrett(ScriptedHand())), Wire(UrcapRobotiq(ScriptedHand(), 0.08))
    modbus, session = Wire(ModbusRobotiq(ScriptedHand(), 0.08)), RtdeSession([].append, [].append)
    for request in requests:
        for receive in (barrett.write, urcap.write, modbus.write, session.receive):
            receive(request)
    assert exchange(barrett, b"\x03\r").endswith(b"=> ")
    assert exchange(urcap, b"\nSET SPE 1\n").endswith(b"ack")
    assert exchange(modbus, bytes.fromhex("09 03 07 D0 00 03 04 0E"))[-11:].startswith(b"\x09\x03\x06")
