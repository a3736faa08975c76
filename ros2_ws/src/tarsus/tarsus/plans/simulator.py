"""The simulator, or the mock hardware that only echoes its commands."""

from motion_core.errors import InputError
from mujoco_sim.worlds import make_world
from tarsus.plans.records import PlannedNode, Request

SIMULATED = ("sim", "mock")


def simulator_node(request: Request) -> PlannedNode:
    if request.ports or request.calibration:
        raise InputError(
            f"--port and --calibration are for real servos, not for {request.hardware}; "
            "name the servo bus with --hardware"
        )
    make_world(request.world, 0)
    if request.hardware == "mock":
        return PlannedNode("mock", "mujoco_sim.ros.mock_node", "hardware", {"robot": request.robot})
    parameters = {"robot": request.robot, "world": request.world}
    return PlannedNode("simulator", "mujoco_sim.ros.simulator_node", "hardware", parameters)
