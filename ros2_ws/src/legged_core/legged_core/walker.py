"""The walker: commands in, joint targets out, with no ROS."""

import math
from collections.abc import Iterable, Sequence
from enum import Enum, auto

from descriptions.robot import Robot
from legged_core.body import BodyPose
from legged_core.gait import Gait
from legged_core.imu import ImuWatch
from legged_core.joint_guard import JointGuard
from legged_core.legwork import Legwork
from legged_core.localiser import Localiser
from legged_core.lost_legs import limping_gait, limping_homes
from legged_core.manoeuvre import Manoeuvre
from legged_core.pilot import Pilot
from legged_core.posing import fit_pose
from legged_core.readings import Readings
from legged_core.stance import plan_stance
from legged_core.twist import STILL, Twist
from motion_core.errors import InputError, UnknownChoiceError, require_finite
from motion_core.notice import Level, Notice
from motion_core.time_laws import Move, plan_move
from motion_core.transform import Transform

PLAN_PERIOD = 0.02  # seconds; also the longest tick, so a longer step is cut into several
LONGEST_STEP = 10.0  # seconds
RAMP_SPEED, RAMP_ACCELERATION = 0.6, 1.5  # of the joints, from wherever they are at the start


class _Phase(Enum):
    RAMPING = auto()
    SEATED = auto()
    RISING = auto()
    UP = auto()
    LOWERING = auto()
    MANOEUVRE = auto()


