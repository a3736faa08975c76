"""ros2 launch examples/pan_tilt/pan_tilt.launch.py port:=/dev/ttyUSB0"""

from pathlib import Path

import xacro
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

HERE = Path(__file__).resolve().parent


def nodes(context: LaunchContext) -> list[Action]:
    port = context.launch_configurations["port"]
    urdf = xacro.process_file(HERE / "pan_tilt.urdf.xacro", mappings={"port": port}).toxml()
    controllers = str(HERE / "controllers.yaml")
    return [
        Node(
            package="robot_state_publisher",
            executable="robot_state_publisher",
            parameters=[{"robot_description": ParameterValue(urdf, value_type=str)}],
        ),
        Node(
            package="controller_manager", executable="ros2_control_node", parameters=[controllers]
        ),
        Node(
            package="controller_manager",
            executable="spawner",
            arguments=["position_controller", "joint_state_broadcaster", "-p", controllers],
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    port = DeclareLaunchArgument("port", default_value="/dev/ttyUSB0", description="The servo bus.")
    return LaunchDescription([port, OpaqueFunction(function=nodes)])
