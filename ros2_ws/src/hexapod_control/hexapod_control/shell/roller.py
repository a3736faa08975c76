"""Driving, braking and righting the closed ball.

Each of the three asks for a change of velocity, and the pushers work in its direction. The ball
gives under its weight, so it has hollows to climb out of. While it makes no headway, it pushes
deeper, and lets segments help that push less squarely. Where even that fails, as in the middle of
a segment, it makes a short detour.
"""

import itertools
import math

import numpy as np

from hexapod_control.shell.ball import Ball
from hexapod_control.shell.motion import BallMotion
from hexapod_control.shell.pushers import Pushers
from motion_core.rotations import Array

AIM_INTERVAL = 0.02
FULL_EFFORT_AT = 0.125  # m/s of missing velocity
DEPTH = 0.2  # share of the radius that a segment reaches past the ground, at full effort
ALIGNMENT = 0.35
STALL_SPEED = 0.03
STALL_TIME = 1.5  # after which it tries a detour
DETOURS = (1.3, -1.3, math.pi)  # rad from the way that it wants to go
DETOUR_TIME = 0.5
STALLED_DEPTH = 0.3
STALLED_ALIGNMENT = 0.05
LAG_GAIN = 1.5  # m/s more for each metre behind the commanded way
LONGEST_LAG = 0.15
FARTHEST_ASIDE = 0.3  # of the commanded line, that it still remembers
SPURT_SPEED = 0.15
SPURT_LAG = 0.08  # a spurt starts this far behind, and ends this far ahead
RIGHTING_GAIN = 1.5  # m/s for each metre left to roll
RIGHTING_SPEED = 0.08  # the least
BRAKE_ABOVE = 0.06  # m/s; pushing against less would only rock it
BRAKE_EFFORT = 0.25


class Roller:
    def __init__(self, ball: Ball, motion: BallMotion) -> None:
        self._ball = ball
        self._motion = motion
        self._halves = Pushers(ball, ball.lower), Pushers(ball, ball.upper)
        self._lag = np.zeros(2)
        self._is_ahead = False
        self._stall = 0.0  # from 0 to 1
        self._detours = itertools.cycle(DETOURS)
        self._detour = self._detour_left = self._until_aim = 0.0
        self.angles = ball.closed.copy()

    @property
    def is_shut(self) -> bool:
        return all(half.are_shut for half in self._halves)

    def forget(self) -> None:
        """The segments are being drawn in by other means."""
        for half in self._halves:
            half.extension[:] = 0.0
        self.angles = self._ball.closed.copy()

    def drive(self, velocity: Array, dt: float) -> None:
        """It rolls in lurches, so it follows a point that moves at `velocity`, on a short lead.

        Too slow, it stalls in every hollow and skids. So it covers a slow way in spurts.
        """
        motion = self._motion
        self._lag += (velocity - motion.velocity) * dt
        speed = math.hypot(*velocity)
        along = velocity / speed
        behind = float(self._lag @ along)
        aside = self._lag - behind * along
        aside *= FARTHEST_ASIDE / max(math.hypot(*aside), FARTHEST_ASIDE)
        behind = min(max(behind, -LONGEST_LAG), LONGEST_LAG)
        self._lag = aside + behind * along
        if abs(behind) > SPURT_LAG:
            self._is_ahead = behind < 0
        if self._is_ahead and speed < SPURT_SPEED:
            self._slow_down(dt)
        else:
            self._pursue(max(speed + LAG_GAIN * behind, SPURT_SPEED) * along + LAG_GAIN * aside, dt)

    def right(self, dt: float) -> None:
        motion = self._motion
        speed = RIGHTING_GAIN * self._ball.radius * motion.tilt
        speed = min(max(speed, RIGHTING_SPEED), self._ball.max_speed)
        self._lag[:] = 0.0
        self._pursue(speed * motion.towards_upright, dt)

    def brake(self, dt: float) -> None:
        self._lag[:], self._is_ahead = 0.0, False
        self._slow_down(dt)

    def draw_in(self, dt: float) -> None:
        if not self.is_shut:
            for half in self._halves:
                half.draw_in()
                half.move(dt, self.angles)

    def _slow_down(self, dt: float) -> None:
        self._stall = self._detour_left = 0.0
        if math.hypot(*self._motion.velocity) < BRAKE_ABOVE:
            self.draw_in(dt)
        else:
            self._push(-BRAKE_EFFORT * self._motion.velocity, dt)

    def _pursue(self, velocity: Array, dt: float) -> None:
        if self._stall == 1.0:
            self._stall, self._detour_left, self._detour = 0.5, DETOUR_TIME, next(self._detours)
        if self._detour_left > 0:
            self._detour_left -= dt
            cos, sin = math.cos(self._detour), math.sin(self._detour)
            velocity = np.array([[cos, -sin], [sin, cos]]) @ velocity
        speed = math.hypot(*velocity)
        is_stalled = speed > STALL_SPEED and self._motion.velocity @ velocity < STALL_SPEED * speed
        self._stall = min(max(self._stall + (1 if is_stalled else -2) * dt / STALL_TIME, 0.0), 1.0)
        self._push(velocity - self._motion.velocity, dt)

    def _push(self, change: Array, dt: float) -> None:
        self._until_aim -= dt
        size = math.hypot(*change)
        if self._until_aim < 1e-9 and size > 0:
            self._until_aim = AIM_INTERVAL
            share = DEPTH * min(size / FULL_EFFORT_AT, 1.0) + STALLED_DEPTH * self._stall
            depth = share * self._ball.radius
            alignment = ALIGNMENT + self._stall * (STALLED_ALIGNMENT - ALIGNMENT)
            for half in self._halves:
                half.aim(self._motion.world_from_root, change / size, depth, alignment)
        for half in self._halves:
            half.move(dt, self.angles)
