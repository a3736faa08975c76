"""`tarsus check`: what was understood of a robot, and what its servos can carry."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from descriptions.loader import load_robot
from tarsus.checks.findings import examine
from tarsus.checks.report import as_text
from tarsus.checks.robot_file import save_robot_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("robot", metavar="ROBOT", help="a built-in name, or a URDF, xacro or robot YAML")
    add("--write", type=Path, metavar="FILE", help="save it as a new robot YAML, to edit")
    add("--json", action="store_true", help="print it as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    robot = load_robot(arguments.robot)
    findings = examine(robot)
    if arguments.write:
        save_robot_file(arguments.write, robot, findings)
    if arguments.json:
        print(json.dumps(asdict(findings), allow_nan=False))
    else:
        print(as_text(findings))
        if arguments.write:
            print(f"\nSaved as {arguments.write}. Edit it, and give it in place of the URDF.")
    return 0
