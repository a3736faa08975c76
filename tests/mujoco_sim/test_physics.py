"""The stool's behaviour against what mechanics and its servos' ratings predict."""

import math

import numpy as np
import pytest

from descriptions.robot import Gains
from descriptions.tree import Joint, Mesh, Mimic, Shape
from motion_core.errors import InputError
from motion_core.transform import Transform
from mujoco_sim.simulation import Simulation
from support.stool import FREE_SPEED, STALL_TORQUE, Z, make_stool, solid

G = 9.81
REST = [0.0] * 5


def settled(robot=None, world="flat", x=0.0):
    simulation = Simulation(robot or make_stool(), world, start=REST, place=(x, 0.0, 0.0))
    simulation.step(None, 1.0)
    return simulation


def with_arm(load, gains=None):
    """A stool whose sixth joint holds a level arm that weighs `load` times the stall torque."""
    stool = make_stool(
        mass=20.0,
        links=[solid("arm", load * STALL_TORQUE / (G * 0.05), 0.01, centre=(0.05, 0, 0))],
        joints=[
            Joint("arm", "revolute", "seat", "arm", Transform(), np.array([0.0, 1.0, 0.0]),
                  -2, 2, STALL_TORQUE, FREE_SPEED)
        ],
        joint_names=("leg0", "leg1", "leg2", "leg3", "wheel", "arm"),
    )  # fmt: skip
    stool.gains["arm"] = gains or Gains(40 * STALL_TORQUE, STALL_TORQUE)
    return Simulation(stool, start=[0.0] * 6)


@pytest.mark.parametrize(("size", "mass"), [(0.05, 0.01), (0.2, 2.0), (1.0, 80.0)])
def test_the_feet_carry_the_weight_at_any_scale(size, mass):
    truth = settled(make_stool(size, mass)).truth()
    assert [foot.force for foot in truth.footholds] == pytest.approx([mass * G / 4] * 4, rel=1e-3)
    assert truth.position == pytest.approx((0, 0, size / 2), abs=0.001 + size / 200)  # soft feet
    assert not truth.body_touches and not truth.limb_touches


def test_it_starts_on_the_ground_without_a_drop_or_a_kick():
    simulation = Simulation(make_stool(), "slope:20", start=REST, place=(2.0, 0.0, 1.0))
    assert simulation.truth().tilt == pytest.approx(math.radians(20), abs=0.01)
    assert simulation.truth().yaw == pytest.approx(1.0)
    first = simulation.truth().position
    for _ in range(100):
        simulation.step(None, 0.005)
        assert math.dist(simulation.truth().position, first) < 0.003


def test_flailing_in_the_air_does_not_move_the_centre_of_mass_off_its_fall():
    simulation = settled()
    simulation.data.qpos[2] += 10.0
    simulation.step(None, 0.005)
    first = simulation.truth()
    random = np.random.default_rng(0)
    for _ in range(20):
        simulation.step(random.uniform(-0.2, 0.2, 5).tolist(), 0.05)
    moved = np.subtract(simulation.truth().centre_of_mass, first.centre_of_mass)
    assert moved[:2] == pytest.approx([0, 0], abs=1e-3)
    assert moved[2] == pytest.approx(-G / 2, rel=0.02)


def test_a_free_servo_runs_up_to_its_rated_speed_along_the_motor_line():
    simulation = settled()
    speeds, torques = [], []
    for _ in range(200):
        speeds.append(simulation.truth().joint_velocities[4])
        simulation.step([0, 0, 0, 0, 40.0], 0.0025)
        torques.append(simulation.truth().joint_torques[4])
    assert torques == pytest.approx(STALL_TORQUE * (1 - np.array(speeds) / FREE_SPEED), abs=1e-6)
    assert max(speeds) == pytest.approx(FREE_SPEED, rel=1e-3)


def test_a_servo_holds_a_load_below_its_rating_and_sags_by_its_stiffness():
    simulation = with_arm(load=0.9)
    simulation.step(None, 2.0)
    assert simulation.truth().joint_positions[5] == pytest.approx(0.9 / 40, rel=0.01)


def test_a_servo_gives_way_to_a_load_above_its_rating():
    simulation = with_arm(load=1.2)
    for _ in range(200):
        simulation.step(None, 0.005)
        assert abs(simulation.truth().joint_torques[5]) <= STALL_TORQUE + 1e-9
    assert simulation.truth().joint_positions[5] > 0.3


def test_a_very_stiff_servo_comes_to_rest():
    simulation = with_arm(load=0.1, gains=Gains(2000 * STALL_TORQUE, 10 * STALL_TORQUE))
    simulation.step([0, 0, 0, 0, 0, -0.5], 2.0)
    assert simulation.truth().joint_positions[5] == pytest.approx(-0.5, abs=1e-3)
    assert abs(simulation.truth().joint_velocities[5]) < 0.01


