"""An emulated servo of the X series, in position mode."""

import math
from collections.abc import Mapping

from servo_hardware.emulators.servo import EmulatedServo, Item

INSTRUCTION, CRC, RANGE, LENGTH, LIMIT, ACCESS, ALERT = 2, 3, 4, 5, 6, 7, 0x80
VOLTAGE, OVERHEATING, OVERLOAD = 0x01, 0x04, 0x20  # bits of Hardware Error Status
BAUDS = (9600, 57_600, 115_200, 1_000_000, 2_000_000, 3_000_000, 4_000_000, 4_500_000)
TRIPPED = 0xFF  # the watchdog's −1

ITEMS = {
    "model": Item(0, 2),
    "firmware": Item(6, 1, 38),
    "id": Item(7, 1, 1, (0, 252)),
    "baud": Item(8, 1, 1, (0, 7)),
    "return_delay": Item(9, 1, 250, (0, 254)),
    "drive_mode": Item(10, 1, 0, (0, 13)),
    "operating_mode": Item(11, 1, 3, (0, 16)),
    "homing_offset": Item(20, 4, 0, (0, 2**32 - 1)),
    "temperature_limit": Item(31, 1, 72, (0, 100)),
    "max_voltage": Item(32, 2, 140, (31, 160)),
    "min_voltage": Item(34, 2, 60, (31, 160)),
    "max_position": Item(48, 4, 4095, (0, 4095)),
    "min_position": Item(52, 4, 0, (0, 4095)),
    "shutdown": Item(63, 1, 52, (0, 63)),
    "torque_enable": Item(64, 1, 0, (0, 1)),
    "led": Item(65, 1, 0, (0, 1)),
    "status_return_level": Item(68, 1, 2, (0, 2)),
    "registered": Item(69),
    "hardware_error": Item(70),
    "watchdog": Item(98, 1, 0, (0, 127)),
    "profile_acceleration": Item(108, 4, 0, (0, 32767)),
    "goal_speed": Item(112, 4, 0, (0, 32767)),
    "goal": Item(116, 4, 0, (0, 2**32 - 1)),
    "moving": Item(122),
    "load": Item(126, 2),
    "speed": Item(128, 4),
    "position": Item(132, 4),
    "voltage": Item(144, 2),
    "temperature": Item(146),
}
ERRORS = {"checksum": CRC, "instruction": INSTRUCTION, "length": LENGTH, "access": ACCESS}


class XServo(EmulatedServo):
    """A hardware error turns torque off, and only a reboot clears it."""

    protocol = 2
    items = ITEMS
    errors = ERRORS
    memory_size = 147
    ram_start = 64
    centre = 2048
    step = math.tau / 4096
    speed_unit = 0.229
    stall_load = 1000

    @property
    def baud(self) -> float:
        return BAUDS[self["baud"]]

    @property
    def has_torque(self) -> bool:
        return bool(self["torque_enable"])

    def _on_power_up(self) -> None:
        self._packet_at = self.now

    def _on_packet(self) -> None:
        self._packet_at = self.now

    def _on_write(self, values: Mapping[str, int]) -> None:
        self._protect(overloaded=False)

    def _moving_time(self, dt: float) -> float:
        watchdog = self["watchdog"]
        if watchdog == TRIPPED:
            return 0.0
        overdue = self.now - self._packet_at - 0.02 * watchdog
        if not (watchdog and self.has_torque and overdue > 0):
            return dt
        self["watchdog"] = TRIPPED
        return max(dt - overdue, 0.0)

    def _objection(self, name: str, value: int, partly: bool) -> int:
        item = ITEMS[name]
        if item.range is None or (item.address < self.ram_start and self.has_torque):
            return ACCESS
        if partly:
            return LENGTH
        stopped = self["watchdog"] == TRIPPED and name in ("goal", "goal_speed")
        if stopped or not item.range[0] <= value <= item.range[1]:
            return RANGE
        if name == "goal" and not self["min_position"] <= value <= self["max_position"]:
            return LIMIT
        return 0

    def _protect(self, overloaded: bool) -> None:
        in_range = self["min_voltage"] <= 10 * self.voltage <= self["max_voltage"]
        self["hardware_error"] |= (
            (0 if in_range else VOLTAGE)
            | (OVERHEATING if self.temperature > self["temperature_limit"] else 0)
            | (OVERLOAD if overloaded else 0)
        )
        if self["hardware_error"] & self["shutdown"]:
            self["torque_enable"] = 0

    def _sense(self, rpm: float, load: float) -> None:
        self["position"] = round(self.position)
        self["speed"] = round(rpm / self.speed_unit)
        self["load"] = round(self.stall_load * load)
        self["voltage"] = round(10 * self.voltage)
        self["temperature"] = round(self.temperature)
        self["moving"] = int(self.has_torque and abs(self["goal"] - self.shaft) > 0.5)

    def _standing_error(self) -> int:
        return ALERT if self["hardware_error"] else 0
