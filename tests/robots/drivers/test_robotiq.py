import asyncio
import socket
import threading
from contextlib import suppress

import pytest
from emulation import StepClock, Wire, settle
from hypothesis import given
from hypothesis import strategies as st
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from grasptree.common.errors import DeviceFault
from grasptree.config.hand import load_hand
from grasptree.robots.drivers import modbus
from grasptree.robots.drivers.link import TRIES, SocketLink
from grasptree.robots.drivers.robotiq import RobotiqHand, RobotiqSettings
from grasptree.robots.drivers.robotiq_wire import Command, ModbusWire, Status, UrcapWire
from grasptree.robots.emulators.robotiq import ModbusRobotiq, UrcapRobotiq
from grasptree.skills.testing import ManualClock, ScriptedHand

WRITTEN = bytes.fromhex("09 10 03 E8 00 03 01 30")
SETTINGS = RobotiqSettings(port="wire")
HAND = load_hand("robotiq-2f85")


@pytest.fixture(autouse=True)
def _no_pause(monkeypatch):
    monkeypatch.setattr(modbus, "PAUSE", 0)


class Rig:
    def __init__(self, emulator=ModbusRobotiq, wire=ModbusWire, model="robotiq-2f85"):
        spec = load_hand(model)
        self.fingers = ScriptedHand(spec.opening)
        self.device = emulator(self.fingers, spec.opening)
        self.clock, self.link = StepClock(self.fingers.clock, self.device), Wire(self.device)
        self.hand = RobotiqHand(wire(self.link), spec, SETTINGS, self.clock)

    def grip(self, width=0.03):
        self.hand.open(0.085)
        settle(self.hand, self.clock)
        self.fingers.object_width = width
        self.hand.close()
        return settle(self.hand, self.clock)


@pytest.fixture(params=[(ModbusRobotiq, ModbusWire), (UrcapRobotiq, UrcapWire)], ids=["modbus", "urcap"])
def rig(request):
    return Rig(*request.param)


@pytest.mark.parametrize(
    ("command", "frame"),
    [
        (Command(False), "09 10 03 E8 00 03 06 00 00 00 00 00 00 73 30"),
        (Command(True), "09 10 03 E8 00 03 06 01 00 00 00 00 00 72 E1"),
        (Command(True, True, 255, 255, 255), "09 10 03 E8 00 03 06 09 00 00 FF FF FF 42 29"),
        (Command(True, True, 0, 255, 255), "09 10 03 E8 00 03 06 09 00 00 00 FF FF 72 19"),
    ],
)
def test_commands_are_the_manuals_frames(command, frame):
    ModbusWire(link := Wire(replies=[WRITTEN])).send(command)
    assert link.written == [bytes.fromhex(frame)]


def test_the_manuals_reply_reads_as_an_open_hand():
    link = Wire(replies=[bytes.fromhex("09 03 06 F9 00 00 00 0D 00 56 4C")])
    assert ModbusWire(link).status() == Status(going=1, stage=3, contact=3, fault=0, target=0, position=13)
    assert link.written == [bytes.fromhex("09 03 07 D0 00 03 04 0E")]


def test_it_talks_to_a_pymodbus_server():
    registers = [
        SimData(0x03E8, count=3, values=0, datatype=DataType.REGISTERS),
        SimData(0x07D0, values=[0xB900, 0x00FF, 0xBD00], datatype=DataType.REGISTERS),
    ]

    def talk(port):
        wire = ModbusWire(SocketLink.connect("pymodbus", "127.0.0.1", port, 30))
        wire.send(Command(True, True, 100, 50, 25))
        with pytest.raises(DeviceFault, match="Modbus exception 2"):
            modbus.Modbus(wire.link, 9).read(5, 1)
        answers = wire.status(), modbus.Modbus(wire.link, 9).read(0x03E8, 3)
        wire.link.close()
        return answers

    async def serve():
        server = ModbusTcpServer(SimDevice(9, registers), framer=FramerType.RTU, address=("127.0.0.1", 0))
        await server.serve_forever(background=True)
        try:
            return await asyncio.to_thread(talk, server.transport.sockets[0].getsockname()[1])
        finally:
            await server.shutdown()

    assert asyncio.run(serve()) == (Status(1, 3, 2, 0, 255, 189), bytes([9, 0, 0, 100, 50, 25]))


