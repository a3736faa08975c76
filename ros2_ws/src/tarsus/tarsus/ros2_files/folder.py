"""All of a robot's files, in one folder."""

from dataclasses import dataclass
from pathlib import Path

from descriptions.robot import Robot
from descriptions.text_files import write_atomically
from motion_core.errors import InputError
from tarsus.plans.records import PlannedNode
from tarsus.ros2_files.ros2_control import controllers_yaml, urdf_with_plugin
from tarsus.ros2_files.rviz import rviz_config


@dataclass(frozen=True)
class RobotFolder:
    path: Path

    @property
    def urdf(self) -> Path:
        return self.path / "robot.urdf"

    @property
    def rviz(self) -> Path:
        return self.path / "robot.rviz"

    @property
    def controllers(self) -> Path:
        return self.path / "controllers.yaml"

    def write(self, robot: Robot, servos: PlannedNode | None, namespace: str) -> list[Path]:
        """`servos` is the hardware node that controller_manager is to replace, if any."""
        texts = {self.urdf: robot.urdf, self.rviz: rviz_config(robot, namespace)}
        if servos:
            texts[self.urdf] = urdf_with_plugin(robot, servos, namespace)
            texts[self.controllers] = controllers_yaml(robot)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make {self.path}: {error.strerror}; choose another") from None
        for path, text in texts.items():
            write_atomically(path, text)
        return list(texts)
