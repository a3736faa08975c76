"""One foot, in the walk frame: the frame on the ground that travels and turns with the robot."""

from dataclasses import dataclass
from math import inf, sqrt

from legged_core.swing import swing_height, swing_travel


@dataclass(slots=True)
class Swing:
    """Its vectors are fixed to the ground, so a foot lifts and lands at rest whatever the body
    does meanwhile."""

    duration: float
    clearance: float
    to_go_x: float = 0.0
    to_go_y: float = 0.0
    to_go_z: float = 0.0
    gone_x: float = 0.0
    gone_y: float = 0.0
    progress: float = 0.0
    travelled: float = 0.0
    height: float = 0.0
    is_aimed: bool = True  # its target still follows the body's velocity


@dataclass(slots=True)
class Foot:
    """`bump` is the height of its sole above the ground's plane. `home` is the middle of its
    workspace."""

    home_x: float
    home_y: float
    x: float
    y: float
    bump: float = 0.0
    swing: Swing | None = None

    def fly(self, swing: Swing, dt: float) -> None:
        """Cover the share of the remaining way that `swing_travel` gives to this tick."""
        progress = swing.progress + dt / swing.duration
        swing.progress = progress = progress if progress < 1 - 1e-9 else 1.0
        travelled = swing_travel(progress)
        if travelled > swing.travelled:
            share = (travelled - swing.travelled) / (1 - swing.travelled)
            dx, dy, dz = swing.to_go_x * share, swing.to_go_y * share, swing.to_go_z * share
            swing.travelled = travelled
            swing.to_go_x -= dx
            swing.to_go_y -= dy
            swing.to_go_z -= dz
            swing.gone_x += dx
            swing.gone_y += dy
            self.x += dx
            self.y += dy
            self.bump += dz
        height = swing_height(progress, swing.clearance)
        self.bump += height - swing.height
        swing.height = height

    @property
    def foothold(self) -> tuple[float, float, float]:
        """Where it stands, or where it expects to land."""
        swing = self.swing
        if swing is None:
            return self.x, self.y, self.bump
        z = self.bump - swing.height + swing.to_go_z
        return self.x + swing.to_go_x, self.y + swing.to_go_y, z

    def time_left(self, vx: float, vy: float, reach: float) -> float:
        """How long its foothold stays within `reach` of home while the body there moves at v.

        That is the positive root of |offset − v·t| = reach. A foothold that is outside already
        may still move inwards.
        """
        speed_squared = vx * vx + vy * vy
        if speed_squared < 1e-12:
            return inf
        x, y, _ = self.foothold
        x, y = x - self.home_x, y - self.home_y
        inward = x * vx + y * vy
        slack = max(reach * reach - x * x - y * y, 0.0)
        return max(inward + sqrt(inward * inward + speed_squared * slack), 0.0) / speed_squared
