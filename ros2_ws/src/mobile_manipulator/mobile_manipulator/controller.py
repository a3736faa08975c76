"""The rover's controller: commands and sensor readings in, wheel speeds and joint targets out.

rover = RoverController(load_robot("rover"))
rover.reach(1.5, -0.5, 0.4)
while rover.status == "moving":
    commands = rover.step(0.01)  # in the order of rover.joint_names; sensors are optional
"""

import math
from collections.abc import Sequence

import numpy as np

from descriptions.robot import Robot
from legged_core.readings import Readings
from mobile_manipulator.follower import Follower
from mobile_manipulator.kinematics import Configuration
from mobile_manipulator.model import read_rover
from mobile_manipulator.odometry import Odometry
from mobile_manipulator.postures import Postures
from mobile_manipulator.references import Jog
from mobile_manipulator.whole_body import WholeBody
from motion_core.errors import InputError, require_finite
from motion_core.notice import Level, Notice
from motion_core.rotations import Array, unit_quaternion
from motion_core.transform import Transform

RATE = 100.0  # Hz at which it is meant to be stepped
FARTHEST = 50.0  # m; a target beyond this is taken for a slip of the unit
LONGEST_STEP = 0.1  # s of motion in one step
LATENESS_TIME = 3.0  # s over which a late step is forgotten
JOINT_LAG = 0.5  # rad behind its target, at which a joint counts as blocked
SLOPE = math.radians(3)
TIPPING = math.radians(35)


