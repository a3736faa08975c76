"""A robot's `<ros2_control>` block, and the settings of its controllers."""

from xml.etree import ElementTree

import yaml

from descriptions.robot import Robot
from tarsus.plans.records import PlannedNode

PLUGIN = "servo_ros2_control/ServoSystem"
PLUGIN_BUSES = ("dynamixel", "maestro", "pca9685")
UPDATE_RATE = 100  # Hz, that of the fastest bus

# In the order that they start: a walker begins to move as soon as it hears the broadcaster.
CONTROLLERS = {
    "position_controller": "forward_command_controller/ForwardCommandController",
    "joint_state_broadcaster": "joint_state_broadcaster/JointStateBroadcaster",
}


def suits_the_plugin(node: PlannedNode) -> bool:
    """Whether controller_manager can take this node's place."""
    return node.role == "hardware" and node.parameters.get("bus") in PLUGIN_BUSES


def urdf_with_plugin(robot: Robot, hardware: PlannedNode, namespace: str) -> str:
    """The robot's URDF, with a block that gives the plugin the hardware node's parameters."""
    ports = hardware.parameters["ports"]
    assert isinstance(ports, list)
    parameters = {
        "bus": hardware.parameters["bus"],
        "port": ",".join(map(str, ports)),
        "robot": hardware.parameters["robot"],
        "calibration": hardware.parameters["calibration"],
        "namespace": namespace,
    }
    add = ElementTree.SubElement
    root = ElementTree.fromstring(robot.urdf)
    block = add(root, "ros2_control", name=hardware.name, type="system")
    settings = add(block, "hardware")
    add(settings, "plugin").text = PLUGIN
    for name, value in parameters.items():
        if value:
            add(settings, "param", name=name).text = str(value)
    for name in robot.joint_names:
        joint = add(block, "joint", name=name)
        add(joint, "command_interface", name="position")
        for interface in "position", "velocity", "effort":
            add(joint, "state_interface", name=interface)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def controllers_yaml(robot: Robot) -> str:
    """For any namespace. The joints are in the order of the walker's commands."""
    types = {name: {"type": kind} for name, kind in CONTROLLERS.items()}
    nodes = {
        "controller_manager": {"update_rate": UPDATE_RATE, **types},
        "position_controller": {"joints": list(robot.joint_names), "interface_name": "position"},
    }
    settings = {f"/**/{name}": {"ros__parameters": values} for name, values in nodes.items()}
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True)
