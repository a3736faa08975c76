"""The order of the values on `position_controller/commands`, which carries no names.

Every node at either end of that topic has the parameter `joints`, so that one parameter file
cannot give a controller and its hardware different orders.
"""

from collections.abc import Sequence

from motion_core.errors import InputError
from node_core.parameters import Parameters

COMMANDS = "position_controller/commands"


def declare_joints(parameters: Parameters, default: Sequence[str] = ("",)) -> list[str]:
    """A node that loads its robot later has no default to show."""
    text = "The commands' order, if not the robot's own."
    return parameters.declare("joints", list(default), text, read_only=True)


class CommandOrder:
    """`names` is the topic's order: that of `joints`, or the robot's if that names none."""

    def __init__(self, joints: Sequence[str], robot_joints: Sequence[str]) -> None:
        self.names = [name for name in joints if name] or list(robot_joints)
        if sorted(self.names) != sorted(robot_joints):
            raise InputError(f"joints must name each of these once: {', '.join(robot_joints)}")
        self._in_robot = [robot_joints.index(name) for name in self.names]
        self._in_topic = [self.names.index(name) for name in robot_joints]

    def to_topic(self, values: Sequence[float]) -> list[float]:
        return [values[index] for index in self._in_robot]

    def from_topic(self, values: Sequence[float]) -> list[float]:
        if len(values) != len(self.names):
            raise InputError(f"a command needs {len(self.names)} joint targets, not {len(values)}")
        return [values[index] for index in self._in_topic]
