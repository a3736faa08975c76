"""Seeded random legged robots as URDF text, each with the truth about its legs.

A robot is drawn standing, in the body's frame. Every link then gets a frame at a random attitude,
every joint a random sign and zero, and every element a random name and place in the file.
"""

import math
import random
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

from motion_core.rotations import matrix_from_axis_angle
from motion_core.transform import Transform

X, Y, Z = np.eye(3)
LAYOUTS = ("mammal", "sides", "radial")
LEG_BUILDS = ("plain", "plain", "plain", "askew", "four joints")


@dataclass(frozen=True)
class TrueLeg:
    joints: tuple[str, ...]
    standing: tuple[float, ...]
    foot: np.ndarray  # while standing


class RandomRobot:
    """`size` is the body's length. `legs` go counter-clockwise from the front left."""

    def __init__(self, seed, *, leg_count=None, layout=None, build=None, extras=None):
        self._random = draw = random.Random(seed)
        self.size = size = 0.1 * 10 ** draw.random()
        self.layout = layout or draw.choice(LAYOUTS)
        self.build = build or draw.choice(LEG_BUILDS)
        count = leg_count or draw.choice((4, 4, 6) if self.layout == "mammal" else (4, 6, 8))
        self._femur = size * draw.uniform(0.3, 0.5) * (0.8 if count == 8 else 1)
        mammal = self.layout == "mammal"
        self._tibia = self._femur * (draw.uniform(0.9, 1.15) if mammal else draw.uniform(1.2, 1.7))
        self._coxa = self._femur * draw.uniform(0.15, 0.45)
        self._aside = self._femur * draw.choice((0, 0.08))
        self._mass = 60 * size**3 * draw.uniform(0.7, 1.5)
        self._effort = self._mass * 9.81 * self._femur * draw.uniform(1.0, 2.5)
        self._speed = draw.uniform(8, 20) if mammal else draw.uniform(5, 9)
        self._continuous = draw.random() < 0.2
        self._foot_style = draw.choice(("ball", "link", "shape"))
        self._has_spacers = draw.random() < 0.5
        self._elements, self._frames = [], {}

        width = size * (0.85 if self.layout == "radial" else draw.uniform(0.4, 0.6))
        self._body = self._link(Transform(), self._mass, np.zeros(3), self._box(size, width))
        if draw.random() < 0.5:
            self._joint(self._link(Transform()), self._body)
        knees = draw.choice(((1, 1), (-1, -1), (1, -1)))
        self.legs = [self._leg(hip, out, knees) for hip, out in self._hips(count, width)]
        if extras is None:
            extras = [kind for kind in ("head", "tail", "arm") if draw.random() < 0.3]
        self.other_joints = [joint for kind in extras for joint in self._appendage(kind)]
        self._joint(self._body, self._link(self._frame(0.1 * size * Z)))  # a sensor
        draw.shuffle(self._elements)
        self.urdf = "\n".join(['<robot name="random">', *self._elements, "</robot>"])

    def save(self, folder):
        (folder / "random.urdf").write_text(self.urdf)
        return folder / "random.urdf"

    def _hips(self, count, width):
        if self.layout == "radial":
            bearings = [(place + 0.5) * math.tau / count for place in range(count)]
            outs = [np.array([math.cos(angle), math.sin(angle), 0]) for angle in bearings]
            return [(out * self.size / 2, out) for out in outs]
        splay = self._random.uniform(0.5, 0.8) if self.layout == "sides" else 0
        along = np.linspace(1, -1, count // 2).tolist()
        places = [(x, 1) for x in along] + [(-x, -1) for x in along]
        return [
            (
                np.array([x * self.size / 2, side * width / 2, 0]),
                math.sin(x * splay) * X + side * math.cos(x * splay) * Y,
            )
            for x, side in places
        ]

    def _leg(self, hip, out, knees):
        """Hinges are (place, axis, range below, range above) about the standing posture."""
        shoulder = hip + self._coxa * out
        if self.layout == "mammal":
            back = knees[int(hip[0] < 0)]
            across = back * Y
            knee = shoulder + self._femur * (-0.7 * back * X - 0.71 * Z)
            shin = 0.7 * self._femur * back * X
            foot = knee + shin - math.sqrt(self._tibia**2 - shin @ shin) * Z
            hinges = [(hip, X, 0.7, 0.7), (shoulder, across, 1.4, 1.4), (knee, across, 1.1, 1.3)]
        else:
            across = np.cross(Z, out)
            knee = shoulder + self._femur * (0.97 * out + 0.24 * Z)
            foot = knee + self._tibia * (0.1 * out - 0.995 * Z) + self._aside * across
            hinges = [(hip, Z, 1.0, 1.0), (shoulder, across, 1.2, 1.2), (knee, across, 1.2, 1.0)]
        if self.build == "askew":
            leaning = matrix_from_axis_angle(np.cross(across, hinges[0][1]), 0.15) @ hinges[0][1]
            hinges[0] = (hip, leaning, *hinges[0][2:])
        if self.build == "four joints":
            hinges.append((knee + 0.65 * (foot - knee), across, 0.9, 0.9))
        joints, standing, last = self._chain(hinges, foot, self._continuous)
        if self._foot_style != "shape":
            ball = f'<sphere radius="{0.08 * self._femur}"/>' * (self._foot_style == "ball")
            self._joint(last, self._link(self._frame(foot), shape=self._collision(ball)))
        return TrueLeg(joints, standing, foot)

    def _appendage(self, kind):
        """Each has as many joints as a leg has."""
        step = self._femur * self._random.uniform(0.3, 0.7)
        start, out = {"head": (X, X), "tail": (-X, -X), "arm": (0.3 * Z, 0.8 * Z + 0.6 * X)}[kind]
        places = [0.5 * self.size * start + step * index * out for index in range(4)]
        hinges = [(place, axis, 1, 1) for place, axis in zip(places, (Z, Y, Y), strict=False)]
        return self._chain(hinges, places[-1], continuous=False, zeroed=True)[0]

    def _chain(self, hinges, tip, continuous, zeroed=False):
        draw, parent, joints, standing = self._random, self._body, [], []
        ends = [place for place, *_ in hinges[1:]] + [tip]
        for (place, axis, below, above), end in zip(hinges, ends, strict=True):
            if self._has_spacers:
                spacer = self._link(self._frame(place + 0.1 * self._femur * Z))
                self._joint(parent, spacer)
                parent = spacer
            frame = self._frame(place)
            rod = self._rod(frame, place, end)
            child = self._link(frame, 0.015 * self._mass, (place + end) / 2, rod)
            if draw.random() < 0.5:
                axis, below, above = -axis, above, below
            angle = (
                0.0 if zeroed else draw.uniform(-0.3, 0.3) if continuous else draw.uniform(-2, 2)
            )
            ends_of_range = "" if continuous else f'lower="{angle - below}" upper="{angle + above}"'
            limit = f'<limit {ends_of_range} effort="{self._effort}" velocity="{self._speed}"/>'
            kind = "continuous" if continuous else "revolute"
            joints.append(self._joint(parent, child, kind, axis @ frame.rotation, angle, limit))
            standing.append(angle)
            parent = child
        return tuple(joints), tuple(standing), parent

    def _name(self):
        return f"n{self._random.getrandbits(48):012x}"

    def _frame(self, place):
        return Transform.from_quaternion(place, [self._random.gauss(0, 1) for _ in range(4)])

    def _link(self, frame, mass=0.0, centre=None, shape=""):
        name, inertial = self._name(), ""
        self._frames[name] = frame
        if mass:
            moment = mass * (0.25 * (self.size if mass == self._mass else self._femur)) ** 2
            inertial = (
                f'<inertial><origin xyz="{_words(frame.inverse().apply(centre))}"/>'
                f'<mass value="{mass}"/><inertia ixx="{moment}" iyy="{moment}" izz="{moment}" '
                'ixy="0" ixz="0" iyz="0"/></inertial>'
            )
        self._elements.append(f'<link name="{name}">{inertial}{shape}</link>')
        return name

    def _joint(self, parent, child, kind="fixed", axis=X, angle=0.0, limit=""):
        """The child's frame is where it was drawn when the joint is at `angle`."""
        name = self._name()
        undo = Transform(matrix_from_axis_angle(axis, -angle))
        origin = _origin(self._frames[parent].inverse() @ self._frames[child] @ undo)
        self._elements.append(
            f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
            f'{origin}<axis xyz="{_words(axis)}"/>{limit}</joint>'
        )
        return name

    def _box(self, length, width):
        return self._collision(f'<box size="{0.8 * length} {0.8 * width} {0.4 * self._femur}"/>')

    def _rod(self, frame, start, end):
        length = np.linalg.norm(end - start)
        x, y, z = (end - start) / length
        pose = Transform.from_rpy((start + end) / 2, (0, math.acos(z), math.atan2(y, x)))
        cylinder = f'<cylinder radius="{0.04 * self._femur}" length="{length}"/>'
        return self._collision(cylinder, _origin(frame.inverse() @ pose))

    @staticmethod
    def _collision(geometry, origin=""):
        return geometry and f"<collision>{origin}<geometry>{geometry}</geometry></collision>"


def _words(values):
    return " ".join(repr(float(value)) for value in values)


def _origin(pose):
    return f'<origin xyz="{_words(pose.position)}" rpy="{_words(pose.rpy)}"/>'


def disguised(urdf, seed):
    """The same robot with every link and joint renamed and all elements shuffled, and the names."""
    draw, robot = random.Random(seed), ElementTree.fromstring(urdf)
    names = {}
    for element in robot:
        if element.tag in ("link", "joint"):
            old = element.get("name")
            element.set("name", names.setdefault(old, f"m{draw.getrandbits(48):012x}"))
    for tag, key in (("parent", "link"), ("child", "link"), ("mimic", "joint")):
        for element in robot.iterfind(f"joint/{tag}"):
            element.set(key, names[element.get(key)])
    for element in list(robot.iter()):
        element[:] = draw.sample(list(element), len(element))
    return ElementTree.tostring(robot, encoding="unicode"), names
