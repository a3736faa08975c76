"""`tarsus teleop`: drive a legged robot from the keyboard."""

import argparse
import os
import signal
import sys
import time
from contextlib import closing
from typing import TYPE_CHECKING

from motion_core.errors import InputError, TarsusError
from node_core.signals import catch_end_signals
from tarsus.network import discovery_variables
from tarsus.teleop.keyboard import HELP, Keyboard
from tarsus.teleop.terminal import END, Footer, KeyReader, single_keys
from web_viewer.situation import NO_CONTROLLER

if TYPE_CHECKING:
    from tarsus.ros.teleop_link import TeleopLink

PERIOD = 0.05
WAITING = "waiting for a walker; run `tarsus up ROBOT` with the same --namespace"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class, parser.epilog = argparse.RawDescriptionHelpFormatter, HELP
    parser.add_argument("--namespace", default="", metavar="NS", help="the robot's namespace")
    parser.add_argument("--lan", action="store_true", help="reach a robot on another machine")


def run(arguments: argparse.Namespace) -> int:
    if not sys.stdin.isatty():
        raise InputError("teleop reads a keyboard, but its input is no terminal; with ssh, add -t")
    os.environ.update(discovery_variables(arguments.lan))
    try:
        from tarsus.ros.teleop_link import TeleopLink
    except ImportError as error:
        raise TarsusError(f"teleop needs ROS 2 Jazzy ({error}); source it first") from error
    signals = catch_end_signals(signal.SIGQUIT)
    link = TeleopLink(arguments.namespace)
    with closing(link), single_keys(sys.stdin.fileno()):
        print(HELP, flush=True)
        keyboard = Keyboard(link)
        try:
            _drive(link, keyboard, signals)
        finally:
            keyboard.quit(time.monotonic())
    return 0


def _drive(link: "TeleopLink", keyboard: Keyboard, signals: list[int]) -> None:
    reader, footer = KeyReader(sys.stdin.fileno()), Footer()
    while not signals:
        keys = reader.read(PERIOD)
        now = time.monotonic()
        link.update(keyboard, now)
        for key in keys:
            if key == END:
                return
            keyboard.press(key, now)
        keyboard.tick(now)
        faults = [report.text for report in link.reports.current(now) if report.level]
        waiting = [WAITING] if keyboard.status == NO_CONTROLLER else []
        remark = keyboard.remark or next(iter(faults + waiting), "")
        footer.show([*keyboard.lines(), f"  {remark}"])
