"""Saves the findings as a robot YAML, with comments that say what to edit."""

import math
import os
import textwrap
from pathlib import Path
from typing import Any

import yaml

from descriptions.limits import middle_of
from descriptions.loader import as_path, is_robot_yaml
from descriptions.robot import Robot
from descriptions.settings import FORMAT
from descriptions.text_files import read_text, write_atomically
from descriptions.yaml_files import MAX_YAML_BYTES, read_yaml
from motion_core.errors import InputError
from tarsus.checks.findings import Findings, WalkingFindings


def save_robot_file(path: Path, robot: Robot, findings: Findings) -> None:
    """It never replaces a file, which may hold somebody's edits."""
    if not is_robot_yaml(path):
        raise InputError(f"--write {path} would not be read as a robot YAML; end it with .yaml")
    text = _RobotFile(robot, findings, path.absolute().parent).text()
    if os.path.lexists(path) and read_text(path, MAX_YAML_BYTES) not in ("", text):
        raise InputError(f"{path} exists, and may hold your edits; remove it, or give a new name")
    write_atomically(path, text)


class _RobotFile:
    """What the robot's own YAML says is carried over. What is only offered is commented out."""

    def __init__(self, robot: Robot, findings: Findings, folder: Path) -> None:
        self._robot, self._findings, self._folder = robot, findings, folder
        self._given = read_yaml(robot.source) if is_robot_yaml(robot.source) else {}
        self._lines: list[str] = []

    def text(self) -> str:
        robot, given = self._robot, self._given
        self._comment(
            "A robot for Tarsus, in metres, radians and kilograms. A line that is commented"
        )
        self._comment("out shows what is worked out from the URDF: remove its # to change it.")
        for guess in robot.guesses:
            self._comment(f"GUESSED: {guess}")
        given["urdf"] = self._rebased(given.get("urdf", robot.source.name))
        if given.get("package_paths"):
            given["package_paths"] = [self._rebased(path) for path in given["package_paths"]]
        if isinstance(given.get("servos"), str):
            given["servos"] = self._rebased(given["servos"])
        for key, value in ("format", FORMAT), ("name", robot.name), ("kind", robot.kind):
            self._set(given, key, value)
        self._set(given, "urdf", None)
        self._comment("\nAll masses are scaled to this total.")
        self._offer(given, "mass", _rounded(robot.tree.mass))
        if self._findings.walking:
            self._legs()
            self._walking(self._findings.walking)
        self._joints()
        if robot.legs:
            self._hardware()
        for key in list(given):
            self._lines.append("")
            self._set(given, key, None)
        return "\n".join(self._lines) + "\n"

    def _legs(self) -> None:
        self._comment(
            "\nEach leg's joints, from the body outwards. The foot is a ball about the point"
        )
        self._comment("`foot` in the frame of `foot_link`.")
        self._given.pop("legs", None)
        self._lines.append("legs:")
        for leg in self._findings.legs:
            self._lines.append(f"  {_flow(leg.name)}:")
            self._set({}, "joints", list(leg.joints), 2)
            self._set({}, "foot_link", leg.foot_link, 2)
            self._set({}, "foot", [_rounded(value) for value in leg.foot], 2)
            self._set({}, "foot_radius", _rounded(leg.foot_radius), 2)

    def _walking(self, walking: WalkingFindings) -> None:
        given = self._given.pop("walking", None) or {}
        self._comment(
            f"\nThe gaits are {', '.join(walking.top_speeds)}. `stance` has each foot's x and y."
        )
        self._lines.append("walking:")
        self._set(given, "gait", walking.gait, 1)
        for key in "body_height", "step_height":
            self._set(given, key, round(getattr(walking, key), 4), 1)
        for key in "stride", "swing_time":
            self._offer(given, key, round(getattr(walking, key), 4), 1)
        self._offer(given, "max_speed", round(max(walking.top_speeds.values()), 3), 1)
        homes = {leg.name: [round(value, 4) for value in leg.home] for leg in self._findings.legs}
        self._offer(given, "stance", homes, 1)

    def _joints(self) -> None:
        given, held = self._given, self._robot.held
        if held:
            self._comment("\nWhere the joints that are in no leg rest.")
            self._set(given, "held", dict(held))
        self._comment(
            "\n`effort` is a servo's stall torque and `velocity` its no-load speed. An entry"
        )
        self._comment("named `all` serves every joint.")
        limits = {
            joint.name: {
                key: _rounded(value)
                for key in ("lower", "upper", "effort", "velocity")
                if (value := getattr(joint, key)) is not None
            }
            for joint in self._findings.joints
        }
        self._offer(given, "limits", limits)
        self._comment("\nThe error at which a simulated servo gives its stall torque.")
        self._offer(given, "gains", {"all": {"full_torque_at": round(math.radians(5), 3)}})

    def _hardware(self) -> None:
        robot, sensors = self._robot, self._robot.sensors
        self._comment("\nWhat the robot carries, and so what the simulator gives it.")
        self._set(
            self._given, "sensors", {"imu": sensors.imu, "foot_switches": sensors.foot_switches}
        )
        self._comment(
            "\nThe servos' wiring, or the name of the file that `tarsus calibrate` saves. A"
        )
        self._comment(
            "Dynamixel has an `id`, and a PWM servo a `channel`. `offset` is the joint's angle"
        )
        self._comment("when its servo is centred.")
        joints = {
            name: {
                "id": place,
                "direction": 1,
                "offset": round(middle_of(robot.tree.joints[name]), 3),
            }
            for place, name in enumerate(robot.joint_names, start=1)
        }
        self._offer(self._given, "servos", {"format": 1, "joints": joints})

    def _rebased(self, text: str) -> str:
        """Relative where the two files are near, so that they can move together."""
        target = (self._robot.source.parent / as_path(str(text))).resolve()
        relative = Path(os.path.relpath(target, self._folder.resolve()))
        is_near = relative.parts.count("..") <= min(2, len(self._folder.parts) - 2)
        return str(relative if is_near else target)

    def _comment(self, text: str) -> None:
        self._lines += [""] * text.startswith("\n")
        self._lines += textwrap.wrap(
            _printable(text), 100, initial_indent="# ", subsequent_indent="#   "
        )

    def _set(self, given: dict[str, Any], key: str, default: Any, depth: int = 0) -> None:
        value = given.pop(key, None)
        lines = _block(key, default if value is None else value)
        self._lines += ["  " * depth + line for line in lines]

    def _offer(self, given: dict[str, Any], key: str, value: Any, depth: int = 0) -> None:
        if given.get(key) is not None:
            self._set(given, key, None, depth)
        else:
            given.pop(key, None)
            self._lines += ["  " * depth + f"# {line}" for line in _block(key, value)]


def _block(key: str, value: Any, depth: int = 0) -> list[str]:
    """A mapping gets a line for each key, but for the innermost ones."""
    is_nested = isinstance(value, dict) and any(isinstance(item, dict) for item in value.values())
    if not (value and isinstance(value, dict)) or (depth and not is_nested):
        return [f"{_flow(key)}: {_flow(value)}"]
    inner = [line for name, item in value.items() for line in _block(name, item, depth + 1)]
    return [f"{_flow(key)}:", *(f"  {line}" for line in inner)]


class _Dumper(yaml.SafeDumper):
    """Quotes any text that is not a simple word or path, such as a joint named 1e3 or `a: b`."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        is_simple = text[:1].isalpha() and all(c.isalnum() or c in "_-./" for c in text)
        is_simple &= text.lower() not in ("yes", "no", "on", "off", "true", "false", "null")
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if is_simple else '"')


_Dumper.add_representer(str, _Dumper.represent_text)


def _flow(value: Any) -> str:
    style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "allow_unicode": True}
    return str(yaml.dump([value], Dumper=_Dumper, width=math.inf, **style)).strip()[1:-1]


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def _rounded(value: float) -> float:
    return round(float(value), 6) + 0.0
