"""Writes a program as a RAPID module, in millimetres and degrees, and in plain ASCII."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.configuration import confdata_of
from abb_bridge.moves import MAX_TURN_RATE
from abb_bridge.programs.planning import plan_program
from abb_bridge.programs.program import (
    TOOL0,
    WOBJ0,
    Grip,
    JointTarget,
    Move,
    Program,
    Tool,
    Wait,
    WorkObject,
)
from motion_core.errors import InputError
from motion_core.rotations import Array
from motion_core.transform import Transform

NAME_LENGTH, STRING_LENGTH = 32, 80  # RAPID's limits
NO_EXTERNAL_AXES = "[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]"


def write_module(arm: Arm, program: Program) -> str:
    plan = plan_program(arm, program)
    plan.require_sound()
    data = _Data(program.gripper_signal)
    module = data.unused_name("m", program.name)
    body = [f"TPWrite {rapid_string(program.name)};", "ConfJ\\On;", "ConfL\\On;"]
    for planned in plan.steps:
        match planned.step:
            case Move() as move if planned.joints is not None:
                body.append(_instruction(arm, data, move, planned.joints))
            case Grip(closes=closes):
                body.append(f"SetDO {program.gripper_signal},{closes:d};")
            case Wait(seconds=seconds):
                body.append(f"WaitTime {_number(seconds)};")
    body.append("Stop;")  # in continuous mode, main would start over
    lines = [*data.lines, "", "PROC main()", *(f"    {line}" for line in body), "ENDPROC"]
    return "\n".join(
        [f"MODULE {module}", *(f"    {line}".rstrip() for line in lines), "ENDMODULE\n"]
    )


def rapid_string(text: str) -> str:
    """A literal. RAPID doubles quotes and backslashes, and writes other Latin-1 codes as \\hh."""

    def escaped(code: int) -> str:
        if chr(code) in '"\\':
            return chr(code) * 2
        return chr(code) if 32 <= code < 127 else f"\\{code:02X}"

    codes = unicodedata.normalize("NFC", text)[:STRING_LENGTH].encode("latin-1", "replace")
    return f'"{"".join(map(escaped, codes))}"'


class _Data:
    """The module's declarations. A prefix keeps each name clear of RAPID's own words."""

    def __init__(self, signal: str) -> None:
        self.lines: list[str] = []
        self._names: dict[tuple[str, str, str], str] = {}
        self._taken = {signal.lower()}

    def declare(self, kind: str, prefix: str, name: str, value: str) -> str:
        """The RAPID name. A comment keeps the user's name wherever that one had to change."""
        if (kind, name, value) not in self._names:
            identifier = self._names[kind, name, value] = self.unused_name(prefix, name)
            if identifier != f"{prefix}_{name}":
                self.lines.append(f"! {rapid_string(name)}")
            self.lines.append(f"{kind} {identifier}:={value};")
        return self._names[kind, name, value]

    def unused_name(self, prefix: str, name: str) -> str:
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = "_".join([prefix, *re.findall("[A-Za-z0-9]+", letters)])
        identifier, count = stem[:NAME_LENGTH], 1
        while identifier.lower() in self._taken:
            count += 1
            identifier = f"{stem[: NAME_LENGTH - 1 - len(str(count))]}_{count}"
        self._taken.add(identifier.lower())
        return identifier


def _instruction(arm: Arm, data: _Data, move: Move, joints: Array) -> str:
    target, tool = move.target, _tool(data, move)
    rates = _list([move.speed * 1000, math.degrees(MAX_TURN_RATE), 5000, 1000])
    speed = data.declare(
        "CONST speeddata", "v", _number(move.speed * 1000).replace(".", "_"), rates
    )
    if isinstance(target, JointTarget):
        if not move.is_linear:
            value = f"[{_list(np.degrees(joints))},{NO_EXTERNAL_AXES}]"
            name = data.declare("CONST jointtarget", "j", target.name, value)
            return f"MoveAbsJ {name},{speed},fine,{tool};"
        pose, work_object = arm.forward(joints) @ move.tool.frame, WOBJ0
    else:
        pose, work_object = target.pose, target.work_object
    frames = f"{tool}\\WObj:={_work_object(data, work_object)}"
    value = f"[{_pose(pose)},{confdata_of(arm, joints)},{NO_EXTERNAL_AXES}]"
    name = data.declare("CONST robtarget", "p", target.name, value)
    return f"{'MoveL' if move.is_linear else 'MoveJ'} {name},{speed},fine,{frames};"


def _tool(data: _Data, move: Move) -> str:
    tool: Tool = move.tool
    if tool is TOOL0:
        return "tool0"
    if tool.mass is None:
        raise InputError(
            f"{move.place}: the tool {tool.name[:80]!r} has no mass, and the controller needs it; "
            "add `mass` in kg"
        )
    centre = np.array(tool.centre or tool.frame.position / 2) * 1000
    if not centre.round(4).any():
        centre = np.array([0, 0, 0.001])  # the controller takes all zeros for an undefined load
    load = f"[{_number(tool.mass)},{_list(centre)},[1,0,0,0],0,0,0]"
    return data.declare("PERS tooldata", "t", tool.name, f"[TRUE,[{_pose(tool.frame)}],{load}]")


def _work_object(data: _Data, work_object: WorkObject) -> str:
    if work_object is WOBJ0:
        return "wobj0"
    value = f'[FALSE,TRUE,"",[{_pose(work_object.frame)}],[{_pose(Transform())}]]'
    return data.declare("PERS wobjdata", "w", work_object.name, value)


def _pose(pose: Transform) -> str:
    return f"{_list(pose.position * 1000)},{_list(pose.quaternion, decimals=9)}"


def _list(values: Iterable[float], decimals: int = 4) -> str:
    return f"[{','.join(_number(value, decimals) for value in values)}]"


def _number(value: float, decimals: int = 4) -> str:
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")
