"""Shell mode, as the walker sees it: fold, roll, right, and unfold."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hexapod_control.shell.ball import Ball
from hexapod_control.shell.fold import CLOSING, HOLDING, OPENING, Fold
from hexapod_control.shell.motion import BallMotion
from hexapod_control.shell.roller import Roller
from hexapod_control.shell.sag import SagCorrection
from hexapod_control.shell.sequence import CLOSING_LEGS, RAISING, STANDING
from hexapod_control.shell.upper import UpperShells
from legged_core.readings import Readings
from motion_core.notice import Level, Notice
from motion_core.rotations import Array
from motion_core.transform import Transform

ON_ITS_FEET = math.radians(6)
UPRIGHT = math.radians(15)  # from this tilt, the opening legs set it level
TOPPLED = math.radians(30)  # past this, it shuts again instead of opening farther
RIGHTING_TIME = 40.0  # seconds after which it gives up
SLOWEST = 0.001  # m/s; a command below this is a stop
BLEND_SPEED = 0.8  # rad/s from where the joints were found on to the sequence
ADOPT_WITHIN = 0.6  # rad of the sequence, for each joint of a robot that was left folded
FAN_IS_OPEN = 0.15  # rad


class ShellManoeuvre:
    """A `legged_core.manoeuvre.Manoeuvre`."""

    modes = ("shell",)

    def __init__(self, ball: Ball, standing: Sequence[float]) -> None:
        self._ball = ball
        self._standing = tuple(standing)
        self._fold = Fold(ball, standing)
        self._upper = UpperShells(ball, standing)
        self._motion = BallMotion(ball.radius)
        self._sag = SagCorrection()
        self._mode: str | None = "stand"  # None while it waits to be told
        self._offset = np.zeros(len(standing))  # of the joints from the sequence
        self._heading: float | None = None
        self._command = (0.0, 0.0)
        self._has_rolled = False
        self._righting_for = 0.0
        self._notices: dict[str, Notice] = {}

    @cached_property
    def _roller(self) -> Roller:
        return Roller(self._ball, self._motion)

    @property
    def status(self) -> str:
        if self._mode == "stand":
            return "to_hexapod"
        if self._fold.is_closed:
            is_moving = not (self._motion.is_still and self._roller.is_shut)
            return "rolling" if self._is_driven or (self._has_rolled and is_moving) else "shell"
        return "stopped" if self._mode is None else "to_shell"

    @property
    def is_finished(self) -> bool:
        is_settled = not (self._offset.any() or self._sag.share)
        return self._mode == "stand" and self._fold.is_open and is_settled

    @property
    def is_resting(self) -> bool:
        is_shut = self._fold.is_closed and self._roller.is_shut
        return is_shut and self._motion.is_still and self._mode != "stand" and not self._is_driven

    @property
    def rolling_radius(self) -> float:
        return self._ball.radius if self._fold.is_closed else 0.0

    @property
    def _is_driven(self) -> bool:
        return self._mode == "shell" and self._motion.is_fresh and any(self._command)

    def begin(self, mode: str, angles: Sequence[float]) -> None:
        self._take_over(mode, angles)

    def adopt(self, angles: Sequence[float]) -> bool:
        fan = self._ball.fan
        if abs(angles[fan] - self._standing[fan]) < FAN_IS_OPEN:
            return False
        found = np.array(angles, dtype=float)
        fan_is_shut = abs(found[fan] - self._ball.closed[fan]) < FAN_IS_OPEN
        is_ball = np.abs(found - self._ball.closed).max() < ADOPT_WITHIN / 2
        on_sequence = not is_ball and self._fold.go_to_nearest(found, ADOPT_WITHIN)
        # With the fan shut and off the sequence, it stopped as it rolled, or has sagged since.
        if not (on_sequence or (fan_is_shut and self._fold.go_to_end())):
            return False
        self._take_over(None, angles)
        return True

    def set_mode(self, mode: str) -> None:
        if mode == "sit" and not self._fold.is_past_halfway:
            mode = "stand"  # and then the walker sits down
        if mode != self._mode:
            self._mode, self._command, self._righting_for = mode, (0.0, 0.0), 0.0
            self._notices.pop("opening", None)

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        largest = max(abs(forward), abs(left), self._ball.max_speed)  # so that hypot stays finite
        speed = math.hypot(forward / largest, left / largest)
        scale = self._ball.max_speed / largest / max(speed, 1.0)
        is_stop = speed * largest < SLOWEST
        self._command = (0.0, 0.0) if is_stop else (forward * scale, left * scale)
        limit = f"the ball rolls at {self._ball.max_speed:g} m/s at most; cmd_vel is scaled down"
        self._warn("speed", scale < 1, limit)
        self._warn("turn", turn != 0, "the ball cannot turn; steer with linear x and y instead")

    def halt(self) -> None:
        self.set_velocity(0.0, 0.0, 0.0)
        self._mode = None
        self._fold.freeze()
        self._upper.halt()

    def step(self, dt: float, readings: Readings | None) -> Sequence[float]:
        fold, motion = self._fold, self._motion
        motion.update(dt, readings)
        if self._heading is None and motion.is_fresh:
            self._heading = motion.heading
        if self._offset.any():
            self._blend(dt)
            return (fold.angles + self._offset).tolist()
        if fold.is_closed and not self._may_open():
            self._roll(dt)
            if not self._roller.is_shut or motion.tilt > ON_ITS_FEET:
                return (self._roller.angles + self._sag.fade(dt, fold.sag)).tolist()
        else:
            self._follow_sequence(dt)
        posture, measured = fold.angles, readings.joint_positions if readings else None
        if fold.waypoint.stage in (STANDING, RAISING) and self._mode == "stand":
            return (posture + self._sag.fade(dt, fold.sag)).tolist()  # the walker adds none
        return (posture + self._sag.correct(dt, posture, fold.sag, measured)).tolist()

    def set_pose(self, pose: Transform) -> None:
        ball = self._ball
        fits = self._upper.set_pose(float(pose.position[2]), pose.rpy[1])
        span = f"lift from 0 to {ball.max_lift:g} m, and open from 0 to {ball.max_opening:g} rad"
        self._warn("pose", not fits, f"shell_pose is cut to what the shells can do: they {span}")

    def move_spare_joints(self, dt: float, targets: list[float]) -> None:
        self._upper.step(dt, targets)

    def notices(self) -> list[Notice]:
        return list(self._notices.values())

    def _take_over(self, mode: str | None, angles: Sequence[float]) -> None:
        self._mode, self._heading, self._command = mode, None, (0.0, 0.0)
        self._has_rolled = False
        self._offset = np.array(angles, dtype=float) - self._fold.angles
        self._upper = UpperShells(self._ball, self._standing)
        self._sag = SagCorrection()
        self._notices.clear()

    def _blend(self, dt: float) -> None:
        if self._mode is not None:
            self._offset *= max(1 - BLEND_SPEED * dt / np.abs(self._offset).max(), 0.0)

    def _follow_sequence(self, dt: float) -> None:
        fold, motion = self._fold, self._motion
        direction = {"stand": OPENING, None: HOLDING}.get(self._mode, CLOSING)
        is_toppled = motion.is_fresh and motion.tilt > TOPPLED
        if direction == OPENING and is_toppled and fold.waypoint.stage == CLOSING_LEGS:
            direction = CLOSING
        fold.advance(direction, dt)
        self._has_rolled = False
        if fold.problem and direction == CLOSING:
            self._notices["folding"] = Notice(Level.ERROR, fold.problem)
            self._mode = "stand"

    def _may_open(self) -> bool:
        """A robot that has no IMU never rolls, so it is trusted to lie as it was left."""
        motion = self._motion
        if self._mode != "stand" or not self._roller.is_shut or not motion.is_still:
            return False
        return not motion.has_imu or (motion.is_fresh and motion.tilt < UPRIGHT)

    def _roll(self, dt: float) -> None:
        motion, roller = self._motion, self._roller
        is_wanted = self._mode == "stand" if motion.has_imu else False
        is_blind = not motion.is_fresh and (is_wanted or any(self._command))
        self._warn("imu", is_blind, "the ball cannot roll without imu/data; check the IMU")
        if not motion.is_fresh:
            roller.draw_in(dt)
        elif self._is_driven:
            self._has_rolled = True
            roller.drive(self._velocity_in_world(), dt)
        elif self._mode == "stand" and motion.tilt >= UPRIGHT:
            roller.right(dt)
        else:
            roller.brake(dt)
        if self._mode == "stand":
            self._righting_for += dt
            if self._righting_for > RIGHTING_TIME:
                self._give_up()

    def _give_up(self) -> None:
        self._mode = "shell"
        self._notices["opening"] = Notice(
            Level.ERROR,
            f"the ball could not come to rest upright in {RIGHTING_TIME:g} s, and stays closed; "
            "move it to clear, level ground, and send the mode stand again",
        )

    def _velocity_in_world(self) -> Array:
        cos, sin = math.cos(self._heading or 0.0), math.sin(self._heading or 0.0)
        forward, left = self._command
        return np.array([cos * forward - sin * left, sin * forward + cos * left])

    def _warn(self, topic: str, is_so: bool, text: str) -> None:
        if is_so:
            self._notices[topic] = Notice(Level.WARN, text)
        else:
            self._notices.pop(topic, None)
