"""The nodes of an ABB arm: the bridge, the `arm` node, and the emulator unless the IRC5 is real."""

from abb_bridge.arm import Arm
from abb_bridge.emulator.server import HOST, free_ports
from abb_bridge.link import resolve
from abb_bridge.simple_message import BYTE_ORDERS, MOTION_PORT, STATE_PORT
from descriptions.robot import Robot
from descriptions.yaml_files import Section
from motion_core.errors import InputError, UnknownChoiceError
from tarsus.plans.records import ParameterValue, PlannedNode, Request

HARDWARE = ("sim", "mock", "irc5")  # an arm's mock is the emulator too
# The keys of a robot's `arm` section, which set the node parameters of the same names.
BRIDGE_KEYS = (
    "link_timeout",
    "stall_time",
    "start_tolerance",
    "thinning_tolerance",
    "goal_tolerance",
)
ARM_KEYS = ("speed_share",)


def plan(robot: Robot, request: Request) -> list[PlannedNode]:
    _check(robot, request)
    keys = ("byte_order", *BRIDGE_KEYS, *ARM_KEYS)
    section = Section(robot.sections.get("arm"), f"{robot.source}: arm", keys)

    def numbers(names: tuple[str, ...]) -> dict[str, ParameterValue]:
        return {name: section.number(name) for name in names if name in section}

    is_real = request.hardware == "irc5"
    # Free ports let any number of emulated arms run side by side.
    motion_port, state_port = (MOTION_PORT, STATE_PORT) if is_real else free_ports()
    server: dict[str, ParameterValue] = {
        "robot": request.robot,
        "motion_port": request.motion_port or motion_port,
        "state_port": request.state_port or state_port,
        "byte_order": section.text("byte_order", "little", BYTE_ORDERS),
    }
    if server["motion_port"] == server["state_port"]:
        raise InputError(f"the motion and state ports are both {server['state_port']}; change one")
    bridge = {**server, "host": (request.host or "") if is_real else HOST, **numbers(BRIDGE_KEYS)}
    arm = {"robot": request.robot, **numbers(ARM_KEYS)}
    emulator = PlannedNode("irc5_emulator", "abb_bridge.ros.emulator_node", "hardware", server)
    return [
        *([] if is_real else [emulator]),
        PlannedNode("abb_bridge", "abb_bridge.ros.bridge_node", "hardware", bridge),
        PlannedNode("arm", "abb_bridge.ros.arm_node", "walker", arm),
    ]


def _check(robot: Robot, request: Request) -> None:
    Arm.of(robot)
    if request.hardware not in HARDWARE:
        raise UnknownChoiceError(f"hardware for {robot.name}:", request.hardware, HARDWARE)
    if request.ports or request.calibration or request.world != "flat":
        raise InputError(f"{robot.name} takes no --port, --calibration or --world; leave it out")
    for port in request.motion_port, request.state_port:
        if port is not None and not 1 <= port <= 65535:
            raise InputError(f"a port must lie between 1 and 65535, not {port}")
    if request.hardware != "irc5":
        if request.host is not None:
            raise InputError("--host is for a controller of your own; add --hardware irc5")
    elif request.only in (None, "hardware"):
        if not request.host:
            raise InputError("--hardware irc5 has no default address; give it with --host")
        resolve(request.host)
