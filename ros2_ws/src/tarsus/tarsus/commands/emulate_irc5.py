"""`tarsus emulate irc5`: an ABB controller on this machine, with faults to switch on and off."""

import argparse
import os
import select
from contextlib import suppress

from abb_bridge.arm import Arm
from abb_bridge.emulator.faults import MEANINGS, Fault
from abb_bridge.emulator.server import HOST, Irc5Emulator
from abb_bridge.simple_message import BYTE_ORDERS, MOTION_PORT, STATE_PORT
from descriptions.loader import load_robot
from descriptions.yaml_files import suggest
from motion_core.typed_lines import TypedLines
from node_core.signals import catch_end_signals

NAMES = [fault.value for fault in Fault]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "While it runs, type a fault's name to switch it on or off:\n" + "\n".join(
        f"  {fault:<17}{meaning}" for fault, meaning in MEANINGS.items()
    )
    parser.add_argument("--robot", default="irb120", help="a built-in arm, or a description")
    for name, port in ("motion", MOTION_PORT), ("state", STATE_PORT):
        text = f"default {port}; 0 takes a free one"
        parser.add_argument(f"--{name}-port", type=int, default=port, metavar="N", help=text)
    parser.add_argument("--byte-order", choices=BYTE_ORDERS, default="little")
    parser.add_argument(
        "--joints", type=float, nargs=6, default=[0.0] * 6, metavar="Q", help="where it starts"
    )
    parser.add_argument(
        "--fault",
        action="append",
        default=[],
        choices=NAMES,
        metavar="NAME",
        help="start with this fault; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    emulator = Irc5Emulator(
        Arm.of(load_robot(arguments.robot)),
        arguments.motion_port,
        arguments.state_port,
        joints=arguments.joints,
        byte_order=arguments.byte_order,
        log=_say,
    )
    for name in arguments.fault:
        emulator.set_fault(Fault(name))
    signals = catch_end_signals()
    with emulator:
        ports = f"--motion-port {emulator.motion_port} --state-port {emulator.state_port}"
        _say(f"An IRC5 is emulated on {HOST}. Ctrl-C ends it. To use it:")
        _say(f"  tarsus up {arguments.robot} --hardware irc5 --host {HOST} {ports}")
        _say(f"Type a fault to switch it on or off: {', '.join(NAMES)}")
        typed = TypedLines(chunk=200, kept=200)
        while not signals:
            for line in typed.take(select.select(typed.descriptors, [], [], 0.1)[0]):
                for word in os.fsdecode(line).lower().replace("-", "_").split():
                    _switch(emulator, word)
    return 0


def _switch(emulator: Irc5Emulator, word: str) -> None:
    if word not in NAMES:
        _say(f"unknown fault {word!r}; {suggest(word, NAMES)}")
        return
    present = Fault(word) not in emulator.faults
    emulator.set_fault(Fault(word), present)
    _say(f"{word} is {'on' if present else 'off'}")


def _say(line: str) -> None:
    with suppress(OSError):  # a closed pipe must not end a server's thread
        print(line, flush=True)
