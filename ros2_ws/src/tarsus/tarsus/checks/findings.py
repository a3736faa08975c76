"""All that `tarsus check` tells. These records are its JSON, so their field names are public."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from descriptions.guesses import listed
from descriptions.robot import Leg, Robot
from descriptions.shapes import as_point
from legged_core.legs import leg_kinematics
from legged_core.stance import plan_stance
from motion_core.transform import Point
from servo_hardware.calibration_file import calibration_for
from tarsus.checks.loads import Posture, arm_postures, legged_postures, worst_loads
from tarsus.walkers import make_walker

HEAVY_LOAD = 0.8  # of the stall torque; it leaves too little for moving
PLACEHOLDER_LOAD = 0.02


@dataclass(frozen=True)
class LegFindings:
    name: str
    joints: Sequence[str]
    foot_link: str
    foot: Point  # in the frame of `foot_link`
    foot_radius: float
    femur: float
    tibia: float
    home: tuple[float, float]
    kinematics: str


@dataclass(frozen=True)
class JointFindings:
    """`torque_ratio` is the greatest of `torques` over `effort`. Endless limits are None."""

    name: str
    slides: bool
    lower: float | None
    upper: float | None
    effort: float
    velocity: float
    torques: dict[str, float]  # the worst static torque in each activity
    torque_ratio: float


@dataclass(frozen=True)
class WalkingFindings:
    gait: str
    body_height: float
    sitting_height: float
    step_height: float
    stride: float
    swing_time: float
    top_speeds: dict[str, float]
    top_turn_rates: dict[str, float]


@dataclass(frozen=True)
class Findings:
    """`reach` is how far a foot can step from home, or an arm's tip sideways from its base."""

    name: str
    kind: str
    root: str
    mass: float
    centre_of_mass: Point
    reach: float
    top_speed: float | None
    torque_margin: float  # the share of its stall torque that the hardest-working servo has left
    legs: list[LegFindings]
    held: dict[str, float]
    walking: WalkingFindings | None
    joints: list[JointFindings]
    guesses: Sequence[str]
    warnings: list[str]


def examine(robot: Robot) -> Findings:
    """Raises InputError for a robot that cannot walk, or whose servo wiring has a mistake."""
    if "servos" in robot.sections:
        calibration_for(robot)
    walking = _walking(robot) if robot.legs else None
    postures = list(legged_postures(robot)) if robot.legs else arm_postures(robot)
    joints = [_joint(robot, *entry) for entry in worst_loads(robot, postures).items()]
    return Findings(
        name=robot.name,
        kind=robot.kind,
        root=robot.tree.root,
        mass=robot.tree.mass,
        centre_of_mass=as_point(
            robot.tree.centre_of_mass(postures[0].positions if robot.legs else robot.held)
        ),
        reach=plan_stance(robot).reach if robot.legs else _arm_reach(robot, postures),
        top_speed=walking.top_speeds[walking.gait] if walking else None,
        torque_margin=1 - max((joint.torque_ratio for joint in joints), default=0.0),
        legs=[_leg(robot, leg) for leg in robot.legs],
        held=dict(robot.held),
        walking=walking,
        joints=joints,
        guesses=robot.guesses,
        warnings=_warnings(robot, joints),
    )


def _leg(robot: Robot, leg: Leg) -> LegFindings:
    kinematics = leg_kinematics(robot, leg)
    return LegFindings(
        name=leg.name,
        joints=leg.joints,
        foot_link=leg.foot_link,
        foot=leg.foot_in_link,
        foot_radius=leg.foot_radius,
        femur=kinematics.build.femur,
        tibia=kinematics.build.tibia,
        home=plan_stance(robot).feet[robot.legs.index(leg)],
        kinematics="closed form" if kinematics.is_closed_form else "numeric",
    )


def _joint(robot: Robot, name: str, torques: dict[str, float]) -> JointFindings:
    joint = robot.tree.joints[name]
    lower, upper = (end if math.isfinite(end) else None for end in (joint.lower, joint.upper))
    ratio = max(torques.values()) / joint.effort
    slides = joint.kind == "prismatic"
    return JointFindings(name, slides, lower, upper, joint.effort, joint.velocity, torques, ratio)


def _walking(robot: Robot) -> WalkingFindings:
    stance, walker = plan_stance(robot), make_walker(robot)
    default, speeds, rates = walker.gait, {}, {}
    for gait in walker.gaits:
        walker.set_gait(gait)
        speeds[gait], rates[gait] = walker.max_speed, walker.max_turn_rate
    heights = stance.body_height, stance.sitting_height, stance.step_height
    return WalkingFindings(default, *heights, stance.stride, stance.swing_time, speeds, rates)


def _arm_reach(robot: Robot, postures: Sequence[Posture]) -> float:
    tree = robot.tree
    tip = max(tree.links, key=lambda link: len(tree.path_to(link)))
    moving = [joint for joint in tree.path_to(tip) if joint.kind != "fixed"]
    start = moving[0].child if moving else tree.root
    poses = (tree.link_poses(posture.positions) for posture in postures)
    return max(math.dist(pose[tip].position[:2], pose[start].position[:2]) for pose in poses)


def _warnings(robot: Robot, joints: Sequence[JointFindings]) -> list[str]:
    warnings = []
    mend = "lighten the robot, or fit stronger servos"
    if robot.legs:
        mend = f"draw the feet in with `stance` under `walking`, {mend}"
    for title, low, high in ("Overload", 1.0, math.inf), ("Heavy load", HEAVY_LOAD, 1.0):
        strained = [joint for joint in joints if low < joint.torque_ratio <= high]
        if strained:
            worst = max(strained, key=lambda joint: joint.torque_ratio)
            activity = max(worst.torques, key=worst.torques.__getitem__)
            others = listed([joint.name for joint in strained if joint is not worst])
            warnings.append(
                f"{title}: {worst.name} needs {worst.torque_ratio:.0%} of its stall torque while "
                f"{activity}{f' (see also {others})' if others else ''}; {mend}."
            )
    if robot.legs and max(joint.torque_ratio for joint in joints) < PLACEHOLDER_LOAD:
        warnings.append(
            "The efforts are so far above the need that they look like placeholders; give the "
            "servos' true stall torque and speed under `limits` in a robot YAML."
        )
    return warnings
