"""The MuJoCo model of a robot in a world, made from the tree that the controllers use too."""

from xml.etree.ElementTree import Element, tostring

import mujoco
import numpy as np

from descriptions.bodies import rigid_bodies
from descriptions.robot import Leg, Robot
from descriptions.tree import Joint, Link, Shape, Sphere
from motion_core.errors import InputError
from motion_core.transform import Transform
from mujoco_sim import servos
from mujoco_sim.mjcf import OF_ROBOT, ShapeWriter, add, add_world, placed
from mujoco_sim.worlds.world import World

TIMESTEP = 0.0025
FRICTION = 0.9  # rubber on a dry floor
# Time constant and damping ratio, and impedance, of joint stops and gears.
STIFF = {"solref": (2 * TIMESTEP, 1), "solimp": (0.99, 0.999, 0.001)}
# Like rubber, a contact begins softly and hardens within a millimetre. One that is hard at once
# makes a foot chatter whenever it slides a little.
CONTACT = {"solref": (0.01, 1), "solimp": (0.01, 0.99, 0.001)}
# A contact of the last link counts as the foot's within this many radii of the ball's centre.
SOLE = 2.5
TRUNK = "trunk"


def build_model(robot: Robot, world: World) -> mujoco.MjModel:
    """Joints keep their names, and actuators have the order of `robot.joint_names`."""
    try:
        return mujoco.MjModel.from_xml_string(_Builder(robot, world).xml())
    except InputError:
        raise
    except ValueError as error:
        reason = " ".join(str(error).split())
        raise InputError(f"MuJoCo refuses {robot.name}: {reason}; mend its URDF") from None


