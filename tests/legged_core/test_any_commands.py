"""Whatever it is told, and whatever its sensors say, the walker's targets are safe."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from descriptions.loader import load_robot
from legged_core.readings import Readings
from motion_core.errors import InputError
from motion_core.transform import Transform
from tarsus.walkers import make_walker

ANY = st.floats(-0.3, 0.3) | st.floats()
SMALL = st.floats(-0.5, 0.5)
POSES = st.builds(Transform.from_rpy, st.tuples(ANY, ANY, ANY), st.tuples(SMALL, SMALL, SMALL))
GAITS = ["tripod", "ripple", "wave", "amble", "crawl", "trot"]
COMMANDS = st.one_of(
    st.tuples(st.sampled_from(["set_velocity", "walk_to", "go_to"]), ANY, ANY, ANY),
    st.tuples(st.just("set_velocity"), SMALL, SMALL, SMALL),
    st.tuples(st.just("set_body_pose"), POSES),
    st.tuples(st.sampled_from(["set_body_height", "set_step_height"]), ANY),
    st.tuples(st.just("set_gait"), st.sampled_from(GAITS)),
    st.tuples(st.just("set_mode"), st.sampled_from(["sit", "stand", "stand"])),
    st.tuples(st.just("set_estop"), st.sampled_from([True, False, False])),
    st.tuples(st.just("set_failed_legs"), st.lists(st.sampled_from(["leg1", "leg5", "lf"]))),
)
READINGS = st.none() | st.builds(
    Readings,
    orientation=st.none() | st.tuples(st.just(1.0), ANY, ANY, ANY),
    contacts=st.none() | st.lists(st.booleans(), min_size=6, max_size=6),
)


@pytest.mark.parametrize("name", ["mrowa", "shellbot_base", "spider"])
def test_targets_stay_finite_and_within_position_and_speed_limits(name):
    robot = load_robot(name)
    joints = [robot.tree.joints[joint] for joint in robot.joint_names]
    lower, upper, speed = np.array([(j.lower, j.upper, j.velocity) for j in joints]).T

    @settings(max_examples=40)
    @given(st.lists(st.tuples(COMMANDS, READINGS, st.integers(1, 90)), min_size=4, max_size=12))
    def check(script):
        walker = make_walker(robot)
        targets = [walker.step(0.0)]
        for (method, *arguments), readings, ticks in script:
            with contextlib.suppress(InputError):
                getattr(walker, method)(*arguments)
            targets += [walker.step(0.01, readings) for _ in range(ticks)]
            walker.notices()
        assert ((lower <= targets) & (targets <= upper)).all()
        assert (np.abs(np.diff(targets, axis=0)) <= speed * 0.01).all()
        assert np.isfinite(walker.odometry.position).all()

    check()