def test_connecting_moves_nothing_and_the_first_command_activates(rig):
    assert rig.fingers.commands == []
    rig.hand.open(0.04)
    assert settle(rig.hand, rig.clock).width == pytest.approx(0.04, abs=0.0004)
    assert "hand.close" in rig.fingers.commands


def test_object_detection_tells_a_held_object_from_a_lost_one(rig):
    state = rig.grip()
    assert state.holding
    assert state.width == pytest.approx(0.03, abs=0.0004)
    rig.fingers.object_width = None
    assert rig.hand.state().holding is False


def test_a_2f140_has_its_own_stroke():
    assert Rig(model="robotiq-2f140").grip(0.12).width == pytest.approx(0.12, abs=0.0007)


def test_stopping_and_connecting_again_keep_the_grip():
    rig = Rig()
    rig.grip()
    before = len(rig.fingers.commands)
    rig.hand.stop()
    rig.hand.disconnect()
    again = RobotiqHand(ModbusWire(Wire(rig.device)), HAND, SETTINGS, rig.clock)
    assert again.state().holding
    assert len(rig.fingers.commands) == before


def test_contact_is_not_believed_until_the_new_target_is_echoed():
    held = modbus.sealed(bytes.fromhex("09 03 06 B9 00 00 80 70 00"))
    link = Wire(replies=[held, held, WRITTEN, held])
    hand = RobotiqHand(ModbusWire(link), HAND, SETTINGS, ManualClock())
    hand.close()
    state = hand.state()
    assert (state.moving, state.holding) == (True, False)


def test_a_long_pause_is_no_fault(rig):
    rig.grip()
    rig.clock.sleep(5)
    assert rig.hand.state().holding


def test_one_glitch_is_retried(rig):
    rig.grip()
    rig.device.inject("glitch")
    assert rig.hand.state().holding
    assert not rig.device.faults


@pytest.mark.parametrize(
    ("fault", "words"),
    [("bad_checksum", "bad checksum"), ("partial_reply", "incomplete"), ("silence", "no reply")],
)
def test_a_bad_line_is_tried_a_few_times_and_then_stays_a_fault(fault, words):
    rig = Rig()
    rig.grip()
    rig.device.inject(fault)
    sent = len(rig.link.written)
    with pytest.raises(DeviceFault, match=words):
        rig.hand.state()
    rig.device.mend()
    with pytest.raises(DeviceFault, match=words):
        rig.hand.open(0.08)
    rig.hand.stop()
    assert len(rig.link.written) == sent + TRIES


def test_a_fault_of_the_hand_says_what_to_do(rig):
    rig.grip()
    rig.device.inject("hand_fault")
    rig.clock.sleep(0.2)
    with pytest.raises(DeviceFault, match=r"fault 14.*too much current.*off and on"):
        rig.hand.check()


def test_a_cut_in_power_is_a_fault_and_not_a_new_activation(rig):
    rig.grip()
    rig.device.registers.write(bytes(6))
    with pytest.raises(DeviceFault, match="lost its activation"):
        rig.hand.open(0.05)


def test_a_urcap_reply_needs_no_line_ending():
    replies = [b"PRE 255", b"GTO 1\r\n", b"STA 3\n", b"OBJ 2", b"FLT 00", b"POS 189"]
    assert UrcapWire(Wire(replies=replies)).status() == Status(1, 3, 2, 0, 255, 189)


REGISTERS = st.binary(min_size=6, max_size=6).map(lambda data: modbus.sealed(b"\x09\x03\x06" + data))
URCAP = st.from_regex(rb"(PRE|GTO|STA|OBJ|FLT|POS|ack) ?-?[0-9?]{0,4}\n?", fullmatch=True)


@pytest.mark.parametrize("wire", [ModbusWire, UrcapWire])
@given(st.lists(st.binary(max_size=20) | REGISTERS | URCAP | st.just(WRITTEN), max_size=12))
def test_any_replies_give_a_state_or_a_fault(wire, replies):
    with suppress(DeviceFault):
        hand = RobotiqHand(wire(Wire(replies=replies)), HAND, SETTINGS, ManualClock())
        hand.close()
        assert 0 <= hand.state().width <= HAND.opening


def test_a_line_that_never_stops_talking_is_given_up():
    ours, theirs = socket.socketpair()

    def babble():
        with suppress(OSError), theirs:
            while True:
                theirs.sendall(b"x" * 4096)

    threading.Thread(target=babble, daemon=True).start()
    with ours, pytest.raises(DeviceFault, match="3 requests in a row"):
        UrcapWire(SocketLink("a babbler", ours, 0.02)).status()
