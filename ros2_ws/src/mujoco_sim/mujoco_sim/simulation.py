"""A robot in a world, with its servos and sensors. Only gravity and contact move its body."""

import logging
import math
from collections.abc import Iterable, Sequence

import mujoco
import numpy as np

from descriptions.limits import GRAVITY
from descriptions.robot import Robot
from legged_core.readings import Readings
from motion_core.errors import InputError, TarsusError, UnknownChoiceError, require_finite
from motion_core.rotations import Array, quaternion_from_rpy
from motion_core.transform import Point, Transform
from mujoco_sim import servos, truth
from mujoco_sim.commands import CommandRange, check_command, resting_positions
from mujoco_sim.lidar import Scan, Scanner
from mujoco_sim.mjcf import WORLD_GROUP
from mujoco_sim.model import TIMESTEP, build_model
from mujoco_sim.sensors import FootSwitches, Imu
from mujoco_sim.truth import Truth
from mujoco_sim.worlds import make_world

STEPS_PER_LOOK = 2  # physics steps between two looks at the foot switches

# Left to itself, MuJoCo writes its warnings to a file in the user's working directory.
mujoco.set_mju_user_warning(logging.getLogger("mujoco").warning)


class Simulation:
    """`start` gives the joints' first positions, and `place` the robot's x, y and heading.

    The robot begins at rest, just touching the ground. `seed` decides the world and the sensors'
    noise. `model` and `data` are MuJoCo's own.
    """

    def __init__(
        self,
        robot: Robot,
        world: str = "flat",
        seed: int = 0,
        start: Sequence[float] | None = None,
        place: Point = (0.0, 0.0, 0.0),
    ) -> None:
        if robot.kind == "arm":
            raise InputError(f"{robot.name} is an arm, and runs on its emulator; use `tarsus up`")
        start = resting_positions(robot) if start is None else start
        check_command(robot.joint_names, start)
        require_finite("the place", *place)
        self.robot = robot
        self.world = make_world(world, seed)
        self.model = build_model(robot, self.world)
        self.data = mujoco.MjData(self.model)
        self.weight = GRAVITY * robot.tree.mass
        self.limp: set[str] = set()

        self._range = CommandRange(robot)
        ids = [self.model.joint(name).id for name in robot.joint_names]
        self._position_index = self.model.jnt_qposadr[ids]
        self._velocity_index = self.model.jnt_dofadr[ids]
        # Each look-up on `data` makes a new view, which the control loop has no time for.
        self._qpos, self._qvel, self._ctrl = self.data.qpos, self.data.qvel, self.data.ctrl
        self._torques, self._sensordata = self.data.actuator_force, self.data.sensordata
        self._steps = 0
        self._steps_owed = 0.0

        for_imu, for_feet, for_lidar = np.random.default_rng(seed).spawn(3)
        fitted = robot.sensors
        self._imu = Imu(for_imu) if fitted.imu else None
        self._switches = None
        if fitted.foot_switches:
            self._switches = FootSwitches(for_feet, len(robot.legs), self.weight)
        self._scanner = Scanner(fitted.lidar, for_lidar) if fitted.lidar else None
        self._put_down(start, place)
        self._sensed: list[float] = self._sensordata.tolist()

    @property
    def time(self) -> float:
        return self._steps * TIMESTEP

    @property
    def targets(self) -> Array:
        """What the servos are aiming at."""
        return np.array(self._ctrl)

    def step(self, targets: Sequence[float] | None, seconds: float) -> None:
        """Let time pass, with new targets in the order of `joint_names`, or with the old ones.

        A rover's wheels take speeds. What is left of `seconds` after the last whole physics step
        counts towards the next call.
        """
        if not 0 <= seconds < math.inf:
            raise InputError(f"cannot simulate {seconds:g} seconds; give a time of zero or more")
        if targets is not None:
            check_command(self.robot.joint_names, targets)
            self._ctrl[:] = self._range.clip(targets)
        self._steps_owed += seconds / TIMESTEP
        while steps := min(int(self._steps_owed + 1e-6), STEPS_PER_LOOK):
            mujoco.mj_step(self.model, self.data, steps)
            self._steps += steps
            self._steps_owed -= steps
            self._sensed = self._sensordata.tolist()
            if not abs(self._sensed[2]) < mujoco.mjMAXVAL:
                raise TarsusError(
                    f"the physics of {self.robot.name} blew up after {self.time:.2f} s; "
                    "check the masses, inertias and gains that `tarsus check` shows"
                )
            if self._switches:
                self._switches.update(self._sensed[truth.FOOT_FORCES], self.time)

    def stop_wheels(self) -> None:
        """Brake the joints that take speeds. The others keep their targets."""
        self._ctrl[self._range.wheels] = 0.0

    def make_limp(self, joint_names: Iterable[str]) -> None:
        """From now on these servos give no torque, and only the drag of their gears is left."""
        names = list(joint_names)
        for name in names:
            if name not in self.robot.joint_names:
                raise UnknownChoiceError("joint", name, self.robot.joint_names)
        for name in names:
            index = self.robot.joint_names.index(name)
            self.model.actuator_group[index] = 1
            drag = servos.limp_damping(self.robot.tree.joints[name])
            self.model.dof_damping[self._velocity_index[index]] = drag
        self.model.opt.disableactuator = 1 << 1
        self.limp.update(names)

    def readings(self) -> Readings:
        """What the robot's own sensors say. It has only those that its description lists."""
        readings = Readings(self._qpos[self._position_index].tolist())
        if self._imu:
            readings.orientation = self._imu.orientation(self._qpos[3:7].tolist(), self.time)
            readings.angular_velocity = self._imu.angular_velocity(self._qvel[3:6].tolist())
        if self._switches:
            readings.contacts = self._switches.closed.copy()
        return readings

    def acceleration(self) -> Point | None:
        """What the IMU's accelerometer says, which at rest is g upwards."""
        return self._imu.acceleration(self._sensed[truth.ACCELERATION]) if self._imu else None

    def scan(self) -> Scan | None:
        """One turn of the lidar, if the robot has one."""
        if self._scanner is None:
            return None
        return self._scanner.scan(self.model, self.data, self.link_pose(self._scanner.lidar.link))

    def truth(self) -> Truth:
        sensed = self._sensed
        x, y, z, qw, qx, qy, qz = self._qpos[:7].tolist()
        vx, vy, vz, wx, wy, wz = self._qvel[:6].tolist()
        centre_x, centre_y, centre_z = sensed[truth.CENTRE_OF_MASS]
        on_trunk = sensed[truth.TRUNK_COUNT]
        on_feet = sum(sensed[truth.FIRST_FOOT :: truth.FOOT_SIZE])
        return Truth(
            time=self.time,
            position=(x, y, z),
            orientation=(qw, qx, qy, qz),
            linear_velocity=(vx, vy, vz),
            angular_velocity=(wx, wy, wz),
            centre_of_mass=(centre_x, centre_y, centre_z),
            joint_positions=self._qpos[self._position_index].tolist(),
            joint_velocities=self._qvel[self._velocity_index].tolist(),
            joint_torques=self._torques.tolist(),
            footholds=truth.read_footholds(sensed),
            body_force=math.hypot(*sensed[truth.TRUNK_FORCE]),
            body_touches=on_trunk > 0,
            limb_touches=sensed[truth.CONTACT_COUNT] > on_trunk + on_feet,
        )

    def contact_points(self) -> Array:
        """Every point where the robot truly touches the world, one in each row."""
        contacts = self.data.contact
        with_world = (self.model.geom_group[contacts.geom] == WORLD_GROUP).any(axis=1)
        return np.array(contacts.pos[with_world])

    def link_pose(self, link: str) -> Transform:
        """The true `world_from_link`."""
        if link not in self.robot.tree.links:
            raise UnknownChoiceError("link", link, self.robot.tree.links)
        pose = Transform.from_quaternion(self._qpos[:3], self._qpos[3:7])
        for joint in self.robot.tree.path_to(link):
            position = 0.0 if joint.kind == "fixed" else self.data.joint(joint.name).qpos[0]
            pose = pose @ joint.parent_from_child(position)
        return pose

    def _put_down(self, start: Sequence[float], place: Point) -> None:
        """Lay the robot parallel to the ground, and lower it until it touches."""
        positions = dict(zip(self.robot.joint_names, start, strict=True))
        for joint in self.robot.tree.joints.values():
            if joint.kind != "fixed":
                self.data.joint(joint.name).qpos = joint.position_in(positions)
        self._ctrl[:] = self._range.at_rest(start)
        x, y, yaw = place
        height, span = self.world.height, 0.15
        dx, dy = span * math.cos(yaw), span * math.sin(yaw)
        pitch = math.atan2(height(x - dx, y - dy) - height(x + dx, y + dy), 2 * span)
        rise_leftwards = height(x - dy, y + dx) - height(x + dy, y - dx)
        roll = math.atan2(rise_leftwards * math.cos(pitch), 2 * span)
        self._qpos[:7] = x, y, 0.0, *quaternion_from_rpy(roll, pitch, yaw)
        low = height(x, y)
        high = low + 0.1
        while self._touches_at(high):
            high += high - low
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if self._touches_at(middle) else (low, middle)
        self._qpos[2] = low
        mujoco.mj_forward(self.model, self.data)

    def _touches_at(self, z: float) -> bool:
        self._qpos[2] = z
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_collision(self.model, self.data)
        return len(self.contact_points()) > 0
