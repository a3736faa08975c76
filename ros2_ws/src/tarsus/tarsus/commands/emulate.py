"""`tarsus emulate`: a device that speaks its real wire protocol, to try things without one."""

import argparse
import copy
import math
import re
from pathlib import Path

from motion_core.errors import InputError
from servo_hardware.emulators.catalogue import KINDS, make_servo, shellbot_model
from servo_hardware.emulators.device import Device
from servo_hardware.emulators.dynamixel import DynamixelChain
from servo_hardware.emulators.maestro import FACTORY_LIMITS, Board, MaestroLine
from servo_hardware.emulators.mcu import McuLine
from servo_hardware.emulators.terminal import HELP, Terminal
from tarsus.commands import emulate_irc5

_REPLY_FAULTS = {"corrupt": "with a flipped bit", "short": "cut short", "late": "20 ms late"}
_SERVO_FAULTS = {
    "dead": "this servo has no power",
    "duplicate": "two servos have this ID",
    "overload": "this servo is blocked",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    devices = parser.add_subparsers(required=True, metavar="dynamixel|maestro|mcu|irc5")

    summary = "Dynamixel servos on a pseudo-terminal; by default Shellbot's 31, at 1 Mbaud"
    dynamixel = devices.add_parser("dynamixel", help=summary, description=summary)
    dynamixel.add_argument("--ids", default="0-30", help="as in 1-18,20 (default: %(default)s)")
    dynamixel.add_argument("--model", help=f"one of {', '.join(KINDS)}, for all of them")
    dynamixel.add_argument("--baud", type=int, default=1_000_000)
    dynamixel.add_argument("--voltage", metavar="VOLTS", help="of the supply")
    dynamixel.add_argument("--echo", action="store_true", help="the adapter hears itself")
    for fault, meaning in _SERVO_FAULTS.items():
        dynamixel.add_argument(
            f"--{fault}", metavar="ID", action="append", default=[], help=meaning
        )
    _add_common(dynamixel)
    dynamixel.set_defaults(emulate=_dynamixel)

    summary = "a Pololu Maestro on a pseudo-terminal, in USB Dual Port mode"
    maestro = devices.add_parser("maestro", help=summary, description=summary)
    maestro.add_argument("--channels", type=int, choices=(6, 12, 18, 24), default=24)
    maestro.add_argument(
        "--boards", type=int, choices=range(1, 5), default=1, help="chained, as devices 12, 13..."
    )
    maestro.add_argument(
        "--pulse-limits", type=_amount, nargs=2, default=FACTORY_LIMITS, metavar=("MIN", "MAX"),
        help="in microseconds (default: the factory's 992 2000)",
    )  # fmt: skip
    maestro.add_argument(
        "--timeout", type=_amount, default=0.0, metavar="SECONDS", help="its serial timeout"
    )
    _add_common(maestro)
    maestro.set_defaults(emulate=_maestro)

    summary = "leg controllers on a pseudo-terminal: the real firmware, so it needs a C compiler"
    mcu = devices.add_parser("mcu", help=summary, description=summary)
    mcu.add_argument(
        "--controllers", type=int, choices=range(1, 17), default=16, metavar="N",
        help="with addresses from 0 (default: %(default)s, which suits every robot)",
    )  # fmt: skip
    _add_common(mcu)
    mcu.set_defaults(emulate=_mcu)

    summary = "an ABB IRC5 controller with an IRB 120, on this machine's loopback"
    irc5 = devices.add_parser("irc5", help=summary, description=summary)
    emulate_irc5.add_arguments(irc5)
    irc5.set_defaults(emulate=emulate_irc5.run)


def run(arguments: argparse.Namespace) -> int:
    return int(arguments.emulate(arguments))


def _add_common(parser: argparse.ArgumentParser) -> None:
    for fault, meaning in _REPLY_FAULTS.items():
        parser.add_argument(f"--{fault}", metavar="SHARE", help=f"of the replies, {meaning}")
    parser.add_argument(
        "--at", nargs=2, action="append", default=[], metavar=("SECONDS", "COMMAND"),
        help='a command for later, as in --at 5 "brownout"; type `help` for them all',
    )  # fmt: skip
    parser.add_argument(
        "--latency", type=_amount, default=0.5, metavar="MS", help="that USB adds to each reply"
    )
    parser.add_argument("--link", type=Path, metavar="PATH", help="a lasting name for the port")
    parser.add_argument("--seed", type=int, default=0, help="of the random faults")


def _dynamixel(arguments: argparse.Namespace) -> int:
    servos = [
        make_servo(arguments.model or shellbot_model(servo), servo, arguments.baud)
        for servo in _ids(arguments.ids)
    ]
    chain = DynamixelChain(servos, arguments.latency / 1000, arguments.seed)
    chain.echo(arguments.echo)
    if arguments.voltage is not None:
        chain.obey(f"voltage {arguments.voltage}", 0.0)
    for fault in _SERVO_FAULTS:
        for servo in getattr(arguments, fault):
            chain.obey(f"{fault} {servo}", 0.0)
    return _serve(chain, arguments)


def _maestro(arguments: argparse.Namespace) -> int:
    shortest, longest = arguments.pulse_limits
    if not 64 <= shortest < longest <= 4080:
        raise InputError("--pulse-limits must rise, within 64 to 4080 microseconds")
    boards = [
        Board(12 + index, arguments.channels, (shortest, longest), arguments.timeout)
        for index in range(arguments.boards)
    ]
    return _serve(MaestroLine(boards, arguments.latency / 1000, arguments.seed), arguments)


def _mcu(arguments: argparse.Namespace) -> int:
    line = McuLine(arguments.controllers, arguments.latency / 1000, arguments.seed)
    return _serve(line, arguments)


def _serve(device: Device, arguments: argparse.Namespace) -> int:
    for fault in _REPLY_FAULTS:
        if (share := getattr(arguments, fault)) is not None:
            device.obey(f"{fault} {share}", 0.0)
    rehearsal, script = copy.deepcopy(device), []
    for seconds, command in arguments.at:
        if command not in HELP:
            rehearsal.obey(command, 0.0)  # so that a mistake is refused now, and not when it is due
        try:
            script.append((_amount(seconds), command))
        except argparse.ArgumentTypeError as error:
            raise InputError(f"--at: {error}") from None
    Terminal(device, arguments.link).serve(script)
    return 0


def _ids(text: str) -> list[int]:
    ids: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,3})(?:-(\d{1,3}))?\s*", part, re.ASCII)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f"cannot read the IDs {text[:80]!r}; write them as in 1-18,20")
        ids.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(ids)


def _amount(text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise argparse.ArgumentTypeError(f"{text[:80]!r} is no number of zero or more")
    return amount
