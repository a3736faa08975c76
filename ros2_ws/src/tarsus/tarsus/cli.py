"""The `tarsus` command. It imports only the subcommand that is asked for, so it starts at once."""

import argparse
import importlib
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from motion_core.errors import InputError, TarsusError
from tarsus import __version__

COMMANDS = {
    "up": "start a robot's nodes, in physics or on hardware",
    "run": "try a motion in physics, without ROS, and measure it",
    "check": "show what was understood of a robot, and what its servos can carry",
    "describe": "write a robot's URDF, controller settings and RViz configuration",
    "teleop": "drive a legged robot from the keyboard",
    "servo": "find, inspect and set up Dynamixel servos",
    "calibrate": "calibrate a robot's servos, joint by joint",
    "arm": "kinematics and programs for the ABB IRB 120",
    "plan": "plan a rest-to-rest move in minimum time",
    "emulate": "start an emulated servo bus, leg controllers or ABB controller",
    "firmware": "write a robot's header for the micro-ROS node",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # argparse would take -1e-3 and -inf for flags.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def main(words: Sequence[str] | None = None) -> int:
    """Bad usage or input exits with 2 and one line."""
    words = sys.argv[1:] if words is None else words
    parser = _Parser(prog="tarsus", description="Walk legged robots and move arms, with ROS 2.")
    parser.add_argument("--version", action="version", version=f"tarsus {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    try:
        for name, summary in COMMANDS.items():
            subparser = subparsers.add_parser(name, help=summary, description=summary)
            if name in words[:1]:
                command = importlib.import_module(f"tarsus.commands.{name}")
                command.add_arguments(subparser)
                subparser.set_defaults(run=command.run)
        arguments = parser.parse_args(words)
        return int(arguments.run(arguments))
    except TarsusError as error:
        print("tarsus:", *str(error).splitlines(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
