"""Reads a program from YAML. docs/arm-programs.md describes the format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from abb_bridge.configuration import Confdata
from abb_bridge.programs.program import (
    FARTHEST,
    TOOL0,
    WOBJ0,
    Finding,
    Grip,
    JointTarget,
    Move,
    PoseTarget,
    Program,
    Step,
    Target,
    Tool,
    Wait,
    WorkObject,
    shown,
    typed_pose,
)
from abb_bridge.programs.yaml_entries import Entry, folded
from motion_core.errors import InputError
from motion_core.transform import Transform

FORMAT = 1
MAX_STEPS = 5000  # with every loop written out
DEFAULT_SPEED, SPEEDS = 0.25, (0.001, 2.0)
MAX_WAIT = 600.0

_FRAME = ("position", "quat")
_POSE = (*_FRAME, "work_object", "confdata")
_MOVE = ("speed", "tool", "offset", "cell")
# Each kind of step, and what may stand beside it.
_STEPS = {
    "move_joint": _MOVE,
    "move_linear": _MOVE,
    "gripper": (),
    "wait": (),
    "for_each": ("steps",),
}
_STEP_KEYS = (*_STEPS, *_MOVE, "steps")
_SECTIONS = ("tools", "work_objects", "targets", "trays", "steps")


@dataclass(frozen=True, eq=False)
class _Tray:
    first: PoseTarget
    rows: int
    columns: int
    pitch: tuple[float, ...]

    def __len__(self) -> int:
        return self.rows * self.columns

    def cell(self, index: int) -> PoseTarget:
        row, column = divmod(index, self.columns)
        name = f"{self.first.name}[{row + 1},{column + 1}]"
        return _shifted(self.first, name, (row * self.pitch[0], column * self.pitch[1], 0))

    def cells(self) -> list[PoseTarget]:
        return [self.cell(index) for index in range(len(self))]


def read_program(path: Path) -> Program:
    keys = ("format", "name", "tool", "speed", "gripper_signal", *_SECTIONS)
    return _Reader(Entry.read(path, keys)).program(path.stem)


def _shifted(target: PoseTarget, name: str, shift: tuple[float, ...]) -> PoseTarget:
    return replace(target, name=name, pose=Transform(position=np.array(shift)) @ target.pose)


class _Reader:
    def __init__(self, root: Entry) -> None:
        root.require_format(FORMAT)
        self._root = root
        self._findings: list[Finding] = []
        self._tools = {"tool0": TOOL0}
        for name, entry in root.named("tools", (*_FRAME, "mass", "centre_of_mass")):
            self._tools[folded(name)] = self._read_tool(name, entry)
        self._work_objects = {"wobj0": WOBJ0}
        for name, entry in root.named("work_objects", _FRAME):
            self._work_objects[folded(name)] = WorkObject(name, self._read_pose(name, entry))
        self._targets: dict[str, Target | _Tray] = {}
        for name, entry in root.named("targets", (*_POSE, "joints")):
            self._targets[folded(name)] = self._read_target(name, entry)
        for name, entry in root.named("trays", (*_POSE, "rows", "columns", "pitch")):
            if folded(name) in self._targets:
                raise InputError(f"{entry.place}: {shown(name)} is a target too; rename one")
            self._targets[folded(name)] = self._read_tray(name, entry)
        self._tool = root.choose("tool", self._tools, root.text("tool", "tool0"))
        self._speed = root.number("speed", DEFAULT_SPEED, *SPEEDS)
        self._steps: list[Step] = []
        self._used: set[Target | _Tray] = set()

    def program(self, default_name: str) -> Program:
        signal = self._root.text("gripper_signal", "do_gripper")
        if not re.fullmatch(r"[A-Za-z]\w{0,31}", signal, re.ASCII):
            problem = "is no RAPID name; use a letter, then up to 31 letters, digits or underscores"
            raise self._root.error("gripper_signal", problem)
        self._read_steps(self._root, {})
        spare: list[Target] = []
        for target in self._targets.values():
            if target not in self._used:
                spare += target.cells() if isinstance(target, _Tray) else [target]
            if len(spare) > MAX_STEPS:
                raise self._root.error("trays", f"has over {MAX_STEPS} unused cells; remove some")
        name = self._root.text("name", default_name)
        return Program(name, self._steps, spare, self._tool, signal, self._findings)

    def _read_pose(self, name: str, entry: Entry) -> Transform:
        position = entry.numbers("position", 3)
        quaternion = entry.numbers("quat", 4) if "quat" in entry else (1.0, 0.0, 0.0, 0.0)
        try:
            return typed_pose(shown(name), entry.place, position, quaternion, self._findings)
        except InputError as error:
            raise InputError(f"{entry.place}: {error}") from None

    def _read_tool(self, name: str, entry: Entry) -> Tool:
        frame = self._read_pose(name, entry)
        mass = entry.number("mass", low=0.001, high=1000) if "mass" in entry else None
        if "centre_of_mass" not in entry:
            return Tool(name, frame, mass)
        x, y, z = _lengths(entry, "centre_of_mass", 3)
        return Tool(name, frame, mass, (x, y, z))

    def _read_target(self, name: str, entry: Entry) -> Target:
        if "joints" not in entry:
            return self._read_pose_target(name, entry)
        for key in _POSE:
            if key in entry:
                raise entry.error(key, "cannot stand beside joints; give a pose or joint angles")
        return JointTarget(name, entry.place, np.array(entry.numbers("joints", 6)))

    def _read_pose_target(self, name: str, entry: Entry) -> PoseTarget:
        entry.numbers("quat", 4)  # unlike a frame, a target has no natural orientation
        named = entry.text("work_object", "wobj0")
        confdata = None
        if "confdata" in entry:
            numbers = entry.numbers("confdata", 4)
            if not all(number.is_integer() and abs(number) < 100 for number in numbers):
                raise entry.error("confdata", "takes small whole numbers, as in [0, -1, 0, 0]")
            confdata = Confdata(*map(int, numbers))
        work_object = entry.choose("work_object", self._work_objects, named)
        return PoseTarget(name, entry.place, self._read_pose(name, entry), work_object, confdata)

    def _read_tray(self, name: str, entry: Entry) -> _Tray:
        rows = entry.integer("rows", low=1, high=MAX_STEPS)
        columns = entry.integer("columns", low=1, high=MAX_STEPS // rows)
        pitch = _lengths(entry, "pitch", 2)
        return _Tray(self._read_pose_target(name, entry), rows, columns, pitch)

    def _read_steps(self, parent: Entry, cells: Mapping[_Tray, int]) -> None:
        """`cells` gives the present cell of each tray that a loop goes through."""
        if parent.raw("steps") == []:
            raise parent.error("steps", "is empty; add a step")
        for entry in parent.listed("steps", _STEP_KEYS):
            kinds = [kind for kind in _STEPS if kind in entry]
            if len(kinds) != 1:
                raise InputError(f"{entry.place}: give each step one of {', '.join(_STEPS)}")
            for key in entry:
                if key not in (kinds[0], *_STEPS[kinds[0]]):
                    raise entry.error(key, f"does not go with {kinds[0]}; remove it")
            if len(self._steps) == MAX_STEPS:
                raise InputError(f"{entry.place}: past the limit of {MAX_STEPS} steps; split it up")
            if kinds == ["for_each"]:
                self._read_loop(entry, cells)
            else:
                self._steps.append(self._read_step(kinds[0], entry, cells))

    def _read_loop(self, entry: Entry, cells: Mapping[_Tray, int]) -> None:
        known = {name: tray for name, tray in self._targets.items() if isinstance(tray, _Tray)}
        trays = [entry.choose("for_each", known, name) for name in entry.words("for_each")]
        if len({len(tray) for tray in trays}) != 1:
            raise entry.error("for_each", "needs trays that have the same number of cells")
        for index in range(len(trays[0])):
            self._read_steps(entry, {**cells, **dict.fromkeys(trays, index)})

    def _read_step(self, kind: str, entry: Entry, cells: Mapping[_Tray, int]) -> Step:
        if kind == "wait":
            return Wait(entry.place, entry.number("wait", low=0, high=MAX_WAIT))
        if kind == "gripper":
            return Grip(entry.place, entry.choose("gripper", {"open": False, "close": True}))
        target = entry.choose(kind, self._targets)
        self._used.add(target)
        if isinstance(target, _Tray):
            target = target.cell(_cell_index(entry, target, cells))
        elif "cell" in entry:
            raise entry.error("cell", "goes with a tray; remove it")
        if "offset" in entry:
            if isinstance(target, JointTarget):
                raise entry.error("offset", "needs a target with a position; remove it")
            target = _shifted(target, f"{target.name}+offset", _lengths(entry, "offset", 3))
        tool = entry.choose("tool", self._tools) if "tool" in entry else self._tool
        speed = entry.number("speed", self._speed, *SPEEDS)
        return Move(entry.place, target, tool, kind == "move_linear", speed)


def _cell_index(entry: Entry, tray: _Tray, cells: Mapping[_Tray, int]) -> int:
    if "cell" not in entry:
        if tray not in cells:
            raise entry.error("cell", "is missing; add `cell: [row, column]`, or use for_each")
        return cells[tray]
    row, column = entry.numbers("cell", 2)
    if row not in range(1, tray.rows + 1) or column not in range(1, tray.columns + 1):
        raise entry.error(
            "cell", f"is not on the tray; give [1, 1] to [{tray.rows}, {tray.columns}]"
        )
    return int((row - 1) * tray.columns + column - 1)


def _lengths(entry: Entry, key: str, count: int) -> tuple[float, ...]:
    lengths = entry.numbers(key, count)
    if max(map(abs, lengths)) > FARTHEST:
        raise entry.error(key, "is too large; give it in metres")
    return lengths
