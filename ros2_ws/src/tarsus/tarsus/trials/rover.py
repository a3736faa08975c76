"""A rover in physics."""

import math
from collections.abc import Sequence

from descriptions.loader import load_robot
from descriptions.robot import Robot
from legged_core.readings import Readings
from mobile_manipulator.controller import RATE, RoverController
from motion_core.errors import InputError
from motion_core.notice import Notice
from motion_core.rotations import Array
from mujoco_sim.simulation import Simulation
from tarsus.trials.order import Order
from tarsus.trials.support import static_margin
from tarsus.trials.trial import PERIOD, Trial

SETTLE_TIME = 0.5


class _AtNodeRate:
    """Steps the controller as often as its node would, and holds its commands in between."""

    def __init__(self, rover: RoverController) -> None:
        self._rover = rover
        self._elapsed = 1 / RATE - PERIOD
        self._commands = rover.commands

    @property
    def status(self) -> str:
        return self._rover.status

    def step(self, dt: float, readings: Readings) -> list[float]:
        self._elapsed += dt
        if self._elapsed > 1 / RATE - dt / 2:
            self._commands, self._elapsed = self._rover.step(self._elapsed, readings), 0.0
        return self._commands

    def notices(self) -> list[Notice]:
        return self._rover.notices()


class RoverTrial(Trial):
    """It begins at rest at the world's origin, so the world's frame is the true `odom`.

    trial = RoverTrial("rover", seed=3)
    trial.rover.reach(-1.0, 0.5, 0.3)
    trial.run(30.0, until=trial.has_arrived)
    """

    def __init__(
        self,
        robot: Robot | str,
        *,
        world: str = "flat",
        seed: int = 0,
        start: Sequence[float] | None = None,
    ) -> None:
        robot = robot if isinstance(robot, Robot) else load_robot(robot)
        self.rover = RoverController(robot)
        super().__init__(Simulation(robot, world, seed, start), _AtNodeRate(self.rover))
        self._wheels = [robot.joint_names.index(wheel.name) for wheel in self.rover.model.wheels]
        self.run(SETTLE_TIME)
        self.restart_measures()
        self.watchers.append(self._measure_wheels)

    @property
    def tip(self) -> Array:
        """The true position."""
        return self.simulation.link_pose(self.rover.model.tip_link).position

    def tool_position(self) -> Array:
        return self.tip

    def has_arrived(self) -> bool:
        """Whether the move has ended. A move that was given up has ended too."""
        return self.status == "idle"

    def restart_measures(self) -> None:
        super().restart_measures()
        self.wheel_slip = 0.0  # the mean over the wheels

    def summary(self) -> dict[str, object]:
        summary = super().summary()
        del summary["body_touched"]  # it always has, with its castor
        return {**summary, "foot_slip_m": self.wheel_slip, "tip": self.tip.tolist()}

    def _measure_wheels(self) -> None:
        """The wheels and the castor count as feet, for the static margin and the slip."""
        truth, measures, model = self.measures.latest, self.measures, self.rover.model
        if supports := self.simulation.data.contact.pos[:, :2].tolist():
            measures.margin = static_margin(supports, truth.centre_of_mass[:2])
            if measures.min_margin is None or measures.margin < measures.min_margin:
                measures.min_margin = measures.margin
        (vx, vy, vz), (_, pitch_rate, turn_rate) = truth.linear_velocity, truth.angular_velocity
        cos, sin = math.cos(yaw := truth.yaw), math.sin(yaw)
        forward, sideways = cos * vx + sin * vy, cos * vy - sin * vx
        forward = math.copysign(math.hypot(forward, vz), forward)  # along a slope
        over_ground = model.kinematics.wheel_speeds(forward, turn_rate)
        for speed, wheel in zip(over_ground, self._wheels, strict=True):
            rolling = model.wheel_radius * (truth.joint_velocities[wheel] + pitch_rate)
            self.wheel_slip += math.hypot(speed - rolling, sideways) * PERIOD / 2


def begin(robot: Robot, order: Order) -> RoverTrial:
    for_legs = {
        "--to": order.to,
        "--mode": order.mode is not None,
        "--gait": order.gait is not None,
        "--fail-leg": order.fail_legs,
        "--no-level": not order.level,
        "--no-touchdown": not order.touchdown,
        "--no-sway": not order.sway,
    }
    for flag, given in for_legs.items():
        if given:
            raise InputError(
                f"{flag} is for legs, and {robot.name} has wheels; use --reach or --vel"
            )
    trial = RoverTrial(robot, world=order.world, seed=order.seed)
    if order.reach:
        trial.rover.reach(*order.reach)
    if order.vel:
        trial.rover.set_velocity(*order.vel)
    return trial
