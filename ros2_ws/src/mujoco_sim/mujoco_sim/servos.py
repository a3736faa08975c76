"""A servo as MuJoCo sees it: a controller, a DC motor, and the inertia behind its gears.

The controller asks for τ = stiffness·(target − q) − damping·q̇. The motor gives that as far as
its supply allows: at most τ_stall·(1 − q̇/ω_free) in the direction of motion, and never more than
τ_stall. A URDF's `effort` is τ_stall, and its `velocity` is ω_free.
"""

from xml.etree.ElementTree import Element

from descriptions.robot import Robot
from descriptions.tree import Joint
from mujoco_sim.commands import is_wheel
from mujoco_sim.mjcf import add

# A motor's mechanical time constant, J·ω_free/τ_stall. It does not depend on the gear ratio, and
# is of this order for the small motors in servos.
SPIN_UP_TIME = 0.0125
# A placeholder such as effort="1000" would give a flywheel for a rotor. So a rotor is never so
# heavy that it rings on its servo's stiffness more slowly than this, in rad/s.
SLOWEST_RINGING = 40.0
# A wheel's controller asks for the stall torque when its speed is off by this share of ω_free.
WHEEL_SPEED_BAND = 0.05
# The drag of an unpowered gearbox, as a share of τ_stall at ω_free.
LIMP_DRAG = 0.1


def armature(robot: Robot, joint: Joint) -> float:
    """The rotor's inertia, as the joint feels it through the gears."""
    inertia = SPIN_UP_TIME * joint.effort / joint.velocity
    if is_wheel(robot, joint):
        return inertia
    return min(inertia, robot.gains[joint.name].stiffness / SLOWEST_RINGING**2)


def limp_damping(joint: Joint) -> float:
    return LIMP_DRAG * joint.effort / joint.velocity


def add_servo(actuators: Element, robot: Robot, joint: Joint) -> None:
    if is_wheel(robot, joint):
        command, stiffness = "vel", 0.0
        damping = joint.effort / (WHEEL_SPEED_BAND * joint.velocity)
    else:
        gains = robot.gains[joint.name]
        command, stiffness, damping = "pos", gains.stiffness, gains.damping
    volts = 1.0  # only its ratio to the ratings matters
    add(
        actuators,
        "dcmotor",
        joint=joint.name,
        input=command,
        nominal=(volts, joint.effort, joint.velocity),
        controller=(stiffness, 0, damping, 0, 0, volts),
        saturation=(joint.effort, 0, 0),
    )
