"""The lifecycle node that every Tarsus node builds on."""

import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from typing import Any

from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.lifecycle import LifecycleNode, LifecycleState, TransitionCallbackReturn
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile
from std_msgs.msg import String

from descriptions.robot import Robot
from motion_core.errors import TarsusError
from motion_core.notice import Level, Notice
from node_core import qos
from node_core.control_loop import ControlLoop
from node_core.diagnostics import Diagnostics
from node_core.inbox import Inbox, NeverExecuted
from node_core.parameters import Parameters

REPORT_PERIOD = 0.1


class ManagedNode(LifecycleNode):
    """A subclass overrides the hooks `configure`, `activate`, `deactivate` and `cleanup`.

    What it makes with `publisher`, `listen`, `inbox`, `serve`, `every` and `loop` lasts as long as
    the state that the hook leads to. So a subscription made in `activate` is gone after
    `deactivate`, and no old command waits in it. A hook that raises a TarsusError fails its
    transition with that message.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.parameters = Parameters(self)
        self.diagnostics = Diagnostics(self)
        self.failure: str | None = None  # why the latest transition failed
        self.parameters.declare(
            "autostart", False, "Configure and activate at once.", read_only=True
        )
        self.parameters.declare(
            "publish_description",
            True,
            "Publish robot_description. Turn it off beside robot_state_publisher.",
            read_only=True,
        )
        self._scopes: list[ExitStack] = []  # one while inactive, two while active
        self._polled = NeverExecuted()
        self._listeners: list[Callable[[], bool]] = []
        self.control_loop: ControlLoop | None = None
        self.create_timer(REPORT_PERIOD, self._report)
        self._answer_impossible_transitions()

    def configure(self) -> None:
        """Read the parameters, open devices, and make the publishers."""

    def activate(self) -> None:
        """Start the timers and the subscriptions."""

    def deactivate(self) -> None:
        """Stop all motion."""

    def cleanup(self) -> None:
        """Close what `configure` opened."""

    def notices(self) -> Iterable[Notice]:
        """What is amiss while active. Each new text is logged, so keep counters in `values`."""
        return ()

    def values(self) -> Mapping[str, str]:
        """Figures for /diagnostics while active."""
        return {}

    def wind_down(self) -> bool:
        """Called again and again after Ctrl-C, while the node spins on. True when it may end."""
        return True

    @property
    def is_active(self) -> bool:
        return len(self._scopes) == 2

    def frame(self, name: str) -> str:
        """A frame's name, with the namespace in front so that robots of a fleet differ."""
        return f"{self.get_namespace()}/{name}".lstrip("/")

    def seconds(self) -> float:
        """The time on the node's clock, which may be a simulated one."""
        return float(self.get_clock().now().nanoseconds / 1e9)

    def on_leaving(self, release: Callable[..., object], *arguments: Any) -> None:
        """Call `release` when the present state ends, or when its transition fails."""
        self._scopes[-1].callback(release, *arguments)

    def publisher(self, kind: type, topic: str, profile: QoSProfile = qos.STREAM) -> Publisher:
        publisher = self.create_publisher(kind, topic, profile)
        self.on_leaving(self.destroy_publisher, publisher)
        return publisher

    def listen(
        self,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        profile: QoSProfile = qos.EVENTS,
    ) -> None:
        """Subscribe. A TarsusError from the callback goes to diagnostics as a refusal."""
        subscription = self.create_subscription(
            kind, topic, lambda message: self.attempt(topic, callback, message), profile
        )
        self.on_leaving(self.destroy_subscription, subscription)
        inbox = Inbox(subscription)

        def hear() -> bool:
            if (message := inbox.take()) is not None:
                subscription.callback(message)
            return message is not None

        self._listeners.append(hear)
        self.on_leaving(self._listeners.remove, hear)

    def inbox(self, kind: type, topic: str, profile: QoSProfile = qos.NEWEST) -> Inbox:
        """Subscribe to a fast stream, to be read from a timer."""
        subscription = self.create_subscription(
            kind, topic, lambda message: None, profile, callback_group=self._polled
        )
        self.on_leaving(self.destroy_subscription, subscription)
        return Inbox(subscription)

    def serve(self, kind: type, name: str, callback: Callable[[Any, Any], Any]) -> None:
        self.on_leaving(self.destroy_service, self.create_service(kind, name, callback))

    def every(self, period: float, callback: Callable[[], None]) -> None:
        self.on_leaving(self.destroy_timer, self.create_timer(period, callback))

    def loop(self, period: float, tick: Callable[[], None]) -> None:
        """As `every`, for the node's one fast loop. It keeps real time, never a simulated one."""
        self.control_loop = ControlLoop(period, tick, self._listeners)
        self.on_leaving(setattr, self, "control_loop", None)

    def attempt(self, source: str, action: Callable[..., object], *arguments: Any) -> None:
        """Carry out a request from `source`, or report why it was refused."""
        try:
            action(*arguments)
        except TarsusError as error:
            self.diagnostics.refuse(source, str(error))

    def announce(self, robot: Robot) -> None:
        """Publish `robot_description`. The robot's controller calls this in `configure`."""
        if self.parameters["publish_description"]:
            publisher = self.publisher(String, "robot_description", qos.LATCHED)
            publisher.publish(String(data=robot.urdf))

    def on_configure(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self._enter(self.configure, self.cleanup)

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self._enter(self.activate, self.deactivate)

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self.leave(down_to=1)

    def on_cleanup(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self.leave()

    def on_shutdown(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self.leave()

    def on_error(self, state: LifecycleState) -> TransitionCallbackReturn:
        return self.leave()

    def leave(self, down_to: int = 0) -> TransitionCallbackReturn:
        """Undo `activate` and then `configure`, as far as they have run."""
        with ExitStack() as leaving:
            for scope in self._scopes[down_to:]:
                leaving.push(scope)
            del self._scopes[down_to:]
        return TransitionCallbackReturn.SUCCESS

    def _enter(
        self, hook: Callable[[], None], undo: Callable[[], None]
    ) -> TransitionCallbackReturn:
        self._scopes.append(ExitStack())
        try:
            hook()
        except Exception as error:  # rclpy would swallow it without a word
            self._scopes.pop().close()
            self.failure = str(error) if isinstance(error, TarsusError) else traceback.format_exc()
            return TransitionCallbackReturn.FAILURE
        self.failure = None
        self.on_leaving(undo)
        return TransitionCallbackReturn.SUCCESS

    def _report(self) -> None:
        if self.is_active:
            self.diagnostics.report("active", self.notices(), self.values())
        elif self.failure:
            self.diagnostics.report("", [Notice(Level.ERROR, self.failure)], {})
        else:
            self.diagnostics.report(self._state_machine.current_state[1], [], {})

    def _answer_impossible_transitions(self) -> None:
        """rclpy lets a request for an impossible transition end the process."""
        change_state = self._service_change_state.callback

        def guarded(request: Any, response: Any) -> Any:
            try:
                return change_state(request, response)
            except rclpy_implementation.RCLError:
                state = self._state_machine.current_state[1]
                self.diagnostics.refuse("change_state", f"no such transition from {state}")
                response.success = False
                return response

        self._service_change_state.callback = guarded
