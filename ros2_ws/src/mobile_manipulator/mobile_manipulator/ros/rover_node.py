"""The node `arm` of a rover: the arm interface, `cmd_vel` and `odom`."""

import json
from collections.abc import Iterable, Mapping

from geometry_msgs.msg import Pose
from std_msgs.msg import Float64MultiArray, String

from descriptions.loader import load_robot
from legged_core.ros.sensor_inputs import SensorInputs
from mobile_manipulator.controller import RATE, RoverController
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from motion_core.rotations import quaternion_from_rpy
from motion_core.transform import Point
from node_core import arm_interface, qos
from node_core.command_order import COMMANDS, CommandOrder, declare_joints
from node_core.managed_node import ManagedNode
from node_core.odometry import OdometryPublisher
from node_core.run import run_node
from node_core.velocity_input import VelocityInput, declare_timeout

REPORT_PERIOD = 0.02  # s, for odom and tool_pose
START_TIME = 5.0  # s that the hardware gets to start, before its silence is an error


class RoverNode(ManagedNode):
    def __init__(self) -> None:
        super().__init__("arm")
        declare = self.parameters.declare
        name = declare("robot", "rover", "A built-in rover, or a file's path.", read_only=True)
        self._robot = robot = load_robot(name)
        self._rover = RoverController(robot)
        joints = declare_joints(self.parameters, robot.joint_names)
        self._order = CommandOrder(joints, robot.joint_names)
        declare("rate", RATE, "Commands each second. Read on activation.", within=(20, 400))
        declare("use_stamped_vel", False, "Take cmd_vel as TwistStamped. Read on activation.")
        declare("joint_state_timeout", 0.5, "Stop after this silence, in s.", within=(0.05, 10))
        declare_timeout(self)
        self._is_connected = self._is_ending = False

    def configure(self) -> None:
        self.announce(self._robot)
        self._commands = self.publisher(Float64MultiArray, COMMANDS)
        self._odom = OdometryPublisher(self, "odom", "odom", self._robot.tree.root, on_tf=True)
        self._tool_pose = arm_interface.ToolPosePublisher(self, "odom")
        self._status = arm_interface.StatusPublisher(self)
        self._publish_status()
        arm_interface.listen_for_estop(self, self._on_estop)
        settings = self._rover.model.settings
        limits = {"max_speed": settings.max_speed, "max_turn_rate": settings.max_turn_rate}
        self.publisher(String, "walker_info", qos.LATCHED).publish(String(data=json.dumps(limits)))

    def activate(self) -> None:
        self._sensors = SensorInputs(self, self._robot.joint_names)
        self._tool = arm_interface.ToolCommands(self, self._on_pose, self._on_jog)
        stamped = self.parameters["use_stamped_vel"]
        self._cmd_vel = VelocityInput(self, "cmd_vel", self._on_cmd_vel, stamped=stamped)
        arm_interface.serve_stop_motion(self, self._on_stop)
        self._ticked_at = self._report_due = self.seconds()
        self._quiet_until = self._ticked_at + START_TIME
        self.every(1 / self.parameters["rate"], self._tick)

    def deactivate(self) -> None:
        self._disconnect()
        self._publish_status()

    def wind_down(self) -> bool:
        self._is_ending = True
        self._rover.stop()
        return self._rover.status != "moving"

    def notices(self) -> Iterable[Notice]:
        if self._is_connected or self.seconds() < self._quiet_until:
            return [*self._rover.notices(), *self._tool.notices()]
        text = f"stopped for want of joint_states: {self._sensors.complaint}; check the hardware"
        return [Notice(Level.ERROR, text)]

    def values(self) -> Mapping[str, str]:
        near = self._rover.model.kinematics.singularities_near(self._rover.configuration)
        return {"singularity": ", ".join(kind.name.lower() for kind in near) or "none"}

    def _on_pose(self, pose: Pose) -> None:
        self._require_ready()
        self._rover.reach(pose.position.x, pose.position.y, pose.position.z)
        self._cmd_vel.forget()

    def _on_jog(self, linear: Point, angular: Point) -> None:
        if any(linear):
            self._require_ready()
        self._rover.jog(*linear)
        if any(angular):
            self.diagnostics.refuse("jog's turning", "a 3R arm steers only its tip's position")

    def _on_cmd_vel(self, linear: Point, angular: Point) -> None:
        velocity = linear[0], linear[1], angular[2]
        if any(velocity):
            self._require_ready()
        self._rover.set_velocity(*velocity)

    def _on_stop(self) -> None:
        self._forget_velocities()
        self._rover.stop()

    def _on_estop(self, pressed: bool) -> None:
        if self.is_active and self._rover.status == "stopped":
            self._forget_velocities()  # what came during the e-stop must not start after it
        self._rover.set_estop(pressed)
        self._publish_status()

    def _forget_velocities(self) -> None:
        self._tool.forget()
        self._cmd_vel.forget()

    def _require_ready(self) -> None:
        if self._is_ending:
            raise InputError("the node is shutting down")
        if not self._is_connected:
            raise InputError(
                "the joint states are not known; start the hardware, and send it again"
            )

    def _tick(self) -> None:
        now, before = self.seconds(), self._ticked_at
        self._ticked_at = now
        if now <= before:
            return  # a simulated clock may stand still
        readings = self._sensors.take()
        self._tool.poll()
        self._cmd_vel.poll()
        if self._sensors.age > self.parameters["joint_state_timeout"]:
            self._disconnect()
        elif self._is_connected or readings.joint_positions:
            self._is_connected, self._quiet_until = True, 0.0
            self._rover.step(now - before, readings)
            self._publish_commands()
            if now >= self._report_due:
                self._report_due = max(self._report_due + REPORT_PERIOD, now)
                self._publish_poses()
        self._publish_status()

    def _disconnect(self) -> None:
        """The last command stops the wheels, for hardware that may still be listening."""
        if self._is_connected:
            self._is_connected = False
            self._rover.restart()
            self._publish_commands()

    def _publish_commands(self) -> None:
        self._commands.publish(Float64MultiArray(data=self._order.to_topic(self._rover.commands)))

    def _publish_status(self) -> None:
        status = self._rover.status
        self._status.publish(
            status if self._is_connected or status == "stopped" else "disconnected"
        )

    def _publish_poses(self) -> None:
        base = self._rover.odometry
        orientation = quaternion_from_rpy(0.0, 0.0, base.heading)
        self._odom.publish(
            (base.x, base.y, 0.0), orientation, (base.speed, 0.0, 0.0), (0.0, 0.0, base.turn_rate)
        )
        self._tool_pose.publish(self._rover.tool_pose)


def main() -> None:
    run_node(RoverNode)


if __name__ == "__main__":
    main()
