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

ON_ITS_FEET = math.radians(6)  # of tilt, within which all six feet share the weight
UPRIGHT = math.radians(15)  # from this tilt, the opening legs set it level
TOPPLED = math.radians(30)  # past this, it shuts again instead of opening farther
RIGHTING_TIME = 40.0  # seconds after which it gives up
SLOWEST = 0.001  # m/s; a command below this is a stop
BLEND_SPEED = 1.2  # rad/s, from where the joints were found on to the sequence


class ShellManoeuvre:
    """A `legged_core.manoeuvre.Manoeuvre`."""

    modes = ("shell",)

    _mode: str | None  # None while it waits to be told
    _heading: float | None  # at which it folded, in the IMU's world
    _offset: Array  # of the joints from the sequence, until they have joined it

    def __init__(self, ball: Ball, standing: Sequence[float]) -> None:
        self._ball = ball
        self._fold = Fold(ball, standing)
        self._upper = UpperShells(ball, standing)
        self._motion = BallMotion(ball.radius)
        self._notices: dict[str, Notice] = {}
        self._take_over("stand", standing)

    @cached_property
    def _roller(self) -> Roller:
        """Its tables take a moment, which a robot that only walks is spared."""
        return Roller(self._ball, self._motion)

    @property
    def status(self) -> str:
        if self._mode is None or (self.is_finished and "failure" in self._notices):
            return "stopped"
        if self._mode == "stand":
            return "to_hexapod"
        if not self._fold.is_closed:
            return "to_shell"
        return "rolling" if self._is_driven or self._is_coasting else "shell"

    @property
    def is_finished(self) -> bool:
        is_settled = not (self._sag.share or self._offset.any())
        return self._mode == "stand" and self._fold.is_open and is_settled

    @property
    def is_resting(self) -> bool:
        is_idle = self._mode in ("shell", "sit") and not self._is_driven
        return is_idle and self._fold.is_closed and self._lies_still

    @property
    def rolling_radius(self) -> float:
        return self._ball.radius if self._fold.is_closed else 0.0

    @property
    def _is_driven(self) -> bool:
        return self._mode == "shell" and self._motion.is_fresh and any(self._command)

    @property
    def _lies_still(self) -> bool:
        return self._motion.is_still and self._roller.is_shut

    def begin(self, mode: str, angles: Sequence[float]) -> None:
        self._fold.go_to_start()
        self._take_over(mode, angles)

    def adopt(self, angles: Sequence[float]) -> bool:
        """A ball draws in what sticks out. A robot that is half folded waits for a mode."""
        self._upper.forget()
        if not self._fold.go_to(np.array(angles, dtype=float)):
            return False
        if self._fold.is_closed:
            self._roller.forget()
        self._take_over("shell" if self._fold.is_closed else None, angles)
        return True

    def set_mode(self, mode: str) -> None:
        if mode == "sit" and not self._fold.is_past_halfway:
            mode = "stand"  # and then the walker sits down
        if mode != self._mode:
            self._mode, self._command, self._righting_for = mode, (0.0, 0.0), 0.0
            self._notices.pop("failure", None)
            if mode == "stand":
                self._motion.look_again()

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        if self._mode != "shell":
            forward = left = turn = 0.0
        fastest = self._ball.max_speed
        largest = max(abs(forward), abs(left), fastest)  # so that hypot stays finite
        speed = math.hypot(forward / largest, left / largest)
        scale = fastest / largest / max(speed, 1.0)
        is_stop = speed * largest < SLOWEST
        self._command = (0.0, 0.0) if is_stop else (forward * scale, left * scale)
        limit = f"the ball rolls at {fastest:g} m/s at most, so the velocity is scaled down"
        self._warn("speed", scale < 1, limit)
        self._warn("turn", turn != 0, "the ball cannot turn; steer with linear x and y instead")

    def halt(self) -> None:
        self._mode = None
        self.set_velocity(0.0, 0.0, 0.0)
        self._fold.freeze()
        self._upper.halt()

    def step(self, dt: float, readings: Readings | None) -> Sequence[float]:
        self._motion.update(dt, readings)
        if self._heading is None and self._motion.is_fresh:
            self._heading = self._motion.heading
        if self._offset.any():
            if self._mode is not None:
                self._offset *= max(1 - BLEND_SPEED * dt / np.abs(self._offset).max(), 0.0)
            return (self._fold.angles + self._offset).tolist()
        if self._fold.is_closed and not self._may_open():
            self._roll(dt)
        else:
            self._follow_sequence(dt)
        return self._targets(dt, readings.joint_positions if readings else None).tolist()

    def set_pose(self, pose: Transform) -> None:
        most = self._ball.pose_range
        fits = self._upper.set_pose(float(pose.position[2]), pose.rpy[1])
        span = f"lift from 0 to {most.max_lift:g} m, and open from 0 to {most.max_opening:g} rad"
        self._warn("pose", not fits, f"shell_pose is cut to what the shells can do: they {span}")

    def move_spare_joints(self, dt: float, targets: list[float]) -> None:
        self._upper.step(dt, targets)

    def notices(self) -> list[Notice]:
        self._warn("room", self._upper.gives_way, "shell_pose waits until the robot stands still")
        return list(self._notices.values())

    def _take_over(self, mode: str | None, angles: Sequence[float]) -> None:
        self._mode, self._heading = mode, None
        self._command = (0.0, 0.0)
        self._is_coasting = False
        self._righting_for = 0.0
        self._offset = np.array(angles, dtype=float) - self._fold.angles
        self._sag = SagCorrection()
        self._upper.forget()
        self._notices.clear()

    def _targets(self, dt: float, measured: Sequence[float] | None) -> Array:
        fold = self._fold
        if fold.is_closed and (self._motion.tilt > ON_ITS_FEET or not self._roller.is_shut):
            return self._roller.angles + self._sag.fade(dt, fold.sag)
        posture = fold.angles
        if self._mode == "stand" and fold.waypoint.stage in (STANDING, RAISING):
            return posture + self._sag.fade(dt, fold.sag)  # the walker makes no such correction
        return posture + self._sag.correct(dt, posture, fold.sag, measured)

    def _follow_sequence(self, dt: float) -> None:
        fold, motion = self._fold, self._motion
        direction = {"stand": OPENING, None: HOLDING}.get(self._mode, CLOSING)
        is_toppled = motion.is_fresh and motion.tilt > TOPPLED
        if direction == OPENING and is_toppled and fold.waypoint.stage == CLOSING_LEGS:
            direction = CLOSING
        fold.advance(direction, dt)
        self._is_coasting = False
        if fold.problem and direction == CLOSING:
            self._mode, self._notices["failure"] = "stand", Notice(Level.ERROR, fold.problem)

    def _may_open(self) -> bool:
        """A robot that has no IMU never rolls, so it is trusted to lie as it was left."""
        motion = self._motion
        is_upright = not motion.has_imu or (motion.is_fresh and motion.tilt < UPRIGHT)
        return self._mode == "stand" and is_upright and self._lies_still

    def _roll(self, dt: float) -> None:
        motion, roller = self._motion, self._roller
        needs_imu = any(self._command) or (self._mode == "stand" and motion.has_imu)
        is_blind = needs_imu and not motion.is_fresh
        self._warn("imu", is_blind, "the ball cannot roll without imu/data; check the IMU")
        if self._mode is None:
            return
        if not motion.is_fresh:
            roller.draw_in(dt)
        elif self._is_driven:
            roller.drive(self._command_in_world(), dt)
        elif self._mode == "stand" and motion.tilt >= UPRIGHT:
            roller.right(dt)
        else:
            roller.brake(dt)
        self._is_coasting = not self._lies_still and (self._is_coasting or not roller.is_shut)
        if self._mode == "stand":
            self._righting_for += dt
            if self._righting_for > RIGHTING_TIME:
                self._give_up()

    def _give_up(self) -> None:
        self._mode = "shell"
        self._notices["failure"] = Notice(
            Level.ERROR,
            f"the ball could not right itself in {RIGHTING_TIME:g} s, and stays closed; "
            "move it to clear, level ground, and send the mode `stand` again",
        )

    def _command_in_world(self) -> Array:
        cos, sin = math.cos(self._heading or 0.0), math.sin(self._heading or 0.0)
        forward, left = self._command
        return np.array([cos * forward - sin * left, sin * forward + cos * left])

    def _warn(self, topic: str, is_so: bool, text: str) -> None:
        if is_so:
            self._notices[topic] = Notice(Level.WARN, text)
        else:
            self._notices.pop(topic, None)
