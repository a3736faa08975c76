"""Which segments push on the ground, and how far they go out.

A segment that presses on the ground behind the ball's centre rolls the ball forward. For each of
its strokes, a table holds its poses from closed to fully out. With the IMU's attitude, that says
how far out it would reach past the ground, and where it would touch.
"""

import numpy as np

from hexapod_control.shell.ball import Ball, Half
from motion_core.rotations import Array

SAMPLES = 16  # of each stroke
JOINT_SPEED = 5.0  # rad/s of a stroke's fastest joint
SAG = 0.035  # share of the radius by which the ball's own weight flattens it
SHORTEST_LEVER = 0.11  # share of the radius; nearer the centre, a push only lifts
SHORTFALL_COST = 3.5  # of a stroke that stops one radius short, against its alignment
CHANGE_COST = 0.3  # of drawing in, to go out along a better stroke


class Pushers:
    """The segments of one half. Each keeps to one stroke until it is shut again.

    `extension` counts samples, and `stroke` says of which stroke.
    """

    def __init__(self, ball: Ball, half: Half) -> None:
        self._radius = ball.radius
        self._patch = half.segments[0].patch
        self._joints = np.array([segment.joints for segment in half.segments])
        self.postures = np.array([_resampled(stroke) for stroke in half.strokes])
        self._rates = JOINT_SPEED / np.abs(np.diff(self.postures, axis=1)).max(axis=(1, 2))

        # All segments are alike, so one table serves, in the frame of the closed segment.
        first = half.segments[0].chain
        closed_from_root = first.forward(ball.closed).inverse()
        poses = [
            closed_from_root @ first.forward(half.put(posture, ball.closed))
            for posture in self.postures.reshape(-1, len(half.closed))
        ]
        self._rotations = np.reshape([pose.rotation for pose in poses], (-1, SAMPLES, 3, 3))
        self._centres = np.reshape([pose.position for pose in poses], (-1, SAMPLES, 3))
        self._homes = np.array([s.chain.forward(ball.closed).rotation for s in half.segments])

        self._each = np.arange(len(half.segments))
        self.stroke = np.zeros_like(self._each)
        self.extension = np.zeros(len(half.segments))
        self._goal = np.zeros(len(half.segments))

    @property
    def are_shut(self) -> bool:
        return not self.extension.any()

    def draw_in(self) -> None:
        self._goal[:] = 0.0

    def aim(self, world_from_root: Array, direction: Array, depth: float, alignment: float) -> None:
        """Reach `depth` past the ground, with the segments that would roll it along `direction`.

        `alignment` is the least cosine between that direction and a segment's own push.
        """
        world_from_closed = world_from_root @ self._homes
        down = -world_from_closed[:, 2]
        # The indices are of segment, stroke, and sample; and then of the axes.
        farthest = self._patch.farthest(np.einsum("gi,knij->gknj", down, self._rotations))
        lowest = np.einsum("knij,gknj->gkni", self._rotations, farthest) + self._centres
        lowest = lowest @ world_from_closed[:, None].swapaxes(2, 3)
        reach = -lowest[..., 2]

        lever = np.hypot(lowest[..., 0], lowest[..., 1])
        cosines = -(lowest[..., :2] @ direction) / np.maximum(lever, 1e-9)
        helps = (cosines > alignment) & (lever > SHORTEST_LEVER * self._radius)
        helpful_reach = np.where(helps, reach, 0.0)
        wanted = np.minimum(helpful_reach.max(axis=2), self._radius + depth)
        sample = np.argmax(helpful_reach >= wanted[..., None], axis=2)
        useful = (sample > 0) & (wanted > (1 - SAG) * self._radius)
        cosine = np.take_along_axis(cosines, sample[..., None], axis=2)[..., 0]
        merit = cosine + SHORTFALL_COST * (wanted - depth) / self._radius - 0.01 * sample
        merit[~useful] = -1e9

        self.stroke = np.where(self.extension == 0, merit.argmax(axis=1), self.stroke)
        chosen = self._each, self.stroke
        pushes = useful[chosen] & (merit[chosen] + CHANGE_COST >= merit.max(axis=1))
        after, before = (reach[(*chosen, sample[chosen] - back)] for back in (0, 1))
        excess = np.minimum((after - wanted[chosen]) / np.maximum(after - before, 1e-9), 1.0)
        self._goal = np.where(pushes, sample[chosen] - excess, 0.0)

    def move(self, dt: float, angles: Array) -> None:
        """Go on towards the goal, and write the joints' angles in place."""
        step = self._rates[self.stroke] * dt
        gap = self._goal - self.extension
        self.extension = np.where(abs(gap) > step, self.extension + np.sign(gap) * step, self._goal)
        sample = np.minimum(self.extension.astype(int), SAMPLES - 2)
        before, after = self.postures[self.stroke, sample], self.postures[self.stroke, sample + 1]
        angles[self._joints] = before + (self.extension - sample)[:, None] * (after - before)


def _resampled(postures: Array) -> Array:
    """Evenly, by the travel of the fastest joint."""
    travel = np.append(0.0, np.cumsum(np.abs(np.diff(postures, axis=0)).max(axis=1)))
    samples = np.linspace(0.0, travel[-1], SAMPLES)
    return np.transpose([np.interp(samples, travel, angles) for angles in postures.T])
