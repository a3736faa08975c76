"""From a velocity and a body pose to joint angles: the gait engine, with the robot's senses."""

from collections.abc import Sequence, Set
from math import hypot

from descriptions.robot import Robot
from legged_core.body import Body, BodyPose
from legged_core.foot import Swing
from legged_core.gait import Gait
from legged_core.legs import leg_kinematics
from legged_core.odometry import Odometry
from legged_core.stability import Point2
from legged_core.stance import Stance
from legged_core.stepper import Stepper
from legged_core.touchdown import Touchdown
from legged_core.twist import Twist
from motion_core.notice import Level, Notice
from motion_core.transform import Point

TUCK_TIME = 0.5  # seconds in which a lost leg lifts
QUICK_TILT, SLOW_TILT = 0.03, 0.5  # seconds; tilt feedback answers what lies between the two


class Legwork:
    def __init__(self, robot: Robot, stance: Stance, gait: Gait, *, sways: bool) -> None:
        self.stepper = Stepper(stance, gait, sways=sways)
        self.body = Body(BodyPose(z=stance.body_height), speed=_body_speed(robot, stance))
        self.touchdown = Touchdown(self.stepper, stance, [leg.name for leg in robot.legs])
        self.legs = [leg_kinematics(robot, leg) for leg in robot.legs]
        self.targets = list(stance.standing)
        self.up: Point2 | None = None  # the direction against gravity, in the walk frame
        self.indices = [
            [robot.joint_names.index(name) for name in leg.joints] for leg in robot.legs
        ]
        self._stance = stance
        self._rows = [
            (foot, leg.foot_radius, kinematics.inverse, indices)
            for foot, leg, kinematics, indices in zip(
                self.stepper.feet, robot.legs, self.legs, self.indices, strict=True
            )
        ]
        self._lost: Set[int] = set()
        self._quick_tilt = self._slow_tilt = self._push = 0.0, 0.0
        self._mass = robot.tree.mass
        centre = robot.tree.centre_of_mass(dict(zip(robot.joint_names, self.targets, strict=True)))
        self._trunk_moment = (centre * self._mass - self._leg_moment()).tolist()

    @property
    def turn_rate(self) -> float:
        """How fast the body is made to turn or tilt against the ground."""
        return abs(self.stepper.twist.turn) + self.stepper.ground.tilt_rate

    def notices(self) -> list[Notice]:
        notices = self.touchdown.notices()
        if self.stepper.ground.gives_way:
            notices.append(Notice(Level.WARN, "the slope is too steep to keep the body level"))
        if self.stepper.is_stuck:
            text = "no leg can lift without the robot tipping; centre its body, or level the ground"
            notices.append(Notice(Level.WARN, text))
        return notices

    def look_up(self, odometry: Odometry | None) -> None:
        """Take the direction of gravity from an odometry that has an IMU."""
        if odometry is None:
            self.up = None
            return
        x, y, z = odometry.rotation[6:]
        a, b, c, d, e, f = self.body.rotation[:6]
        self.up = a * x + b * y + c * z, d * x + e * y + f * z

    def plan(self, dt: float, wanted: Twist, *, level: bool, tidy: bool) -> None:
        stepper = self.stepper
        stepper.ground.steer(self.up if level else None, is_walking=stepper.is_moving)
        stepper.sway.neutral = -self.body.pose.x, -self.body.pose.y
        if self.up or self._slow_tilt != (0.0, 0.0):
            self._resist_tilt(dt)
        stepper.plan(wanted, self.centre_of_mass() if stepper.gait.sways else None, tidy=tidy)

    def advance(self, dt: float) -> list[float]:
        self.stepper.advance(dt)
        if self.body.is_moving:
            self.body.advance(dt)
        if self._lost:
            self._tuck(dt)
        return self.solve()

    def solve(self) -> list[float]:
        """Joint targets for the feet and the body as they are, in a list that is used again."""
        stepper, body, ground = self.stepper, self.body, self.stepper.ground
        pose, targets = body.pose, self.targets
        a, b, c, d, e, f, g, h, i = body.rotation
        body_x, body_y = pose.x + stepper.sway.x, pose.y + stepper.sway.y
        base = ground.height - pose.z
        slope_x, slope_y = ground.slope_x + self._push[0], ground.slope_y + self._push[1]
        for foot, radius, inverse, indices in self._rows:
            x, y = foot.x, foot.y
            z = base + slope_x * x + slope_y * y + foot.bump + radius
            x, y = x - body_x, y - body_y
            angles, _ = inverse(a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z)
            for index, angle in zip(indices, angles, strict=False):
                targets[index] = angle
        return targets

    def centre_of_mass(self) -> Point2:
        """Seen along gravity, on the ground of the walk frame, for the present joint targets."""
        (tx, ty, tz), (lx, ly, lz), mass = self._trunk_moment, self._leg_moment(), self._mass
        x, y, z = (tx + lx) / mass, (ty + ly) / mass, (tz + lz) / mass
        a, b, c, d, e, f, g, h, i = self.body.rotation
        pose, sway = self.body.pose, self.stepper.sway
        height = pose.z + g * x + h * y + i * z
        return (
            pose.x + sway.x + a * x + b * y + c * z - height * self._slow_tilt[0],
            pose.y + sway.y + d * x + e * y + f * z - height * self._slow_tilt[1],
        )

    def set_lost(self, lost: Set[int], homes: dict[int, Point2], gait: Gait) -> None:
        """Lost legs are held up. One that returns is put down where it hangs."""
        self.stepper.change_gait(gait)
        for leg in self._lost - lost:
            foot = self.stepper.feet[leg]
            swing = Swing(2 * self._stance.swing_time, 0.0, to_go_z=-foot.bump, is_aimed=False)
            self.stepper.launch(leg, swing)
        self._lost = lost
        for leg, home in homes.items():
            self.stepper.feet[leg].home_x, self.stepper.feet[leg].home_y = home

    def adopt(self, angles: Sequence[float]) -> bool:
        """Put feet and body where these joint angles have them, if that is a way to stand."""
        stance, soles = self._stance, []
        for kinematics, (foot, radius, inverse, indices) in zip(self.legs, self._rows, strict=True):
            own = [angles[index] for index in indices]
            x, y, z = kinematics.forward(own)
            solved = inverse(x, y, z)[0]
            is_near = hypot(x - foot.home_x, y - foot.home_y) < 1.5 * stance.reach
            if not is_near or max(abs(a - b) for a, b in zip(own, solved, strict=True)) > 0.3:
                return False
            soles.append((x, y, z - radius))
        heights = sorted(-z for _, _, z in soles)
        height = heights[len(heights) // 2]
        if height < stance.sitting_height - stance.step_height / 4:
            return False
        self.body.place(BodyPose(z=height))
        for leg, (foot, (x, y, z)) in enumerate(zip(self.stepper.feet, soles, strict=True)):
            foot.x, foot.y, foot.bump = x, y, z + height
            if abs(foot.bump) > 1e-4 and leg not in self._lost:
                self.stepper.launch(leg, Swing(1.0, 0.0, to_go_z=-foot.bump, is_aimed=False))
        return True

    def _leg_moment(self) -> Point:
        mx = my = mz = 0.0
        for kinematics, indices in zip(self.legs, self.indices, strict=True):
            chain = kinematics.chain
            x, y, z = chain.centre_of_mass([self.targets[index] for index in indices])
            mx, my, mz = mx + chain.mass * x, my + chain.mass * y, mz + chain.mass * z
        return mx, my, mz

    def _resist_tilt(self, dt: float) -> None:
        """Lengthen the legs on the side that dips. A lasting tilt is the levelling's business."""
        (qx, qy), (sx, sy) = self._quick_tilt, self._slow_tilt
        x, y = self.up or (0.0, 0.0)
        quick, slow = dt / (QUICK_TILT + dt), dt / (SLOW_TILT + dt)
        self._quick_tilt = qx, qy = qx + (x - qx) * quick, qy + (y - qy) * quick
        self._slow_tilt = sx, sy = sx + (x - sx) * slow, sy + (y - sy) * slow
        gain = self.stepper.gait.tilt_gain if self.stepper.is_moving else 0.0
        px, py = self._push
        self._push = px + (gain * (qx - sx) - px) / 2, py + (gain * (qy - sy) - py) / 2

    def _tuck(self, dt: float) -> None:
        share = dt / (TUCK_TIME + dt)
        for leg in self._lost:
            foot = self.stepper.feet[leg]
            foot.x += (foot.home_x - foot.x) * share
            foot.y += (foot.home_y - foot.y) * share
            foot.bump += (0.8 * self._stance.headroom - foot.bump) * share


def _body_speed(robot: Robot, stance: Stance) -> float:
    """It rises in about a second, or as its servos allow at half their speed."""
    turns = zip(robot.joint_names, stance.standing, stance.sitting, strict=True)
    seconds = max(abs(up - down) / robot.tree.joints[name].velocity for name, up, down in turns)
    rise = stance.body_height - stance.sitting_height
    return min(1.2 * stance.headroom, rise / (2 * seconds)) if seconds else stance.headroom
