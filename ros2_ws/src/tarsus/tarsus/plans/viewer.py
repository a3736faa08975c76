"""The viewer, which is the same node for every kind of robot."""

from motion_core.errors import InputError
from tarsus.plans.records import ParameterValue, PlannedNode, Request


def viewer_node(request: Request) -> PlannedNode:
    parameters: dict[str, ParameterValue] = {"robot": request.robot, "lan": request.lan}
    if request.viewer_port is not None:
        if not 1 <= request.viewer_port <= 65535:
            raise InputError(
                f"the viewer's port must lie between 1 and 65535, not {request.viewer_port}"
            )
        parameters["port"] = request.viewer_port
    return PlannedNode("viewer", "web_viewer.ros.viewer_node", "viewer", parameters)
