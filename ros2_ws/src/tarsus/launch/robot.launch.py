"""ros2 launch tarsus robot.launch.py robot:=spider. The nodes are those of `tarsus up`."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.launch_description import LaunchDescription

from tarsus.launch_arguments import ARGUMENTS
from tarsus.ros.launch_actions import robot_actions


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=robot_actions)])
