"""Where a limb ends: the ball that touches the ground, from the best evidence that a URDF has."""

from dataclasses import dataclass

import numpy as np

from descriptions.limbs import MIN_LEG_JOINTS, Limb
from descriptions.limits import middle_of, rest_position
from descriptions.shapes import MissingMesh, across, length_of, outline
from descriptions.tree import Mesh, Shape, Sphere, Tree
from motion_core.rotations import Array
from motion_core.transform import Transform

_SHORTEST_SHIN = 0.3  # of the thigh. Anything nearer to the knee is a part of the knee.
_SHORTEST_TOE = 0.1  # the same, after a fourth joint
_SPRAWLING_SHIN = 1.7  # of the thigh, as in most hobby hexapods
_RADIUS = 0.04  # of the limb's length

_FROM_SHAPE = "No foot link, so the foot is taken to be the far end of the shape: {}."
_FROM_MASS = (
    "No foot link and no shape, so the foot is taken to lie twice as far out as the centre of "
    "mass: {}. Measure it, and give `foot` in a robot YAML."
)
_FROM_NOTHING = (
    "Nothing shows where the foot is, so the last link's length and direction are assumed: {}. "
    "Measure it, and give `foot` in a robot YAML before real servos move."
)


@dataclass(frozen=True, eq=False)
class Foot:
    """A ball about `centre`, in the frame of `link`. `guess` is a sentence for `Guesses`."""

    link: str
    centre: Array
    radius: float
    guess: str = ""


