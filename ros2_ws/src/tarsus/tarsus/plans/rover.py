"""A rover: its simulator, and the node that steers its base and its arm."""

from descriptions.robot import Robot
from mobile_manipulator.controller import RoverController
from motion_core.errors import InputError
from tarsus.plans.records import PlannedNode, Request
from tarsus.plans.simulator import SIMULATED, simulator_node


def plan(robot: Robot, request: Request) -> list[PlannedNode]:
    if request.hardware not in SIMULATED:
        raise InputError(
            f"{request.hardware} cannot drive the wheels of {robot.name}; choose sim or mock, "
            "or start your own driver beside `--only walker`"
        )
    if request.host or request.motion_port or request.state_port:
        raise InputError(f"--host and its ports are for an IRC5, not for {robot.name}; remove them")
    RoverController(robot)  # refuses a robot of another build, before anything starts
    module = "mobile_manipulator.ros.rover_node"
    return [simulator_node(request), PlannedNode("arm", module, "walker", {"robot": request.robot})]
