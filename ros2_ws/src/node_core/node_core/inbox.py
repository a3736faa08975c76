"""Subscriptions that a control loop reads itself.

rclpy's executor builds a new wait set for every callback, which costs several times as much as
taking the message. A loop that takes the newest message once a tick avoids that, and no flood of
messages can starve it.
"""

from typing import Any

from rclpy.callback_groups import CallbackGroup
from rclpy.subscription import Subscription


class NeverExecuted(CallbackGroup):
    """Keeps its subscriptions out of the executor's wait set."""

    def can_execute(self, entity: Any) -> bool:
        return False

    def beginning_execution(self, entity: Any) -> bool:
        return False

    def ending_execution(self, entity: Any) -> None:
        pass


class Inbox:
    def __init__(self, subscription: Subscription) -> None:
        self._handle = subscription.handle
        self._type = subscription.msg_type

    def take(self) -> Any | None:
        """The next message that waits, or None."""
        with self._handle:
            taken = self._handle.take_message(self._type, False)
        return None if taken is None else taken[0]
