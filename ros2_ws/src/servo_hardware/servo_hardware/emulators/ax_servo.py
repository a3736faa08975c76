"""An emulated AX-12A or AX-18A."""

import math
from collections.abc import Mapping

from servo_hardware.emulators.servo import EmulatedServo, Item

VOLTAGE, ANGLE_LIMIT, OVERHEATING, RANGE, CHECKSUM, OVERLOAD, INSTRUCTION = (
    1 << n for n in range(7)
)

ITEMS = {
    "model": Item(0, 2),
    "firmware": Item(2, 1, 24),
    "id": Item(3, 1, 1, (0, 253)),
    "baud": Item(4, 1, 1, (0, 254)),
    "return_delay": Item(5, 1, 250, (0, 254)),
    "cw_limit": Item(6, 2, 0, (0, 1023)),
    "ccw_limit": Item(8, 2, 1023, (0, 1023)),
    "temperature_limit": Item(11, 1, 70, (0, 99)),
    "min_voltage": Item(12, 1, 60, (50, 160)),
    "max_voltage": Item(13, 1, 140, (50, 160)),
    "max_torque": Item(14, 2, 1023, (0, 1023)),
    "status_return_level": Item(16, 1, 2, (0, 2)),
    "alarm_led": Item(17, 1, 36, (0, 127)),
    "shutdown": Item(18, 1, 36, (0, 127)),
    "torque_enable": Item(24, 1, 0, (0, 1)),
    "led": Item(25, 1, 0, (0, 1)),
    "cw_margin": Item(26, 1, 1, (0, 255)),
    "ccw_margin": Item(27, 1, 1, (0, 255)),
    "cw_slope": Item(28, 1, 32, (0, 254)),
    "ccw_slope": Item(29, 1, 32, (0, 254)),
    "goal": Item(30, 2, 0, (0, 1023)),
    "goal_speed": Item(32, 2, 0, (0, 1023)),
    "torque_limit": Item(34, 2, 0, (0, 1023)),
    "position": Item(36, 2),
    "speed": Item(38, 2),
    "load": Item(40, 2),
    "voltage": Item(42),
    "temperature": Item(43),
    "registered": Item(44),
    "moving": Item(46),
    "lock": Item(47, 1, 0, (0, 1)),
    "punch": Item(48, 2, 32, (32, 1023)),
}
ERRORS = {"checksum": CHECKSUM, "instruction": INSTRUCTION, "length": INSTRUCTION, "access": RANGE}


class AxServo(EmulatedServo):
    """The manual leaves open whether a goal turns torque on. Here it does, unless told not to."""

    protocol = 1
    items = ITEMS
    errors = ERRORS
    memory_size = 50
    ram_start = 24
    centre = 512
    step = math.radians(300) / 1023
    speed_unit = 0.111
    goal_turns_torque_on = True

    @property
    def baud(self) -> float:
        return 2_000_000 / (self["baud"] + 1)

    @property
    def has_torque(self) -> bool:
        return bool(self["torque_enable"] and self["torque_limit"])

    def _on_power_up(self) -> None:
        self["torque_limit"] = self["max_torque"]
        self._overloaded = False

    def _on_packet(self) -> None:
        pass  # it has no watchdog, and holds its last goal for ever

    def _on_write(self, values: Mapping[str, int]) -> None:
        if "goal" in values and "torque_enable" not in values and self.goal_turns_torque_on:
            self["torque_enable"] = 1
        self._protect(overloaded=False)

    def _objection(self, name: str, value: int, partly: bool) -> int:
        item = ITEMS[name]
        locked = self["lock"] and (item.address < self.ram_start or name == "lock")
        if item.range is None or locked or not item.range[0] <= value <= item.range[1]:
            return RANGE
        if name == "goal" and not self["cw_limit"] <= value <= self["ccw_limit"]:
            return ANGLE_LIMIT
        return 0

    def _protect(self, overloaded: bool) -> None:
        self._overloaded = overloaded or (self._overloaded and self.is_blocked)
        if self._standing_error() & self["shutdown"]:
            self["torque_limit"] = 0

    def _sense(self, rpm: float, load: float) -> None:
        self["position"] = min(max(round(self.position), 0), 1023)
        self["speed"] = min(round(abs(rpm) / self.speed_unit), 1023) | (1024 if rpm < 0 else 0)
        self["load"] = round(1023 * load)
        self["voltage"] = min(round(10 * self.voltage), 255)
        self["temperature"] = round(self.temperature)
        self["moving"] = int(self.has_torque and abs(self["goal"] - self.shaft) > 0.5)

    def _standing_error(self) -> int:
        in_range = self["min_voltage"] <= 10 * self.voltage <= self["max_voltage"]
        return (
            (0 if in_range else VOLTAGE)
            | (OVERHEATING if self.temperature > self["temperature_limit"] else 0)
            | (OVERLOAD if self._overloaded else 0)
        )
