"""A node's fast loop, which runs beside rclpy's executor and not in it.

The executor builds a wait set of all the node's entities twice for each callback. At 200 Hz that
costs more than all of the walker's own work. So the loop sleeps and reads the node's topics
itself, and the executor gets a turn now and then, for the services and the slow timers.
"""

import contextlib
import math
import time
from collections.abc import Callable, Collection

from rclpy.executors import Executor, TimeoutException

REQUESTS_PERIOD, EXECUTOR_PERIOD = 0.01, 0.1  # seconds
REQUESTS_SHARE = 0.3  # of a period; a flood of requests gets no more than this


class ControlLoop:
    """Each of `listeners` handles one waiting message of its topic, and tells if there was one."""

    def __init__(
        self, period: float, tick: Callable[[], None], listeners: Collection[Callable[[], bool]]
    ) -> None:
        self._period, self._tick, self._listeners = period, tick, listeners
        self._due = time.monotonic() + period
        self._requests_due = self._executor_due = -math.inf

    def spin_once(self, executor: Executor) -> None:
        time.sleep(max(self._due - time.monotonic(), 0.0))
        now = time.monotonic()
        # Ticks that were missed are skipped, not made up for in a burst.
        self._due += self._period * (1 + max(now - self._due, 0.0) // self._period)
        if now >= self._requests_due:
            self._requests_due = now + REQUESTS_PERIOD - self._period / 2
            self._hear_requests(until=now + REQUESTS_SHARE * self._period)
        self._tick()
        if now >= self._executor_due:
            self._executor_due = now + EXECUTOR_PERIOD - self._period / 2
            _run_ready_callbacks(executor)

    def _hear_requests(self, until: float) -> None:
        """A message of each topic in turn, so that `estop` waits behind no other."""
        while sum(hear() for hear in self._listeners) and time.monotonic() < until:
            pass


def _run_ready_callbacks(executor: Executor) -> None:
    """All that one wait set finds. `spin_once` would run only the first."""
    with contextlib.suppress(TimeoutException):
        while True:
            task, _, _ = executor.wait_for_ready_callbacks(timeout_sec=0)
            task()
            task.result()  # raises what the callback raised
