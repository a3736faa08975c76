"""What a trial measures, all of it from the simulator's truth."""

import math
from operator import truediv
from typing import NamedTuple

from descriptions.limits import GRAVITY
from motion_core.rotations import wrap_angle
from motion_core.transform import Point
from mujoco_sim.simulation import Simulation
from mujoco_sim.truth import Truth
from tarsus.trials.support import static_margin

FALLEN_TILT = math.radians(60)
FALLEN_DROP = 0.25  # it has fallen if it sinks as fast as after a free fall from this height
COLLAPSE_TIME = 0.5  # or if its trunk carries half its weight for this long, while meant to stand
RIGHTED_TILT = math.radians(20)
STEP_TIME = 0.06  # a foot that is off the ground for less than this has bounced, not stepped
ON_FEET = ("standing", "walking")
AS_BALL = ("shell", "rolling")


class LiftOff(NamedTuple):
    time: float
    leg: str


class Measures:
    """Everything counts from when this was made. `x` and `y` use the heading that it had then."""

    def __init__(self, simulation: Simulation, status: str) -> None:
        self._simulation = simulation
        robot = simulation.robot
        self._legs = robot.legs
        self._joints = [robot.tree.joints[name] for name in robot.joint_names]
        self._efforts = [joint.effort for joint in self._joints]
        self.start = self.latest = simulation.truth()
        self.yaw = 0.0  # not wrapped, so two turns give 4π
        self.fell = False
        self.body_touched = False
        self.max_tilt = 0.0
        self.margin: float | None = None  # now; None unless it is meant to be on its feet
        self.min_margin: float | None = None
        self.peak_torque_ratio = 0.0
        self.peak_torque_joint = ""
        self.slips = [0.0] * len(self._legs)  # how far each foot has slid under load
        self.lift_offs: list[LiftOff] = []
        self._heading = self.start.yaw
        self._is_ball = False
        self._collapsed_for = 0.0
        self._airborne_for = [0.0] * len(self._legs)
        self._last_touch: dict[int, Point] = {}
        self.add(self.start, status)

    @property
    def seconds(self) -> float:
        return self.latest.time - self.start.time

    @property
    def x(self) -> float:
        return self.displacement(self.latest)[0]

    @property
    def y(self) -> float:
        return self.displacement(self.latest)[1]

    @property
    def max_tilt_deg(self) -> float:
        return math.degrees(self.max_tilt)

    @property
    def foot_slip(self) -> float:
        """The mean over the feet, to compare with the distance walked."""
        return sum(self.slips) / max(len(self.slips), 1)

    def displacement(self, truth: Truth) -> tuple[float, float]:
        dx = truth.position[0] - self.start.position[0]
        dy = truth.position[1] - self.start.position[1]
        cos, sin = math.cos(self.start.yaw), math.sin(self.start.yaw)
        return cos * dx + sin * dy, cos * dy - sin * dx

    def add(self, truth: Truth, status: str) -> None:
        """`status` is the controller's. It tells what was meant, such as sitting or rolling."""
        dt = truth.time - self.latest.time
        self.latest = truth
        heading, tilt = truth.yaw, truth.tilt
        self.yaw += wrap_angle(heading - self._heading)
        self._heading = heading
        self.max_tilt = max(self.max_tilt, tilt)
        self.body_touched |= truth.body_touches
        self.fell |= self._has_fallen(truth, tilt, status, dt)
        ratios = list(map(truediv, map(abs, truth.joint_torques), self._efforts))
        if (peak := max(ratios)) > self.peak_torque_ratio:
            self.peak_torque_ratio = peak
            self.peak_torque_joint = self._joints[ratios.index(peak)].name
        if self._legs:
            self._add_feet(truth, dt, on_feet=status in ON_FEET)

    def summary(self) -> dict[str, object]:
        return {
            "x": self.x,
            "y": self.y,
            "yaw": self.yaw,
            "seconds": round(self.seconds, 9),
            "fell": self.fell,
            "max_tilt_deg": self.max_tilt_deg,
            "min_margin_m": self._resting_margin() if self.min_margin is None else self.min_margin,
            "peak_torque_ratio": self.peak_torque_ratio,
            "peak_torque_joint": self.peak_torque_joint,
            "foot_slip_m": self.foot_slip,
            "body_touched": self.body_touched,
        }

    def _resting_margin(self) -> float:
        """For a robot that was never on its feet: the margin now, on whatever touches."""
        supports = self._simulation.contact_points()[:, :2].tolist()
        return static_margin(supports, self.latest.centre_of_mass[:2]) if supports else 0.0

    def _has_fallen(self, truth: Truth, tilt: float, status: str, dt: float) -> bool:
        # A ball may lie any way up, until it has righted itself.
        self._is_ball = status in AS_BALL or (
            self._is_ball and tilt > RIGHTED_TILT and status not in ON_FEET
        )
        collapsed = status in ON_FEET and truth.body_force > self._simulation.weight / 2
        self._collapsed_for = self._collapsed_for + dt if collapsed else 0.0
        return (
            (tilt > FALLEN_TILT and not self._is_ball)
            or truth.linear_velocity[2] < -math.sqrt(2 * GRAVITY * FALLEN_DROP)
            or self._collapsed_for > COLLAPSE_TIME
        )

    def _add_feet(self, truth: Truth, dt: float, on_feet: bool) -> None:
        supports = []
        limp = self._simulation.limp
        for index, (leg, foothold) in enumerate(zip(self._legs, truth.footholds, strict=True)):
            if limp and not limp.isdisjoint(leg.joints):
                continue  # it drags along, and carries nothing
            if foothold is None:
                before = self._airborne_for[index]
                self._airborne_for[index] += dt
                if before < STEP_TIME <= before + dt:
                    self.lift_offs.append(LiftOff(self.seconds - before, leg.name))
                continue
            if 0 < self._airborne_for[index] < STEP_TIME and index in self._last_touch:
                # A skidding foot hops, and covers part of its way in the air.
                self.slips[index] += math.dist(self._last_touch[index], foothold.point)
            elif foothold.force > 0:
                self.slips[index] += foothold.slip_speed * dt
            self._airborne_for[index], self._last_touch[index] = 0.0, foothold.point
            supports.append(foothold.point[:2])
        self.margin = None
        if on_feet and supports:
            self.margin = static_margin(supports, truth.centre_of_mass[:2])
            if self.min_margin is None or self.margin < self.min_margin:
                self.min_margin = self.margin
