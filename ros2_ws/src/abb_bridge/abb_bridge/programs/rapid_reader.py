"""Reads the targets of RAPID modules, each with the tool and work object that it is used with."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from abb_bridge.configuration import Confdata
from abb_bridge.programs.program import (
    TOOL0,
    WOBJ0,
    Finding,
    JointTarget,
    Place,
    PoseTarget,
    Target,
    Tool,
    WorkObject,
    typed_pose,
)
from abb_bridge.programs.rapid_modules import Declaration, Modules, MoveInstruction, Scope, look_up
from abb_bridge.programs.rapid_syntax import Call, Name, Value
from descriptions.text_files import read_text
from motion_core.errors import InputError
from motion_core.rotations import matrix_from_axis_angle
from motion_core.transform import Transform

MAX_BYTES = 2_000_000
MAX_TARGETS = 20_000
_TOO_MANY = f"past the limit of {MAX_TARGETS} targets and moves; check the program in parts"

Data = Target | Tool | WorkObject
_BUILT_IN: dict[tuple[str, str], Data] = {
    ("tool0", "tooldata"): TOOL0,
    ("wobj0", "wobjdata"): WOBJ0,
}
_DISPLACING = ("offs", "reltool")
_POSE = (3, 4)
# Each record's fields: a count of numbers, a record, or None for what is not needed.
_LAYOUTS: dict[str, tuple[Any, ...]] = {
    "robtarget": (3, 4, 4, None),
    "jointtarget": (6, None),
    "tooldata": (bool, _POSE, None),
    "wobjdata": (bool, None, None, _POSE, _POSE),
}


@dataclass(frozen=True)
class Taught:
    uses: list[tuple[Target, Tool]]
    findings: list[Finding]


class _Unknown(Exception):
    """A value that only the running program knows, or a module that was not given."""


def read_rapid(paths: Sequence[Path]) -> Taught:
    """Targets that no move uses are taken to be for tool0 in wobj0."""
    modules = Modules((path, read_text(path, MAX_BYTES)) for path in paths)
    if not (modules.declarations or modules.moves or modules.findings):
        raise InputError(
            f"{paths[0]} has no RAPID data and no moves; check that it is the right file"
        )
    count = len(modules.moves) + sum(len(one.lines) or 1 for one, _ in modules.declarations)
    if count > MAX_TARGETS:
        raise InputError(f"{paths[0]}: {_TOO_MANY}")
    return _Reader(modules).taught()


class _Reader:
    def __init__(self, modules: Modules) -> None:
        self._modules = modules
        self._findings = list(modules.findings)
        self._data: dict[tuple[Declaration, tuple[int, ...]], Data] = {}
        self._used: set[tuple[Declaration, tuple[int, ...]]] = set()
        for declaration, scope in modules.declarations:
            if declaration.type in _LAYOUTS and declaration.value is not None:
                self._declare(declaration, scope)

    def taught(self) -> Taught:
        uses: dict[tuple[object, ...], tuple[Target, Tool]] = {}
        visits = itertools.count(1)
        for move in self._modules.moves:
            for value in (each for one in move.targets for each in self._alternatives(one, move)):
                try:
                    target, tool, work_object = self._use(value, move)
                    key = target, tool, work_object
                    if isinstance(target, PoseTarget):
                        target = replace(target, work_object=work_object)
                    uses[key] = target, tool
                except _Unknown as unknown:
                    text = f"this move is not checked, because {unknown}"
                    self._findings.append(Finding(move.place, "warning", text))
                except InputError as error:
                    self._findings.append(Finding(move.place, "error", str(error)))
                if next(visits) > MAX_TARGETS:
                    raise InputError(f"{move.place}: {_TOO_MANY}")
        for (declaration, indices), data in self._data.items():
            is_used = (declaration, indices) in self._used or declaration.is_assigned
            if isinstance(data, PoseTarget | JointTarget) and not is_used:
                uses[data, TOOL0, WOBJ0] = data, TOOL0
        return Taught(list(uses.values()), self._findings)

    def _declare(self, declaration: Declaration, scope: Scope) -> None:
        lines = iter(declaration.lines)
        for indices, value in _elements(declaration.value, declaration.rank):
            name = declaration.name + ("{" + ",".join(map(str, indices)) + "}") * bool(indices)
            place = replace(declaration.place, line=next(lines, declaration.place.line))
            try:
                self._data[declaration, indices] = self._record(
                    declaration.type, name, place, value, scope
                )
            except _Unknown as unknown:
                text = f"{name} is not checked, because {unknown}"
                self._findings.append(Finding(place, "warning", text))
            except InputError as error:
                if not declaration.is_assigned:  # else it is only a placeholder
                    self._findings.append(Finding(place, "error", str(error)))

    def _alternatives(self, value: Value, move: MoveInstruction) -> list[Value]:
        """The targets that a value involves. An index that is counted up may pick any element."""
        if isinstance(value, Call) and value.function in _DISPLACING:
            bases = value.arguments.required[:1]
            return [value, *(one for base in bases for one in self._alternatives(base, move))]
        if not isinstance(value, Name) or all(isinstance(at, float) for at in value.indices):
            return [value]
        array = look_up(value.text, move.scope)
        if array is None or array.is_assigned or not array.lines:
            return [value]
        return [
            Name(value.text, tuple(map(float, at))) for at, _ in _elements(array.value, array.rank)
        ]

    def _use(self, value: Value, move: MoveInstruction) -> tuple[Target, Tool, WorkObject]:
        target = self._target(value, move)
        if isinstance(target, JointTarget):
            return target, TOOL0, WOBJ0
        tool = self._named(move.tool, move, "tooldata")
        work_object = self._named(move.work_object, move, "wobjdata")
        assert isinstance(tool, Tool) and isinstance(work_object, WorkObject)
        return target, tool, work_object

    def _target(self, value: Value, move: MoveInstruction) -> Target:
        if isinstance(value, Call) and value.function in _DISPLACING:
            return self._displaced(value, move)
        if isinstance(value, tuple):
            kind = "jointtarget" if len(value) == 2 else "robtarget"
            target = self._record(kind, "the target", move.place, value, move.scope)
        else:
            target = self._named(value, move, "robtarget", "jointtarget")
        assert isinstance(target, PoseTarget | JointTarget)
        return target

    def _displaced(self, call: Call, move: MoveInstruction) -> PoseTarget:
        """`Offs` shifts along the work object's axes, and `RelTool` along the tool's."""
        given = call.arguments.required
        base = self._target(given[0], move) if len(given) == 4 else None
        if not isinstance(base, PoseTarget):
            raise InputError("Offs and RelTool take a robtarget and three distances")
        shift = [_number(value, move.scope) for value in given[1:]]
        function = "Offs" if call.function == "offs" else "RelTool"
        name = f"{function}({base.name},{','.join(f'{value:g}' for value in shift)})"
        change = typed_pose(name, move.place, _metres(shift), (1, 0, 0, 0), self._findings)
        for axis, key in zip(np.eye(3), ("rx", "ry", "rz"), strict=True):
            angle = math.radians(_number(call.arguments.optional.get(key, 0.0), move.scope))
            change @= Transform(matrix_from_axis_angle(axis, angle))
        pose = change @ base.pose if function == "Offs" else base.pose @ change
        # The confdata is the base's, and the controller lets a computed target stray from it.
        return PoseTarget(name, move.place, pose)

    def _named(self, value: Value, move: MoveInstruction, *types: str) -> Data:
        if not isinstance(value, Name):
            raise _Unknown(f"its {types[0]} is worked out while the program runs")
        declaration = look_up(value.text, move.scope)
        if declaration is None:
            if data := _BUILT_IN.get((value.text.casefold(), types[0])):
                return data
            raise _Unknown(f"{value.text} is not declared here; name its module too")
        if declaration.type not in types:
            raise InputError(f"{value.text} is a {declaration.type}, and a {types[0]} belongs here")
        if declaration.is_assigned or declaration.value is None:
            raise _Unknown(f"{value.text} is set while the program runs")
        indices = tuple(int(_number(index, move.scope)) for index in value.indices)
        self._used.add((declaration, indices))
        if (declaration, indices) not in self._data:
            raise _Unknown(f"{value.text} has no sound value")
        return self._data[declaration, indices]

    def _record(self, kind: str, name: str, place: Place, value: Value, scope: Scope) -> Data:
        try:
            fields = _unpack(value, _LAYOUTS[kind], scope)
        except InputError as error:
            raise InputError(f"{name} is no {kind}: {error}") from None

        def pose(position: list[float], quaternion: list[float]) -> Transform:
            return typed_pose(name, place, _metres(position), quaternion, self._findings)

        if kind == "jointtarget":
            return JointTarget(name, place, np.radians(fields[0]))
        if kind == "tooldata":
            return Tool(name, pose(*fields[1]), is_held=fields[0])
        if kind == "wobjdata":
            return WorkObject(name, pose(*fields[3]) @ pose(*fields[4]))
        if not all(number.is_integer() and abs(number) < 100 for number in fields[2]):
            raise InputError(f"{name} has an impossible confdata; give small whole numbers")
        return PoseTarget(name, place, pose(*fields[:2]), confdata=Confdata(*map(int, fields[2])))


def _elements(value: Value, rank: int) -> Iterator[tuple[tuple[int, ...], Value]]:
    """Each element of an array with `rank` dimensions, and its indices."""
    if rank == 0 or not isinstance(value, tuple):
        yield (), value
        return
    for index, inner in enumerate(value, start=1):
        for indices, element in _elements(inner, rank - 1):
            yield (index, *indices), element


def _unpack(value: Value, layout: Any, scope: Scope) -> Any:
    if layout is None:
        return None
    if layout is bool:
        if not isinstance(value, Name) or value.text.upper() not in ("TRUE", "FALSE"):
            raise InputError("TRUE or FALSE is missing")
        return value.text.upper() == "TRUE"
    if not isinstance(value, tuple | float | str):
        raise _Unknown("it is built from other data")
    count = layout if isinstance(layout, int) else len(layout)
    if not isinstance(value, tuple) or len(value) != count:
        found = len(value) if isinstance(value, tuple) else 1
        raise InputError(f"it has {found} values where a list of {count} belongs")
    if isinstance(layout, int):
        return [_number(item, scope) for item in value]
    return [_unpack(item, inner, scope) for item, inner in zip(value, layout, strict=True)]


def _number(value: Value, scope: Scope) -> float:
    if isinstance(value, Name) and (declared := look_up(value.text, scope)):
        value = declared.value if declared.is_constant and not declared.rank else None
    if isinstance(value, tuple | str):
        raise InputError("a number is missing")
    if not isinstance(value, float):
        raise _Unknown("a number in it is worked out while the program runs")
    return value


def _metres(millimetres: Sequence[float]) -> list[float]:
    return [value / 1000 for value in millimetres]
