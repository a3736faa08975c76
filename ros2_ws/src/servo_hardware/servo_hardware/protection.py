"""Heat, overload and the battery: when to warn, when to sit down, and when to go on."""

from collections.abc import Iterator, Mapping
from statistics import median

from motion_core.notice import Level, Notice
from servo_hardware.belief import Belief
from servo_hardware.bus import ServoBus

WARM = 8.0  # °C under the limit, from which it warns and down to which a servo must cool
LOW = 1.1  # times the empty voltage, under which it warns and over which a battery must recover
SAG = 2.0  # seconds for which the voltage may dip, as it does when many servos start at once
HEAVY = 0.9  # share of the stall torque
HEAVY_WARNING, HEAVY_LIMIT = 1.0, 5.0  # seconds at that load
REST = 10.0  # seconds that an overloaded servo rests, since a limp one cannot tell if it is free


class Protection:
    """Messages hold limits and no readings, so that each one is logged once."""

    def __init__(self, bus: ServoBus) -> None:
        self._bus = bus
        self.voltage: float | None = None  # the median over the servos
        self.min_voltage = 0.0
        self._supply: str | None = None
        self._hot: dict[int, str] = {}
        self._strained: dict[int, str] = {}
        self._warnings: list[str] = []
        self._low_since: float | None = None
        self._heavy_since: dict[int, float] = {}
        self._powered_at = 0.0

    @property
    def reasons(self) -> list[str]:
        """Why torque must go off, or stay off."""
        supply = [self._supply] if self._supply else []
        return [*supply, *self._hot.values(), *self._strained.values()]

    @property
    def battery_is_empty(self) -> bool:
        return bool(self._supply) and (self.voltage or 0.0) < self.min_voltage * LOW

    @property
    def is_too_hot(self) -> bool:
        return bool(self._hot)

    @property
    def supply_is_too_high(self) -> bool:
        return bool(self._supply) and not self.battery_is_empty

    def notices(self) -> Iterator[Notice]:
        for reason in self.reasons:
            yield Notice(Level.ERROR, f"{reason}. The robot sits down, and its torque goes off")
        for warning in self._warnings:
            yield Notice(Level.WARN, warning)

    def update(self, beliefs: Mapping[int, Belief], powered: bool, now: float) -> None:
        """`beliefs` are those of the servos that answer."""
        self._warnings = []
        self._check_supply(beliefs, powered, now)
        if powered:
            self._powered_at = now
        elif now - self._powered_at > REST:
            self._strained.clear()
        for joint, belief in beliefs.items():
            self._check_heat(joint, belief.temperature.value)
            if powered:
                self._check_strain(joint, belief, now)
        if not powered:
            self._heavy_since.clear()
            # A hot servo that was unplugged must not keep the others off for ever.
            self._hot = {joint: text for joint, text in self._hot.items() if joint in beliefs}

    def _check_supply(self, beliefs: Mapping[int, Belief], powered: bool, now: float) -> None:
        voltages = {j: b.voltage.value for j, b in beliefs.items() if b.voltage.value is not None}
        if not voltages:
            self.voltage = None
            return
        self.voltage = voltage = median(voltages.values())
        ratings = {joint: self._bus.rating(joint) for joint in voltages}
        self.min_voltage = empty = self._bus.calibration.min_voltage or max(
            rating.min_voltage for rating in ratings.values()
        )
        weakest = min(ratings, key=lambda joint: ratings[joint].max_voltage)
        if voltage > empty:
            self._low_since = None
        elif self._low_since is None:
            self._low_since = now
        if voltage > ratings[weakest].max_voltage:
            self._supply = (
                f"the supply is over the {ratings[weakest].max_voltage:g} V that "
                f"{self._bus.label(weakest)} can bear; disconnect it, and use a lower voltage"
            )
        elif self._low_since is not None and (not powered or now - self._low_since >= SAG):
            self._supply = f"the battery is empty, at {empty:g} V or less; charge or change it"
        elif voltage >= empty * LOW:
            self._supply = None
        elif not self._supply:
            self._warnings.append(f"the battery is low, under {empty * LOW:.1f} V; charge it soon")

    def _check_heat(self, joint: int, temperature: float | None) -> None:
        if temperature is None:
            return
        limit = min(
            self._bus.rating(joint).max_temperature,
            self._bus.calibration.max_temperature or float("inf"),
        )
        if temperature >= limit:
            self._hot[joint] = (
                f"{self._bus.label(joint)} is too hot, at {limit:g} °C or more; "
                f"let it cool to {limit - WARM:g} °C"
            )
        elif temperature <= limit - WARM:
            self._hot.pop(joint, None)
        elif joint not in self._hot:
            self._warnings.append(
                f"{self._bus.label(joint)} is getting hot, over {limit - WARM:g} °C; give it a rest"
            )

    def _check_strain(self, joint: int, belief: Belief, now: float) -> None:
        heavy_for = 0.0
        if abs(belief.load.value or 0.0) >= HEAVY:
            heavy_for = now - self._heavy_since.setdefault(joint, now)
        else:
            self._heavy_since.pop(joint, None)
        alarm = belief.alarm.value or ("overload" if heavy_for >= HEAVY_LIMIT else "")
        if alarm:
            self._strained[joint] = (
                f"{self._bus.label(joint)} reports {alarm}; free the joint or lighten the robot, "
                f"and it is tried again after {REST:g} s"
            )
        elif heavy_for >= HEAVY_WARNING:
            self._warnings.append(
                f"{self._bus.label(joint)} is near overload; see whether its joint is blocked"
            )
