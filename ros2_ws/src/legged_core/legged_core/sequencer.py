"""Takes the robot from posture to posture: sitting, rising, walking, lowering, and manoeuvres."""

from collections.abc import Sequence
from enum import Enum, auto

from descriptions.robot import Robot
from legged_core.body import BodyPose
from legged_core.joint_guard import JointGuard
from legged_core.legwork import Legwork
from legged_core.manoeuvre import Manoeuvre
from legged_core.posing import fit_pose
from legged_core.readings import Readings
from legged_core.stance import Stance
from motion_core.time_laws import Move, plan_move

RAMP_SPEED, RAMP_ACCELERATION = 0.6, 1.5  # of the joints, from wherever they are at the start
SEATED_WITHIN = 0.003  # metres
LONGEST_TIDYING = 6.0  # seconds in which the feet may step home before the robot sits


class Phase(Enum):
    RAMPING = auto()  # the joints, to the nearest posture that the legwork knows
    SEATED = auto()
    RISING = auto()
    UP = auto()
    LOWERING = auto()
    MANOEUVRE = auto()


class Sequencer:
    """`mode` is where it is heading. None means that it was stopped halfway, and stays there."""

    def __init__(
        self, robot: Robot, stance: Stance, legwork: Legwork, manoeuvre: Manoeuvre | None
    ) -> None:
        self.phase = Phase.UP
        self.mode: str | None = "stand"
        self.guard = JointGuard(robot, stance.standing)
        self.pose_is_scaled = False
        self._robot, self._stance = robot, stance
        self._legwork, self._manoeuvre = legwork, manoeuvre
        self._plain = BodyPose(z=stance.body_height)
        self._wanted_pose = self._plain
        self._pose: BodyPose | None = self._plain  # as far as the legs allow, once that is known
        self._ramp: Move | None = None
        self._ramp_time = self._time_in_mode = 0.0

    @property
    def manoeuvre(self) -> Manoeuvre | None:
        """The one that has the joints now."""
        return self._manoeuvre if self.phase is Phase.MANOEUVRE else None

    @property
    def status(self) -> str:
        if self.mode is None:
            return "stopped"
        if self.manoeuvre:
            return self.manoeuvre.status
        is_low = self._legwork.body.pose.z < self._stance.sitting_height + SEATED_WITHIN
        if self.phase is Phase.UP or (self.phase is Phase.LOWERING and not is_low):
            return "walking" if self._legwork.stepper.is_moving else "standing"
        return "sitting" if self.mode == "sit" and self.phase is not Phase.RISING else "rising"

    @property
    def may_walk(self) -> bool:
        return self.phase is Phase.UP and self.mode == "stand"

    @property
    def is_tidying(self) -> bool:
        """It wants its feet at home, as sitting and manoeuvres begin from there."""
        is_patient = self.mode != "sit" or self._time_in_mode < LONGEST_TIDYING
        return self.phase is Phase.UP and self.mode != "stand" and is_patient

    @property
    def is_resting(self) -> bool:
        return self.manoeuvre.is_resting if self.manoeuvre else self.phase is Phase.SEATED

    @property
    def has_arrived(self) -> bool:
        if self.mode != "stand":
            return self.is_resting
        is_posed = self._pose is not None and not self._legwork.body.is_moving
        return self.phase is Phase.UP and is_posed

    def set_mode(self, mode: str) -> None:
        self.mode, self._time_in_mode = mode, 0.0
        if self.manoeuvre:
            self.manoeuvre.set_mode(mode)

    def set_pose(self, pose: BodyPose | None = None) -> None:
        """Without a pose, it fits the last one to the legs again."""
        self._wanted_pose, self._pose = pose or self._wanted_pose, None

    def halt(self) -> None:
        self._legwork.stepper.halt()
        self._legwork.body.halt()
        self._ramp = None
        if self._manoeuvre:
            self._manoeuvre.halt()
        if self.phase is Phase.UP:
            self.mode, self._pose = "stand", self._legwork.body.pose
            self._wanted_pose = self._legwork.body.pose
        else:
            self.mode = "sit" if self.phase is Phase.SEATED else None

    def start_from(self, angles: Sequence[float]) -> None:
        """A robot that stands stays standing. Any other sits, after a slow ramp if need be."""
        stance, legwork, manoeuvre = self._stance, self._legwork, self._manoeuvre
        self.guard.angles = angles = self.guard.within_limits(angles)
        if manoeuvre and manoeuvre.adopt(angles):
            self.phase = Phase.MANOEUVRE
            self.mode = manoeuvre.modes[0] if manoeuvre.is_resting else None
            return
        if not legwork.adopt(angles):
            legwork.adopt(stance.sitting)
        is_up = legwork.body.pose.z > (stance.sitting_height + stance.body_height) / 2
        self.phase, self.mode = Phase.RAMPING, "stand" if is_up else "sit"

    def plan(self, dt: float) -> None:
        """Call it after the legwork's own plan."""
        stepper, body = self._legwork.stepper, self._legwork.body
        self._time_in_mode += dt
        if self.manoeuvre:
            if self.manoeuvre.is_finished and self.mode in ("stand", "sit"):
                self.phase, self._time_in_mode = Phase.UP, 0.0
        elif self.mode == "sit":
            if self.phase is not Phase.UP or not stepper.is_moving:
                body.move_to(BodyPose(z=self._stance.sitting_height))
                self.phase = Phase.LOWERING if body.is_moving else Phase.SEATED
        else:
            body.move_to(self._fitted_pose() if self.mode == "stand" else self._plain)
            is_still = not (stepper.is_moving or body.is_moving or stepper.ground.is_moving)
            if self.phase is not Phase.UP:
                self.phase = Phase.RISING if body.is_moving or stepper.airborne else Phase.UP
            elif self._manoeuvre and self.mode in self._manoeuvre.modes and is_still:
                self._manoeuvre.begin(self.mode, self.guard.angles)
                self.phase = Phase.MANOEUVRE

    def advance(self, dt: float, readings: Readings | None) -> None:
        if self.phase is Phase.RAMPING:
            targets: Sequence[float] = self._ramp_on(dt)
        elif self._manoeuvre is None:
            targets = self._legwork.advance(dt)
        elif self.phase is Phase.MANOEUVRE:
            targets = self._manoeuvre.step(dt, readings)
        else:
            targets = self._legwork.advance(dt)
            self._manoeuvre.move_spare_joints(dt, targets)
        self.guard.follow(targets, dt)

    def _fitted_pose(self) -> BodyPose:
        if self._pose is None:
            stepper = self._legwork.stepper
            self._pose, reach = fit_pose(self._robot, self._stance, stepper, self._wanted_pose)
            stepper.reach = min(reach, self._stance.reach)
            self.pose_is_scaled = self._pose != self._wanted_pose
        return self._pose

    def _ramp_on(self, dt: float) -> list[float]:
        if self._ramp is None:
            speeds = [min(RAMP_SPEED, speed) for speed in self.guard.speeds]
            goal = self._legwork.solve()
            self._ramp = plan_move(self.guard.angles, goal, RAMP_ACCELERATION, speeds)
            self._ramp_time = 0.0
        self._ramp_time += dt
        if self._ramp_time >= self._ramp.duration:
            self.phase = Phase.LOWERING if self.mode == "sit" else Phase.RISING
        return self._ramp.position(self._ramp_time)
