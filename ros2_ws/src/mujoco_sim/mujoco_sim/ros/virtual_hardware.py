"""What the simulator and the mock share: they take joint commands, and report joint states."""

import math
import time
from array import array
from collections.abc import Sequence

from builtin_interfaces.msg import Time
from rosgraph_msgs import msg as rosgraph
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from descriptions.loader import load_robot
from motion_core.errors import InputError
from mujoco_sim.commands import check_command
from node_core.command_order import COMMANDS, CommandOrder, declare_joints
from node_core.managed_node import ManagedNode

COMMAND_TIMEOUT = 0.5  # after this silence wheels stop, and Ctrl-C may end the node


class VirtualHardware(ManagedNode):
    """A subclass has `tick`, which is called at `rate` while the node is active."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        declare = self.parameters.declare
        declare("robot", "mrowa", "A built-in robot's name, or the path of a URDF, xacro or YAML.")
        declare_joints(self.parameters)
        declare(
            "rate",
            100.0,
            "Joint states and sensor readings each second. It is read on activation.",
            within=(10.0, 400.0),
        )
        declare(
            "publish_clock",
            False,
            "Publish /clock, as use_sim_time does too. It is read on configuration.",
        )
        self._commanded_at = -math.inf

    def configure(self) -> None:
        self.robot = load_robot(self.parameters["robot"])
        self._order = CommandOrder(self.parameters["joints"], self.robot.joint_names)
        self._joint_state = JointState(name=list(self.robot.joint_names))
        self._joint_states = self.publisher(JointState, "joint_states")
        self._clock_topic = None
        if self.parameters["publish_clock"] or self.get_parameter("use_sim_time").value:
            self._clock_topic = self.publisher(rosgraph.Clock, "/clock")

    def activate(self) -> None:
        self._commands = self.inbox(Float64MultiArray, COMMANDS)
        self._commanded_at = -math.inf
        self.activated_at, self._epoch_ns = time.monotonic(), time.time_ns()
        self.loop(1 / self.parameters["rate"], self.tick)

    def tick(self) -> None:
        raise NotImplementedError

    def wind_down(self) -> bool:
        """Stay for a controller that is still sitting its robot down."""
        return self.is_silent

    @property
    def is_silent(self) -> bool:
        return time.monotonic() - self._commanded_at > COMMAND_TIMEOUT

    def take_command(self) -> Sequence[float] | None:
        """The newest command, in the order of `robot.joint_names`. None if there is no good one."""
        message = self._commands.take()
        if message is None:
            return None
        try:
            check_command(self._order.names, message.data)
        except InputError as error:
            self.diagnostics.refuse(COMMANDS, str(error))
            return None
        self._commanded_at = time.monotonic()
        return self._order.from_topic(message.data)

    def advance_clock(self, elapsed: float) -> Time:
        """The stamp for `elapsed` seconds after activation. It goes out on /clock if asked for."""
        seconds, nanoseconds = divmod(self._epoch_ns + round(elapsed * 1e9), 10**9)
        stamp = Time(sec=seconds, nanosec=nanoseconds)
        if self._clock_topic:
            self._clock_topic.publish(rosgraph.Clock(clock=stamp))
        return stamp

    def publish_joints(
        self,
        stamp: Time,
        positions: Sequence[float],
        velocities: Sequence[float],
        efforts: Sequence[float] = (),
    ) -> None:
        message = self._joint_state
        message.header.stamp = stamp
        # An array is taken as it is, where a list would be checked number by number.
        message.position = array("d", positions)
        message.velocity = array("d", velocities)
        message.effort = array("d", efforts)
        self._joint_states.publish(message)
