"""The safety modes of a UR controller, by the numbers and names of UR's client library."""

_CLEAR = "look at the arm and at the pendant's log, clear the cause there, and start again"
_EMERGENCY = "is in an emergency stop{}: make the cell safe, release the button, and power on at the pendant"
_SAFEGUARD = "is in a safeguard stop{}: leave the cell, reset the safeguard, and start again"
_ENABLING = "was stopped by {}: hold that in its middle position or leave manual mode, and start again"
# RTDE gives the number, and the dashboard the name. None is a mode in which the arm may move.
SAFETY_MODES = {
    (1, "NORMAL"): None,
    (2, "REDUCED"): None,
    (3, "PROTECTIVE_STOP"): "is in a protective stop: see what the arm touched, and unlock it at the pendant",
    (4, "RECOVERY"): "is outside its safety limits: bring it back in the pendant's recovery mode",
    (5, "SAFEGUARD_STOP"): _SAFEGUARD.format(""),
    (6, "SYSTEM_EMERGENCY_STOP"): _EMERGENCY.format(" from another machine"),
    (7, "ROBOT_EMERGENCY_STOP"): _EMERGENCY.format(""),
    (8, "VIOLATION"): f"has violated a safety limit: {_CLEAR}",
    (9, "FAULT"): f"has a fault in its safety system: {_CLEAR}",
    (10, "VALIDATE_JOINT_ID"): f"has yet to validate the identity of its joints: {_CLEAR}",
    (11, "UNDEFINED_SAFETY_MODE"): f"has no defined safety mode: {_CLEAR}",
    (12, "AUTOMATIC_MODE_SAFEGUARD_STOP"): _SAFEGUARD.format(" of the automatic mode"),
    (13, "SYSTEM_THREE_POSITION_ENABLING_STOP"): _ENABLING.format("a three-position enabling device"),
    (14, "TP_THREE_POSITION_ENABLING_STOP"): _ENABLING.format("the pendant's three-position enabling button"),
    (15, "IMMI_EMERGENCY_STOP"): _EMERGENCY.format(" from an injection moulding machine"),
    (16, "IMMI_SAFEGUARD_STOP"): _SAFEGUARD.format(" from an injection moulding machine"),
    (17, "PROFISAFE_WAITING_FOR_PARAMETERS"): "waits for its PROFIsafe parameters: check the safety PLC",
    (18, "PROFISAFE_AUTOMATIC_MODE_SAFEGUARD_STOP"): _SAFEGUARD.format(
        " of the automatic mode, by PROFIsafe"
    ),
    (19, "PROFISAFE_SAFEGUARD_STOP"): _SAFEGUARD.format(" by PROFIsafe"),
    (20, "PROFISAFE_EMERGENCY_STOP"): _EMERGENCY.format(" by PROFIsafe"),
    (22, "SAFETY_API_SAFEGUARD_STOP"): _SAFEGUARD.format(" by the safety API"),
}
_COMPLAINTS = {key: complaint for keys, complaint in SAFETY_MODES.items() for key in keys}


def safety_complaint(state: str | int) -> str | None:
    """Why the arm may not move, from the dashboard's name or RTDE's number. None if it may."""
    return _COMPLAINTS.get(state, f"is in the safety mode {state}, which this driver does not know: {_CLEAR}")
