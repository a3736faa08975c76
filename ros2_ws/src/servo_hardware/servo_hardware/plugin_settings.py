"""A `<ros2_control>` block, as the plugin passes it on: words of the form `key=value`.

The hardware's parameters come first. Each `joint=NAME` is followed by that joint's parameters,
and by the limits that ros2_control has read from the URDF.
"""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from descriptions.loader import load_robot
from descriptions.yaml_files import Section, read_yaml
from motion_core.errors import InputError
from servo_hardware.buses import BUSES, make_bus
from servo_hardware.calibration import Calibration
from servo_hardware.calibration_file import FORMAT, parse_calibration
from servo_hardware.driver import Driver
from servo_hardware.robot_driver import driver_for

# Any other parameter of the hardware or of a joint is a key of a calibration file.
_OWN_KEYS = ("component", "bus", "port", "robot", "calibration", "namespace", "timeout")


@dataclass(frozen=True)
class PluginJoint:
    name: str
    lower: float
    upper: float
    velocity: float
    effort: float
    wiring: dict[str, Any]


class PluginSettings:
    def __init__(self, words: Sequence[str]) -> None:
        groups: list[dict[str, str]] = [{}]
        for word in words:
            key, _, value = word.partition("=")
            if key == "joint":
                groups.append({})
            groups[-1][key] = value.strip()
        hardware, *joints = groups
        own = {key: hardware.pop(key, "") or None for key in _OWN_KEYS}
        self.component = own["component"] or "hardware"
        self.namespace = own["namespace"] or "/"
        self.joints = [_joint(group) for group in joints]
        self._own = Section(own, f"<ros2_control> {self.component}", None)
        self._wiring = {key: _value(text) for key, text in hardware.items()}

    def make_driver(self) -> tuple[Driver, bool]:
        """The driver, not open yet, and whether it knows a pose in which the robot can rest."""
        own = self._own
        for key in "bus", "port":
            if key not in own:
                raise own.error(key, f'is missing; add <param name="{key}"> to its <hardware>')
        bus = own.text("bus", choices=BUSES)
        ports = [port.strip() for port in own.text("port").split(",")]
        path = Path(own.text("calibration")).expanduser() if "calibration" in own else None
        if path or "robot" in own:
            self._refuse_wiring()
        if "robot" not in own:
            return Driver(make_bus(bus, self._calibration(path), ports)), False
        robot = load_robot(own.text("robot"))
        if tuple(joint.name for joint in self.joints) != robot.joint_names:
            raise own.error("robot", f"needs these joints in order: {', '.join(robot.joint_names)}")
        return driver_for(robot, bus, ports, path), bool(robot.legs)

    def _refuse_wiring(self) -> None:
        if keys := [*self._wiring, *(key for joint in self.joints for key in joint.wiring)]:
            raise self._own.error(
                keys[0], "has no place beside `robot` or `calibration`, which give the wiring"
            )

    def _calibration(self, path: Path | None) -> Calibration:
        if path:
            data, where = read_yaml(path), str(path)
        else:
            wiring = {joint.name: joint.wiring for joint in self.joints}
            data, where = {**self._wiring, "format": FORMAT, "joints": wiring}, self._own.where
        calibration = parse_calibration(data, where)
        given = {joint.name: joint for joint in calibration.joints}
        if missing := [joint.name for joint in self.joints if joint.name not in given]:
            raise InputError(f"{where} has no joint {missing[0]}; add it")
        joints = (given[j.name].within(j.lower, j.upper, j.velocity) for j in self.joints)
        return replace(calibration, joints=tuple(joints))


def _joint(group: dict[str, str]) -> PluginJoint:
    return PluginJoint(
        name=group.pop("joint"),
        lower=float(group.pop("urdf_lower")),
        upper=float(group.pop("urdf_upper")),
        velocity=float(group.pop("urdf_velocity")) or math.inf,
        effort=float(group.pop("urdf_effort")),
        wiring={key: _value(text) for key, text in group.items()},
    )


def _value(text: str) -> Any:
    """A number, or a list such as [500, 2500]. Other text is left for the checks to refuse."""
    if text.startswith("[") and text.endswith("]"):
        return [_value(item.strip()) for item in text[1:-1].split(",")]
    with contextlib.suppress(ValueError):
        return int(text, 16) if text.lower().startswith("0x") else float(text)
    return text
