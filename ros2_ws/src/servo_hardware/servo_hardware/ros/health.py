"""What a node with a servo driver tells others: failed joints, the battery, and when to sit."""

import math
import time
from collections.abc import Mapping

from sensor_msgs.msg import BatteryState
from std_msgs.msg import String

from node_core import qos
from node_core.managed_node import ManagedNode
from servo_hardware.driver import Driver, Phase

REPORT_PERIOD = 0.1
SIT_EVERY = 0.5  # seconds between requests to sit, so that a `stand` in between does not last
BATTERY_PERIOD = 0.5
FOLDED = ("to_shell", "shell", "rolling", "to_hexapod")  # no straight way leads from these to rest


class Health:
    """Made in the node's `configure`, and started in its `activate`."""

    def __init__(self, node: ManagedNode, driver: Driver) -> None:
        self._node, self._driver = node, driver
        self._failed: list[str] | None = None
        self._asked_to_sit_at = -math.inf
        self._failed_joints = node.publisher(String, "failed_joints", qos.LATCHED)
        self._mode = node.publisher(String, "mode", qos.EVENTS)
        if driver.bus.has_feedback:
            self._battery = node.publisher(BatteryState, "battery")

    def start(self) -> None:
        self._node.listen(String, "status", self._on_status, qos.LATCHED)
        self._node.every(REPORT_PERIOD, self._tell_the_walker)
        if self._driver.bus.has_feedback:
            self._node.every(BATTERY_PERIOD, self._publish_battery)

    def values(self) -> Mapping[str, str]:
        driver = self._driver
        values = {
            "state": driver.phase.value,
            "rate": f"{1 / driver.period:.0f} Hz",
            **driver.bus.values(),
        }
        if driver.protection.voltage is not None:
            values["voltage"] = f"{driver.protection.voltage:.1f} V"
        for joint, belief in zip(driver.bus.calibration.joints, driver.beliefs, strict=True):
            figures = (
                (belief.temperature.value, "{:.0f} °C"),
                (belief.load.value, "load {:.0%}"),
                (belief.current.value, "{:.2f} A"),
            )
            if known := [form.format(value) for value, form in figures if value is not None]:
                values[joint.name] = ", ".join(known)
        return values

    def _on_status(self, message: String) -> None:
        if message.data != "stopped":  # an estop leaves the robot in the shape that it had
            self._driver.is_folded = message.data in FOLDED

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
        heats = [b.temperature.value for b in driver.beliefs if b.temperature.value is not None]
        message = BatteryState(
            voltage=voltage,
            current=-sum(currents) if currents else math.nan,
            temperature=max(heats, default=math.nan),  # of the hottest servo
            charge=math.nan,
            capacity=math.nan,
            design_capacity=math.nan,
            percentage=math.nan,
            power_supply_status=BatteryState.POWER_SUPPLY_STATUS_DISCHARGING,
            power_supply_health=self._battery_health(),
            present=True,
        )
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._battery.publish(message)

    def _battery_health(self) -> int:
        protection = self._driver.protection
        if protection.battery_is_empty:
            return int(BatteryState.POWER_SUPPLY_HEALTH_DEAD)
        if protection.supply_is_too_high:
            return int(BatteryState.POWER_SUPPLY_HEALTH_OVERVOLTAGE)
        if protection.is_too_hot:
            return int(BatteryState.POWER_SUPPLY_HEALTH_OVERHEAT)
        if protection.reasons:
            return int(BatteryState.POWER_SUPPLY_HEALTH_UNSPEC_FAILURE)
        return int(BatteryState.POWER_SUPPLY_HEALTH_GOOD)
