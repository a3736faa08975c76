"""Says what `make test-ros` lacks on this machine, and fails if that is anything."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

ROS_PACKAGES = (
    "ament_cmake",
    "control_msgs",
    "controller_manager",
    "forward_command_controller",
    "hardware_interface",
    "joint_state_broadcaster",
    "launch",
    "launch_ros",
    "launch_testing",
    "launch_testing_ros",
    "robot_state_publisher",
    "tf2_msgs",
)
PYTHON_MODULES = ("colcon", "defusedxml", "dynamixel_sdk", "mujoco", "serial", "viser", "xacro")
PROGRAMS = ("c++", "cmake")


def is_installed(package):
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    index = "share/ament_index/resource_index/packages"
    return any(Path(prefix, index, package).exists() for prefix in prefixes)


def main():
    missing = {
        "ROS packages": [name for name in ROS_PACKAGES if not is_installed(name)],
        f"modules of {sys.executable}": [
            name for name in PYTHON_MODULES if not importlib.util.find_spec(name)
        ],
        "programs": [name for name in PROGRAMS if not shutil.which(name)],
    }
    lines = [f"  {kind}: {', '.join(names)}" for kind, names in missing.items() if names]
    if lines:
        sys.exit(
            "make test-ros needs a full ROS 2 Jazzy. These are missing:\n"
            + "\n".join(lines)
            + "\nSet it up and source it as docs/ros2.md shows, or run it in a container:\n"
            "  docker compose -f docker/compose.yaml run --build --rm test"
        )


if __name__ == "__main__":
    main()
