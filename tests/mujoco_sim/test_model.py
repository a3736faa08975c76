"""Our model and the tree's kinematics, against MuJoCo's own reading of the same URDF."""

from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest

from descriptions.loader import load_robot
from mujoco_sim.simulation import Simulation

ROBOTS = ["mrowa", "shellbot_base", "shellbot", "spider", "rover"]


def imported_by_mujoco(urdf):
    """With every link kept, and without the shapes, whose meshes MuJoCo would not find."""
    root = ElementTree.fromstring(urdf)
    for link in root.findall("link"):
        for shape in [*link.findall("visual"), *link.findall("collision")]:
            link.remove(shape)
    settings = ElementTree.SubElement(root, "mujoco")
    ElementTree.SubElement(settings, "compiler", fusestatic="false")
    model = mujoco.MjModel.from_xml_string(ElementTree.tostring(root, encoding="unicode"))
    return model, mujoco.MjData(model)


@pytest.mark.parametrize("name", ROBOTS)
def test_links_and_masses_are_where_mujoco_puts_them(name):
    robot = load_robot(name)
    tree, random = robot.tree, np.random.default_rng(0)
    angles = {
        name: random.uniform(max(tree.joints[name].lower, -3), min(tree.joints[name].upper, 3))
        for name in robot.joint_names
    }
    model, data = imported_by_mujoco(robot.urdf)
    moving = [joint for joint in tree.joints.values() if joint.kind != "fixed"]
    for joint in moving:
        data.joint(joint.name).qpos = joint.position_in(angles)
    mujoco.mj_forward(model, data)
    ours = Simulation(robot, start=list(angles.values()))
    body_from_world = ours.truth().world_from_body.inverse()

    for link, pose in tree.link_poses(angles).items():
        assert pose.position == pytest.approx(data.body(link).xpos, abs=1e-9)
        assert pose.rotation.ravel() == pytest.approx(data.body(link).xmat, abs=1e-9)
    for joint in moving:
        position = body_from_world.apply(ours.data.body(f"link {joint.child}").xpos)
        assert position == pytest.approx(data.body(joint.child).xpos, abs=1e-9)
        # The inertia that the joint feels, which also tests how fixed links were merged.
        felt = ours.model.joint(joint.name).M0 - ours.model.joint(joint.name).armature
        assert felt == pytest.approx(model.joint(joint.name).M0, rel=1e-3)
    assert ours.model.body_mass.sum() == pytest.approx(model.body_mass.sum(), rel=1e-4)
    centre = body_from_world.apply(ours.truth().centre_of_mass)
    assert centre == pytest.approx(data.body(tree.root).subtree_com, abs=1e-5)


@pytest.mark.parametrize("name", ROBOTS)
def test_a_robot_left_alone_stays_as_it_was_put_down(name):
    simulation = Simulation(load_robot(name))
    first = simulation.truth()
    simulation.step(None, 1.0)
    last = simulation.truth()
    assert last.position == pytest.approx(first.position, abs=0.01)
    assert last.tilt < 0.03
    assert np.abs(last.joint_velocities).max() < 0.01
