"""What each of UR's safety modes does to a controller. The driver has a table of its own."""

from typing import Literal, NamedTuple


class Mode(NamedTuple):
    name: str
    bits: int  # of safety_status_bits
    effect: Literal["none", "pause", "end", "power off"]  # a paused program resumes when the stop is over


_STOPPED = 1 << 10
_SAFEGUARD, _EMERGENCY = _STOPPED | 1 << 4, _STOPPED | 1 << 7
NORMAL = 1
MODES = {
    1: Mode("NORMAL", 1, "none"),
    2: Mode("REDUCED", 1 << 1, "none"),
    3: Mode("PROTECTIVE_STOP", _STOPPED | 1 << 2, "end"),
    4: Mode("RECOVERY", 1 << 3, "end"),
    5: Mode("SAFEGUARD_STOP", _SAFEGUARD, "pause"),
    6: Mode("SYSTEM_EMERGENCY_STOP", _EMERGENCY | 1 << 5, "power off"),
    7: Mode("ROBOT_EMERGENCY_STOP", _EMERGENCY | 1 << 6, "power off"),
    8: Mode("VIOLATION", _STOPPED | 1 << 8, "power off"),
    9: Mode("FAULT", _STOPPED | 1 << 9, "power off"),
    10: Mode("VALIDATE_JOINT_ID", _STOPPED, "end"),
    11: Mode("UNDEFINED_SAFETY_MODE", _STOPPED, "end"),
    12: Mode("AUTOMATIC_MODE_SAFEGUARD_STOP", _SAFEGUARD, "pause"),
    13: Mode("SYSTEM_THREE_POSITION_ENABLING_STOP", _STOPPED, "pause"),
    14: Mode("TP_THREE_POSITION_ENABLING_STOP", _STOPPED, "pause"),
    15: Mode("IMMI_EMERGENCY_STOP", _EMERGENCY, "power off"),
    16: Mode("IMMI_SAFEGUARD_STOP", _SAFEGUARD, "pause"),
    17: Mode("PROFISAFE_WAITING_FOR_PARAMETERS", _STOPPED, "end"),
    18: Mode("PROFISAFE_AUTOMATIC_MODE_SAFEGUARD_STOP", _SAFEGUARD, "pause"),
    19: Mode("PROFISAFE_SAFEGUARD_STOP", _SAFEGUARD, "pause"),
    20: Mode("PROFISAFE_EMERGENCY_STOP", _EMERGENCY, "power off"),
    22: Mode("SAFETY_API_SAFEGUARD_STOP", _SAFEGUARD, "pause"),
}
NUMBERS = {mode.name: number for number, mode in MODES.items()}


def safety_mode(number: int) -> Mode:
    """One that UR has yet to define does the worst that it could: it only pauses."""
    return MODES.get(number, Mode(f"MODE_{number}", _STOPPED, "pause"))
