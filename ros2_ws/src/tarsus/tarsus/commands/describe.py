"""`tarsus describe`: the files that robot.launch.py generates, for a launch file of one's own."""

import argparse
from pathlib import Path

from motion_core.errors import InputError
from tarsus.launch_arguments import plan_launch
from tarsus.ros2_files.folder import RobotFolder
from tarsus.ros2_files.ros2_control import PLUGIN_BUSES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("robot", metavar="ROBOT", help="a built-in name, or a path to a URDF, xacro or robot YAML")
    add("folder", metavar="FOLDER", type=Path, help="where the files go; it must be new or empty")
    add("--hardware", choices=PLUGIN_BUSES, help="add a <ros2_control> block and its controllers")
    add("--port", metavar="DEVICE", action="append", default=[], help="once for each servo board")
    add("--calibration", metavar="FILE", default="", help="in place of the robot's own")
    add("--namespace", metavar="NS", default="", help="the one that the robot will run in")


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.expanduser()
    if next(folder.glob("*"), None):
        raise InputError(f"{folder} is not empty; choose a new folder, so that no file is lost")
    plan = plan_launch(
        {
            "robot": arguments.robot,
            "hardware": arguments.hardware or "sim",
            "port": ",".join(arguments.port),
            "calibration": arguments.calibration,
            "namespace": arguments.namespace,
        }
    )
    for path in RobotFolder(folder).write(plan.robot, plan.servos, plan.namespace):
        print(path)
    return 0
