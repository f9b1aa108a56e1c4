"""The dashboard's replies."""

from .controller import Controller
from .rtde import VERSION
from .safety import NORMAL

GREETING = "Connected: Universal Robots Dashboard Server"


def reply(controller: Controller, request: str) -> str:
    facts = {
        "polyscopeversion": f"URSoftware {'.'.join(map(str, VERSION))} (emulated)",
        "get serial number": "20195500000",
        "robotmode": f"Robotmode: {controller.mode}",
        "safetystatus": f"Safetystatus: {controller.safety}",
        "running": f"Program running: {str(controller.playing).lower()}",
        "is in remote control": str(controller.remote).lower(),
    }
    request = request.strip().lower()
    if request in facts:
        return facts[request]
    if not controller.remote:
        return "Command is not allowed in local control"
    return _obey(controller, request)


def _obey(controller: Controller, request: str) -> str:
    may_power = controller.safety_mode.effect != "power off"
    match request:
        case "power on":
            if may_power and controller.mode == "POWER_OFF":
                controller.mode = "IDLE"
            return "Powering on"
        case "brake release":
            if may_power:
                controller.mode = "RUNNING"
            return "Brake releasing"
        case "power off":
            controller.end_program()
            controller.mode = "POWER_OFF"
            return "Powering off"
        case "stop":
            controller.end_program()
            return "Stopped"
        case "unlock protective stop":
            if controller.safety == "PROTECTIVE_STOP":
                controller.enter(NORMAL)
            return "Protective stop releasing"
    return f"could not understand: '{request}'"
