"""`tarsus up`: start a robot's nodes."""

import argparse
import os

from descriptions.loader import built_in_robots, load_robot
from motion_core.errors import InputError
from servo_hardware.buses import BUSES
from tarsus.plans.plan import make_plan
from tarsus.plans.records import Request
from tarsus.plans.simulator import SIMULATED
from tarsus.supervisor import supervise

HARDWARE = (*SIMULATED, *BUSES, "irc5")
WORLDS = "flat, room, slope[:DEGREES], rough[:METRES], steps[:METRES] or table"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("robot", metavar="ROBOT", help=f"{', '.join(built_in_robots())}, or a URDF, xacro or YAML")
    add("--hardware", choices=HARDWARE, default="sim", help="what moves the joints (default: sim)")
    add("--port", action="append", default=[], metavar="DEVICE", help="once for each servo board")
    add("--calibration", metavar="FILE", help="from `tarsus calibrate`")
    add("--host", metavar="H", help="the IRC5's address")
    add("--motion-port", type=int, metavar="N", help="the IRC5's motion port (default: 11000)")
    add("--state-port", type=int, metavar="N", help="the IRC5's state port (default: 11002)")
    add("--world", default="flat", metavar="W", help=WORLDS)
    add("--namespace", default="", metavar="NS", help="puts all topics and frames under NS")
    add("--only", choices=("walker", "hardware", "viewer"), help="start this part alone")
    add("--no-viewer", action="store_true", help="start no 3D page")
    add("--viewer-port", type=int, metavar="N", help="default: 8080, or the next free one")
    add("--lan", action="store_true", help="let other machines see and drive the robot")


def run(arguments: argparse.Namespace) -> int:
    request = Request(
        robot=arguments.robot,
        hardware=arguments.hardware,
        ports=tuple(arguments.port),
        calibration=arguments.calibration,
        host=arguments.host,
        motion_port=arguments.motion_port,
        state_port=arguments.state_port,
        world=arguments.world,
        namespace=arguments.namespace,
        only=arguments.only,
        viewer=not arguments.no_viewer,
        viewer_port=arguments.viewer_port,
        lan=arguments.lan,
    )
    nodes = make_plan(request)
    if not nodes:
        raise InputError("these flags leave nothing to start; drop --only or --no-viewer")
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isdecimal() and int(domain) <= 232):
        raise InputError(f"ROS_DOMAIN_ID is {domain!r}; set it to a number from 0 to 232")
    for guess in load_robot(request.robot).guesses:
        print(f"assumed: {guess}")
    print(f"starting {', '.join(node.name for node in nodes)}; Ctrl-C stops them", flush=True)
    return supervise(nodes, request.namespace, request.lan)
