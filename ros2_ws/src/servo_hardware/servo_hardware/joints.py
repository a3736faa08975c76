"""The joints that have torque: giving them their first goal, and every one after it."""

import math
from collections.abc import Iterator, Sequence

from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from servo_hardware.bus import ServoBus
from servo_hardware.calibration import JointCalibration
from servo_hardware.goal import Goal
from servo_hardware.roll_call import RollCall

POWER_GAP = 0.3  # seconds between groups of servos without feedback, which start with a lunge
SHOWN = 5.0  # seconds for which a passing event stays among the notices
BEYOND = 0.02  # rad past a limit that is worth a word


class Joints:
    def __init__(
        self, bus: ServoBus, rest: Sequence[float] | None, power_groups: Sequence[Sequence[int]]
    ) -> None:
        self._bus = bus
        joints = bus.calibration.joints
        if rest is not None and (len(rest) != len(joints) or not all(map(math.isfinite, rest))):
            raise InputError(f"the rest pose needs {len(joints)} finite angles, one for each joint")
        self.rest = None if rest is None else list(rest)
        self.goals: dict[int, Goal] = {}
        # Where each joint was last known to be. Until then, where it is taken to be.
        self.positions = list(self.rest or [joint.offset for joint in joints])
        grouped = {joint for group in power_groups for joint in group}
        self._groups = [*power_groups, *([j] for j in range(len(joints)) if j not in grouped)]
        self._powered_at = -math.inf
        self._events: dict[str, float] = {}
        self._clipped: dict[int, float] = {}

    @property
    def goal_values(self) -> dict[int, float]:
        return {joint: goal.value for joint, goal in self.goals.items()}

    def pose(self, otherwise: Sequence[float] | None) -> list[float]:
        """Every joint's goal. One without a goal counts as at `otherwise`, or where it is."""
        goals = self.goal_values
        return [goals.get(j, angle) for j, angle in enumerate(otherwise or self.positions)]

    def check_ranges(self, joints: Sequence[int]) -> None:
        """Refuse limits that lie wholly outside a servo's travel, and fit `rest` into them."""
        for joint in joints:
            limits = self._limits(joint)
            if self.rest:
                self.rest[joint] = min(max(self.rest[joint], limits.lower), limits.upper)

    def observe(self, roll: RollCall) -> None:
        for joint, belief in enumerate(roll.beliefs):
            if not self._bus.has_feedback and joint in self.goals:
                self.positions[joint] = self.goals[joint].value
            elif belief.position is not None:
                self.positions[joint] = belief.position

    def power_next(self, roll: RollCall, now: float) -> bool:
        """Turn on the servos whose turn it is. True once all that answer are on."""
        waiting = [joint for joint in roll.known if joint not in self.goals]
        if self._bus.has_feedback:
            self._enable(waiting, roll)
            return True
        self._enable([joint for joint in waiting if roll.beliefs[joint].holding.value], roll)
        if now - self._powered_at < POWER_GAP:
            return False
        for group in self._groups:
            if limp := [joint for joint in group if joint in waiting and joint not in self.goals]:
                self._enable(limp, roll)
                self._powered_at = now
                return False
        return True

    def restore(self, roll: RollCall, now: float) -> None:
        """Let go of servos that have dropped out, and take up those that are back."""
        for joint, belief in enumerate(roll.beliefs):
            if joint in roll.silent:
                self.goals.pop(joint, None)
            elif joint in self.goals and belief.holding.value is False and not belief.alarm.value:
                del self.goals[joint]
                self._events[
                    f"{self._bus.label(joint)} stopped obeying, as after a brown-out, and is being "
                    "restored; check the supply and its wires"
                ] = now + SHOWN
        if len(self.goals) + len(roll.silent) < len(roll.beliefs):
            self.power_next(roll, now)

    def drive(self, targets: Sequence[float] | None, now: float, dt: float) -> None:
        """Move each goal towards its target, or hold it, and send them all."""
        for joint, goal in self.goals.items():
            if targets is None:
                goal.hold()
                continue
            goal.follow(targets[joint], dt)
            if not goal.joint.lower - BEYOND <= targets[joint] <= goal.joint.upper + BEYOND:
                self._clipped[joint] = now + SHOWN
        if self.goals:
            self._bus.write(self.goal_values)

    def release(self) -> None:
        self.goals.clear()

    def notices(self, now: float) -> Iterator[Notice]:
        yield from (Notice(Level.WARN, text) for text, end in self._events.items() if end > now)
        if clipped := sorted(joint for joint, end in self._clipped.items() if end > now):
            yield Notice(
                Level.WARN,
                f"commands go past the limits of {self._bus.labels(clipped)}, and are cut off "
                "there; check the calibration",
            )

    def _enable(self, joints: Sequence[int], roll: RollCall) -> None:
        goals = {}
        for joint in joints:
            belief = roll.beliefs[joint]
            try:
                limits = self._limits(joint)
            except InputError as error:  # a servo that came late, with other limits of its own
                self._events[str(error)] = belief.heard_at + SHOWN
                continue
            start = belief.position if self._bus.has_feedback or belief.holding.value else None
            if start is None:
                guess = self.rest[joint] if self.rest else self.positions[joint]
                start = min(max(guess, limits.lower), limits.upper)
            elif not limits.lower - 5 * BEYOND <= start <= limits.upper + 5 * BEYOND:
                self._events[
                    f"{self._bus.label(joint)} was found beyond its joint's limits; "
                    "if the joint does not look so, run `tarsus calibrate`"
                ] = belief.heard_at + SHOWN
            self.goals[joint] = Goal(limits, start)
            self.positions[joint] = goals[joint] = start
            belief.holding.assume(True)
            belief.alarm.assume("")
        if goals:
            self._bus.enable(goals)

    def _limits(self, joint: int) -> JointCalibration:
        rating = self._bus.rating(joint)
        calibration = self._bus.calibration.joints[joint]
        return calibration.within(rating.lower, rating.upper, rating.max_speed)
