"""Calls to another process of ours: one line of JSON each way.

Replies carry their call's number, so a call that a signal cut short does not confuse the next one.
"""

import json
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ...common.errors import DeviceFault, InputError
from .link import Link, SocketLink

LAST_WORDS = 0  # the number of a fault that answers every call


class Caller:
    def __init__(self, link: Link) -> None:
        self.link = link
        self._number = 0

    def __call__(self, name: str, *arguments: Any, timeout: float | None = None) -> Any:
        self._number += 1
        number = self._number
        with suppress(DeviceFault):  # a process that has ended may have left its last words
            self.link.write(encode({"call": name, "arguments": arguments, "number": number}))
        endings = tuple(b'"number": %d}\n' % n for n in (number, LAST_WORDS))
        lines = self.link.read_until(lambda data: data.endswith(endings), timeout)
        reply = json.loads(lines.splitlines()[-1])
        if "fault" in reply:
            raise DeviceFault(reply["fault"])
        if "refusal" in reply:
            raise InputError(reply["refusal"])
        return reply["result"]


@contextmanager
def child_process(module: str, name: str, timeout: float, grace: float) -> Iterator[Caller]:
    """Run a module, whose one argument is the descriptor of its socket.

    It is to end when that socket closes, and is killed if it has not done so in `grace` seconds.
    """
    ours, theirs = socket.socketpair()
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(theirs.fileno())],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for us: it must outlive that, to stop the arm
        )
    try:
        yield Caller(SocketLink(name, ours, timeout))
    finally:
        ours.close()
        try:
            with suppress(subprocess.TimeoutExpired):
                process.wait(grace)
        finally:
            process.kill()
            process.wait()


def first_call(channel: socket.socket) -> dict[str, Any]:
    """In a child process: the call that tells it what to do. Exits if the parent has gone."""
    callee = Callee()
    while data := channel.recv(1 << 20):
        for call in callee.receive(data):
            return call
    sys.exit()


class Callee:
    """Gathers bytes into calls."""

    def __init__(self) -> None:
        self._buffer = b""

    def receive(self, data: bytes) -> list[dict[str, Any]]:
        *lines, self._buffer = (self._buffer + data).split(b"\n")
        return [json.loads(line) for line in lines]


def answer(call: dict[str, Any], **outcome: Any) -> bytes:
    """The reply to a call, with its ``result``, its ``fault`` or its ``refusal``."""
    return encode({**outcome, "number": call["number"]})


def encode(message: dict[str, Any]) -> bytes:
    return json.dumps(message).encode() + b"\n"
