"""The `main` of a node's process."""

import gc
import sys
import time
from collections.abc import Callable
from typing import NoReturn

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from motion_core.errors import TarsusError
from node_core.managed_node import ManagedNode
from node_core.signals import catch_end_signals

WIND_DOWN_LIMIT = 40.0  # seconds that a node gets to make its robot safe


def run_node(make_node: Callable[[], ManagedNode]) -> None:
    """Spin a node until SIGINT or SIGTERM, let it wind down, and end.

    It exits with 2 when the node's settings or its device keep it from starting.
    """
    signals = catch_end_signals()
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = make_node()
    except TarsusError as error:
        _refuse(str(error))
    executor = SingleThreadedExecutor()
    executor.add_node(node)

    def spin_once(timeout: float) -> None:
        if node.control_loop:
            node.control_loop.spin_once(executor)
        else:
            executor.spin_once(timeout_sec=timeout)

    try:
        if node.parameters["autostart"]:
            _start(node)
        gc.freeze()  # a full collection would otherwise walk every import, and miss a few ticks
        while not signals:
            spin_once(0.1)
        deadline = time.monotonic() + WIND_DOWN_LIMIT
        while node.is_active and not node.wind_down() and time.monotonic() < deadline:
            spin_once(0.02)
    finally:
        node.leave()
        executor.shutdown()
        node.destroy_node()
        rclpy.try_shutdown()


def _start(node: ManagedNode) -> None:
    for transition in node.trigger_configure, node.trigger_activate:
        transition()
        if node.failure:
            _refuse(node.failure)


def _refuse(reason: str) -> NoReturn:
    print(f"tarsus: {reason}", file=sys.stderr)
    sys.exit(2)
