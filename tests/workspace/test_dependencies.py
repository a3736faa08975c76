"""Each package.xml names what its package uses, and nothing else."""

import ast
import re
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "ros2_ws" / "src"
PACKAGES = sorted(path.parent.name for path in SOURCE.glob("*/setup.py"))

ROSDEP_KEYS = {
    "defusedxml": "python3-defusedxml",
    "matplotlib": "python3-matplotlib",
    "numpy": "python3-numpy",
    "serial": "python3-serial",
    "smbus2": "python3-smbus2",
    "yaml": "python3-yaml",
}
FROM_ROSDEP = ("defusedxml", "matplotlib", "numpy", "pyserial", "pyyaml", "ros-", "smbus2", "xacro")
FROM_PIP = {"dynamixel_sdk", "mujoco", "trimesh", "viser", "websockets"}
# What a package starts, and does not import.
STARTED = {
    "tarsus": {
        *PACKAGES,
        "controller_manager",
        "forward_command_controller",
        "joint_state_broadcaster",
        "robot_state_publisher",
        "ros2launch",
        "rviz2",
        "servo_ros2_control",
    },
    "servo_ros2_control": {"servo_hardware"},
}


def declared(package):
    manifest = ElementTree.parse(SOURCE / package / "package.xml").getroot()
    return {element.text for element in manifest if element.tag in ("depend", "exec_depend")}


def imported(package):
    names = set()
    for path in [
        *(SOURCE / package / package).rglob("*.py"),
        *SOURCE.glob(f"{package}/launch/*.py"),
    ]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module)
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names


@pytest.mark.parametrize("package", PACKAGES)
def test_a_python_package_declares_what_it_imports(package):
    used = {ROSDEP_KEYS.get(name, name) for name in imported(package) - FROM_PIP}
    assert declared(package) == (used | STARTED.get(package, set())) - {package}


def test_the_plugin_declares_what_it_includes():
    plugin = SOURCE / "servo_ros2_control"
    code = "".join(path.read_text() for path in plugin.rglob("*.?pp"))
    included = set(re.findall(r"#include <(\w+)/.*\.hpp>", code))
    linked = set(re.findall(r"(\w+)::\1", (plugin / "CMakeLists.txt").read_text()))
    assert included == linked
    assert declared(plugin.name) == included | STARTED[plugin.name]


def test_requirements_hold_what_the_wheel_needs_and_rosdep_lacks():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    rest = {line for line in project["dependencies"] if not line.startswith(FROM_ROSDEP)}
    lines = (ROOT / "ros2_ws" / "requirements.txt").read_text().splitlines()
    assert {line for line in lines if not line.startswith("#")} == rest
