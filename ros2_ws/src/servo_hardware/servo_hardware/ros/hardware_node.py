"""The node `hardware`: real servos behind the simulator's topics."""

import math
import time
from collections.abc import Iterable, Mapping
from pathlib import Path

from sensor_msgs.msg import BatteryState, JointState
from std_msgs.msg import Float64MultiArray, String, UInt8MultiArray

from descriptions.loader import load_robot
from motion_core.notice import Notice
from node_core import qos
from node_core.managed_node import ManagedNode
from node_core.run import run_node
from servo_hardware.buses import BUSES
from servo_hardware.driver import Phase
from servo_hardware.robot_driver import driver_for

COMMANDS = "position_controller/commands"
REPORT_PERIOD = 0.1
SIT_EVERY = 0.5  # seconds between requests to sit, so that a `stand` in between does not last
BATTERY_PERIOD = 0.5
FOLDED = ("to_shell", "shell", "rolling", "to_hexapod")  # no straight way leads from these to rest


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
        self._failed_joints = self.publisher(String, "failed_joints", qos.LATCHED)
        self._mode = self.publisher(String, "mode", qos.EVENTS)
        if self._driver.bus.has_feedback:
            self._battery = self.publisher(BatteryState, "battery")

    def activate(self) -> None:
        self._commands = self.inbox(Float64MultiArray, COMMANDS)
        self._contacts = None  # a publisher, once the bus turns out to have foot switches
        self._failed: list[str] | None = None
        self._asked_to_sit_at = -math.inf
        self.listen(String, "status", self._on_status, qos.LATCHED)
        self._driver.start()
        self.every(self._driver.period, self._cycle)
        self.every(REPORT_PERIOD, self._tell_the_walker)
        if self._driver.bus.has_feedback:
            self.every(BATTERY_PERIOD, self._publish_battery)

    def deactivate(self) -> None:
        self._driver.stop()

    def wind_down(self) -> bool:
        self._driver.park()
        return self._driver.is_parked

    def notices(self) -> Iterable[Notice]:
        return self._driver.notices()

    def values(self) -> Mapping[str, str]:
        driver = self._driver
        values = {
            "state": driver.phase.value,
            "rate": f"{1 / driver.period:.0f} Hz",
            **driver.bus.values(),
        }
        if driver.protection.voltage is not None:
            values["voltage"] = f"{driver.protection.voltage:.1f} V"
        for name, belief in zip(self._robot.joint_names, driver.beliefs, strict=True):
            figures = (
                (belief.temperature.value, "{:.0f} °C"),
                (belief.load.value, "load {:.0%}"),
                (belief.current.value, "{:.2f} A"),
            )
            if known := [form.format(value) for value, form in figures if value is not None]:
                values[name] = ", ".join(known)
        return values

    def _on_status(self, message: String) -> None:
        if message.data != "stopped":  # an estop leaves the robot in the shape that it had
            self._driver.is_folded = message.data in FOLDED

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

    def _tell_the_walker(self) -> None:
        driver, now = self._driver, time.monotonic()
        if driver.phase not in (Phase.LOST, Phase.CALLING) and driver.failed_joints != self._failed:
            self._failed = driver.failed_joints
            self._failed_joints.publish(String(data=",".join(self._failed)))
        if (
            driver.wants_to_sit
            and not driver.is_folded
            and now >= self._asked_to_sit_at + SIT_EVERY
        ):
            self._asked_to_sit_at = now
            self._mode.publish(String(data="sit"))

    def _publish_battery(self) -> None:
        driver, voltage = self._driver, self._driver.protection.voltage
        if voltage is None or driver.positions is None:
            return
        currents = [b.current.value for b in driver.beliefs if b.current.value is not None]
        message = BatteryState(
            voltage=voltage,
            current=-sum(currents) if currents else math.nan,
            temperature=math.nan,
            charge=math.nan,
            capacity=math.nan,
            design_capacity=math.nan,
            percentage=math.nan,
            power_supply_status=BatteryState.POWER_SUPPLY_STATUS_DISCHARGING,
            power_supply_health=self._battery_health(),
            present=True,
        )
        message.header.stamp = self.get_clock().now().to_msg()
        self._battery.publish(message)

    def _battery_health(self) -> int:
        protection = self._driver.protection
        if protection.battery_is_empty:
            return int(BatteryState.POWER_SUPPLY_HEALTH_DEAD)
        if protection.supply_is_too_high:
            return int(BatteryState.POWER_SUPPLY_HEALTH_OVERVOLTAGE)
        return int(BatteryState.POWER_SUPPLY_HEALTH_GOOD)


def main() -> None:
    run_node(HardwareNode)


if __name__ == "__main__":
    main()
