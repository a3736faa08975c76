"""Fits a requested body pose to what the legs can reach."""

from descriptions.robot import Robot
from legged_core.body import BodyPose
from legged_core.stability import edges_of, margin_in
from legged_core.stance import REACH_SHARE, Stance
from legged_core.stepper import Stepper
from legged_core.workspace import COMPASS, Workspace, largest

KEPT_REACH = 0.4  # the share of its workspace that a foot keeps, so that the robot can walk on
LONGEST_SHIFT = 0.6  # of the distance to the nearest edge of the smallest support polygon


def fit_pose(
    robot: Robot, stance: Stance, stepper: Stepper, wanted: BodyPose
) -> tuple[BodyPose, float]:
    """The pose on the way from the plain stance to `wanted` that is as far as the legs allow, and
    how far the feet then reach from their homes."""
    plain = BodyPose(z=stance.body_height)
    feet = {leg: stepper.feet[leg] for leg in stepper.legs}
    homes = {leg: (foot.home_x, foot.home_y) for leg, foot in feet.items()}
    ring = KEPT_REACH * stance.reach
    soles = [(leg, (foot.x, foot.y, 0.0)) for leg, foot in feet.items()]
    for leg, (x, y) in homes.items():
        soles += [(leg, (x + dx * ring, y + dy * ring, 0.0)) for dx, dy in COMPASS]
        soles.append((leg, (x, y, min(stepper.step_height, stance.step_height))))
    # Every second foot must be able to carry the body. Four legs have no such support to spare.
    supports = [edges_of(stance.feet[first::2]) for first in (0, 1)] if len(homes) > 4 else []
    x0, y0 = (sum(parts) / len(parts) for parts in zip(*stance.feet, strict=True))
    clearance = stance.body_height - stance.sitting_height

    def is_possible(share: float) -> bool:
        pose = plain.towards(wanted, share)
        dip = 0.6 * stepper.radius * max(abs(pose.roll), abs(pose.pitch))
        return (
            plain.z - pose.z + dip <= 0.8 * clearance
            and all(
                margin_in(edges, x0 + pose.x / LONGEST_SHIFT, y0 + pose.y / LONGEST_SHIFT) >= 0
                for edges in supports
            )
            and Workspace(robot, pose.transform()).reaches(soles)
        )

    size = max(abs(a - b) for a, b in zip(plain, wanted, strict=True))
    share = largest(is_possible, min(1.0, 4 * stepper.radius / size), steps=10) if size else 1.0
    pose = wanted if share == 1 else plain.towards(wanted, share)
    workspace = Workspace(robot, pose.transform())
    radius = workspace.radius(homes, stance.step_height / 2, stance.reach / REACH_SHARE)
    return pose, max(REACH_SHARE * radius, REACH_SHARE * ring)
