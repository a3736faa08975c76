"""From a request to its nodes."""

import importlib
import re

from descriptions.loader import load_robot
from motion_core.errors import InputError
from tarsus.plans.records import PlannedNode, Request
from tarsus.plans.viewer import viewer_node


def make_plan(request: Request) -> list[PlannedNode]:
    """The nodes in the order that they start, hardware first. They stop in the reverse order.

    Each kind of robot has a module here, with `plan(robot, request)`.
    """
    if not re.fullmatch(r"(/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*)?/?", request.namespace, re.ASCII):
        raise InputError(
            f"{request.namespace!r} is no ROS namespace; use letters, digits and underscores, "
            "and start with a letter"
        )
    robot = load_robot(request.robot)
    kind = importlib.import_module(f"tarsus.plans.{robot.kind}")
    nodes: list[PlannedNode] = kind.plan(robot, request)
    if request.viewer and request.only in (None, "viewer"):
        nodes.append(viewer_node(request))
    return [node for node in nodes if request.only in (None, node.role)]