class _Builder:
    """Links that are fixed to one another become one body, as each body costs time."""

    def __init__(self, robot: Robot, world: World) -> None:
        self._robot = robot
        self._root = Element("mujoco")
        self._add_options()
        assets, worldbody = add(self._root, "asset"), add(self._root, "worldbody")
        add_world(worldbody, assets, world)
        self._shapes = ShapeWriter(assets)
        self._gears = add(self._root, "equality")
        self._trunk = add(worldbody, "body", name=TRUNK)
        if robot.kind != "arm":
            add(self._trunk, "freejoint")
        add(self._trunk, "site", name=TRUNK)
        # For each link, the body that it is part of, and `body_from_link`.
        self._places: dict[str, tuple[Element, Transform]] = {}

    def xml(self) -> str:
        robot, links = self._robot, self._robot.tree.links
        for rigid in rigid_bodies(robot.tree).values():
            body = self._add_joint(rigid.joint) if rigid.joint else self._trunk
            frames = rigid.body_from_link
            self._places |= {name: (body, frame) for name, frame in frames.items()}
            _add_inertial(body, [(frame, links[name]) for name, frame in frames.items()])
        for name, link in links.items():
            for shape in link.collisions:
                self._add_shape(name, shape)
        actuators = add(self._root, "actuator")
        for name in robot.joint_names:
            servos.add_servo(actuators, robot, robot.tree.joints[name])
        self._add_sensors()
        return tostring(self._root, encoding="unicode")

    def _add_options(self) -> None:
        least = 1e-6 * self._robot.tree.mass  # for the massless links between two joints
        add(self._root, "compiler", angle="radian", inertiafromgeom="false", balanceinertia="true",
            boundmass=least, boundinertia=1e-6 * least)  # fmt: skip
        # `discrete` solves the servos' springs together with the contacts, so no gain is too stiff
        # for the time step. A high `impratio` keeps loaded feet from creeping.
        option = add(self._root, "option", timestep=TIMESTEP, integrator="discrete",
                     cone="elliptic", impratio=300, tolerance=1e-6)  # fmt: skip
        add(option, "flag", autoreset="disable", island="disable")
        defaults = add(self._root, "default")
        add(defaults, "geom", friction=FRICTION, **CONTACT)
        add(defaults, "joint", solreflimit=STIFF["solref"], solimplimit=STIFF["solimp"])

    def _add_joint(self, joint: Joint) -> Element:
        """Returns the body that the joint moves."""
        parent, parent_from_link = self._places[joint.parent]
        frame = parent_from_link @ joint.parent_from_joint
        body = add(parent, "body", name=f"link {joint.child}", **placed(frame))
        kind = "slide" if joint.kind == "prismatic" else "hinge"
        settings: dict[str, object] = {}
        if joint.name in self._robot.joint_names:
            settings["armature"] = servos.armature(self._robot, joint)
        if joint.mimic:
            line = (joint.mimic.offset, joint.mimic.multiplier, 0, 0, 0)
            add(self._gears, "joint", joint1=joint.name, joint2=joint.mimic.joint, polycoef=line,
                **STIFF)  # fmt: skip
        elif joint.kind != "continuous":
            settings["range"] = joint.lower, max(joint.upper, joint.lower + 1e-6)
        add(body, "joint", name=joint.name, type=kind, axis=joint.axis, **settings)
        return body

    def _add_shape(self, link: str, shape: Shape) -> None:
        body, body_from_link = self._places[link]
        centre = body_from_link.apply(shape.link_from_shape.position)
        is_ball = isinstance(shape.geometry, Sphere)
        for leg in self._robot.legs:
            foot_body, foot = self._foot_of(leg)
            if is_ball and body is foot_body and np.linalg.norm(centre - foot) < leg.foot_radius:
                return  # the leg's own foot ball takes its place
        geom = self._shapes.add(body, body_from_link, shape)
        if is_ball and body is self._trunk and self._robot.kind == "rover":
            geom.attrib.update(condim="1", priority="1")  # a ball castor, which rolls freely
        if link in self._robot.sections.get("shell", {}).get("segments", ()):
            geom.attrib.update(contype="3", conaffinity="2")  # segments lean on one another too

    def _foot_of(self, leg: Leg) -> tuple[Element, np.ndarray]:
        body, body_from_link = self._places[leg.foot_link]
        return body, body_from_link.apply(leg.foot_in_link)

    def _add_sensors(self) -> None:
        """`truth.py` reads these in this order."""
        sensors = add(self._root, "sensor")
        add(sensors, "subtreecom", body=TRUNK)
        add(sensors, "accelerometer", site=TRUNK)
        add(sensors, "contact", body1="world", data="found")
        add(sensors, "contact", body1=TRUNK, data="found force", reduce="netforce")
        for index, leg in enumerate(self._robot.legs):
            body, centre = self._foot_of(leg)
            name = f"foot {index}"
            add(body, "geom", name=name, type="sphere", size=leg.foot_radius, pos=centre,
                **OF_ROBOT)  # fmt: skip
            add(body, "site", name=name, size=SOLE * leg.foot_radius, pos=centre)
            add(sensors, "contact", site=name, body2=body.get("name"),
                data="found force pos linvel", reduce="maxforce")  # fmt: skip


def _add_inertial(body: Element, links: list[tuple[Transform, Link]]) -> None:
    """The links' masses as one, by the parallel axis theorem."""
    mass = sum(link.mass for _, link in links)
    centre, inertia = np.zeros(3), np.zeros((3, 3))
    if mass > 0:
        centre = np.sum([link.mass * frame.apply(link.centre) for frame, link in links], 0) / mass
    for frame, link in links:
        arm = frame.apply(link.centre) - centre
        inertia += frame.rotation @ link.inertia @ frame.rotation.T
        inertia += link.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    moments, axes = np.linalg.eigh(inertia)
    axes[:, 2] = np.cross(axes[:, 0], axes[:, 1])
    principal = Transform(axes, centre)
    add(body, "inertial", mass=mass, diaginertia=np.maximum(moments, 0.0), **placed(principal))
