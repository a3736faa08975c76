"""Follows goals on an IRC5, one at a time, and sees that each one ends with its true result.

with Driver(arm, Connection("192.0.2.1")) as driver:
    driver.wait_until_connected(timeout=5)
    goal = Goal(Trajectory.of([2.0], [[0.5, 0, 0, 0, 0.5, 0]]))
    driver.follow(goal)
    print(goal.result.result())
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from abb_bridge.arm import Arm
from abb_bridge.client import Connection, Irc5Client, Report
from abb_bridge.execution import Execution, Feedback
from abb_bridge.goal import Goal, Outcome, Refusal, Result, Tolerances
from abb_bridge.parts import drift
from abb_bridge.simple_message import MANUAL
from abb_bridge.trajectory import check_start, check_trajectory
from motion_core.errors import InputError, TarsusError
from motion_core.notice import Level, Notice

MAX_DELAY = 60.0  # seconds that a goal may wait for its start
BRAKING_TIME = 1.5  # after which an arm that still moves has not obeyed STOP
_TICK = 0.05
_STARTING_TIME = 3.0  # in which an emulator that starts beside the driver may not listen yet
_ESTOP = "estop is set; publish false on `estop` to release it"
_MEND_LINK = "check the cable, the address, and that the RAPID servers run"


@dataclass(frozen=True, eq=False)
class Snapshot:
    status: str  # disconnected, idle, moving or stopped
    report: Report | None
    feedback: Feedback | None
    notices: list[Notice]


class Driver:
    """Its thread runs while the `with` block does. Any thread may call its methods.

    `on_news` is called, from any thread, after each report, change of status and end of a goal.
    """

    def __init__(
        self,
        arm: Arm,
        connection: Connection,
        tolerances: Tolerances | None = None,
        on_news: Callable[[], None] = lambda: None,
    ) -> None:
        self._arm = arm
        self._client = Irc5Client(connection)
        self._tolerances = tolerances or Tolerances()
        self._on_news = on_news
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._run, name="irc5", daemon=True)
        self._is_running = True
        self._estop = False
        self._execution: Execution | None = None
        self._remarks: list[Notice] = []  # on the goal that ended last
        self._losses = 0
        self._quiet_until = time.monotonic() + _STARTING_TIME
        self._stopped_at: float | None = None  # until the arm is seen at rest after a STOP

    def __enter__(self) -> Driver:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        with self._changed:
            self._is_running = False
            self._end(Result(Outcome.STOPPED, "stopped, because the driver is shutting down"))
        self._thread.join()

    def wait_until_connected(
        self, timeout: float, checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        """`checkpoint` is called at each of the driver's ticks, and may raise to give up."""

        def is_connected() -> bool:
            checkpoint()
            return self._client.is_connected

        with self._changed:
            if not self._changed.wait_for(is_connected, timeout):
                raise TarsusError(self._link_problem())

    def follow(self, goal: Goal) -> None:
        """Start a goal in place of the running one, or refuse it and change nothing."""
        check_trajectory(self._arm, goal.trajectory)
        if not 0 <= goal.delay <= MAX_DELAY:
            raise InputError(
                f"the trajectory starts in {goal.delay:.0f} s, and the limit is {MAX_DELAY:g}; "
                "check the clocks, or leave the stamp at zero"
            )
        with self._changed:
            report = self._client.report
            if report is None or not self._client.is_connected or not self._is_running:
                raise Refusal(Outcome.NOT_READY, self._link_problem())
            if obstacle := _ESTOP if self._estop else report.obstacle:
                raise Refusal(Outcome.NOT_READY, obstacle)
            tolerance = self._tolerances.start + drift(report)
            check_start(self._arm, goal.trajectory, report.joints, tolerance)
            self._end(Result(Outcome.PREEMPTED, "a newer goal took its place"))
            now = time.monotonic()
            self._execution = Execution(self._arm, self._client, goal, self._tolerances, now)
            self._stopped_at = None
            self._end(self._execution.step(report, now))
        self._on_news()

    def stop(self, reason: str = "stopped on request") -> None:
        """Send STOP at once. If it cannot be sent, that is an error."""
        with self._changed:
            is_sent = self._send_stop()
            self._close_goal(Result(Outcome.STOPPED, reason))
            if not is_sent:
                raise TarsusError(f"STOP was not sent: {self._link_problem()}")

    def cancel(self, goal: Goal) -> None:
        """Stop, if this goal is the one that runs."""
        with self._changed:
            if self._execution and self._execution.goal is goal:
                self._end(Result(Outcome.STOPPED, "cancelled"))

    def set_estop(self, is_set: bool) -> None:
        with self._changed:
            if is_set and not self._estop:
                self._send_stop()
                self._close_goal(Result(Outcome.FAULT, _ESTOP))
            self._estop = is_set
        self._on_news()

    def snapshot(self) -> Snapshot:
        with self._changed:
            report, execution = self._client.report, self._execution
            feedback = execution.feedback(report) if execution and report else None
            return Snapshot(self._status(), report, feedback, self._notices())

    def _status(self) -> str:
        report = self._client.report
        if report is None or not self._client.is_connected:
            return "disconnected"
        if self._estop or report.obstacle:
            return "stopped"
        is_busy = self._execution is not None or self._stopped_at is not None
        return "moving" if is_busy or report.in_motion else "idle"

    def _notices(self) -> list[Notice]:
        notices = [*(self._execution.remarks() if self._execution else self._remarks)]
        if self._estop:
            notices.append(Notice(Level.WARN, _ESTOP))
        if self._client.problem and (self._losses or time.monotonic() > self._quiet_until):
            notices.append(Notice(Level.ERROR, self._link_problem()))
        if (report := self._client.report) is None:
            return notices
        if report.obstacle:
            notices.append(Notice(Level.ERROR, report.obstacle))
        if report.status is None:
            text = "the server sends no STATUS, so an emergency stop shows only as a stall"
            notices.append(Notice(Level.WARN, f"{text}; update it to 1.3.1 or later"))
        elif report.status.mode == MANUAL:
            text = "the controller is in manual mode, and moves slower than asked"
            notices.append(Notice(Level.WARN, text))
        if self._stopped_at is not None and report.time > self._stopped_at + BRAKING_TIME:
            text = "the arm still moves after STOP; use the controller's emergency stop"
            notices.append(Notice(Level.ERROR, text))
        return notices

    def _link_problem(self) -> str:
        return f"{self._client.problem or 'the controller is not connected'}; {_MEND_LINK}"

    def _run(self) -> None:
        try:
            while self._is_running:
                with self._changed:
                    status = self._status()
                    has_news = self._step(time.monotonic()) or status != self._status()
                    poller = self._client.poller()
                    self._changed.notify_all()
                if has_news:
                    self._on_news()
                poller.poll(_TICK * 1000)
        finally:  # after a bug too, so that the arm is not left moving unwatched
            with self._changed:
                self._is_running = False
                self._close_goal(Result(Outcome.FAULT, "the driver has failed; restart it"))
                self._client.close(time.monotonic())

    def _step(self, now: float) -> bool:
        reports = self._client.step(now)
        if self._client.losses != self._losses:
            self._losses = self._client.losses
            self._end(Result(Outcome.FAULT, self._link_problem()))
        for report in reports:
            if self._stopped_at is not None and not (report.in_motion or report.has_changed):
                # A report that was under way when STOP left shows nothing yet.
                self._stopped_at = None if now > self._stopped_at + _TICK else self._stopped_at
            if report.obstacle:
                self._end(Result(Outcome.FAULT, report.obstacle))
            elif self._execution:
                self._end(self._execution.judge(report))
        if self._execution and self._client.report:
            self._end(self._execution.step(self._client.report, now))
        return bool(reports)

    def _end(self, result: Result | None) -> None:
        """End the goal, if there is one. STOP also keeps the controller from resuming it later."""
        if result and self._execution:
            if result.outcome is not Outcome.ARRIVED:
                self._send_stop()
            self._close_goal(result)

    def _send_stop(self) -> bool:
        now = time.monotonic()
        if self._stopped_at is None and self._status() == "moving":
            self._stopped_at = now
        return self._client.stop(now)

    def _close_goal(self, result: Result) -> None:
        execution, self._execution = self._execution, None
        if execution is not None:
            self._remarks = execution.remarks()
            text = "; ".join([result.text, *(remark.text for remark in self._remarks)])
            execution.goal.result.set_result(Result(result.outcome, text))
            self._on_news()
