"""A walker in physics."""

from typing import Any

import numpy as np

from descriptions.loader import load_robot
from descriptions.robot import Robot
from legged_core.stance import plan_stance
from motion_core.errors import InputError, UnknownChoiceError
from motion_core.notice import Level, Notice
from motion_core.rotations import Array
from motion_core.transform import Point, Transform
from mujoco_sim.simulation import Simulation
from tarsus.trials.order import Order
from tarsus.trials.trial import Trial
from tarsus.walkers import make_walker

SETTLE_TIME = 1.0
MODE_TIME = 90.0  # the longest wait for a mode that comes before another command
STATUS_OF_MODE = {"stand": "standing", "hexapod": "standing", "sit": "sitting", "shell": "shell"}


class LeggedTrial(Trial):
    """It begins with the robot standing still. `options` go to `make_walker`.

    trial = LeggedTrial("mrowa", world="rough:0.02", seed=3)
    trial.walker.set_velocity(0.04, 0.0, 0.0)
    trial.run(90.0, until=lambda: trial.measures.x > 2.0)
    """

    def __init__(
        self,
        robot: Robot | str,
        gait: str | None = None,
        *,
        world: str = "flat",
        seed: int = 0,
        place: Point = (0.0, 0.0, 0.0),
        **options: Any,
    ) -> None:
        robot = robot if isinstance(robot, Robot) else load_robot(robot)
        self.walker = make_walker(robot, gait, **options)
        start = options.get("start") or plan_stance(robot).standing
        super().__init__(Simulation(robot, world, seed, start, place), self.walker)
        self._failed: list[str] = []
        self._awaited_status: str | None = None
        self.run(SETTLE_TIME)
        self.restart_measures()
        self.world_from_odom = self._align_odometry()

    def fail_leg(self, name: str) -> None:
        """The leg's servos go limp, and the walker hears of it as it would from its hardware."""
        legs = {leg.name: leg for leg in self.robot.legs}
        if name not in legs:
            raise UnknownChoiceError("leg", name, legs)
        self.walker.set_failed_legs([*self._failed, name])
        self._failed.append(name)
        self.simulation.make_limp(legs[name].joints)

    def set_mode(self, mode: str) -> None:
        """As the walker's, and `has_arrived` tells when the mode is reached."""
        self.walker.set_mode(mode)
        self._awaited_status = STATUS_OF_MODE[mode]

    def has_arrived(self) -> bool:
        if self._awaited_status:
            return self.status == self._awaited_status
        return bool(self.walker.is_idle)

    def mapped_ground(self) -> Array:
        return self.world_from_odom.apply(np.reshape(self.walker.height_map.points(), (-1, 3)))

    def summary(self) -> dict[str, object]:
        return {**super().summary(), "gait": self.walker.gait}

    def _align_odometry(self) -> Transform:
        """The shift and the turn about z that put the odometry on the truth, at the start."""
        truth, odometry = self.measures.latest, self.walker.odometry
        believed_yaw = Transform.from_quaternion(odometry.position, odometry.orientation).rpy[2]
        true = Transform.from_rpy(truth.position, (0.0, 0.0, truth.yaw))
        return true @ Transform.from_rpy(odometry.position, (0.0, 0.0, believed_yaw)).inverse()


def begin(robot: Robot, order: Order) -> LeggedTrial:
    if order.reach:
        raise InputError(f"--reach is for a rover's arm, and {robot.name} has legs; use --to")
    trial = LeggedTrial(
        robot,
        order.gait,
        world=order.world,
        seed=order.seed,
        level_body=None if order.level else False,
        touchdown=None if order.touchdown else False,
        sway=order.sway,
    )
    for name in order.fail_legs:
        trial.fail_leg(name)
    if order.mode is not None:
        trial.set_mode(order.mode)
    if order.mode is not None and order.vel:
        if not trial.run(MODE_TIME, until=trial.has_arrived):
            text = f"the mode {order.mode} was not reached in {MODE_TIME:g} s"
            trial.notices.append(Notice(Level.WARN, text))
        trial.restart_measures()
    if order.vel:
        trial.walker.set_velocity(*order.vel)
    if order.to:
        trial.walker.walk_to(*order.to)
    return trial
