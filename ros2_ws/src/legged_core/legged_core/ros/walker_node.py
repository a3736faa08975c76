"""The `walker` lifecycle node."""

import json
import time
from array import array
from collections.abc import Callable, Iterable, Mapping

from std_msgs.msg import Bool, Float64MultiArray, String

from descriptions.loader import load_robot
from descriptions.robot import Robot
from legged_core.ros.map_output import MapOutput
from legged_core.ros.requests import Requests, Settings
from legged_core.ros.sensor_inputs import SensorInputs
from legged_core.walker import Walker
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from node_core import qos
from node_core.command_order import COMMANDS, CommandOrder, declare_joints
from node_core.managed_node import ManagedNode
from node_core.odometry import OdometryPublisher
from node_core.velocity_input import declare_timeout

REPORT_PERIOD = 0.02  # seconds, for odom and status
LONGEST_TICK = 2.5  # periods; after a longer pause the motion is late, but does not jump
START_UP = 5.0  # seconds that the hardware gets before it is missed
AT_TARGET = 0.1  # radians by which a loaded servo may miss its target


class WalkerNode(ManagedNode):
    def __init__(self, make_walker: Callable[[Robot], Walker]) -> None:
        super().__init__("walker")
        declare = self.parameters.declare
        name = declare("robot", "mrowa", "A built-in robot, or a file's path.", read_only=True)
        self._robot = robot = load_robot(name)
        self._walker = make_walker(robot)
        self._settings = Settings(self, robot, self._walker)
        joints = declare_joints(self.parameters, robot.joint_names)
        self._order = CommandOrder(joints, robot.joint_names)
        on_activation = " It is read on activation."
        declare("rate", 200.0, "Joint commands each second." + on_activation, within=(20, 1000))
        declare("use_stamped_vel", False, "Take cmd_vel as TwistStamped." + on_activation)
        declare_timeout(self)
        declare(
            "joint_state_timeout",
            0.5,
            "Stop when the joint states are this old, in seconds." + on_activation,
            within=(0.05, 10),
        )
        self._stands_up = declare("stand_on_start", True, "Rise at the start.", read_only=True)
        self._targets: list[float] | None = None
        self._is_running = self._is_ending = False

    def configure(self) -> None:
        self.announce(self._robot)
        self._commands = self.publisher(Float64MultiArray, COMMANDS)
        self._odom = OdometryPublisher(self, "odom", "odom", self._robot.tree.root, on_tf=True)
        self._status = self.publisher(String, "status", qos.LATCHED)
        self._info = self.publisher(String, "walker_info", qos.LATCHED)
        self._told_status = self._told_info = ""
        # These two are heard while inactive too, so that activation does not forget them.
        self.listen(Bool, "estop", lambda message: self._walker.set_estop(message.data))
        self.listen(String, "failed_joints", self._settings.on_failed_joints, qos.LATCHED)
        self._tell_status()
        self._tell_info()

    def activate(self) -> None:
        self._sensors = SensorInputs(self, self._robot.joint_names)
        self._requests = Requests(self, self._walker, self._require_running)
        self._period = 1 / self.parameters["rate"]
        self._stale_after = self.parameters["joint_state_timeout"]
        self._command = Float64MultiArray()
        is_simulated = self.get_parameter("use_sim_time").value
        self._now = self.seconds if is_simulated else time.monotonic
        self._ticked_at, self._quiet_until = self._now(), time.monotonic() + START_UP
        self._since_report = 0.0
        MapOutput(self, self._walker.height_map)
        repeat = self.every if is_simulated else self.loop
        repeat(self._period, self._tick)
        self.every(0.1, self._tell_info)

    def deactivate(self) -> None:
        self._is_running = False
        self._tell_status()

    def notices(self) -> Iterable[Notice]:
        if self._is_running or (self._targets is None and time.monotonic() < self._quiet_until):
            return self._walker.notices()
        if self._targets is None:
            return [Notice(Level.WARN, f"waiting for joint_states: {self._sensors.complaint}")]
        text = f"stopped for want of joint_states: {self._sensors.complaint}; check the hardware"
        return [Notice(Level.ERROR, text)]

    def values(self) -> Mapping[str, str]:
        return {"status": self._told_status, "gait": self._walker.gait}

    def wind_down(self) -> bool:
        self._is_ending = True
        if self._is_running and not self._walker.is_estopped:
            self._walker.set_mode("sit")
            self._tell_status()
            return self._walker.is_resting
        return True

    def _require_running(self) -> None:
        if self._is_ending:
            raise InputError("the walker is shutting down")
        if not self._is_running:
            raise InputError(
                "the joint states are not known; start the hardware, and send it again"
            )

    def _tick(self) -> None:
        now, before = self._now(), self._ticked_at
        self._ticked_at = now
        dt = min(max(now - before, 0.0), LONGEST_TICK * self._period)
        self._requests.poll()
        sensors = self._sensors
        needs_all = self._walker.needs_pose(dt) or sensors.age > self._stale_after / 2
        readings = sensors.take() if needs_all else sensors.take_contacts()
        if sensors.age > self._stale_after:
            self._is_running = False
        elif self._is_running:
            self._targets = targets = self._walker.step(dt, readings)
            self._command.data = array("d", self._order.to_topic(targets))
            self._commands.publish(self._command)
        elif self._sensors.angles is not None:
            self._start_from(self._sensors.angles)
        self._since_report += dt
        if self._since_report > REPORT_PERIOD - self._period / 2:
            self._since_report = 0.0
            self._tell_status()
            if self._is_running:
                odom = self._walker.odometry
                self._odom.publish(odom.position, odom.orientation, odom.linear, odom.angular)

    def _start_from(self, angles: list[float]) -> None:
        """Servos that still hold the last targets go on from those, or they would sag anew."""
        held = self._targets
        if held and max(abs(a - b) for a, b in zip(held, angles, strict=True)) < AT_TARGET:
            angles = held
        self._walker.restart(angles)
        if self._stands_up and self._walker.status == "sitting":
            self._walker.set_mode("stand")
        self._is_running, self._stands_up = True, False

    def _tell_status(self) -> None:
        status = self._walker.status if self._is_running else "stopped"
        if status != self._told_status:
            if self._told_status and {status, self._told_status} != {"standing", "walking"}:
                self.get_logger().info(f"status {status}")
            self._told_status = status
            self._status.publish(String(data=status))

    def _tell_info(self) -> None:
        walker = self._walker
        info = {
            "gait": walker.gait,
            "gaits": walker.gaits,
            "modes": walker.modes,
            "max_speed": round(walker.max_speed, 4),
            "max_turn_rate": round(walker.max_turn_rate, 4),
            "body_height": self.parameters["body_height"],
        }
        if (text := json.dumps(info)) != self._told_info:
            self._told_info = text
            self._info.publish(String(data=text))
