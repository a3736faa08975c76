"""Sways the body so that its centre of mass stays over the feet that carry it."""

from collections.abc import Sequence
from math import hypot, sqrt

from descriptions.limits import GRAVITY
from legged_core.stability import Point2, edges_of, margin_in, nearest_inside

BRISK, GENTLE = 20.0, 8.0  # 1/s: how it closes on its goal on all feet, and with one in the air


class Sway:
    """The body's level offset in the walk frame, which chases a goal with bounded acceleration."""

    def __init__(self, margin: float, limit: float, height: float) -> None:
        self.x = self.y = 0.0
        self.is_safe = True  # the feet of the last `aim` can carry the robot alone
        self.is_active = False
        self.neutral = 0.0, 0.0  # the sway that would put the body over the middle of its feet
        self._margin, self._limit = margin, limit
        # Accelerating at a moves the pressure on the ground by a·height/g: less than the margin.
        self._acceleration = min(0.6 * margin * GRAVITY / height, 1.5)
        self._is_gentle = False
        self._goal = 0.0, 0.0
        self._vx = self._vy = 0.0

    @property
    def is_centred(self) -> bool:
        return hypot(self.x, self.y) < self._margin / 4

    def centre(self) -> None:
        self._goal = 0.0, 0.0

    def hold(self) -> None:
        self._goal = self.x, self.y
        self._vx = self._vy = 0.0

    def aim(self, feet: Sequence[Point2], centre: Point2, travel: Point2, *, anew: bool) -> None:
        """Keep the centre of mass inside `feet`, both now and when the body has gone `travel`.

        `centre` includes the present sway. The new goal is the nearest that will do: to no sway
        if `anew`, or else to the present goal.
        """
        edges = edges_of(feet)
        if len(edges) < 3:
            self.is_safe = False
            return
        inset = [
            (nx, ny, d + self._margin + max(0.0, -nx * travel[0] - ny * travel[1]))
            for nx, ny, d in edges
        ]
        x, y = centre[0] - self.x, centre[1] - self.y
        start = (0.0, 0.0) if anew else self._goal
        inside = nearest_inside(inset, x + start[0], y + start[1])
        x, y = inside[0] - x - self.neutral[0], inside[1] - y - self.neutral[1]
        scale = self._limit / max(hypot(x, y), self._limit)
        self._goal = self.neutral[0] + x * scale, self.neutral[1] + y * scale
        self.is_active = True
        self._is_gentle = not anew
        # A body that still speeds up would press towards the very leg that is about to lift.
        dx, dy = self._goal[0] - self.x, self._goal[1] - self.y
        braking = hypot(self._vx, self._vy) / (2 * self._acceleration)
        is_arriving = hypot(dx - self._vx * braking, dy - self._vy * braking) < 0.25 * self._margin
        has_arrived = hypot(dx, dy) < 0.1 * self._margin
        needed = (0.2 if has_arrived else 0.8) * self._margin
        self.is_safe = is_arriving and margin_in(edges, *centre) > needed

    def advance(self, dt: float) -> None:
        """Head for the goal at the speed from which it can still brake, √(2·a·distance)."""
        dx, dy = self._goal[0] - self.x, self._goal[1] - self.y
        distance = hypot(dx, dy)
        quickest = GENTLE if self._is_gentle else BRISK
        gain = min(quickest, 0.8 * sqrt(2 * self._acceleration / distance)) if distance else 0.0
        ax, ay = gain * dx - self._vx, gain * dy - self._vy
        share = self._acceleration * dt / max(hypot(ax, ay), self._acceleration * dt)
        self._vx += ax * share
        self._vy += ay * share
        self.x += self._vx * dt
        self.y += self._vy * dt
        if self._goal == (0.0, 0.0) and distance < 1e-6 and share == 1:
            self.x = self.y = self._vx = self._vy = 0.0
            self.is_active = False
