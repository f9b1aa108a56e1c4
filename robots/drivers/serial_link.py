"""A serial line, 8N1, through pyserial."""

import errno

import serial

from ...common.errors import DeviceFault
from .link import Link

POLL = 0.01  # s. pyserial reprograms the port whenever its timeout changes, so that stays fixed
_IN_USE = "another program is using it"
ADVICE = {
    errno.ENOENT: "there is no such port; `python -m serial.tools.list_ports` lists them",
    errno.EACCES: "you may not use it; on Linux, join the group dialout and log in again",
    errno.EBUSY: _IN_USE,
    errno.EAGAIN: _IN_USE,
}


class SerialLink(Link):
    def __init__(self, device: str, port: str, baud: int, timeout: float) -> None:
        super().__init__(f"{device} on {port}", timeout)
        try:
            self._port = serial.Serial(port, baud, timeout=POLL, write_timeout=timeout, exclusive=True)
        except (OSError, ValueError) as error:
            cause = ADVICE.get(getattr(error, "errno", 0), f"it is no usable serial port ({error})")
            raise DeviceFault(f"cannot open {self.name}: {cause}") from None

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise self.lost(error) from None

    def read(self, timeout: float) -> bytes:
        try:
            for _ in range(round(timeout / POLL)):
                if first := self._port.read(1):
                    return first + self._port.read(self._port.in_waiting)
            return self._port.read(self._port.in_waiting)
        except OSError as error:
            raise self.lost(error) from None

    def close(self) -> None:
        self._port.close()
