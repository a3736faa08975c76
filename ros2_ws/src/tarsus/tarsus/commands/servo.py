"""`tarsus servo`: find, inspect and set up Dynamixel servos."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from motion_core.errors import InputError, require_finite
from servo_hardware.bus import BusError
from servo_hardware.dynamixel import search
from servo_hardware.dynamixel.search import Found, Line
from servo_hardware.dynamixel.workshop import Workpiece
from servo_hardware.serial_port import SerialPort

Rows = Sequence[Mapping[str, Any]]
MAX_SPEED = 3.0  # rad/s


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="scan|info|set-id|set-baud|move|relax")

    def add(name: str, act: Callable[..., Rows], summary: str) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=summary, description=summary)
        action.add_argument("--port", required=True, metavar="DEVICE", help="as in /dev/ttyUSB0")
        action.add_argument("--baud", type=int, help="look at this rate only")
        action.add_argument("--protocol", type=float, choices=(1, 2), help="look in this one only")
        action.add_argument("--json", action="store_true", help="print one JSON object")
        action.set_defaults(act=act)
        return action

    add("scan", _scan, "list the servos, in both protocols and at the usual baud rates")
    info = add("info", _info, "show position, load, voltage, temperature and alarms")
    set_id = add("set-id", _set_id, "give a servo another ID, if that is free")
    set_id.add_argument("--id", type=int, required=True, help="its present ID; 1 on a new servo")
    set_id.add_argument("--new-id", type=int, required=True)
    set_baud = add("set-baud", _set_baud, "set the baud rate")
    set_baud.add_argument("--new-baud", type=int, required=True)
    move = add("move", _move, "turn a servo slowly, and leave it holding")
    move.add_argument("--id", type=int, required=True)
    where = move.add_mutually_exclusive_group(required=True)
    where.add_argument("--angle", type=float, metavar="RAD", help="from the centre of its travel")
    where.add_argument("--degrees", type=float, help="the same in degrees")
    move.add_argument("--speed", type=float, default=1.0, help="in rad/s (default: %(default)s)")
    relax = add("relax", _relax, "turn torque off; support the robot first")
    for action in info, set_baud, relax:
        action.add_argument("--id", type=int, help="by default, every servo that a scan finds")


def run(arguments: argparse.Namespace) -> int:
    if arguments.baud is not None and not 1200 <= arguments.baud <= 10_500_000:
        raise InputError(f"{arguments.baud} is no baud rate of a Dynamixel; try 1000000 or 57600")
    if (servo := getattr(arguments, "id", None)) is not None and not 0 <= servo <= 253:
        raise InputError(f"{servo} is no Dynamixel ID; give 0 to 253")
    lines = search.usual_lines(arguments.protocol, arguments.baud)
    with SerialPort(arguments.port, lines[0].baud) as port:
        if port.latency_advice:
            print(f"tarsus: {port.latency_advice}", file=sys.stderr)
        rows = arguments.act(port, lines, arguments)
    print(json.dumps({"servos": rows}) if arguments.json else _table(rows))
    return 0 if rows else 1


def _scan(port: SerialPort, lines: Sequence[Line], arguments: argparse.Namespace) -> Rows:
    found = _find_all(port, lines)
    for servo in found:
        if servo.is_shared:
            _say(f"the replies of ID {servo.id} are garbled: two servos may share it")
        elif servo.model_number is None:
            _say(f"servo {servo.id} answers only pings; `tarsus servo info` sets that right")
    if not found:
        _say(_nobody(port))
    return [
        {"id": f.id, "model": f.model, "protocol": f.line.protocol, "baud": f.line.baud}
        for f in found
    ]


def _info(port: SerialPort, lines: Sequence[Line], arguments: argparse.Namespace) -> Rows:
    return [servo.describe() for servo in _chosen(port, lines, arguments.id)]


def _set_id(port: SerialPort, lines: Sequence[Line], arguments: argparse.Namespace) -> Rows:
    servo = Workpiece.locate(port, arguments.id, lines)
    servo.set_id(arguments.new_id)
    return [servo.describe()]


def _set_baud(port: SerialPort, lines: Sequence[Line], arguments: argparse.Namespace) -> Rows:
    servos = _chosen(port, lines, arguments.id)
    ids = [servo.id for servo in servos]
    for servo in servos:  # all or none
        if ids.count(servo.id) > 1:
            raise InputError(f"two servos have ID {servo.id}; change one's ID first")
        servo.check_baud(arguments.new_baud)
    for servo in servos:
        servo.set_baud(arguments.new_baud)
    return [servo.describe() for servo in servos]


def _move(port: SerialPort, lines: Sequence[Line], arguments: argparse.Namespace) -> Rows:
    angle = arguments.angle if arguments.degrees is None else math.radians(arguments.degrees)
    require_finite("the angle", angle)
    if not 0.05 <= arguments.speed <= MAX_SPEED:
        raise InputError(f"--speed is {arguments.speed:g}; give 0.05 to {MAX_SPEED:g} rad/s")
    servo = Workpiece.locate(port, arguments.id, lines)
    servo.move(angle, arguments.speed)
    return [servo.describe()]


def _relax(port: SerialPort, lines: Sequence[Line], arguments: argparse.Namespace) -> Rows:
    if arguments.id is None:
        search.relax_all(port, lines)  # at once, and not only when the scan is over
    servos = _chosen(port, lines, arguments.id)
    for servo in servos:
        servo.relax()
    return [servo.describe() for servo in servos]


def _chosen(port: SerialPort, lines: Sequence[Line], servo: int | None) -> list[Workpiece]:
    if servo is not None:
        return [Workpiece.locate(port, servo, lines)]
    if servos := [Workpiece(port, found) for found in _find_all(port, lines)]:
        return servos
    raise BusError(_nobody(port))


def _find_all(port: SerialPort, lines: Sequence[Line]) -> list[Found]:
    """On a terminal, each line of progress replaces the one before."""
    end = "\033[K\r" if sys.stderr.isatty() else "\n"

    def progress(line: Line, found: int) -> None:
        text = f"scanning {lines.index(line) + 1}/{len(lines)}: {line}; {found} found so far"
        print(text, end=end, file=sys.stderr, flush=True)

    found = search.scan(port, lines, progress)
    print(end=end.strip("\n"), file=sys.stderr, flush=True)
    return found


def _nobody(port: SerialPort) -> str:
    return f"no servo answers on {port.path}; check their power, which USB does not give, and cable"


def _say(text: str) -> None:
    print(f"tarsus: {text}", file=sys.stderr)


def _table(rows: Rows) -> str:
    forms: dict[str, Callable[[Any], str]] = {
        "protocol": "{}.0".format,
        "torque": lambda on: "on" if on else "off",
        "angle": lambda angle: f"{math.degrees(angle):.1f}°",
        "limits": lambda ends: "{:.0f}°…{:.0f}°".format(*map(math.degrees, ends)),
        "load": "{:.0%}".format,
        "voltage": "{} V".format,
        "temperature": "{} °C".format,
        "alarm": lambda alarm: alarm or "none",
    }
    cells = [[forms.get(key, str)(value) for key, value in row.items()] for row in rows]
    table = [list(rows[0]), *cells] if rows else []
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    return "\n".join([*lines, f"{len(rows)} servo{'' if len(rows) == 1 else 's'}"])
