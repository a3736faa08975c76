"""`tarsus arm run`: through a running abb_bridge, or straight to a controller or an emulator."""

import argparse
import os
import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING

from abb_bridge.arm import Arm
from abb_bridge.client import Connection
from abb_bridge.driver import Driver
from abb_bridge.emulator.server import HOST, Irc5Emulator
from abb_bridge.programs.program import Grip, Program, shown
from abb_bridge.programs.running import DriverMover, Interrupted, Mover, run_program
from abb_bridge.simple_message import BYTE_ORDERS, MOTION_PORT, STATE_PORT
from motion_core.errors import InputError, TarsusError
from node_core.signals import catch_end_signals
from tarsus.network import discovery_variables

if TYPE_CHECKING:
    from abb_bridge.ros.program_link import ProgramLink


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", default="", metavar="NS", help="the arm's namespace")
    parser.add_argument("--lan", action="store_true", help="reach a bridge on another machine")
    parser.add_argument(
        "--hardware",
        choices=("sim", "irc5"),
        help="use an emulator of its own, or the controller at --host, instead of `tarsus up`",
    )
    parser.add_argument("--host", metavar="H", help="the controller's address; there is no default")
    parser.add_argument("--motion-port", type=int, metavar="N", help=f"default {MOTION_PORT}")
    parser.add_argument("--state-port", type=int, metavar="N", help=f"default {STATE_PORT}")
    parser.add_argument("--byte-order", choices=BYTE_ORDERS, help="default little")


def run(arm: Arm, program: Program, arguments: argparse.Namespace) -> int:
    connection = _connection(arguments)
    # Leaving the stack stops the arm. A handler that raised could cut that short.
    signals = catch_end_signals(signal.SIGQUIT)

    def checkpoint() -> None:
        if signals:
            raise KeyboardInterrupt

    grips = any(isinstance(step, Grip) for step in program.steps)
    set_gripper: Callable[[bool], None] | None = None
    with ExitStack() as stack:
        mover: Mover
        if arguments.hardware == "sim":
            emulator = stack.enter_context(Irc5Emulator(arm))
            connection = Connection(HOST, emulator.motion_port, emulator.state_port)
        elif grips or connection is None:
            mover = link = stack.enter_context(_ros_link(arm, arguments, checkpoint))
            set_gripper = link.set_gripper
            if grips and not link.find_gripper():
                print("tarsus: warning: nothing subscribes to `gripper`", file=sys.stderr)
        if connection is not None:
            mover = DriverMover(stack.enter_context(Driver(arm, connection)), checkpoint)
        try:
            run_program(arm, program, mover, set_gripper, partial(print, flush=True), checkpoint)
        except Interrupted as error:
            print(f"tarsus: {error}", file=sys.stderr)
            return 1
    print(f"{shown(program.name)} is done")
    return 0


def _connection(arguments: argparse.Namespace) -> Connection | None:
    """To the user's own controller, if one is named."""
    names = "host", "motion_port", "state_port", "byte_order"
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.hardware == "irc5":
        if not arguments.host:
            raise InputError("--hardware irc5 has no default address; give it with --host")
        return Connection(**given)
    if given:
        option = "--" + next(iter(given)).replace("_", "-")
        raise InputError(f"{option} is for a controller of your own; add --hardware irc5")
    return None


def _ros_link(
    arm: Arm, arguments: argparse.Namespace, checkpoint: Callable[[], None]
) -> "ProgramLink":
    os.environ.update(discovery_variables(arguments.lan))
    try:
        from abb_bridge.ros.program_link import ProgramLink
    except ImportError as error:
        raise TarsusError(
            f"abb_bridge and the gripper need ROS 2 Jazzy ({error}); source it first, "
            "or add `--hardware sim`"
        ) from error
    return ProgramLink(arm, arguments.namespace, checkpoint)
