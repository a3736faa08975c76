"""An RViz configuration that shows a robot, and what its nodes publish."""

import math
from typing import Any

import yaml

from descriptions.robot import Robot

PLUGINS = "rviz_default_plugins"
VIEW_DISTANCE = 4.0  # times the robot's reach


def rviz_config(robot: Robot, namespace: str) -> str:
    prefix = namespace.strip("/")

    def frame(name: str) -> str:
        return f"{prefix}/{name}".lstrip("/")

    def topic(name: str, durability: str = "Volatile") -> dict[str, str]:
        return {"Value": f"/{frame(name)}", "Durability Policy": durability}

    model = {
        "Description Source": "Topic",
        "Description Topic": topic("robot_description", "Transient Local"),
        "TF Prefix": prefix,
    }
    displays = [
        _display("Grid", "Grid", {"Cell Size": 0.1, "Plane Cell Count": 40}),
        _display("RobotModel", robot.name, model),
    ]
    tools: list[dict[str, Any]] = [{"Class": f"{PLUGINS}/MoveCamera"}]
    if robot.kind != "arm":
        displays.append(
            _display("MarkerArray", "World", {"Topic": topic("world", "Transient Local")})
        )
    if robot.kind == "legged":
        points = {"Topic": topic("height_map"), "Color Transformer": "AxisColor", "Size (m)": 0.02}
        displays.append(_display("PointCloud2", "Height map", points))
        tools.append({"Class": f"{PLUGINS}/SetGoal", "Topic": topic("goal_pose")})
    else:
        tool = {"Topic": topic("tool_pose"), "Shape": "Axes", "Axes Length": 0.1}
        displays.append(_display("Pose", "Tool", {**tool, "Axes Radius": 0.005}))
    if robot.sensors.lidar:
        displays.append(_display("LaserScan", "Scan", {"Topic": topic("scan")}))
    reach = max(math.hypot(*pose.position) for pose in robot.tree.link_poses({}).values())
    view = {
        "Class": f"{PLUGINS}/Orbit",
        "Target Frame": frame(robot.tree.root),
        "Distance": round(max(VIEW_DISTANCE * reach, 1.0), 2),
        "Pitch": 0.5,
        "Yaw": 0.8,
    }
    fixed_frame = frame(robot.tree.root if robot.kind == "arm" else "odom")
    config = {
        "Panels": [{"Class": "rviz_common/Displays", "Name": "Displays"}],
        "Visualization Manager": {
            "Global Options": {"Fixed Frame": fixed_frame},
            "Displays": displays,
            "Tools": tools,
            "Views": {"Current": view},
        },
    }
    return yaml.safe_dump(config, sort_keys=False, allow_unicode=True)


def _display(kind: str, name: str, settings: dict[str, Any]) -> dict[str, Any]:
    return {"Class": f"{PLUGINS}/{kind}", "Name": name, "Enabled": True, **settings}