def test_a_limp_joint_falls_and_the_others_hold():
    simulation = with_arm(load=0.2)
    simulation.make_limp(["arm"])
    simulation.step([0.0] * 6, 5.0)
    truth = simulation.truth()
    assert truth.joint_torques[5] == 0
    assert truth.joint_positions == pytest.approx([0, 0, 0, 0, 0, math.pi / 2], abs=0.02)


def test_limp_legs_put_the_body_on_the_ground():
    simulation = settled()
    simulation.make_limp(["leg0", "leg1", "leg2", "leg3"])
    simulation.step(None, 2.0)
    assert simulation.truth().body_touches
    assert simulation.truth().body_force == pytest.approx(0.8 * 2.0 * G, rel=0.01)


def test_feet_hold_on_a_slope_without_creeping():
    simulation = settled(world="slope:20", x=2.0)
    before = simulation.truth().position
    simulation.step(None, 10.0)
    assert math.dist(before, simulation.truth().position) < 0.0005


def test_shoved_feet_slide_as_far_as_coulomb_friction_allows():
    simulation = settled(make_stool(size=1.0, mass=20.0))
    simulation.data.qvel[0] = 1.0
    simulation.step(None, 1.0)
    assert simulation.truth().position[0] == pytest.approx(1.0**2 / (2 * 0.9 * G), rel=0.15)


def test_a_geared_joint_follows_under_load():
    follower = Joint("follower", "revolute", "seat", "weight", Transform(), np.array([0, 1.0, 0]),
                     -9, 9, mimic=Mimic("wheel", -1.75, 0.1))  # fmt: skip
    stool = make_stool(links=[solid("weight", 0.3, 0.01, centre=(0.04, 0, 0))], joints=[follower])
    simulation = settled(stool)
    simulation.step([0, 0, 0, 0, 0.3], 1.0)
    driver = simulation.truth().joint_positions[4]
    assert driver == pytest.approx(0.3, abs=0.05)
    assert simulation.data.joint("follower").qpos[0] == pytest.approx(0.1 - 1.75 * driver, abs=1e-3)


@pytest.mark.parametrize("depth", [1.0, 0.0], ids=["solid", "flat"])
def test_a_mesh_collides_at_its_scale(tmp_path, depth):
    path = tmp_path / "a plate.obj"
    corners = "".join(f"v {x} {y} {z}\n" for z in (0, depth) for x in (-1, 1) for y in (-1, 1))
    path.write_text(corners + "f 1 2 3\nf 2 3 4\nf 5 6 7\nf 6 7 8\n")
    plate = Shape(Transform.from_rpy((0, 0, -0.3)), Mesh(path, (0.2, 0.2, 0.01)))
    stool = make_stool(
        links=[solid("plate", 0.1, 0.1, collisions=(plate,))],
        joints=[Joint("stem", "fixed", "seat", "plate", Transform(), Z)],
    )
    truth = settled(stool).truth()
    assert truth.position[2] == pytest.approx(0.3, abs=0.001)
    assert truth.body_touches and truth.footholds == [None] * 4


def test_a_mesh_that_cannot_be_read_does_not_stop_the_robot(tmp_path):
    (tmp_path / "cover.dae").write_text("not a mesh")
    cover = solid("cover", 0.1, 0.1, collisions=(Shape(Transform(), Mesh(tmp_path / "cover.dae")),))
    stool = make_stool(
        links=[cover], joints=[Joint("on", "fixed", "seat", "cover", Transform(), Z)]
    )
    assert all(settled(stool).truth().footholds)


@pytest.mark.parametrize("name", ["world", "trunk", 'a "b" <c> & ü', "foot 0"])
def test_any_name_is_only_a_name(name):
    joint = Joint(name, "revolute", "seat", name, Transform(), Z, -1, 1)
    simulation = settled(make_stool(links=[solid(name, 0.0, 0.0)], joints=[joint]))
    assert simulation.link_pose(name).position == pytest.approx([0, 0, 0.1], abs=0.002)


def test_steps_of_any_length_add_up():
    simulation = Simulation(make_stool(), start=REST)
    for _ in range(300):
        simulation.step(None, 1 / 300)
    assert simulation.time == pytest.approx(1.0) == simulation.data.time


@pytest.mark.parametrize(
    ("targets", "seconds", "reason"),
    [
        ([0, 0, math.nan, 0, 0], 0.1, "leg2 is not finite"),
        ([0.1] * 4, 0.1, "5 joints, and the command has 4"),
        ([0.1] * 5, -1.0, "-1 seconds"),
        ([0.1] * 5, math.inf, "inf seconds"),
    ],
)
def test_a_bad_step_is_refused_and_changes_nothing(targets, seconds, reason):
    simulation = Simulation(make_stool(), start=REST)
    with pytest.raises(InputError, match=reason):
        simulation.step(targets, seconds)
    assert simulation.time == 0 and simulation.targets.tolist() == REST


def test_a_huge_target_drives_a_joint_only_to_its_stop():
    simulation = settled()
    simulation.step([1e300] * 4 + [0.0], 3.0)
    assert simulation.truth().joint_positions[:4] == pytest.approx([0.2] * 4, abs=0.002)
