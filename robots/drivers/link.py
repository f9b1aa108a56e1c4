"""Byte links to devices. Every read has a timeout, and a failed link is a `DeviceFault`."""

import select
import socket
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...common.errors import DeviceFault

T = TypeVar("T")
TRIES = 3
LONGEST_REPLY = 1 << 16  # bytes
QUIET = 0.02  # s without a byte, after which no more of a spoilt reply is expected


class Glitch(DeviceFault):
    """A missing or spoilt reply, after which it is worth asking again."""


class LinkLost(DeviceFault):
    """The other end has gone."""


class Link(ABC):
    """`name` says what is at the other end, and where: "the Robotiq hand on /dev/ttyUSB0"."""

    def __init__(self, name: str, timeout: float) -> None:
        self.name = name
        self.timeout = timeout

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def read(self, timeout: float) -> bytes:
        """Whatever has arrived, as soon as anything has. Nothing, if `timeout` seconds pass first."""

    @abstractmethod
    def close(self) -> None: ...

    def read_until(self, complete: Callable[[bytes], object], timeout: float | None = None) -> bytes:
        """Read until the bytes so far are `complete`."""
        timeout = timeout or self.timeout
        deadline, data = time.monotonic() + timeout, b""
        while not complete(data):
            left = deadline - time.monotonic()
            more = self.read(max(left, 0))
            data += more
            if not more or len(data) > LONGEST_REPLY or (left < 0 and not complete(data)):
                raise Glitch(f"an incomplete reply, {data[:40]!r}" if data else f"no reply in {timeout:g} s")
        return data

    def discard(self, quiet: float = 0.0) -> None:
        """Drop what has arrived unasked, so that it is not taken for the next reply."""
        deadline = time.monotonic() + self.timeout
        while self.read(quiet) and time.monotonic() < deadline:
            pass

    def persist(self, exchange: Callable[[], T]) -> T:
        """Run a request and its reply, which must be safe to repeat, until it passes without a `Glitch`."""
        for _ in range(TRIES):
            self.discard()
            try:
                return exchange()
            except Glitch as glitch:
                last = glitch
                self.discard(QUIET)
        raise DeviceFault(
            f"{self.name} failed {TRIES} requests in a row, the last with {last}: "
            "check its power, its cable and its settings in the cell's file"
        )

    @contextmanager
    def closed_on_error(self) -> Iterator[None]:
        """For while a driver is being made, and nobody else could close the link."""
        try:
            yield
        except BaseException:
            self.close()
            raise

    def lost(self, cause: object) -> LinkLost:
        return LinkLost(f"the link to {self.name} is lost ({cause}): check its cable and its power")


class SocketLink(Link):
    def __init__(self, name: str, connection: socket.socket, timeout: float) -> None:
        super().__init__(name, timeout)
        self._socket = connection
        connection.settimeout(timeout)

    @classmethod
    def connect(cls, device: str, host: str, port: int, timeout: float) -> "SocketLink":
        name = f"{device} at {host}:{port}"
        try:
            connection = socket.create_connection((host, port), max(timeout, 2))
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise DeviceFault(
                f"cannot reach {name} ({cause}): check the host in the cell's file, the cable and the power"
            ) from None
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return cls(name, connection, timeout)

    def write(self, data: bytes) -> None:
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise self.lost(error.strerror or error) from None

    def read(self, timeout: float) -> bytes:
        try:
            if not select.select([self._socket], [], [], timeout)[0]:
                return b""
            data = self._socket.recv(LONGEST_REPLY)
        except (OSError, ValueError) as error:
            raise self.lost(error) from None
        if not data:
            raise self.lost("the other end closed it")
        return data

    def close(self) -> None:
        self._socket.close()


class Latch:
    """Remembers a device's first fault, and raises it again on every entry: nothing resumes by itself.

    It also lets only one thread in at a time.
    """

    def __init__(self) -> None:
        self._fault: str | None = None
        self._lock = threading.RLock()

    def check(self) -> None:
        if self._fault is not None:
            raise DeviceFault(self._fault)

    def __enter__(self) -> None:
        self.check()
        self._lock.acquire()

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, DeviceFault) and self._fault is None:
            self._fault = str(error)
        self._lock.release()
