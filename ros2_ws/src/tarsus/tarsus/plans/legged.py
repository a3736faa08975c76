"""A legged robot: its simulator or its servos, and the walker."""

from descriptions.robot import Robot
from legged_core.stance import plan_stance
from motion_core.errors import InputError
from tarsus.plans.records import PlannedNode, Request
from tarsus.plans.simulator import SIMULATED, simulator_node


def plan(robot: Robot, request: Request) -> list[PlannedNode]:
    if request.hardware == "irc5" or request.host:
        raise InputError(f"an IRC5 drives an ABB arm, and {robot.name} has legs; choose irb120")
    plan_stance(robot)  # refuses a robot that cannot stand, before anything starts
    walker = PlannedNode("walker", "tarsus.ros.walker_node", "walker", {"robot": request.robot})
    if request.only not in (None, "hardware"):
        return [walker]
    if request.hardware in SIMULATED:
        return [simulator_node(request), walker]
    from tarsus.plans.servos import hardware_node

    return [hardware_node(robot, request), walker]
