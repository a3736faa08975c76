"""The node `hardware`: real servos behind the simulator's topics."""

from pathlib import Path

from rclpy.publisher import Publisher
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, UInt8MultiArray

from descriptions.loader import load_robot
from node_core.command_order import COMMANDS, CommandOrder, declare_joints
from node_core.run import run_node
from servo_hardware.buses import BUSES
from servo_hardware.robot_driver import driver_for
from servo_hardware.ros.driver_node import DriverNode
from servo_hardware.ros.health import Health


class HardwareNode(DriverNode):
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
        declare_joints(self.parameters)

    def configure(self) -> None:
        self._robot = load_robot(self.parameters["robot"])
        self._order = CommandOrder(self.parameters["joints"], self._robot.joint_names)
        calibration = self.parameters["calibration"]
        self._driver = driver_for(
            self._robot,
            self.parameters["bus"],
            self.parameters["ports"],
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
        self.loop(self._driver.period, self._cycle)
        self._health.start()

    def deactivate(self) -> None:
        self._driver.stop()

    def _obey(self, command: Float64MultiArray) -> None:
        self._driver.command(self._order.from_topic(command.data))

    def _cycle(self) -> None:
        driver = self._driver
        if command := self._commands.take():
            self.attempt(COMMANDS, self._obey, command)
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
