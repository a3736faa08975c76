"""A launch plan as actions of launch_ros."""

import signal
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from launch.action import Action
from launch.actions import EmitEvent, LogInfo, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessExit
from launch.events import matches_action
from launch.events.process import ProcessExited, SignalProcess
from launch.launch_context import LaunchContext
from launch.logging import launch_config
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from motion_core.errors import TarsusError
from node_core.run import WIND_DOWN_LIMIT
from tarsus.launch_arguments import LaunchPlan, plan_launch
from tarsus.network import discovery_variables
from tarsus.plans.records import PlannedNode
from tarsus.ros2_files.folder import RobotFolder
from tarsus.ros2_files.ros2_control import CONTROLLERS

# launch would kill a node 10 s after Ctrl-C, even while its robot is still sitting down.
GRACE = str(WIND_DOWN_LIMIT + 5)

# Ctrl-C reaches all processes at once. One that carries a walker's commands must stay until the
# walker has sat down and gone, so it is deaf to SIGINT, and gets SIGTERM then.
DEAF_TO_CTRL_C = "env --block-signal=INT"


def robot_actions(context: LaunchContext) -> list[Action]:
    given = dict(context.launch_configurations)
    if pushed := given.get("ros_namespace"):  # by PushRosNamespace, in a file that includes ours
        own = given.get("namespace", "")
        given["namespace"] = own if own.startswith("/") else f"{pushed.rstrip('/')}/{own}"
    plan = plan_launch(given)
    folder = RobotFolder(Path(launch_config.log_dir, plan.namespace))
    folder.write(plan.robot, plan.servos, plan.namespace)
    return [
        LogInfo(msg=f"the files generated for {plan.robot.name} are in {folder.path}"),
        *_Processes(plan, folder, context.environment).actions(),
    ]


class _Processes:
    def __init__(self, plan: LaunchPlan, folder: RobotFolder, environment: Mapping[str, str]):
        self._plan, self._folder = plan, folder
        self._variables = discovery_variables(plan.lan, environment)

    def actions(self) -> Iterator[Action]:
        plan = self._plan
        nodes = [self._planned(node) for node in plan.nodes]
        controllers = [a for a, n in zip(nodes, plan.nodes, strict=True) if n.role == "walker"]
        if carrier := self._carrier(DEAF_TO_CTRL_C if controllers else None):
            stop = SignalProcess(
                signal_number=signal.SIGTERM, process_matcher=matches_action(carrier)
            )
            for controller in controllers:
                yield _on_exit(controller, [EmitEvent(event=stop)])
            nodes.insert(0, carrier)
        if plan.has_controller:
            nodes.append(self._state_publisher())
        for node in nodes:
            yield _on_exit(node, _end_the_launch)
            yield node
        if plan.servos:
            arguments = [*CONTROLLERS, "--param-file", str(self._folder.controllers)]
            spawner = self._node("controller_manager", "spawner", arguments=arguments)
            yield _on_exit(spawner, _end_the_launch_on_failure)
            yield spawner
        if plan.rviz:
            yield self._node("rviz2", "rviz2", arguments=["-d", str(self._folder.rviz)])

    def _planned(self, node: PlannedNode) -> Node:
        """With `autostart` a lifecycle node configures and activates itself, or exits and says
        why. Requests from launch can come before discovery is done, and then stall in silence.
        """
        package, *_, executable = node.module.split(".")
        parameters = {
            name: ParameterValue(value, value_type=str) if isinstance(value, str) else value
            for name, value in node.parameters.items()
        }
        parameters |= {"autostart": True, "publish_description": False}
        return self._node(package, executable, [parameters], name=node.name)

    def _carrier(self, prefix: str | None) -> Node | None:
        """The process of another project that takes the place of our hardware node."""
        if device := self._plan.micro_ros_device:
            arguments = ["serial", "--dev", device, "-b", "115200"]
            return self._node(
                "micro_ros_agent", "micro_ros_agent", arguments=arguments, prefix=prefix
            )
        if self._plan.servos:
            settings = [self._folder.controllers]
            return self._node("controller_manager", "ros2_control_node", settings, prefix=prefix)
        return None

    def _state_publisher(self) -> Node:
        prefix = f"{self._plan.namespace}/".lstrip("/")
        parameters = {
            "robot_description": ParameterValue(self._folder.urdf.read_text(), value_type=str),
            "frame_prefix": ParameterValue(prefix, value_type=str),
            "publish_frequency": 50.0,
        }
        return self._node("robot_state_publisher", "robot_state_publisher", [parameters])

    def _node(
        self, package: str, executable: str, parameters: Sequence[object] = (), **options: Any
    ) -> Node:
        return Node(
            package=package,
            executable=executable,
            exec_name=executable,  # for the log, which would name the prefix
            namespace=f"/{self._plan.namespace}",
            parameters=[*parameters, {"use_sim_time": self._plan.use_sim_time}],
            additional_env=self._variables,
            output="screen",
            sigterm_timeout=GRACE,
            **options,
        )


def _on_exit(node: Node, reaction: Any) -> RegisterEventHandler:
    return RegisterEventHandler(OnProcessExit(target_action=node, on_exit=reaction))


def _end_the_launch(event: ProcessExited, context: LaunchContext) -> list[Action]:
    """An error shuts everything down in good order, and unlike Shutdown, sets the exit code."""

    def fail(context: LaunchContext) -> None:
        if not context.is_shutdown:
            raise TarsusError(f"{event.process_name} has ended; its last lines above tell why")

    return [OpaqueFunction(function=fail)]


def _end_the_launch_on_failure(event: ProcessExited, context: LaunchContext) -> list[Action]:
    return _end_the_launch(event, context) if event.returncode else []
