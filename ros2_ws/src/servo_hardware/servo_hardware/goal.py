"""One joint's goal, which follows its commands without ever jumping."""

from servo_hardware.calibration import JointCalibration

GENTLE_SPEED = 0.6  # rad/s at which a gap to the command closes
BUNCHING = 0.06  # seconds of motion that a late command may bring and not count as a jump


class Goal:
    """value = command + gap, within the joint's limits of position and speed.

    The gap takes up whatever the command leaps: at the first command, after a hold, or in mid
    stream. It then shrinks at `GENTLE_SPEED`.
    """

    def __init__(self, joint: JointCalibration, position: float) -> None:
        self.joint = joint
        self.value = position
        self._command: float | None = None
        self._gap = 0.0

    def hold(self) -> None:
        self._command = None

    def follow(self, command: float, dt: float) -> None:
        joint = self.joint
        command = min(max(command, joint.lower), joint.upper)
        leap = joint.max_speed * (dt + BUNCHING)
        if self._command is None or abs(command - self._command) > leap:
            self._gap = self.value - command
        self._command = command
        closing = GENTLE_SPEED * dt
        self._gap -= min(max(self._gap, -closing), closing)
        # A joint that was found beyond a limit may only come back from there.
        lower, upper = min(joint.lower, self.value), max(joint.upper, self.value)
        wanted = min(max(command + self._gap, lower), upper)
        stride = joint.max_speed * dt
        self.value += min(max(wanted - self.value, -stride), stride)
