"""The `shell` section of a robot's YAML, checked against its URDF."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from descriptions.robot import Robot
from descriptions.tree import Mesh
from descriptions.yaml_files import Section
from hexapod_control.shell.segment import Patch, Segment
from motion_core.chain import Chain
from motion_core.errors import InputError
from motion_core.rotations import Array

CENTRE_TOLERANCE = 0.002  # of each shell's centre from the ball's, when closed
LONGEST_LIST = 16  # of rounds, of strokes, and of a stroke's postures


@dataclass(frozen=True)
class PoseRange:
    """Where `shell_pose` can take the upper shells with no two segments meeting."""

    max_lift: float
    max_opening: float
    lift_per_opening: float  # the least, since the rims draw together as the shells open
    leg_room: float  # how far the lower shells' rims may move before the upper ones give way


_KEYS = ("segments", "fan", "max_speed", "lower", "upper")
_LOWER_KEYS = ("rounds", "step_height", "lifted", "closed", "strokes")
_UPPER_KEYS = ("raised", "closed", "strokes", *(field.name for field in fields(PoseRange)))


@dataclass(frozen=True, eq=False)
class Half:
    """Segments that are alike. A posture gives the angles of one segment's own joints.

    A stroke is a list of postures that leads out from `closed`, and keeps clear of the
    neighbours whatever strokes they make.
    """

    segments: tuple[Segment, ...]
    closed: Array
    strokes: tuple[Array, ...]

    def put(self, posture: Sequence[float] | Array, angles: Array) -> Array:
        """A copy of all the robot's `angles`, with every segment in this posture."""
        angles = angles.copy()
        angles[[segment.joints for segment in self.segments],] = posture
        return angles


@dataclass(frozen=True, eq=False)
class Round:
    """Turn the fan to `fan`, and then step into `posture`."""

    fan: float
    posture: Array


@dataclass(frozen=True, eq=False)
class Ball:
    """`lower.segments` are in the order of the robot's legs. `closed` has all the joints."""

    robot: Robot
    fan: int
    lower: Half
    upper: Half
    closed: Array
    centre: Array
    rounds: tuple[Round, ...]
    step_height: float
    lifted: Array
    raised: Array
    pose_range: PoseRange
    max_speed: float

    @property
    def radius(self) -> float:
        return self.lower.segments[0].patch.radius


def read_ball(robot: Robot) -> Ball:
    if "shell" not in robot.sections:
        raise InputError(f"{robot.name} has no shells; choose a robot that has, such as shellbot")
    section = Section(robot.sections["shell"], f"{robot.source}: shell", _KEYS)
    fan = robot.joint_names.index(section.text("fan", choices=robot.held))
    lower_segments, upper_segments = _segments(robot, section, fan)
    below = _Postures(robot, section.section("lower", _LOWER_KEYS), lower_segments)
    above = _Postures(robot, section.section("upper", _UPPER_KEYS), upper_segments)
    lower, upper, rounds = below.half(), above.half(), below.rounds(robot.joint_names[fan])

    closed = upper.put(upper.closed, lower.put(lower.closed, np.zeros(len(robot.joint_names))))
    closed[fan] = rounds[-1].fan
    segments = lower.segments + upper.segments
    centres = np.array([segment.chain.forward(closed).position for segment in segments])
    misses = np.linalg.norm(centres - centres.mean(axis=0), axis=1)
    if misses.max() > CENTRE_TOLERANCE:
        raise InputError(
            f"{section.where}: closed, the centre of {segments[misses.argmax()].link} is "
            f"{1000 * misses.max():.1f} mm from the ball's; mend `closed`, or where it is attached"
        )
    return Ball(
        robot=robot,
        fan=fan,
        lower=lower,
        upper=upper,
        closed=closed,
        centre=centres.mean(axis=0),
        rounds=rounds,
        step_height=below.section.number("step_height", low=0.001, high=0.2),
        lifted=below.posture("lifted"),
        raised=above.posture("raised"),
        pose_range=PoseRange(
            *(above.section.number(field.name, low=1e-4, high=1.5) for field in fields(PoseRange))
        ),
        max_speed=section.number("max_speed", low=0.01, high=2),
    )


