"""The process that talks RTDE. It streams the arm's targets, and feeds the controller's watchdog.

ur-rtde lives here because its calls can block for minutes, and it reconnects by itself: a process can be
timed out and ended. Nor can a long computation in the main program delay a servo cycle from here.
Motion is paced by the controller's own time stamps. After any fault the process ends.
"""

import os
import select
import signal
import socket
import sys
import time
from contextlib import suppress
from typing import Any

from ....common.errors import DeviceFault
from ..calls import LAST_WORDS, Callee, answer, first_call
from .dashboard import Dashboard
from .playback import Playback
from .safety import safety_complaint

FIELDS = (
    "timestamp actual_q actual_qd actual_TCP_pose actual_TCP_force robot_mode safety_mode runtime_state "
    "speed_scaling target_speed_fraction"
)
RUNNING, PLAYING = 7, 2  # robot_mode, runtime_state
POLL = 0.001  # s between looks for a new state, for which ur-rtde cannot wait
FRESH = 0.05  # s: the oldest state that is passed on
AT_REST = 0.01  # rad/s
SETTLING = 1.0  # s after the end of a trajectory
STRAYING = 0.05  # rad between where the arm is and where a motion starts or ends
STUCK = 30  # s in one call of ur-rtde, after which this process ends even if nobody is left to end it
ABANDONED = 2.0  # s of motion, beyond the timeout, without a call from the main program


class Halted(DeviceFault):
    """The controller has stopped the arm. It may only have paused our program, and resume that by itself."""


class Servo:
    def __init__(self, settings: dict[str, Any]) -> None:
        from rtde_receive import RTDEReceiveInterface

        self._settings = settings
        self._period = 1 / settings["rate"]
        self._receive = RTDEReceiveInterface(settings["host"], settings["rate"], FIELDS.split())
        self._control = _take_control(settings["host"], settings["rate"])
        self._tcp_offset = self._control.getTCPOffset()
        self._obey(self._control.zeroFtSensor() is not False)
        self._obey(self._control.setWatchdog(1 / settings["watchdog"]))
        self.playback: Playback | None = None
        self._stamp = self._cycle_stamp = self._receive.getTimestamp()
        self._heard = self._fed = time.monotonic()
        self._played = self._guided = False

    @property
    def fresh(self) -> bool:
        return self._played and time.monotonic() - self._heard < FRESH

    def cycle(self) -> None:
        """Take in the newest state, and answer it with a target or a kick of the watchdog."""
        now, stamp = time.monotonic(), self._receive.getTimestamp()
        if stamp != self._stamp:
            self._stamp, self._heard = stamp, now
        self._check(now)
        elapsed = stamp - self._cycle_stamp
        if elapsed >= self._period / 2:
            self._cycle_stamp, self._fed = stamp, now
            # After a hiccup the motion goes on from where it was, and does not leap to catch up.
            self._play(min(elapsed, 2 * self._period))
        elif now - self._fed > self._settings["watchdog"] / 4 + self._period:
            self._fed = now
            self._control.kickWatchdog()

    def state(self) -> dict[str, Any]:
        return {
            "joints": self._receive.getActualQ(),
            "moving": self.playback is not None,
            "force": self._receive.getActualTCPForce()[:3],
            "tcp": self._receive.getActualTCPPose(),
            "tcp_offset": self._tcp_offset,
            "slider": self._receive.getTargetSpeedFraction(),
        }

    def follow(self, times: list[float], joints: list[list[float]]) -> None:
        if self.playback is not None or self._guided:
            raise DeviceFault("was sent a motion while it was moving or being guided")
        if (gap := self._distance(joints[0])) > STRAYING:
            raise DeviceFault(f"is {gap:.2f} rad from where its motion was to start: was it moved by hand?")
        self.playback = Playback(times, joints)
        self._cycle_stamp = self._stamp
        self._play(self._period)

    def stop(self) -> None:
        # ur-rtde's own stops block until the arm is at rest, and the watchdog would starve meanwhile.
        if self.playback is not None:
            self.playback.brake(self._settings["deceleration"], self._settings["lookahead"])
        self.freedrive(False)

    def freedrive(self, on: bool) -> None:
        if on and self.playback is not None:
            raise DeviceFault("cannot be guided while it is moving")
        if on != self._guided:
            self._obey(self._control.teachMode() if on else self._control.endTeachMode())
            self._guided = on

    def finish(self) -> None:
        """Come to rest, and end the controller's program, so that its watchdog has nothing to stop."""
        self._check(time.monotonic())  # a controller that no longer obeys is left alone
        self.stop()
        while self.playback is not None:
            time.sleep(POLL)
            self.cycle()
        self._control.stopScript()

    def _play(self, seconds: float) -> None:
        playback, settings = self.playback, self._settings
        if playback is None:
            self._control.kickWatchdog()
            return
        playback.advance(seconds * self._receive.getSpeedScalingCombined())
        still = max(map(abs, self._receive.getActualQd())) < AT_REST
        if playback.overtime < (2 * settings["lookahead"] if still else SETTLING):
            tuning = self._period, settings["lookahead"], settings["gain"]
            self._obey(self._control.servoJ(playback.target, 0, 0, *tuning))
            return
        self._obey(self._control.servoStop())
        self.playback = None
        if (gap := self._distance(playback.target)) > STRAYING:
            raise DeviceFault(f"came to rest {gap:.2f} rad from its goal: see what is in its way")

    def _distance(self, joints: list[float]) -> float:
        return max(abs(a - b) for a, b in zip(joints, self._receive.getActualQ(), strict=True))

    def _check(self, now: float) -> None:
        lost = "check the network cable. Its watchdog stops the arm"
        if not (self._receive.isConnected() and self._control.isConnected()):
            raise DeviceFault(f"has dropped the connection: {lost}")
        if now - self._heard > self._settings["timeout"]:
            raise DeviceFault(f"has been silent for {self._settings['timeout']:g} s: {lost}")
        if complaint := safety_complaint(self._receive.getSafetyMode()):
            raise Halted(complaint)
        if self._receive.getRobotMode() != RUNNING:
            raise Halted("has lost its power or has its brakes on: see the pendant's log")
        playing = self._receive.getRuntimeState() == PLAYING
        if self._played and not playing:
            raise Halted("had its program stopped, by its watchdog or a person: see the pendant's log")
        self._played = playing

    def _obey(self, accepted: bool) -> None:
        if not accepted:
            time.sleep(FRESH)  # the state that tells why may be on its way
            reason = safety_complaint(self._receive.getSafetyMode())
            raise Halted(reason or "refused a command, as its program has ended: see the pendant's log")


