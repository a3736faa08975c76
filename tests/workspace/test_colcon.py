"""`colcon build` of the Python packages. The plugin needs a full ROS 2: see `make test-ros`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from descriptions.loader import built_in_robots
from tarsus.plans.plan import make_plan
from tarsus.plans.records import Request

SOURCE = Path(__file__).resolve().parents[2] / "ros2_ws" / "src"
PACKAGES = sorted(path.parent.name for path in SOURCE.glob("*/setup.py"))


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


def build(output):
    command = [sys.executable, "-m", "colcon", "--log-base", output / "log", "build"]
    command += ["--base-paths", SOURCE, "--packages-ignore", "servo_ros2_control"]
    command += ["--build-base", output / "build", "--install-base", output / "install"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=output)
    assert result.returncode == 0, result.stdout + result.stderr
    return output / "install"


def run_sourced(install, script):
    command = ["sh", "-c", f'. "$0/local_setup.sh" && {script}', install]
    return subprocess.run(command, capture_output=True, text=True, cwd=install, check=True).stdout


# One test, so that parallel test runs build once.
@pytest.mark.timeout(600)
def test_colcon_installs_every_file_node_and_command(tmp_path):
    install = build(tmp_path)

    assert {path.name for path in SOURCE.iterdir()} == {*PACKAGES, "servo_ros2_control"}
    for name in PACKAGES:
        (installed,) = install.glob(f"{name}/lib/python*/site-packages/{name}")
        assert files_in(installed) == files_in(SOURCE / name / name)
        assert (install / name / "share/ament_index/resource_index/packages" / name).exists()
    assert (install / "tarsus/share/tarsus/launch/robot.launch.py").exists()

    requests = [Request(robot) for robot in built_in_robots()]
    requests += [Request("mrowa", "mock"), Request("spider", "maestro", ports=("device",))]
    modules = {node.module for request in requests for node in make_plan(request)}
    for module in [*modules, "servo_hardware.ros.plugin_node"]:
        package, *_, executable = module.split(".")
        assert os.access(install / package / "lib" / package / executable, os.X_OK), module

    assert run_sourced(install, "command -v tarsus").strip() == str(install / "tarsus/bin/tarsus")
    run_sourced(install, "tarsus check spider")
    where = f'"{sys.executable}" -c "import descriptions; print(descriptions.__file__)"'
    assert run_sourced(install, where).startswith(str(install))