class RoverController:
    """The latest of `reach`, `jog` and `set_velocity` rules. Zero ends only its own kind.

    A command that is refused raises InputError, and changes nothing.
    """

    def __init__(self, robot: Robot) -> None:
        self.model = model = read_rover(robot)
        self.joint_names = robot.joint_names
        self.postures = Postures(model)
        self.odometry = Odometry(model.kinematics.track)
        self._places = [self.joint_names.index(joint.name) for joint in (*model.wheels, *model.arm)]
        self._angles = [robot.held.get(joint.name, 0.0) for joint in model.arm]
        self._body = WholeBody(model, self.postures, self._angles)
        self._is_starting = True
        self._has_readings = self._imu_is_faulty = False
        self._travelled = np.zeros(2)  # by the commands, for as long as there are no readings
        self._follower: Follower | None = None
        self._driving = np.zeros(5)  # the rates while there is no follower
        self._estop = False
        self._pace = 1.0  # below 1 while the steps come late
        self._remarks: list[Notice] = []  # about the latest command

    @property
    def status(self) -> str:
        """`idle`, `moving`, or `stopped` during an e-stop."""
        if self._estop:
            return "stopped"
        moving = self._follower or self._driving.any() or self._body.rates.any()
        return "moving" if moving else "idle"

    @property
    def commands(self) -> list[float]:
        """Wheel speeds in rad/s and joint targets in rad, in the order of `joint_names`."""
        speeds = self._pace * self._body.rates[:2] / self.model.wheel_radius
        commands = dict(zip(self._places, speeds.tolist() + self._body.arm.tolist(), strict=True))
        return [commands[place] for place in sorted(commands)]

    @property
    def configuration(self) -> Configuration:
        return Configuration(self.odometry.x, self.odometry.y, self.odometry.heading, *self._angles)

    @property
    def tip(self) -> Array:
        """In `odom`."""
        return self.model.kinematics.tip(self.configuration)

    @property
    def tool_pose(self) -> Transform:
        """`odom_from_tip`."""
        x, y, heading, *angles = self.configuration
        odom_from_base = Transform.from_rpy((x, y, 0.0), (0.0, 0.0, heading))
        return odom_from_base @ self.model.chain.forward(angles)

    def reach(self, x: float, y: float, z: float) -> None:
        """Take the tip along a straight line to this point in `odom`."""
        require_finite("the target", x, y, z)
        lowest, highest = self.postures.lowest, self.postures.highest
        if not lowest <= z <= highest:
            raise InputError(
                f"the target is too {'high' if z > highest else 'low'} at z = {z:g} m; "
                f"the tip of {self.model.name} works from {lowest:g} to {highest:g} m"
            )
        if (distance := math.hypot(x - self.odometry.x, y - self.odometry.y)) > FARTHEST:
            raise InputError(
                f"the target is {distance:g} m away; give one within {FARTHEST:g} m, in metres"
            )
        self._steer_tip().go_to(np.array([x, y, z], dtype=float))

    def jog(self, vx: float, vy: float, vz: float) -> None:
        """Move the tip at this velocity in `odom`, until it is changed."""
        require_finite("the jog", vx, vy, vz)
        if not (vx or vy or vz or self._jog):
            return
        limit = self.model.settings.tip_speed
        half_speed = math.hypot(vx / 2, vy / 2, vz / 2)  # the whole could overflow
        self._steer_tip().jog(np.array([vx, vy, vz]) * (limit / 2 / max(half_speed, limit / 2)))
        if half_speed > 0.5001 * limit:
            self._warn(f"the jog is scaled down to the tip's limit of {limit:g} m/s")

    def set_velocity(self, vx: float, vy: float, wz: float) -> None:
        """Drive the base, with the arm held, until it is changed."""
        require_finite("the velocity", vx, vy, wz)
        if not (vx or vy or wz):
            if self._follower is None:
                self._driving = np.zeros(5)
                self._remarks = [note for note in self._remarks if note.level is Level.ERROR]
            return
        self._require_released()
        self.stop()
        settings, size = self.model.settings, max(abs(vx), abs(wz), 1.0)
        wheels = np.array(self.model.kinematics.wheel_speeds(vx / size, wz / size))
        excess = max(
            1 / size,
            abs(vx / size) / settings.max_speed,
            abs(wz / size) / settings.max_turn_rate,
            *np.abs(wheels) / self._body.limits.speed[:2],
        )
        self._driving[:2] = wheels / excess
        if excess > 1.0001 / size:
            self._warn("the velocity is beyond the base's means, and is scaled down whole")
        if vy:
            self._warn("wheels cannot go sideways, so linear.y is ignored; turn with angular.z")

    def stop(self) -> None:
        """Forget the command, and brake as hard as the limits allow."""
        self._follower, self._driving, self._remarks = None, np.zeros(5), []

    def set_estop(self, pressed: bool) -> None:
        """True stops wheels and joints at once, and refuses commands until False."""
        self._estop = pressed
        if pressed:
            self.stop()
            self._body.freeze()

    def restart(self) -> None:
        """Forget the command, and take up the arm where the next readings find it."""
        self.stop()
        self._body.freeze()
        self._is_starting, self._pace = True, 1.0

    def step(self, dt: float, readings: Readings | None = None) -> list[float]:
        """Let `dt` pass, and return the new `commands`.

        Wheels keep turning between steps, so late steps would make the feedback overshoot. After
        one, the whole motion is slowed until a step as late would cover only LONGEST_STEP of it.
        """
        if not 0 < dt < math.inf:
            raise InputError(f"the time step must be finite and greater than zero, not {dt:g}")
        self._sense(dt, readings or Readings())
        self._pace = min(1.0, LONGEST_STEP / dt, self._pace + dt * self._pace / LATENESS_TIME)
        dt *= self._pace
        if self.status == "moving":
            self._watch_for_faults()
            rates = self._follow(self._follower, dt) if self._follower else self._driving
            self._body.accelerate_to(rates, dt)
        return self.commands

    def notices(self) -> list[Notice]:
        texts = [
            f"near the {kind.name.lower()} singularity: {kind.value}"
            for kind in self.model.kinematics.singularities_near(self.configuration)
        ]
        if self._jog and self._jog.is_held_back:
            lowest, highest = self.postures.lowest, self.postures.highest
            texts.append(f"the jog stops where the tip's heights end, {lowest:g} to {highest:g} m")
        if self._follower and self._follower.detour:
            texts.append(
                "the arm leans backwards, so it swings forward before the tip goes straight"
            )
        if self.odometry.tilt > SLOPE:
            texts.append(
                "the base is tilted, and odom assumes a level floor, so the tip will be off"
            )
        if self._pace < 1 and self.status == "moving":
            texts.append("the control loop runs late, so the rover is slowed; unload the computer")
        if self._imu_is_faulty:
            texts.append("the IMU gives no unit quaternion, so the heading is the wheels' alone")
        if self._estop:
            texts.append("estop is on; send false to release it")
        return [*self._remarks, *(Notice(Level.WARN, text) for text in texts)]

    def _require_released(self) -> None:
        if self._estop:
            raise InputError("estop is on; send false to release it, and then the command again")

    def _steer_tip(self) -> Follower:
        """The follower, which carries on from the present motion."""
        self._require_released()
        self._driving, self._remarks = np.zeros(5), []
        if self._follower is None:
            self._follower = Follower(self.model, self.postures, self._body, self.configuration)
        return self._follower

    @property
    def _jog(self) -> Jog | None:
        reference = self._follower and self._follower.reference
        return reference if isinstance(reference, Jog) else None

    def _sense(self, dt: float, readings: Readings) -> None:
        travelled = None
        if readings.joint_positions is not None:
            right, left, *self._angles = self._in_own_order(readings.joint_positions)
            travelled = [right * self.model.wheel_radius, left * self.model.wheel_radius]
            if self._is_starting:
                self._body.start_from(self._angles)
            self._has_readings, self._is_starting = True, False
        elif not self._has_readings:
            self._angles = self._body.arm.tolist()
            self._travelled += self._pace * self._body.rates[:2] * dt
            travelled = self._travelled.tolist()
        orientation = readings.orientation
        if orientation is not None:
            self._imu_is_faulty = not 0.9 < math.hypot(*orientation) < 1.1
            orientation = None if self._imu_is_faulty else unit_quaternion(orientation)
        self.odometry.update(dt, travelled, orientation)

    def _in_own_order(self, positions: Sequence[float]) -> list[float]:
        if len(positions) != len(self.joint_names):
            raise InputError(f"give one joint position for each of {', '.join(self.joint_names)}")
        require_finite("the joint positions", *positions)
        return [positions[place] for place in self._places]

    def _follow(self, follower: Follower, dt: float) -> Array:
        rates = follower.rates(self.configuration, dt)
        if follower.has_ended:
            self.stop()
        elif follower.is_stuck:
            self._give_up("the tip does not follow; check whether the wheels or the arm are held")
        return rates

    def _watch_for_faults(self) -> None:
        if self.odometry.tilt > TIPPING:
            self._give_up("the base has tipped; put it back on its wheels")
        for joint, target, angle in zip(self.model.arm, self._body.arm, self._angles, strict=True):
            if abs(target - angle) > JOINT_LAG:
                self.restart()  # from where the joint is, so that its servo stops pushing
                self._give_up(
                    f"the joint {joint.name} does not follow; free it, or check its servo"
                )

    def _give_up(self, reason: str) -> None:
        self.stop()
        self._remarks = [Notice(Level.ERROR, f"the move was given up: {reason}")]

    def _warn(self, text: str) -> None:
        self._remarks.append(Notice(Level.WARN, text))
