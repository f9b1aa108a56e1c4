"""The text protocol of a BarrettHand BH8-262. The hand echoes a command, and prompts when it has ended."""

import re

from ...common.errors import DeviceFault
from .link import QUIET, TRIES, Glitch, Link

PROMPT, ABORT = b"=> ", b"\x03"
NOT_INITIALISED, TARGET_MISSED, ABORTED = 4, 16, 16384
ERRORS = {
    1: "a motor board is missing",
    2: "a motor is missing",
    NOT_INITIALISED: "a motor is not initialised, as after a cut in power",
    TARGET_MISSED: "a finger missed its target",
    32: "it does not know the command",
    64: "it does not know the property",
    128: "a value is out of range",
    256: "the property is read-only",
    1024: "there are too many arguments",
    2048: "a real-time header is wrong",
    4096: "the command takes no motor prefix",
    8192: "it is too hot, and must cool",
    ABORTED: "the command was aborted",
}
_ENDING = re.compile(rb"\s*(?:ERR (\d{1,6})|((?:-?\d{1,6}[ \t]*){1,4}))?\s*=> ")


class BarrettWire:
    def __init__(self, link: Link) -> None:
        self.link = link
        self._motion: str | None = None
        self._heard = b""
        self._repeats = 0
        self._in_step = False  # whether the hand is known to be at its prompt

    def ask(self, command: str, count: int = 0) -> list[int]:
        """Run a command that ends at once, and give the `count` numbers that it prints."""

        def exchange() -> list[int]:
            rest = self._say(command)
            error, numbers = _parse(rest + self.link.read_until(lambda more: (rest + more).endswith(PROMPT)))
            if error:
                raise self.fault(command, error)
            if len(numbers) != count:
                raise Glitch(f"{len(numbers)} numbers for '{command}'")
            self._in_step = True
            return numbers

        return self.link.persist(exchange)

    def begin(self, command: str, repeats: int = 0) -> None:
        """Start a motion. The hand takes no other command until `ended` says so."""
        self._heard = self.link.persist(lambda: self._say(command))
        self._motion, self._repeats = command, repeats

    def ended(self) -> int | None:
        """The motion's error bits, 0 if it went well. None while it lasts."""
        assert self._motion is not None
        self._heard += self.link.read(0)
        if self._heard.isascii() and not self._heard.endswith(PROMPT) and len(self._heard) < 100:
            return None
        try:
            error, _ = _parse(self._heard)
        except Glitch as glitch:
            if self._repeats + 1 >= TRIES:
                raise DeviceFault(
                    f"{self.link.name} ends its motions with {glitch}: check its cable"
                ) from None
            self.begin(self._motion, self._repeats + 1)
            return None
        self._in_step = True
        return error

    def abort(self) -> None:
        """End any motion. The fingers cannot be pushed back, so they keep what they hold."""
        self.link.persist(self._regain_prompt)

    def fault(self, command: str, error: int) -> DeviceFault:
        causes = "; ".join(cause for bit, cause in ERRORS.items() if error & bit) or "an unknown cause"
        return DeviceFault(
            f"{self.link.name} answered '{command}' with error {error}: {causes}. Mend that, and start again"
        )

    def _say(self, command: str) -> bytes:
        """Send a command and check its echo. Gives what came after that."""
        if not self._in_step:
            self._regain_prompt()
        self._in_step, line = False, command.encode()
        self.link.write(line + b"\r")
        heard = self.link.read_until(lambda data: len(data.lstrip()) >= len(line)).lstrip()
        if not heard.startswith(line):
            self.link.write(ABORT)  # the hand may be running something that we did not say
            raise Glitch(f"the echo {heard[:40]!r} for '{command}'")
        return heard[len(line) :]

    def _regain_prompt(self) -> None:
        # How many prompts an abort brings is not known, so a harmless command's echo marks the place.
        self.link.write(ABORT + b"\r")
        self.link.read_until(lambda data: data.endswith(b" "))
        self.link.discard(QUIET)
        self.link.write(b"VERS\r")
        self.link.read_until(lambda data: b"VERS" in data and data.endswith(PROMPT))
        self._in_step = True


def _parse(reply: bytes) -> tuple[int, list[int]]:
    if (match := _ENDING.fullmatch(reply)) is None:
        raise Glitch(f"the reply {reply[:40]!r}")
    return int(match[1] or 0), [int(number) for number in re.findall(rb"-?\d+", match[2] or b"")]
