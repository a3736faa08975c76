"""A node's report on /diagnostics, and in its log."""

import time
from collections.abc import Iterable, Mapping

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from motion_core.notice import Level, Notice

HEARTBEAT = 1.0  # seconds between reports while nothing changes
REFUSAL_SHOWN = 5.0  # seconds for which a refused request stays in the report


class Diagnostics:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._refusals: dict[str, tuple[Notice, float]] = {}
        self._reported: list[Notice] = []
        self._reported_at = 0.0

    def refuse(self, source: str, reason: str) -> None:
        """Show why the latest request from `source` was refused."""
        notice = Notice(Level.WARN, f"{source} refused: {reason}")
        self._refusals[source] = notice, time.monotonic() + REFUSAL_SHOWN

    def report(self, summary: str, notices: Iterable[Notice], values: Mapping[str, str]) -> None:
        """Publish if something changed or the heartbeat is due. Each new fault is logged once."""
        now = time.monotonic()
        refusals = [notice for notice, until in self._refusals.values() if until > now]
        current = sorted([*notices, *refusals], key=lambda notice: -notice.level)
        if current == self._reported and now < self._reported_at + HEARTBEAT:
            return
        for notice in current:
            if notice not in self._reported:
                self._log(notice)
        self._reported, self._reported_at = current, now
        status = DiagnosticStatus(
            level=bytes([current[0].level if current else Level.OK]),
            name=self._node.get_fully_qualified_name(),
            hardware_id=self._node.get_namespace(),
            message="; ".join(notice.text for notice in current) or summary,
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)

    def _log(self, notice: Notice) -> None:
        # rclpy ties a severity to each line that logs, so each level has a line of its own.
        if notice.level is Level.ERROR:
            self._node.get_logger().error(notice.text)
        elif notice.level is Level.WARN:
            self._node.get_logger().warning(notice.text)
        else:
            self._node.get_logger().info(notice.text)
