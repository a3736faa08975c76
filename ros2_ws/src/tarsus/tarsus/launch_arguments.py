"""The arguments of robot.launch.py, and the plan that they ask for. This needs no ROS."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import get_args

from descriptions.loader import built_in_robots, load_robot
from descriptions.robot import Robot
from motion_core.errors import InputError, UnknownChoiceError
from tarsus.plans.plan import make_plan
from tarsus.plans.records import PlannedNode, Request, Role
from tarsus.plans.simulator import SIMULATED
from tarsus.ros2_files.ros2_control import suits_the_plugin

ROLES: tuple[Role, ...] = get_args(Role)

# Each one's default and description.
ARGUMENTS = {
    "robot": ("mrowa", "A built-in robot's name, or the path of a URDF, xacro or robot YAML."),
    "hardware": ("sim", "sim, mock, dynamixel, maestro, pca9685, mcu or irc5."),
    "port": ("", "The servo bus's device. Put commas between those of several boards."),
    "calibration": ("", "A servo calibration file, in place of the robot's own."),
    "host": ("", "The address of the IRC5 controller."),
    "motion_port": ("", "The IRC5's port for motion, if not the usual one."),
    "state_port": ("", "The IRC5's port for joint states, if not the usual one."),
    "world": ("flat", "The simulated world, as for `tarsus up --world`."),
    "namespace": ("", "Goes in front of every node, topic and frame."),
    "only": ("", "Which of hardware, walker and viewer run on this machine, with commas between."),
    "viewer": ("true", "Serve the web viewer."),
    "viewer_port": ("", "The web viewer's port. The default is the first free one from 8080."),
    "rviz": ("false", "Start RViz."),
    "lan": ("false", "Let everyone on the local network see and command the robot."),
    "use_sim_time": ("false", "Run every node on /clock, which the simulator then publishes."),
    "ros2_control": ("true", "Drive servos through controller_manager, not the hardware node."),
    "micro_ros_agent": ("", "The device of a micro-ROS board, which takes the hardware's place."),
}


@dataclass(frozen=True)
class LaunchPlan:
    robot: Robot
    namespace: str
    nodes: list[PlannedNode]
    servos: PlannedNode | None  # the hardware node that controller_manager replaces
    micro_ros_device: str | None
    has_controller: bool  # robot_state_publisher runs beside it
    rviz: bool
    lan: bool
    use_sim_time: bool


def plan_launch(given: Mapping[str, str]) -> LaunchPlan:
    values = {name: given.get(name, default).strip() for name, (default, _) in ARGUMENTS.items()}
    robot = load_robot(values["robot"])
    request = _request(robot, values)
    roles = _roles(values)
    # A plan for a part without the hardware asks for no port or address.
    requests = [request] if "hardware" in roles else [replace(request, only=role) for role in roles]
    nodes = [node for each in requests for node in make_plan(each) if node.role in roles]
    servos = None
    # controller_manager needs robot_state_publisher, so a board alone runs the hardware node.
    if _flag(values, "ros2_control") and "walker" in roles:
        servos = next(filter(suits_the_plugin, nodes), None)
    use_sim_time = _flag(values, "use_sim_time")
    is_simulated = request.hardware in SIMULATED and not values["micro_ros_agent"]
    if use_sim_time and (robot.kind == "arm" or not is_simulated):
        raise InputError(
            "real hardware and the IRC5 emulator publish no /clock, so use_sim_time would stop "
            "their watchdogs; leave it out"
        )
    return LaunchPlan(
        robot,
        request.namespace.strip("/"),
        [node for node in nodes if node is not servos],
        servos,
        micro_ros_device=values["micro_ros_agent"] or None,
        has_controller="walker" in roles,
        rviz=_flag(values, "rviz"),
        lan=request.lan,
        use_sim_time=use_sim_time,
    )


def _request(robot: Robot, values: Mapping[str, str]) -> Request:
    return Request(
        robot=values["robot"] if values["robot"] in built_in_robots() else str(robot.source),
        hardware=values["hardware"],
        ports=tuple(_words(values["port"])),
        calibration=values["calibration"] or None,
        host=values["host"] or None,
        motion_port=_port_number(values, "motion_port"),
        state_port=_port_number(values, "state_port"),
        world=values["world"],
        namespace=values["namespace"],
        viewer=_flag(values, "viewer"),
        viewer_port=_port_number(values, "viewer_port"),
        lan=_flag(values, "lan"),
    )


def _roles(values: Mapping[str, str]) -> list[Role]:
    chosen = set(_words(values["only"]) or ROLES)
    if unknown := chosen - set(ROLES):
        raise UnknownChoiceError("part", min(unknown), ROLES)
    if values["micro_ros_agent"]:
        chosen.discard("hardware")
    return [role for role in ROLES if role in chosen]


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _flag(values: Mapping[str, str], name: str) -> bool:
    """As launch's own conditions read one."""
    if values[name].lower() not in ("true", "1", "false", "0"):
        raise InputError(f"{name} is {values[name][:80]!r}; give true or false")
    return values[name].lower() in ("true", "1")


def _port_number(values: Mapping[str, str], name: str) -> int | None:
    text = values[name]
    if text and not (text.isdecimal() and len(text) <= 5 and 1 <= int(text) <= 65535):
        raise InputError(f"{name} is {text[:80]!r}; give a number from 1 to 65535")
    return int(text) if text else None