class Walker:
    """Give it commands at any time, and call `step` at a steady rate.

    A command that is malformed raises an InputError and changes nothing. One that comes at a
    time when it cannot be followed is dropped, and `notices` says so. The first of `gaits` is the
    default. Without `start` angles, the robot is taken to be standing.
    """

    def __init__(
        self,
        robot: Robot,
        gaits: Sequence[Gait],
        *,
        start: Sequence[float] | None = None,
        manoeuvre: Manoeuvre | None = None,
        level_body: bool = True,
        touchdown: bool = True,
        sway: bool = True,
    ) -> None:
        self.joint_names = robot.joint_names
        self.gaits = tuple(gait.name for gait in gaits)
        self.modes = ("stand", "sit", *(manoeuvre.modes if manoeuvre else ()))
        self.level_body = level_body
        self.touchdown = touchdown
        self._robot, self._stance = robot, plan_stance(robot)
        self._gaits, self._gait = {gait.name: gait for gait in gaits}, gaits[0]
        self._manoeuvre, self._sways = manoeuvre, sway
        self._step_height, self._body_height = self._stance.step_height, self._stance.body_height
        self._lost: frozenset[int] = frozenset()
        self._is_crippled = self.is_estopped = False
        self._imu = ImuWatch()
        self._begin_standing()
        self._localiser = Localiser(robot, self._stance)
        self.odometry, self.height_map = self._localiser.odometry, self._localiser.height_map
        self._pilot = Pilot(self._stance, self._legwork.stepper.radius)
        if start is not None:
            self.restart(start)

    @property
    def status(self) -> str:
        if self.is_estopped or self._mode is None:
            return "stopped"
        if self._manoeuvre and self._phase is _Phase.MANOEUVRE:
            return self._manoeuvre.status
        if self._phase in (_Phase.UP, _Phase.LOWERING):
            return "walking" if self._legwork.stepper.is_moving else "standing"
        return "sitting" if self._mode == "sit" and self._phase is not _Phase.RISING else "rising"

    @property
    def gait(self) -> str:
        return self._gait.name

    @property
    def max_speed(self) -> float:
        return 1 / self._legwork.stepper.effort(Twist(1.0, 0.0, 0.0))

    @property
    def max_turn_rate(self) -> float:
        return 1 / self._legwork.stepper.effort(Twist(0.0, 0.0, 1.0))

    @property
    def swinging(self) -> list[bool]:
        return [foot.swing is not None for foot in self._legwork.stepper.feet]

    @property
    def is_idle(self) -> bool:
        """It has done all that it was told."""
        goal = {"stand": _Phase.UP, "sit": _Phase.SEATED}.get(self._mode or "", _Phase.MANOEUVRE)
        is_still = not (self._legwork.stepper.is_moving or self._legwork.body.is_moving)
        return is_still and self._pilot.is_idle and self._phase is goal

    @property
    def is_resting(self) -> bool:
        """It lies on the ground, so that torque may go off."""
        if self._manoeuvre and self._phase is _Phase.MANOEUVRE:
            return self._manoeuvre.is_resting
        return self._phase is _Phase.SEATED

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        """In m/s and rad/s. It holds until changed, and unless it is zero it cancels all moves."""
        require_finite("the velocity", forward, left, turn)
        if not (forward or left or turn) or self._accepts("the velocity", self.modes[2:]):
            self._pilot.set_velocity(forward, left, turn)

    def walk_to(self, x: float, y: float, yaw: float) -> None:
        """Queue a move, relative to where the one before it ends."""
        require_finite("the move", x, y, yaw)
        if self._accepts("the move"):
            self._pilot.navigator.add_move(x, y, yaw)
            self._pilot.velocity = STILL

    def go_to(self, x: float, y: float, yaw: float) -> None:
        """Replace all moves by a goal in `odom`."""
        require_finite("the goal", x, y, yaw)
        if self._accepts("the goal"):
            self._pilot.navigator.set_goal(x, y, yaw)
            self._pilot.velocity = STILL

    def set_body_pose(self, pose: Transform) -> None:
        """Shift and tilt the body over the feet, as far towards `pose` as the legs reach."""
        offset = BodyPose(*pose.position.tolist(), *pose.rpy)
        require_finite("the body's pose", *offset)
        if self._accepts("the body's pose"):
            self._offset, self._needs_fit = offset, True

    def set_shell_pose(self, pose: Transform) -> None:
        if self._manoeuvre is None:
            raise InputError(f"{self._robot.name} has no shells to pose; use body_pose")
        if self._accepts("the shells' pose"):
            self._manoeuvre.set_pose(pose)

    def set_body_height(self, height: float) -> None:
        require_finite("the body's height", height)
        self._body_height, self._needs_fit = height, True

    def set_step_height(self, height: float) -> None:
        if not 0 < height <= (most := max(self._stance.headroom, self._stance.step_height)):
            raise InputError(f"a step's height must lie between 0 and {most:.3f} m, not {height:g}")
        self._step_height = self._legwork.stepper.step_height = height

    def set_gait(self, name: str) -> None:
        if name not in self._gaits:
            raise UnknownChoiceError("gait", name, self.gaits)
        self._gait = self._gaits[name]
        self._pilot.navigator.plan_again()
        if not self._lost:
            self._legwork.stepper.change_gait(self._gait)

    def set_mode(self, mode: str) -> None:
        mode = "stand" if mode == "hexapod" else mode
        if mode not in self.modes:
            raise UnknownChoiceError("mode", mode, self.modes)
        if self.is_estopped:
            self._dropped = f"mode {mode} is ignored during an emergency stop; release it first"
        elif self._lost and mode != "sit" and (self._is_crippled or mode != "stand"):
            self._dropped = f"mode {mode} is ignored while a leg has failed; mend its servos"
        elif mode != self._mode:
            self._mode, self._dropped = mode, None
            self._pilot.cancel()
            if self._manoeuvre and self._phase is _Phase.MANOEUVRE:
                self._manoeuvre.set_mode(mode)

    def set_estop(self, is_stopped: bool) -> None:
        """Freeze the joints. After the release, feet in the air come down, and nothing resumes."""
        if is_stopped and not self.is_estopped:
            self._pilot.cancel()
            self._legwork.stepper.halt()
            self._legwork.body.halt()
            if self._manoeuvre:
                self._manoeuvre.halt()
            if self._phase is _Phase.UP:
                pose = self._legwork.body.pose
                self._pose, self._needs_fit, self._mode = pose, False, "stand"
                self._offset = pose._replace(z=pose.z - self._body_height)
            elif not self.is_resting:
                self._mode = None
            elif self._phase is _Phase.SEATED:
                self._mode = "sit"
        self.is_estopped, self._dropped = bool(is_stopped), None

    def set_failed_legs(self, names: Iterable[str]) -> None:
        """Walk on without these legs, or sit down if the others cannot keep the robot stable."""
        known = [leg.name for leg in self._robot.legs]
        names = list(names)
        if unknown := [name for name in names if name not in known]:
            raise UnknownChoiceError("leg", unknown[0], known)
        if (lost := frozenset(map(known.index, names))) != self._lost:
            self._lost = lost
            self._spare_lost_legs()

    def restart(self, angles: Sequence[float]) -> None:
        """Forget all commands, and go on from these joint angles.

        A robot that stands stays standing. Any other sits, after a slow ramp if need be.
        """
        if len(angles) != len(self.joint_names):
            raise InputError(
                f"{len(angles)} joint angles do not fit {len(self.joint_names)} joints"
            )
        require_finite("the joint angles", *angles)
        self._begin_standing()
        self._pilot.cancel()
        stance, guard = self._stance, self._guard
        guard.angles = guard.within_limits(angles)
        if self._manoeuvre and self._manoeuvre.adopt(guard.angles):
            self._phase = _Phase.MANOEUVRE
            self._mode = self._manoeuvre.modes[0] if self._manoeuvre.is_resting else None
            return
        if not self._legwork.adopt(guard.angles):
            self._legwork.adopt(stance.sitting)
        height = self._legwork.body.pose.z
        is_up = height > (stance.sitting_height + stance.body_height) / 2
        self._mode = "stand" if is_up and not self._is_crippled else "sit"
        self._phase = _Phase.RAMPING
        self.odometry.set_height(height)

    def step(self, dt: float, readings: Readings | None = None) -> list[float]:
        """The joint targets for `dt` seconds later, in the order of `joint_names`."""
        if not 0 <= dt <= LONGEST_STEP:
            raise InputError(f"a step of {dt:g} s is not possible; give 0 to {LONGEST_STEP:g} s")
        if dt > PLAN_PERIOD:
            ticks = math.ceil(dt / PLAN_PERIOD)
            for tick in range(ticks):
                self._tick(dt / ticks, None if tick else readings)
        elif dt:
            self._tick(dt, readings)
        return self._guard.angles.copy()

    def notices(self) -> list[Notice]:
        warnings = [self._dropped] if self._dropped else []
        if self.is_estopped:
            warnings.append("emergency stop: the joints are frozen until estop is false")
        elif self._mode is None:
            warnings.append("stopped halfway; send a mode to go on")
        if self._pose_is_scaled:
            warnings.append("the body's pose is beyond the legs' reach, and is scaled down")
        if self._legwork.stepper.ground.gives_way:
            warnings.append("the slope is too steep to keep the body level")
        notices = [Notice(Level.WARN, text) for text in warnings]
        if self._lost:
            names = ", ".join(self._robot.legs[leg].name for leg in sorted(self._lost))
            outcome = "sits down" if self._is_crippled else "walks on the others"
            level = Level.ERROR if self._is_crippled else Level.WARN
            notices.append(
                Notice(level, f"{names} failed, so the robot {outcome}; mend the servos")
            )
        notices += self._pilot.notices() + self._imu.notices() + self._legwork.touchdown.notices()
        return notices + (self._manoeuvre.notices() if self._manoeuvre else [])

    def _begin_standing(self) -> None:
        stance = self._stance
        self._legwork = Legwork(self._robot, stance, self._gait, stance.body_height, self._sways)
        self._legwork.stepper.step_height = self._step_height
        self._guard = JointGuard(self._robot, stance.standing)
        self._phase = _Phase.UP
        self._mode: str | None = "stand"  # None after a stop halfway to a mode
        self._offset, self._pose = BodyPose(), BodyPose(z=stance.body_height)
        self._needs_fit = self._body_height != stance.body_height
        self._pose_is_scaled = False
        self._dropped: str | None = None
        self._ramp: Move | None = None
        self._ramp_time = self._since_plan = 0.0
        self._plan_is_due = True
        self._measured: Sequence[float] | None = None
        if self._lost:
            self._spare_lost_legs()
        self._legwork.advance(1e-9)

    def _accepts(self, what: str, also_in: Sequence[str] = ()) -> bool:
        if self.is_estopped:
            self._dropped = f"{what} is ignored during an emergency stop; release it first"
        elif self._mode != "stand" and self._mode not in also_in:
            self._dropped = f"{what} is ignored until the robot stands; send the mode `stand`"
        else:
            self._dropped = None
        return self._dropped is None

    def _spare_lost_legs(self) -> None:
        stance, lost = self._stance, self._lost
        homes = limping_homes(self._robot, stance, lost) if lost else dict(enumerate(stance.feet))
        self._is_crippled = homes is None
        if homes is None:
            self._legwork.stepper.halt()
            self.set_mode("sit")
            return
        self._legwork.stepper.change_gait(
            limping_gait(len(stance.feet), lost) if lost else self._gait
        )
        self._legwork.set_lost(lost, homes)
        self._needs_fit = True

    def _tick(self, dt: float, readings: Readings | None) -> None:
        legwork, manoeuvre = self._legwork, self._manoeuvre
        if readings is not None and readings.joint_positions is not None:
            self._measured = readings.joint_positions
        if readings is not None or self._imu.orientation is not None:
            self._imu.update(dt, readings and readings.orientation)
        self._since_plan += dt
        if self._since_plan > PLAN_PERIOD - 1e-6 or self._plan_is_due:
            self._plan(self._since_plan)
            self._since_plan, self._plan_is_due = 0.0, False
        if self.is_estopped or self._mode is None:
            self._ramp = None
            return
        if self._phase is _Phase.RAMPING:
            self._guard.follow(self._ramp_on(dt), dt)
        elif manoeuvre and self._phase is _Phase.MANOEUVRE:
            self._guard.follow(manoeuvre.step(dt, readings), dt)
        else:
            contacts = readings.contacts if readings and self.touchdown else None
            if contacts is not None or legwork.stepper.lands_by_touch:
                legwork.touchdown.feel(dt, contacts, legwork.up or (0.0, 0.0))
            targets = legwork.advance(dt)
            if manoeuvre:
                manoeuvre.move_spare_joints(dt, targets)
            self._guard.follow(targets, dt)

    def _ramp_on(self, dt: float) -> list[float]:
        if self._ramp is None:
            speeds = [min(RAMP_SPEED, speed) for speed in self._guard.speeds]
            goal = self._legwork.advance(1e-9)
            self._ramp = plan_move(self._guard.angles, goal, RAMP_ACCELERATION, speeds)
            self._ramp_time = 0.0
        self._ramp_time += dt
        if self._ramp_time >= self._ramp.duration:
            self._phase = _Phase.RISING if self._mode != "sit" else _Phase.LOWERING
        return self._ramp.position(self._ramp_time)

    def _plan(self, dt: float) -> None:
        legwork, manoeuvre, imu = self._legwork, self._manoeuvre, self._imu.orientation
        stepper, body = legwork.stepper, legwork.body
        if manoeuvre and self._phase is _Phase.MANOEUVRE:
            self.odometry.roll(dt, imu, manoeuvre.rolling_radius)
            manoeuvre.set_velocity(*self._pilot.velocity)
            if manoeuvre.is_finished and self._mode in ("stand", "sit"):
                self._phase = _Phase.UP
                self.odometry.set_height(body.pose.z)
            return
        if self._phase is _Phase.RAMPING:
            return
        self._localiser.update(dt, legwork, imu, self._measured)
        offset = body.pose.x + stepper.sway.x, body.pose.y + stepper.sway.y, body.pose.yaw
        place = self.odometry.walk_frame(*offset)
        self._pilot.navigator.locate(*place)
        if self._measured is not None:
            self._pilot.trim.observe(dt, place, stepper.twist)
        if self.is_estopped or self._mode is None:
            return
        walks = self._phase is _Phase.UP and self._mode == "stand"
        wanted = STILL
        if walks:
            is_blind = self._imu.fault is not None or legwork.touchdown.switches.has_fault
            wanted = self._pilot.wanted(stepper, is_blind=is_blind)
        wanted = legwork.touchdown.allow(wanted)
        if legwork.touchdown.is_at_edge and walks and not stepper.may_lift:
            self._pilot.navigator.cancel()
        tidy = self._phase is _Phase.UP and not walks and self._may_tidy
        legwork.look_up(self.odometry if imu else None)
        legwork.plan(
            dt, wanted, level=self.level_body and (walks or self._mode == "stand"), tidy=tidy
        )
        self._change_phase()

    @property
    def _may_tidy(self) -> bool:
        return not (self._is_crippled or self._legwork.touchdown.is_at_edge)

    def _change_phase(self) -> None:
        stance, stepper, body = self._stance, self._legwork.stepper, self._legwork.body
        if self._mode == "sit":
            if self._phase is not _Phase.UP or not stepper.is_moving:
                body.move_to(BodyPose(z=stance.sitting_height))
                self._phase = _Phase.LOWERING if body.is_moving else _Phase.SEATED
                self._offset, self._needs_fit = BodyPose(), True
            return
        if self._needs_fit:
            wanted = self._offset._replace(z=self._offset.z + self._body_height)
            self._pose, stepper.reach = fit_pose(self._robot, stance, stepper, wanted)
            self._pose_is_scaled, self._needs_fit = self._pose != wanted, False
        body.move_to(self._pose if self._mode == "stand" else BodyPose(z=stance.body_height))
        if self._phase is not _Phase.UP:
            self._phase = _Phase.RISING if body.is_moving else _Phase.UP
        elif self._manoeuvre and self._mode in self._manoeuvre.modes:
            if not (stepper.is_moving or body.is_moving or stepper.ground.is_moving):
                self._manoeuvre.begin(self._mode, self._guard.angles)
                self._phase = _Phase.MANOEUVRE
