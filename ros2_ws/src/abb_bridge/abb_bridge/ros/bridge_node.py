"""The `abb_bridge` node: joint trajectories in, the controller's state out."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import asdict

from diagnostic_msgs.msg import DiagnosticStatus
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from abb_bridge import simple_message as wire
from abb_bridge.arm import Arm
from abb_bridge.client import Connection, Report
from abb_bridge.driver import BRAKING_TIME, Driver
from abb_bridge.goal import Goal, Outcome, Refusal, Result, Tolerances, result_of
from abb_bridge.link import resolve
from abb_bridge.ros import messages
from descriptions.loader import load_robot
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from node_core import qos
from node_core.arm_interface import StatusPublisher, listen_for_estop, serve_stop_motion
from node_core.managed_node import ManagedNode
from node_core.run import run_node

try:
    from abb_bridge.ros.trajectory_action import TrajectoryAction
except ModuleNotFoundError as error:
    if error.name != "control_msgs":
        raise
    TrajectoryAction = None  # type: ignore[assignment,misc]

TOPIC = "joint_path_command"


class BridgeNode(ManagedNode):
    """It is connected while it is active. Its parameters count from the next activation on."""

    def __init__(self) -> None:
        super().__init__("abb_bridge")
        declare, ports, radians = self.parameters.declare, (1, 65535), (1e-5, 0.5)
        declare("robot", "irb120", "A built-in robot, or the path of a description.")
        declare("host", "", "The controller's address. There is no default.")
        declare("motion_port", wire.MOTION_PORT, "The motion server's port.", within=ports)
        declare("state_port", wire.STATE_PORT, "The state server's port.", within=ports)
        declare("byte_order", "little", "That of the RAPID server.", choices=wire.BYTE_ORDERS)
        for name, default, description, within in (
            ("link_timeout", Connection.timeout, "Seconds of silence that end a link.", (0.3, 60)),
            (
                "stall_time",
                Tolerances.stall_time,
                "Seconds of standing that are a stall.",
                (0.5, 60),
            ),
            ("start_tolerance", Tolerances.start, "Radians from the arm to its start.", radians),
            ("thinning_tolerance", Tolerances.thinning, "Radians to a point left out.", radians),
            ("goal_tolerance", Tolerances.goal, "Radians, for goals that name none.", radians),
        ):
            declare(name, default, description, within=within)
        self._driver: Driver | None = None
        self._estop = False
        self._open: dict[Goal, tuple[str, Callable[[Result], None]]] = {}
        self._failure: Notice | None = None  # of the latest goal
        self._report_sent: Report | None = None
        self._ending_by = math.inf

    def configure(self) -> None:
        self._arm = Arm.of(load_robot(self.parameters["robot"]))
        resolve(self.parameters["host"])
        self._joint_states = self.publisher(JointState, "joint_states")
        self._results = self.publisher(DiagnosticStatus, "trajectory_result", qos.EVENTS)
        self._status = StatusPublisher(self)
        self._status.publish("disconnected")
        self._news = self.create_guard_condition(self._publish_news)
        self.on_leaving(self.destroy_guard_condition, self._news)
        listen_for_estop(self, self._set_estop)
        self._action = None
        if TrajectoryAction is None:
            self.get_logger().info(
                f"control_msgs is not installed, so {TOPIC} is there but the action is not"
            )
        else:
            self._action = TrajectoryAction(self, self._arm, self._follow, self._cancel)

    def activate(self) -> None:
        value = self.parameters
        ports = value["motion_port"], value["state_port"]
        connection = Connection(value["host"], *ports, value["byte_order"], value["link_timeout"])
        tolerances = Tolerances(
            start=value["start_tolerance"],
            thinning=value["thinning_tolerance"],
            goal=value["goal_tolerance"],
            stall_time=value["stall_time"],
        )
        driver = Driver(self._arm, connection, tolerances, self._news.trigger)
        driver.set_estop(self._estop)
        self.listen(JointTrajectory, TOPIC, self._on_trajectory)
        serve_stop_motion(self, lambda: self._stop("stop_motion"))
        self._running = ExitStack()
        self._driver = self._running.enter_context(driver)

    def deactivate(self) -> None:
        self._running.close()
        self._driver = self._failure = None
        if self.context.ok():
            self._publish_news()

    def wind_down(self) -> bool:
        """Stop the arm, and spin on until it stands and the goal's client has its result."""
        if self._driver is None:
            return True
        if self._ending_by == math.inf:
            self._ending_by = time.monotonic() + BRAKING_TIME
            self.attempt("stop", self._driver.stop, "stopped, because abb_bridge is shutting down")
        is_done = self._driver.snapshot().status != "moving" and not self._open
        return is_done or time.monotonic() > self._ending_by

    def notices(self) -> Iterable[Notice]:
        notices = self._driver.snapshot().notices if self._driver else []
        return [*notices, self._failure] if self._failure else notices

    def values(self) -> Mapping[str, str]:
        """The fields of the controller's STATUS message."""
        report = self._driver.snapshot().report if self._driver else None
        fields = asdict(report.status) if report and report.status else {}
        return {name: str(value) for name, value in fields.items()}

    def _set_estop(self, is_set: bool) -> None:
        self._estop = is_set
        if self._driver:
            self._driver.set_estop(is_set)
        if is_set:
            self._announce_stop("stopped by estop")

    def _stop(self, source: str) -> None:
        try:
            if self._driver:
                self._driver.stop(f"stopped by {source}")
        finally:
            self._announce_stop(f"stopped by {source}")

    def _announce_stop(self, reason: str) -> None:
        """So that a program which is between two trajectories hears of it too."""
        result = Result(Outcome.STOPPED, reason)
        self._results.publish(messages.message_from_result(messages.ANY_SENDER, result))

    def _on_trajectory(self, message: JointTrajectory) -> None:
        def answer(result: Result) -> None:
            self._results.publish(messages.message_from_result(message.header.frame_id, result))

        if not message.points:
            self._stop("an empty trajectory")
            return
        try:
            trajectory = messages.trajectory_from_message(self._arm, message)
            delay = messages.delay_of(message, trajectory, self.get_clock().now().to_msg())
            self._follow(TOPIC, Goal(trajectory, delay=delay), answer)
        except InputError as error:
            answer(result_of(error))
            raise

    def _follow(self, source: str, goal: Goal, answer: Callable[[Result], None]) -> None:
        if self._driver is None or self._ending_by < math.inf:
            raise Refusal(Outcome.NOT_READY, "abb_bridge is not active; activate it")
        self._driver.follow(goal)
        self._open[goal], self._failure = (source, answer), None

    def _cancel(self, goal: Goal) -> None:
        if self._driver:
            self._driver.cancel(goal)

    def _publish_news(self) -> None:
        # Goals first, so that whoever gets a result can also get the state that led to it.
        ended = [goal for goal in self._open if goal.result.done()]
        snapshot = self._driver.snapshot() if self._driver else None
        if snapshot and snapshot.report and snapshot.report is not self._report_sent:
            self._report_sent = report = snapshot.report
            message = JointState(name=self._arm.joint_names, position=report.joints.tolist())
            message.header.stamp = self.get_clock().now().to_msg()
            self._joint_states.publish(message)
            if self._action and snapshot.feedback:
                self._action.publish_feedback(snapshot.feedback, report.joints)
        self._status.publish(snapshot.status if snapshot else "disconnected")
        for goal in ended:
            (source, answer), result = self._open.pop(goal), goal.result.result()
            if result.outcome not in (Outcome.ARRIVED, Outcome.STOPPED, Outcome.PREEMPTED):
                self._failure = Notice(Level.WARN, f"the last {source} failed: {result.text}")
            answer(result)


def main() -> None:
    run_node(BridgeNode)


if __name__ == "__main__":
    main()