def _take_control(host: str, rate: float) -> Any:
    """Through the input registers 0 to 23, or 24 to 47 where a fieldbus adapter holds those."""
    from rtde_control import RTDEControlInterface as Control

    for registers in (0, Control.FLAG_UPPER_RANGE_REGISTERS):
        try:
            return Control(host, rate, int(Control.FLAG_UPLOAD_SCRIPT) | int(registers))
        except RuntimeError as error:
            if "already in use" not in str(error):
                raise
    raise DeviceFault(
        "has both ranges of its RTDE input registers in use: end any other RTDE client, or disable the "
        "URCap or the EtherNet/IP or PROFINET adapter that holds one, in the pendant's installation"
    )


def _end_program(settings: dict[str, Any]) -> None:
    with suppress(DeviceFault), Dashboard.connect(settings["host"], settings["timeout"]) as dashboard:
        dashboard.stop_program()


def serve(channel: socket.socket, servo: Servo, timeout: float) -> None:
    """Answer calls until the main program hangs up, or dies."""
    callee, called = Callee(), time.monotonic()
    calls: list[dict[str, Any]] = []
    while True:
        if select.select([channel], [], [], POLL)[0]:
            if not (data := _received(channel)):
                return
            calls += callee.receive(data)
            called = time.monotonic()
        signal.alarm(STUCK)
        servo.cycle()
        if servo.playback is not None and time.monotonic() - called > ABANDONED + timeout:
            raise DeviceFault("was stopped, as the program that moved it no longer watched it")
        while calls and (servo.fresh or calls[0]["call"] == "stop"):
            result = getattr(servo, calls[0]["call"])(*calls[0]["arguments"])
            channel.sendall(answer(calls.pop(0), result=result))


def _received(channel: socket.socket) -> bytes:
    try:
        return channel.recv(1 << 20)
    except OSError:
        return b""


def main(descriptor: str) -> None:
    os.dup2(sys.stdout.fileno(), sys.stderr.fileno())  # ur-rtde's own complaints go nowhere: we word ours
    channel = socket.socket(fileno=int(descriptor))
    start = first_call(channel)
    (settings,) = start["arguments"]
    servo = fault = None
    signal.alarm(STUCK)
    try:
        servo = Servo(settings)
        channel.sendall(answer(start, result=None))
        serve(channel, servo, settings["timeout"])
    except DeviceFault as error:
        fault = str(error)
        if isinstance(error, Halted):
            _end_program(settings)
    except Exception as error:  # ur-rtde raises whatever its C++ threw
        fault = f"failed in ur-rtde ({error}): check the cable, and that no other client uses RTDE"
    try:
        if fault is not None:
            channel.sendall(answer({"number": LAST_WORDS}, fault=fault))
    finally:
        try:
            if servo is not None:
                servo.finish()
        finally:
            os._exit(0)  # ur-rtde's destructors may hang, or reconnect


if __name__ == "__main__":
    main(*sys.argv[1:])
