"""examples/wander.py: its steering in fast physics, and the whole script against `tarsus up`."""

import math
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from support.processes import Process, start_tarsus
from tarsus.trials.legged import LeggedTrial

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "wander.py"


def gap_to_blocks(world, points):
    """The least horizontal distance from any of the points to a wall or a crate."""
    return min(
        math.hypot(max(b.x[0] - x, 0, x - b.x[1]), max(b.y[0] - y, 0, y - b.y[1]))
        for b in world.blocks
        for x, y, _ in points
    )


def test_it_turns_out_of_a_corner_and_walks_on_without_touching_anything():
    steer = runpy.run_path(str(EXAMPLE))["steer"]
    trial = LeggedTrial("spider", world="room", place=(1.45, 1.45, math.pi / 4))
    simulation, lidar = trial.simulation, trial.robot.sensors.lidar
    gaps, path = [], []
    for tick in range(400):
        scan = simulation.scan()
        twist = steer(
            LaserScan(
                angle_min=scan.angles[0],
                angle_increment=scan.angles[1] - scan.angles[0],
                range_min=lidar.min_range,
                range_max=lidar.max_range,
                ranges=scan.ranges.tolist(),
            )
        )
        trial.walker.set_velocity(twist.linear.x, twist.linear.y, twist.angular.z)
        trial.run(1 / lidar.rate)
        # The origins of the bodies are the hips and knees, and the sites are the feet.
        parts = np.vstack([simulation.data.xpos[1:], simulation.data.site_xpos])
        gaps.append(gap_to_blocks(simulation.world, parts))
        if tick % 50 == 0:
            path.append(trial.measures.latest.position)
    assert 0.05 < min(gaps) < 0.35, "it touched something, or never came near"
    assert abs(trial.measures.yaw) > 1.0
    assert sum(map(math.dist, path, path[1:])) > 0.4
    assert not trial.measures.fell


@pytest.mark.live
def test_the_script_drives_the_spider_of_tarsus_up(ros):
    truths = ros.collect(Odometry, "ground_truth")
    with (
        start_tarsus(
            "up", "spider", "--world", "room", "--no-viewer", "--namespace", ros.namespace
        ),
        Process(sys.executable, EXAMPLE, "--ros-args", "-r", f"__ns:=/{ros.namespace}") as example,
    ):
        ros.wait_for(lambda: truths and truths[-1].pose.pose.position.x > 0.05, timeout=120)
        assert example.interrupt() == 0
        assert "Traceback" not in example.output
