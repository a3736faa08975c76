"""Watches a walker's feet through the URDF's own forward kinematics, with no physics."""

import numpy as np

from descriptions.loader import load_robot
from tarsus.walkers import make_walker

DT = 0.005


class Kinematic:
    def __init__(self, name, gait=None, **options):
        self.robot = load_robot(name)
        self.walker = make_walker(self.robot, gait, **options)
        self.angles = self.walker.step(0.0)

    def run(self, seconds, until=None, readings=None):
        """Tells whether the condition ended it."""
        for _ in range(round(seconds / DT)):
            self.angles = self.walker.step(DT, readings() if readings else None)
            if until and until():
                return True
        return False

    def soles(self):
        """In the body's frame, a row for each leg."""
        positions = dict(zip(self.walker.joint_names, self.angles, strict=True))
        poses = self.robot.tree.link_poses(positions)
        return np.array(
            [
                poses[leg.foot_link].apply(leg.foot_in_link) - [0, 0, leg.foot_radius]
                for leg in self.robot.legs
            ]
        )

    def lift_offs(self, seconds):
        """The names of the legs, in the order that they lift."""
        names, before = [], self.walker.swinging
        for _ in range(round(seconds / DT)):
            self.run(DT)
            now = self.walker.swinging
            lifted = zip(self.robot.legs, before, now, strict=True)
            names += [leg.name for leg, was, has in lifted if has and not was]
            before = now
        return names

    def said(self):
        return " ".join(notice.text for notice in self.walker.notices())
