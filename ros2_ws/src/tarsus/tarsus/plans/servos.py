"""The node that drives real servos."""

from pathlib import Path

from descriptions.robot import Robot
from servo_hardware.buses import make_bus
from servo_hardware.calibration_file import calibration_for
from tarsus.plans.records import PlannedNode, Request


def hardware_node(robot: Robot, request: Request) -> PlannedNode:
    """Bad wiring is refused here, before any node starts."""
    calibration = Path(request.calibration).expanduser().absolute() if request.calibration else None
    make_bus(request.hardware, calibration_for(robot, calibration), request.ports, robot)
    return PlannedNode(
        "hardware",
        "servo_hardware.ros.hardware_node",
        "hardware",
        {
            "robot": request.robot,
            "bus": request.hardware,
            "ports": list(request.ports) or [""],
            "calibration": str(calibration or ""),
        },
    )
