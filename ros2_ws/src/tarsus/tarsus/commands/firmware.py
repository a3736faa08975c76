"""`tarsus firmware`: the header that tells the micro-ROS node its robot."""

import argparse
from pathlib import Path

from descriptions.loader import load_robot
from descriptions.text_files import write_atomically
from motion_core.errors import InputError
from servo_hardware.calibration_file import calibration_for
from servo_hardware.emulators.leg_controller import firmware_folder
from servo_hardware.mcu.header import DEFAULT_MTU, header_for, needed_mtu

HEADER = "tarsus_robot.h"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("robot", metavar="ROBOT", help="a built-in name, or a path to a URDF, xacro or robot YAML")
    add("folder", metavar="FOLDER", type=Path, help=f"your Pico project, where {HEADER} goes")
    add("--calibration", metavar="FILE", type=Path, help="in place of the robot's own")


def run(arguments: argparse.Namespace) -> int:
    robot = load_robot(arguments.robot)
    if not robot.legs:
        raise InputError(f"the micro-ROS node is for legged robots, and {robot.name} has no legs")
    calibration = calibration_for(
        robot, arguments.calibration and arguments.calibration.expanduser()
    )
    folder: Path = arguments.folder.expanduser()
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}; make it first")
    library = firmware_folder() / "pico"
    write_atomically(folder / HEADER, header_for(robot, calibration))
    print(f"Wrote {folder / HEADER}. The library to link is in {library}.")
    if (mtu := needed_mtu(robot.joint_names)) > DEFAULT_MTU:
        print(
            f"Its joint_states need an MTU of {mtu} bytes, and micro-ROS comes with {DEFAULT_MTU}: "
            "build that with a larger UCLIENT_CUSTOM_TRANSPORT_MTU, or shorten the joints' names."
        )
    return 0
