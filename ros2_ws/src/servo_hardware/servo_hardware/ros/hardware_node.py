"""The node `hardware`: real servos behind the simulator's topics."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from rclpy.publisher import Publisher
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, UInt8MultiArray

from descriptions.loader import load_robot
from motion_core.notice import Notice
from node_core.managed_node import ManagedNode
from node_core.run import run_node
from servo_hardware.buses import BUSES
from servo_hardware.robot_driver import driver_for
from servo_hardware.ros.health import Health

COMMANDS = "position_controller/commands"


class HardwareNode(ManagedNode):
    """Configuring finds the servos, activating gives them torque, and deactivating sits the robot
    down and takes it away.
    """

    def __init__(self) -> None:
        super().__init__("hardware")
        declare = self.parameters.declare
        declare("robot", "", "A built-in robot's name, or a path.")
        declare("bus", "dynamixel", "The kind of servo bus.", choices=list(BUSES))
        declare("ports", [""], "The device of each board.")
        declare("calibration", "", "A calibration file, in place of the robot's own.")

    def configure(self) -> None:
        self._robot = load_robot(self.parameters["robot"])
        ports, calibration = self.parameters["ports"], self.parameters["calibration"]
        self._driver = driver_for(
            self._robot,
            self.parameters["bus"],
            [ports] if isinstance(ports, str) else list(ports),
            Path(calibration).expanduser() if calibration else None,
        )
        self._driver.open()
        self.on_leaving(self._driver.close)
        self._joint_states = self.publisher(JointState, "joint_states")
        self._health = Health(self, self._driver)

    def activate(self) -> None:
        self._commands = self.inbox(Float64MultiArray, COMMANDS)
        self._contacts: Publisher | None = None  # made once the bus turns out to have foot switches
        self._driver.start()
        self.every(self._driver.period, self._cycle)
        self._health.start()

    def deactivate(self) -> None:
        self._driver.stop()

    def wind_down(self) -> bool:
        self._driver.park()
        return self._driver.is_parked

    def notices(self) -> Iterable[Notice]:
        return self._driver.notices()

    def values(self) -> Mapping[str, str]:
        return self._health.values()

    def _cycle(self) -> None:
        driver = self._driver
        if command := self._commands.take():
            self.attempt(COMMANDS, driver.command, command.data)
        driver.cycle()
        if (positions := driver.positions) is None:
            return
        message = JointState(name=self._robot.joint_names, position=positions)
        message.header.stamp = self.get_clock().now().to_msg()
        if any(belief.velocity.value is not None for belief in driver.beliefs):
            message.velocity = [belief.velocity.value or 0.0 for belief in driver.beliefs]
        if any(belief.load.value is not None for belief in driver.beliefs):
            message.effort = [
                (belief.load.value or 0.0) * self._robot.tree.joints[name].effort
                for name, belief in zip(self._robot.joint_names, driver.beliefs, strict=True)
            ]
        self._joint_states.publish(message)
        if (contacts := driver.bus.foot_contacts()) is not None:
            self._contacts = self._contacts or self.publisher(UInt8MultiArray, "foot_contacts")
            self._contacts.publish(UInt8MultiArray(data=[int(closed) for closed in contacts]))


def main() -> None:
    run_node(HardwareNode)


if __name__ == "__main__":
    main()
