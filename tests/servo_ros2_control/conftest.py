import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
PLUGIN = HERE.parents[1] / "ros2_ws" / "src" / "servo_ros2_control"


@pytest.fixture(scope="session")
def console_program(tmp_path_factory):
    """The plugin's ROS-free part, under the address and undefined-behaviour sanitizers."""
    program = tmp_path_factory.mktemp("plugin") / "link_console"
    sources = [PLUGIN / "src/child_process.cpp", PLUGIN / "src/driver_link.cpp"]
    flags = ["-std=c++17", "-g1", "-Wall", "-Wextra", "-Werror", "-D_GLIBCXX_ASSERTIONS"]
    flags += ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    command = ["g++", *flags, f"-I{PLUGIN / 'include'}", *sources, HERE / "link_console.cpp"]
    subprocess.run([*command, "-o", program], check=True)
    return program