class FootFinder:
    """Works in the frame of the limb's last link, whose origin is on the last joint's axis."""

    def __init__(self, tree: Tree, limb: Limb) -> None:
        self._tree = tree
        self._limb = limb
        self._axis = limb.joints[-1].axis
        share = _SHORTEST_SHIN if len(limb.joints) == MIN_LEG_JOINTS else _SHORTEST_TOE
        self._shortest = share * limb.thigh
        self._frames = {limb.last_link: Transform()}
        self._rigid = {limb.last_link}
        for joint in tree.joints.values():
            if joint.parent in self._frames and joint.mimic is None:
                step = joint.parent_from_child(rest_position(joint))
                self._frames[joint.child] = self._frames[joint.parent] @ step
                if joint.kind == "fixed" and joint.parent in self._rigid:
                    self._rigid.add(joint.child)

    def shown(self) -> Foot | None:
        """The foot, if a shape, a link or a mass shows it."""
        link = max(self._frames, key=lambda name: self._lever(self._frames[name].position))
        marked = self._lever(self._frames[link].position)
        shapes = self._shapes()
        if ball := self._ball(shapes, marked):
            return ball
        points = np.vstack([np.zeros(3), *(self._frames[n].apply(outline(s)) for n, s in shapes)])
        levers = np.linalg.norm(across(points, self._axis), axis=1)
        if levers.max() > max(1.3 * marked, self._shortest) and self._is_whole(
            shapes, levers.max()
        ):
            return self._at_tip(points, levers)
        centre = self._centre_of_mass()
        if marked > self._shortest and marked > 0.9 * self._lever(centre):
            sole = levers.max() - marked  # a shape may wrap the foot's link
            return self._foot(link, np.zeros(3), max(sole, self._radius(marked) * (sole < 1e-3)))
        if 2 * self._lever(centre) > self._shortest:
            return self._guessed(centre + across(centre, self._axis), _FROM_MASS)
        return None

    def assumed(self, up: Array) -> Foot:
        """For a link that shows nothing.

        A knee whose range lies to one side of zero is straight at zero. Any other is taken to
        hold its shin downwards in mid-range, along the nearest axis of the link's frame.
        """
        limb, knee = self._limb, self._limb.joints[-1]
        sprawls = abs(limb.axes[0] @ up) > 0.7
        at_zero = limb.postures.rest[knee.parent] @ knee.parent_from_joint
        straight = across((limb.places[-1] - limb.places[-2]) @ at_zero.rotation, self._axis)
        down = across(-up @ limb.postures.middle[knee.child].rotation, self._axis)
        is_shin = len(limb.joints) == MIN_LEG_JOINTS
        direction = straight if abs(middle_of(knee)) > 0.6 or not is_shin else down
        if length_of(direction) < 1e-6:
            direction = across(np.eye(3)[np.argmin(np.abs(self._axis))], self._axis)
        direction = direction / length_of(direction)
        nearest = np.round(direction / np.abs(direction).max() * 0.51)
        if nearest @ direction > 0.94 and abs(nearest @ self._axis) < 0.01:
            direction = nearest / length_of(nearest)
        share = (_SPRAWLING_SHIN if sprawls else 1.0) if is_shin else 0.5
        return self._guessed(direction * share * limb.thigh, _FROM_NOTHING)

    def is_wheel(self) -> bool:
        """Whether the last joint only spins something round, and so places no foot."""
        if self._limb.joints[-1].kind != "continuous":
            return False
        places = [frame.position for frame in self._frames.values()]
        for name, shape in self._shapes():
            points = self._frames[name].apply(outline(shape))
            places += [(points.min(axis=0) + points.max(axis=0)) / 2] if len(points) else []
        return max(map(self._lever, [*places, self._centre_of_mass()])) < self._shortest / 2

    def _lever(self, point: Array) -> float:
        return length_of(across(point, self._axis))

    def _radius(self, shin: float) -> float:
        return _RADIUS * (self._limb.length + shin)

    def _shapes(self) -> list[tuple[str, Shape]]:
        """Each link's collision shapes, or its visual ones if those are missing."""
        shapes = []
        for name in self._frames:
            link = self._tree.links[name]
            solid = [s for s in link.collisions if not isinstance(s.geometry, MissingMesh)]
            shapes += [(name, shape) for shape in solid or link.visuals or link.collisions]
        return shapes

    def _is_whole(self, shapes: list[tuple[str, Shape]], reach: float) -> bool:
        """False where the shapes are a knee's housing, and the shin's mesh is missing."""
        missing = any(isinstance(shape.geometry, MissingMesh) for _, shape in shapes)
        return reach > self._lever(self._centre_of_mass()) and (
            not missing or reach > 0.7 * self._limb.thigh
        )

    def _ball(self, shapes: list[tuple[str, Shape]], marked: float) -> Foot | None:
        """A sphere that nothing reaches far beyond."""
        found, farthest = None, self._shortest
        for name, shape in shapes:
            lever = self._lever(self._frames[name].apply(shape.link_from_shape.position))
            if isinstance(shape.geometry, Sphere) and lever > farthest:
                farthest = lever
                found = self._foot(name, shape.link_from_shape.position, shape.geometry.radius)
        if found is None:
            return None
        plain = [(name, shape) for name, shape in shapes if not isinstance(shape.geometry, Mesh)]
        points = np.vstack([self._frames[name].apply(outline(shape)) for name, shape in plain])
        reach = np.linalg.norm(across(points, self._axis), axis=1).max()
        if len(plain) < len(shapes):  # the links' origins speak for meshes, which are slow to read
            reach = max(reach, marked)
        return found if reach < 1.15 * (farthest + found.radius) else None

    def _at_tip(self, points: Array, levers: Array) -> Foot:
        """The ball lies inside the shape's far end."""
        end = points[levers > 0.96 * levers.max()]
        tip = (end.min(axis=0) + end.max(axis=0)) / 2
        inwards = -across(tip, self._axis) / max(self._lever(tip), 1e-9)
        radius = self._radius(self._lever(tip))
        return Foot(self._limb.last_link, tip + inwards * radius, radius, _FROM_SHAPE)

    def _centre_of_mass(self) -> Array:
        links = [self._tree.links[name] for name in self._frames]
        links = [link for link in links if 0 < link.mass < np.inf]
        if not links:
            return np.zeros(3)
        centres = [self._frames[link.name].apply(link.centre) for link in links]
        centre: Array = np.average(centres, axis=0, weights=[link.mass for link in links])
        return centre if length_of(centre) < 2.5 * self._limb.thigh else np.zeros(3)

    def _guessed(self, centre: Array, guess: str) -> Foot:
        return Foot(self._limb.last_link, centre, self._radius(self._lever(centre)), guess)

    def _foot(self, link: str, centre: Array, radius: float) -> Foot:
        if link in self._rigid:
            return Foot(link, centre, float(radius))
        return Foot(self._limb.last_link, self._frames[link].apply(centre), float(radius))
