"""The walker: commands in, joint targets out, with no ROS."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from descriptions.robot import Robot
from legged_core.body import BodyPose
from legged_core.gait import Gait
from legged_core.imu import ImuWatch
from legged_core.legwork import Legwork
from legged_core.localiser import Localiser
from legged_core.lost_legs import LostLegs
from legged_core.manoeuvre import Manoeuvre
from legged_core.pilot import Pilot
from legged_core.readings import Readings
from legged_core.sequencer import Phase, Sequencer
from legged_core.stance import plan_stance
from legged_core.twist import STILL, Twist
from motion_core.errors import InputError, UnknownChoiceError, require_finite
from motion_core.notice import Level, Notice
from motion_core.transform import Transform

PLAN_PERIOD = 0.02  # seconds; also the longest tick, so a longer step is cut into several
LONGEST_STEP = 10.0  # seconds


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
        self.is_estopped = False
        self._robot, self._stance = robot, plan_stance(robot)
        self._gaits, self._gait = {gait.name: gait for gait in gaits}, gaits[0]
        self._manoeuvre, self._sways = manoeuvre, sway
        self._step_height, self._body_height = self._stance.step_height, self._stance.body_height
        self._lost = LostLegs(robot, self._stance, ())
        self._dropped: str | None = None  # why the latest command was not followed
        self._imu = ImuWatch()
        self._localiser = Localiser(robot, self._stance)
        self.odometry, self.height_map = self._localiser.odometry, self._localiser.height_map
        self._forget_all()
        if start is not None:
            self.restart(start)

    @property
    def status(self) -> str:
        return "stopped" if self.is_estopped else self._sequencer.status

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
        is_still = self._pilot.is_idle and not self._legwork.stepper.is_moving
        return is_still and self._sequencer.has_arrived

    @property
    def is_resting(self) -> bool:
        """It lies on the ground, so that torque may go off."""
        return self._sequencer.is_resting

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        """In m/s and rad/s. It holds until changed, and unless it is zero it cancels all moves."""
        require_finite("the velocity", forward, left, turn)
        if not (forward or left or turn) or self._accepts("the velocity", self.modes[2:]):
            self._is_urgent |= self._pilot.velocity != (forward, left, turn)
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
        x, y, z = pose.position.tolist()
        require_finite("the body's position", x, y, z)
        if self._accepts("the body's pose"):
            self._offset = BodyPose(x, y, z, *pose.rpy)
            self.set_body_height(self._body_height)

    def set_shell_pose(self, pose: Transform) -> None:
        if self._manoeuvre is None:
            raise InputError(f"{self._robot.name} has no shells to pose; use body_pose")
        if self._accepts("the shells' pose"):
            self._manoeuvre.set_pose(pose)

    def set_body_height(self, height: float) -> None:
        require_finite("the body's height", height)
        self._body_height = height
        self._sequencer.set_pose(self._offset._replace(z=self._offset.z + height))

    def set_step_height(self, height: float) -> None:
        most = max(self._stance.headroom, self._stance.step_height)
        if not 0 < height <= most:
            raise InputError(f"a step's height must lie between 0 and {most:.3f} m, not {height:g}")
        self._step_height = self._legwork.stepper.step_height = height

    def set_gait(self, name: str) -> None:
        if name not in self._gaits:
            raise UnknownChoiceError("gait", name, self.gaits)
        self._gait = self._gaits[name]
        self._pilot.navigator.plan_again()
        if not self._lost.legs:
            self._legwork.stepper.change_gait(self._gait)

    def set_mode(self, mode: str) -> None:
        mode = "stand" if mode == "hexapod" else mode
        if mode not in self.modes:
            raise UnknownChoiceError("mode", mode, self.modes)
        if self.is_estopped:
            self._dropped = f"mode {mode} is ignored during an emergency stop; release it first"
        elif not self._lost.allows(mode):
            self._dropped = f"mode {mode} is ignored while a leg has failed; mend its servos"
        elif mode != self._sequencer.mode:
            self._pilot.cancel()
            self._sequencer.set_mode(mode)
            self._offset, self._dropped = BodyPose(), None
            self.set_body_height(self._body_height)
        elif self._sequencer.manoeuvre:
            self._sequencer.set_mode(mode)  # one that has given up may try again

    def set_estop(self, is_stopped: bool) -> None:
        """Freeze the joints. After the release, feet in the air come down, and nothing resumes."""
        if is_stopped and not self.is_estopped:
            self._pilot.cancel()
            self._sequencer.halt()
            self._offset = BodyPose()
        self.is_estopped, self._dropped = bool(is_stopped), None

    def set_failed_legs(self, names: Iterable[str]) -> None:
        """Walk on without these legs, or sit down if the others cannot keep the robot stable."""
        lost = LostLegs(self._robot, self._stance, names)
        if lost.legs != self._lost.legs:
            self._lost = lost
            self._spare_lost_legs()

    def restart(self, angles: Sequence[float]) -> None:
        """Forget all commands, and go on from these joint angles."""
        if len(angles) != len(self.joint_names):
            raise InputError(f"give {len(self.joint_names)} joint angles, not {len(angles)}")
        require_finite("the joint angles", *angles)
        self._forget_all()
        self._sequencer.start_from(angles)
        self.odometry.set_height(self._legwork.body.pose.z)
        if self.is_estopped:
            self._sequencer.halt()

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
        return self._sequencer.guard.angles.copy()

    def needs_pose(self, dt: float) -> bool:
        """Whether the next step reads the joints and the IMU. Most read only the contacts."""
        return self._is_plan_due(self._since_plan + dt) or self._sequencer.manoeuvre is not None

    def notices(self) -> list[Notice]:
        warnings = [self._dropped] if self._dropped else []
        if self.is_estopped:
            warnings.append("emergency stop: the joints are frozen until estop is false")
        elif self._sequencer.mode is None:
            warnings.append("stopped halfway; send a mode to go on")
        if self._sequencer.pose_is_scaled:
            warnings.append("the body's pose is beyond the legs' reach, and is scaled down")
        notices = [Notice(Level.WARN, text) for text in warnings]
        for part in self._lost, self._pilot, self._imu, self._legwork, self._manoeuvre:
            notices += part.notices() if part else []
        return notices

    def _forget_all(self) -> None:
        self._legwork = Legwork(self._robot, self._stance, self._gait, sways=self._sways)
        self._legwork.stepper.step_height = self._step_height
        self._sequencer = Sequencer(self._robot, self._stance, self._legwork, self._manoeuvre)
        self._pilot = Pilot(self._stance, self._legwork.stepper.radius)
        self._pilot.navigator.locate(*self.odometry.walk_frame(0.0, 0.0, 0.0))
        self._offset = BodyPose()
        self._dropped = None
        self._measured: Sequence[float] | None = None
        self._since_plan = 0.0
        self._is_urgent = True  # a new velocity does not wait for the next plan
        self.odometry.forget_feet()
        self.set_body_height(self._body_height)
        if self._lost.legs:
            self._spare_lost_legs()

    def _accepts(self, what: str, also_in: Sequence[str] = ()) -> bool:
        if self.is_estopped:
            self._dropped = f"{what} is ignored during an emergency stop; release it first"
        elif self._sequencer.mode != "stand" and self._sequencer.mode not in also_in:
            self._dropped = f"{what} is ignored until the robot stands; send the mode `stand`"
        else:
            self._dropped = None
        return self._dropped is None

    def _spare_lost_legs(self) -> None:
        if self._lost.homes is None:
            self._legwork.stepper.halt()
        else:
            self._legwork.set_lost(self._lost.legs, self._lost.homes, self._lost.gait or self._gait)
            self._sequencer.set_pose()

    def _tick(self, dt: float, readings: Readings | None) -> None:
        legwork, sequencer, imu = self._legwork, self._sequencer, self._imu
        if readings is not None:
            if readings.joint_positions is not None:
                self._measured = readings.joint_positions
            imu.update(dt, readings.orientation)
            if imu.fault:
                readings = replace(readings, orientation=None, angular_velocity=None)
        elif imu.orientation:
            imu.update(dt, None)
        self._since_plan += dt
        if self._is_plan_due(self._since_plan):
            self._plan(self._since_plan)
            self._since_plan, self._is_urgent = 0.0, False
        if self.is_estopped or sequencer.mode is None:
            return
        contacts = readings.contacts if readings and self.touchdown else None
        if legwork.touchdown.is_feeling and not self.touchdown:
            legwork.touchdown.stop_feeling()
        elif contacts is not None or legwork.touchdown.is_feeling:
            legwork.touchdown.feel(dt, contacts, legwork.up or (0.0, 0.0))
        sequencer.advance(dt, readings)

    def _is_plan_due(self, elapsed: float) -> bool:
        return elapsed > PLAN_PERIOD - 1e-6 or self._is_urgent

    def _plan(self, dt: float) -> None:
        legwork, sequencer, pilot = self._legwork, self._sequencer, self._pilot
        orientation = self._imu.orientation
        if manoeuvre := sequencer.manoeuvre:
            self.odometry.roll(dt, orientation, manoeuvre.rolling_radius)
            pilot.locate(dt, self.odometry.walk_frame(0.0, 0.0, 0.0), STILL)
            manoeuvre.set_velocity(*pilot.velocity)
        elif sequencer.phase is not Phase.RAMPING:
            place = self._localiser.update(dt, legwork, orientation, self._measured)
            pilot.locate(dt, place, STILL if self._measured is None else legwork.stepper.twist)
        if self.is_estopped or sequencer.mode is None:
            return
        if self._lost.legs and not self._lost.allows(sequencer.mode):
            self.set_mode("sit")
        if sequencer.phase is not Phase.RAMPING:
            if not manoeuvre:
                self._plan_steps(dt)
            sequencer.plan(dt)
        if manoeuvre and not sequencer.manoeuvre:
            self.odometry.set_height(legwork.body.pose.z)

    def _plan_steps(self, dt: float) -> None:
        legwork, sequencer, touchdown = self._legwork, self._sequencer, self._legwork.touchdown
        wanted = STILL
        if sequencer.may_walk:
            is_blind = self._imu.fault is not None or touchdown.switches.has_fault
            wanted = self._pilot.wanted(legwork.stepper, is_blind=is_blind)
        wanted = touchdown.allow(wanted)
        if touchdown.is_at_edge and wanted == STILL:
            self._pilot.navigator.cancel()
        legwork.look_up(self.odometry if self._imu.orientation else None)
        legwork.plan(
            dt,
            wanted,
            level=self.level_body and sequencer.mode == "stand",
            tidy=sequencer.is_tidying and self._lost.homes is not None and not touchdown.is_at_edge,
        )
        if legwork.up:
            self._imu.expect_turn(legwork.turn_rate * dt)