def _segments(robot: Robot, section: Section, fan: int) -> tuple[list[Segment], list[Segment]]:
    """The segments that the legs carry, and the others."""
    read_patch = cache(Patch.of)
    by_joints: dict[tuple[str, ...], Segment] = {}
    for link in section.texts("segments", choices=robot.tree.links):
        shapes = [shape.geometry for shape in robot.tree.links[link].collisions]
        if len(shapes) != 1 or not isinstance(mesh := shapes[0], Mesh):
            raise section.error("segments", f"has {link}; give that link one mesh to collide with")
        if not (patch := read_patch(mesh)).is_sound:
            raise section.error("segments", f"has {link}; turn its mesh to lie about its x axis")
        path = robot.tree.path_to(link)
        others = set(robot.joint_names) - {robot.joint_names[fan]}
        names = tuple(joint.name for joint in path if joint.name in others)
        joints = tuple(map(robot.joint_names.index, names))
        by_joints[names] = Segment(link, joints, Chain(path, joint_names=robot.joint_names), patch)
    if len(robot.legs) != 6 or any(leg.joints not in by_joints for leg in robot.legs):
        raise section.error("segments", "must name a link at the end of each of six legs")
    lower = [by_joints.pop(leg.joints) for leg in robot.legs]
    if not by_joints or any(len(names) != 2 for names in by_joints):
        raise section.error("segments", "must name upper shells too, each on an arm of two joints")
    return lower, list(by_joints.values())


class _Postures:
    """Reads one half's postures, which must be within the limits of all its segments."""

    def __init__(self, robot: Robot, section: Section, segments: list[Segment]) -> None:
        self.section = section
        self._robot = robot
        self._segments = segments

    def half(self) -> Half:
        closed = self.posture("closed")
        strokes = []
        named = self.section.section("strokes", None)
        for name in named:
            postures = [self._checked(named, name, row) for row in _items(named, name)]
            strokes.append(np.array([closed, *postures]))
            if not np.diff(strokes[-1], axis=0).any(axis=1).all():
                raise named.error(name, "repeats a posture; remove the second")
        if not 0 < len(strokes) <= LONGEST_LIST:
            raise self.section.error("strokes", f"must name from 1 to {LONGEST_LIST} strokes")
        return Half(tuple(self._segments), closed, tuple(strokes))

    def rounds(self, fan_name: str) -> tuple[Round, ...]:
        _items(self.section, "rounds")
        fan = self._robot.tree.joints[fan_name]
        return tuple(
            Round(
                item.number("fan", low=fan.lower, high=fan.upper),
                self._checked(item, "posture", item.raw("posture")),
            )
            for item in self.section.sections("rounds", ("fan", "posture"))
        )

    def posture(self, key: str) -> Array:
        return self._checked(self.section, key, self.section.raw(key))

    def _checked(self, section: Section, key: str, values: object) -> Array:
        count = len(self._segments[0].joints)
        posture = Section({key: values}, section.where, None).numbers(key, count)
        for segment in self._segments:
            for index, angle in zip(segment.joints, posture, strict=True):
                joint = self._robot.tree.joints[self._robot.joint_names[index]]
                if not joint.lower <= angle <= joint.upper:
                    span = f"{joint.lower:.3f} to {joint.upper:.3f} rad"
                    raise section.error(key, f"puts {joint.name} at {angle:g}; give {span}")
        return np.array(posture)


def _items(section: Section, key: str) -> list[object]:
    items = section.raw(key)
    if not isinstance(items, list) or not 0 < len(items) <= LONGEST_LIST:
        raise section.error(key, f"must be a list of 1 to {LONGEST_LIST} items")
    return items
