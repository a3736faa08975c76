"""A stance and a gait for the legs that are left."""

from collections.abc import Collection, Iterable, Set
from math import dist

from descriptions.robot import Robot
from legged_core.gait import Gait
from legged_core.stability import Point2, edges_of, margin_in, nearest_inside
from legged_core.stance import Stance
from legged_core.workspace import Workspace, largest
from motion_core.errors import UnknownChoiceError
from motion_core.notice import Level, Notice

CLOSING = 0.1  # of the way to the lost leg, which may hang limp in its place, shell and all
KEPT_REACH = 0.85  # the share of its workspace that a leg keeps when it moves into the gap


class LostLegs:
    """`homes` are those of the other legs, or None if they cannot keep the robot stable."""

    def __init__(self, robot: Robot, stance: Stance, names: Iterable[str]) -> None:
        known, names = [leg.name for leg in robot.legs], set(names)
        if unknown := sorted(names.difference(known)):
            raise UnknownChoiceError("leg", unknown[0], known)
        self.legs = frozenset(map(known.index, names))
        self.homes = (
            _limping_homes(robot, stance, self.legs) if names else dict(enumerate(stance.feet))
        )
        self.gait = _limping_gait(len(known), self.legs) if names and self.homes else None
        self._names = ", ".join(sorted(names))

    def allows(self, mode: str) -> bool:
        return not self.legs or mode == "sit" or (mode == "stand" and self.homes is not None)

    def notices(self) -> list[Notice]:
        if not self.legs:
            return []
        level, outcome = (Level.WARN, "walks on without") if self.homes else (Level.ERROR, "sits")
        return [Notice(level, f"{self._names} failed, so the robot {outcome}; check the servos")]


def _limping_gait(count: int, lost: Set[int]) -> Gait:
    """One leg at a time, from back to front on the left and then on the right."""
    half = count // 2
    order = [leg for leg in [*range(half - 1, -1, -1), *range(half, count)] if leg not in lost]
    offsets = [order.index(leg) / len(order) if leg in order else None for leg in range(count)]
    return Gait("limp", 1 - 0.92 / len(order), tuple(offsets), sways=True)


def _limping_homes(robot: Robot, stance: Stance, lost: Set[int]) -> dict[int, Point2] | None:
    """The neighbours of a lost leg close the gap. None if the robot cannot walk stably so."""
    count = len(stance.feet)
    homes = {leg: home for leg, home in enumerate(stance.feet) if leg not in lost}
    if len(homes) < 5:
        return None
    workspace = Workspace.at_height(robot, stance.body_height)
    needed = KEPT_REACH * stance.reach
    for gap in sorted(lost):
        for leg in {(gap - 1) % count, (gap + 1) % count} - lost:
            homes[leg] = _towards(workspace, stance, leg, homes[leg], stance.feet[gap], needed)
    centre = robot.tree.centre_of_mass(dict(zip(robot.joint_names, stance.standing, strict=True)))
    for lifted in homes:
        edges = edges_of(home for leg, home in homes.items() if leg != lifted)
        safe = nearest_inside([(nx, ny, d + stance.margin) for nx, ny, d in edges], *centre[:2])
        if margin_in(edges, *safe) < stance.margin / 2 or dist(safe, centre[:2]) > stance.reach:
            return None
    return homes


def _towards(
    workspace: Workspace, stance: Stance, leg: int, home: Point2, gap: Point2, needed: float
) -> Point2:
    def moved(share: float) -> Point2:
        return home[0] + (gap[0] - home[0]) * share, home[1] + (gap[1] - home[1]) * share

    def keeps_its_reach(share: float) -> bool:
        return workspace.radius({leg: moved(share)}, stance.step_height, needed) >= needed

    return moved(largest(keeps_its_reach, CLOSING, steps=3))


def legs_without(robot: Robot, joints: Collection[str]) -> list[str]:
    """The legs that hang on any of these joints."""
    return [
        leg.name
        for leg in robot.legs
        if any(
            (joint.mimic.joint if joint.mimic else joint.name) in joints
            for joint in robot.tree.path_to(leg.foot_link)
        )
    ]
