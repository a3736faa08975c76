"""The rover's trials, which its tests and its benchmark share."""

import math

import numpy as np

from tarsus.trials.trial import PERIOD

UPPER_ARM, FOREARM = 0.22, 0.20

# With the forearm 1.05 rad above the horizontal, this shoulder angle gives Δ = 0.
_OVER_COLUMN = math.acos(-FOREARM * math.cos(1.05) / UPPER_ARM)

# Column, shoulder and elbow, and a target that lies in the direction which is lost there.
SINGULAR_STARTS = {
    "shoulder": ((0.0, _OVER_COLUMN, 1.05 - _OVER_COLUMN), (0.0, 0.6, 0.61)),
    "elbow": ((math.pi / 2, 0.0, 0.0), (0.0, 1.0, 0.25)),
    "overhead": ((0.7, math.pi / 2, 0.0), (0.0, 0.0, 0.3)),
}


def seeded_targets():
    """20 targets on bearings all round the rover. Those on its own axes are the full 2 m away."""
    random = np.random.default_rng(11)
    for index in range(20):
        bearing = index * math.tau / 20
        distance = 2.0 if index % 5 == 0 else random.uniform(0.1, 2.0)
        yield distance * math.cos(bearing), distance * math.sin(bearing), random.uniform(0.2, 0.5)


def reach(trial, target):
    """How far the true tip ends from the target."""
    trial.rover.reach(*target)
    assert trial.run(40.0, until=trial.has_arrived)
    return math.dist(trial.tip, target)


def follow_circle(trial, by, radius=1.0, speed=0.1):
    """The true tip's greatest distance from a point that goes once round a level circle.

    The circle begins at the tip, and is commanded at 20 Hz, `by` "jog" or by "targets".
    """
    start, rate, interval = trial.rover.tip, speed / radius, 10 * PERIOD

    def point(time):
        return start + radius * np.array([math.sin(rate * time), 1 - math.cos(rate * time), 0.0])

    worst = 0.0
    for time in np.arange(0.0, math.tau / rate, interval):
        if by == "jog":
            trial.rover.jog(*(point(time + interval) - point(time)) / interval)
        else:
            trial.rover.reach(*point(time + interval))
        trial.run(interval)
        worst = max(worst, math.dist(trial.tip, point(time + interval)))
    return worst


def assert_within_limits(robot, commands, dt):
    """Each row has two wheel speeds and three joint targets."""
    commands = np.array(commands)
    joints = [robot.tree.joints[name] for name in robot.joint_names]
    rates = np.column_stack([commands[1:, :2], np.diff(commands[:, 2:], axis=0) / dt])
    assert np.isfinite(commands).all()
    assert np.all(commands >= [joint.lower for joint in joints])
    assert np.all(commands <= [joint.upper for joint in joints])
    assert np.all(np.abs(rates) <= [joint.velocity for joint in joints])
    settings = robot.sections["rover"]
    at_wheel = settings["wheel_acceleration"] / settings["rolling_radius"]
    accelerations = np.repeat([at_wheel, settings["joint_acceleration"]], [2, 3])
    assert np.all(np.abs(np.diff(rates, axis=0)) / dt <= 1.001 * accelerations)
