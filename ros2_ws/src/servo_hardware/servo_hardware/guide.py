"""The dialogue of `tarsus calibrate`: one joint at a time, in the user's words."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np

from descriptions.robot import Robot
from motion_core.errors import InputError, TarsusError
from servo_hardware.calibration import JointCalibration

SWING = math.radians(45)  # between the two poses, where the joint's range allows
LEAST_SWING = math.radians(8)  # of the servo, for its direction to be sure
DIRECTIONS = (("back", "forward"), ("to the right", "to the left"), ("down", "up"))


class Poser(Protocol):
    """Brings one servo where the user wants it, and tells its angle from the centre."""

    address_key: str  # the field of the calibration that names a servo
    knows_its_scale: bool  # whether that angle is true without calibration

    def take(self, joint: JointCalibration) -> str:
        """Make this joint's servo ready, and say how the user can tell which one it is."""

    def pose(self, prompt: str) -> float: ...

    def release(self) -> None: ...


class Guide:
    def __init__(self, robot: Robot, poser: Poser, ask: Callable[[str], str]) -> None:
        self._robot, self._poser, self._ask = robot, poser, ask

    def calibrate(self, joint: JointCalibration) -> JointCalibration | None:
        """The joint as measured, or None if the user leaves it as it is."""
        key = self._poser.address_key
        while True:
            answer = self._ask(
                f"  {key} [{getattr(joint, key)}] (Enter goes on, a number changes it, s skips): "
            )
            if answer.lower() == "s":
                return None
            try:
                if answer and not (answer.isascii() and answer.isdigit() and len(answer) < 4):
                    raise InputError(f"{answer[:20]!r} is no {key}; type a whole number")
                if answer:
                    joint = joint.at(key, int(answer))
                print(f"  {self._poser.take(joint)}")
                return self._measure(joint)
            except TarsusError as error:
                print(f"  {error}")
            finally:
                self._poser.release()

    def _measure(self, joint: JointCalibration) -> JointCalibration:
        urdf = self._robot.tree.joints[joint.name]
        first, second = self._two_angles(joint)
        at_first = self._poser.pose(
            f"Bring it to {_degrees(first)}{self._looks(joint.name, first)}"
        )
        at_second = self._poser.pose(
            f"Now to {_degrees(second)}{self._looks(joint.name, second)}.\n"
            f"  That {self._moves(joint.name, first, second)}"
        )
        if abs(at_second - at_first) < LEAST_SWING:
            raise InputError(
                f"the servo has hardly turned; is this {self._poser.address_key} really that of "
                f"{joint.name}? Try again"
            )
        ratio = (at_second - at_first) / (second - first)
        scale = abs(ratio) / joint.gear_ratio
        if not 0.4 < scale < 2.5:
            raise InputError(
                f"the servo turned {scale:.1f} times as far as expected; try again, or put the "
                "joint's `gear_ratio` in the file first"
            )
        joint = replace(joint, direction=1 if ratio > 0 else -1)
        unit = 1.0 if self._poser.knows_its_scale else 1 / scale
        joint = replace(
            joint,
            offset=first - joint.direction * unit * at_first / joint.gear_ratio,
            pulse_travel=unit * joint.pulse_travel,
        )
        if self._ask("  Does anything stop it before its limits? [y/N] ").lower().startswith("y"):
            ends = [
                self._poser.pose(f"Bring it just short of {end}")
                for end in ("one stop", "the other")
            ]
            lower, upper = joint.joint_range(*(unit * end for end in ends))
            if upper - lower < LEAST_SWING:
                raise InputError("both stops are in the same place; try again")
            joint = replace(joint, lower=lower, upper=upper)
            joint.within(urdf.lower, urdf.upper, math.inf)
        print(f"  direction {joint.direction:+d}, offset {_degrees(joint.offset)}")
        return joint

    def _two_angles(self, joint: JointCalibration) -> tuple[float, float]:
        """Angles that are easy to judge by eye: multiples of 45°, near the servo's centre."""
        urdf = self._robot.tree.joints[joint.name]
        reach = math.pi if self._poser.knows_its_scale else joint.pulse_travel / 2
        lower, upper = joint.joint_range(-reach, reach)
        lower, upper = max(lower, urdf.lower) - 1e-3, min(upper, urdf.upper) + 1e-3
        for swing in SWING, SWING / 1.5, SWING / 3:
            round_ones = [n * swing for n in range(-24, 25) if lower <= n * swing <= upper]
            if len(round_ones) >= 2:
                first = min(round_ones, key=lambda angle: abs(angle - joint.offset))
                inwards = 1 if first <= (lower + upper) / 2 + 1e-6 else -1
                return first, first + inwards * swing
        return urdf.lower, urdf.upper

    def _lever(self, name: str, angle: float) -> tuple[str, np.ndarray]:
        """The part that a joint carries, and the way from the joint to it, in the body's axes.

        The other joints are at zero.
        """
        tree = self._robot.tree
        poses = tree.link_poses({name: angle})
        link = tree.joints[name].child
        ends = [poses[j.child].position for j in tree.joints.values() if j.parent == link]
        ends.append(poses[link].apply(tree.links[link].centre))
        return link, max((end - poses[link].position for end in ends), key=np.linalg.norm)

    def _looks(self, name: str, angle: float) -> str:
        link, lever = self._lever(name, angle)
        if np.linalg.norm(lever) < 1e-3:
            return ""
        x, y, z = lever
        rise, heading = math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
        slope = f"{_degrees(abs(rise))} {'above' if rise > 0 else 'below'} level"
        side = f"{_degrees(abs(heading))} {'left' if heading > 0 else 'right'} of forward"
        points = "level" if abs(rise) < 0.01 else slope
        if abs(rise) < 1.5:
            points += ", " + ("straight forward" if abs(heading) < 0.01 else side)
        return f", where {link} points {points}"

    def _moves(self, name: str, first: float, second: float) -> str:
        link, before = self._lever(name, first)
        move = self._lever(name, second)[1] - before
        if np.linalg.norm(move) < 1e-4:
            sense = "counter-clockwise" if second > first else "clockwise"
            return f"turns it {sense}, seen from the tip of its axis in the URDF"
        axis = int(np.argmax(abs(move)))
        return f"moves the end of {link} {DIRECTIONS[axis][int(move[axis] > 0)]}"


def _degrees(angle: float) -> str:
    return f"{round(math.degrees(angle))}°"
