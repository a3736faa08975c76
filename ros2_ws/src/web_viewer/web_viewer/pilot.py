"""Which tab is in control, and the rule that a tab's motion ends with the tab.

Each state that goes to a tab has a stamp, and each request brings back the newest stamp that the
tab has seen. So a hung tab, a dead link and a request that was long under way all look the same:
their stamp is old.
"""

import math
from typing import Protocol

from motion_core.notice import Level, Notice
from web_viewer.situation import NO_CONTROLLER

Velocity = tuple[float, float, float]

STILL: Velocity = (0.0, 0.0, 0.0)
# Only a velocity that is not zero cancels a controller's goal. This one moves nothing.
CANCEL: Velocity = (1e-6, 0.0, 0.0)
REPEAT = 0.2  # seconds for which the last word on cmd_vel is repeated, in case one is lost
ESTOP_REPEAT = 0.25  # seconds between emergency stops, until the robot reports that it has stopped
ESTOP_CONFIRMED_WITHIN = 1.0
MOVE_BEGINS_WITHIN = 3.0  # seconds in which a controller at rest may still take up a move
MOVE_ENDS_AFTER = 0.5  # seconds at rest
HUNG_SHOWN = 8.0

# In these statuses the robot takes no goal, so there is none to cancel.
GOALLESS = {"sitting", "to_shell", "shell", "rolling", "stopped", "disconnected"}
RESTING = {"standing", "idle", NO_CONTROLLER, *GOALLESS}


class Outputs(Protocol):
    def send_velocity(self, velocity: Velocity) -> None: ...
    def send_estop(self, stop: bool) -> None: ...


class Pilot:
    """One tab at a time either drives or has a move under way. All times are monotonic."""

    def __init__(self, outputs: Outputs, tab_timeout: float) -> None:
        self._outputs = outputs
        self.tab_timeout = tab_timeout
        self.stop_pending = False  # the robot has not yet confirmed an emergency stop
        self.is_released = False  # Release was pressed, and the robot has not moved on yet
        self._stop_asked_at = self._stop_sent_at = 0.0
        self._seen: dict[str, float] = {}
        self._halted_at: dict[str, float] = {}
        self._owner: str | None = None
        self._status = NO_CONTROLLER
        self._velocity = STILL
        self._move_until: float | None = None
        self._cancel_until = self._still_until = self._hung_at = -math.inf

    @property
    def has_move(self) -> bool:
        return self._move_until is not None

    def halted_at(self, tab: str) -> float:
        """When the tab was last told to return its controls to zero."""
        return self._halted_at.get(tab, 0.0)

    def hear(self, tab: str, seen: float, now: float) -> None:
        self._seen[tab] = min(seen, now)

    def is_alert(self, tab: str, now: float) -> bool:
        return now - self._seen.get(tab, -math.inf) <= self.tab_timeout

    def drive(self, tab: str, velocity: Velocity, now: float) -> None:
        """A tab says this all the time, mostly with zeros, which only end its own driving."""
        if not any(velocity):
            if tab == self._owner and any(self._velocity):
                self._owner, self._velocity, self._still_until = None, STILL, now + REPEAT
        elif not self.is_alert(tab, now):
            self._halted_at[tab] = self._hung_at = now
        elif self.stop_pending or self._status == "stopped":
            self._halted_at[tab] = now
        elif self._seen[tab] >= self.halted_at(tab):
            if tab != self._owner:
                self._dismiss(now)
            self._owner, self._velocity, self._move_until = tab, velocity, None

    def begin_move(self, tab: str, now: float) -> None:
        """Call it just before a goal or a target goes out."""
        if any(self._velocity) or now < self._still_until:
            self._outputs.send_velocity(STILL)
        self._dismiss(now)
        self._cancel_until = self._still_until = -math.inf
        self._owner, self._move_until = tab, now + MOVE_BEGINS_WITHIN

    def forget_move(self) -> None:
        """The move has ended, or another client has replaced it: it is not ours to stop."""
        if self.has_move:
            self._owner = self._move_until = None

    def halt(self, now: float) -> None:
        """Come to rest, whoever gave the robot its goal."""
        self._dismiss(now)
        self._cancel_until = -math.inf if self._status in GOALLESS else now + REPEAT
        self._still_until = now + 2 * REPEAT
        self._send_last_word(now)

    def let_go(self, now: float) -> None:
        """End what a tab has started, and nothing else."""
        if self.has_move:
            self.halt(now)
        elif self._owner is not None:
            self._dismiss(now)
            self._still_until = now + REPEAT
            self._outputs.send_velocity(STILL)

    def close(self, tab: str, now: float) -> None:
        if tab == self._owner:
            self.let_go(now)
        self._seen.pop(tab, None)
        self._halted_at.pop(tab, None)

    def set_estop(self, stop: bool, now: float) -> None:
        self._outputs.send_estop(stop)
        self.stop_pending, self._stop_asked_at, self._stop_sent_at = stop, now, now
        self.is_released = not stop
        if stop:
            self.let_go(now)

    def tick(self, now: float, status: str) -> None:
        self._status = status
        self.is_released &= status == "stopped"
        if status == "stopped":
            self.stop_pending = False
            self._dismiss(now)
        elif self.stop_pending and now >= self._stop_sent_at + ESTOP_REPEAT:
            self._outputs.send_estop(True)
            self._stop_sent_at = now
        if self._move_until is not None and status not in RESTING:
            self._move_until = max(self._move_until, now + MOVE_ENDS_AFTER)
        if self._move_until is not None and now > self._move_until:
            self.forget_move()
        if self._owner is not None and not self.is_alert(self._owner, now):
            self.let_go(now)
            self._hung_at = now
        if any(self._velocity):
            self._outputs.send_velocity(self._velocity)
        elif now < self._still_until:
            self._send_last_word(now)

    def notices(self, now: float) -> list[Notice]:
        notices = []
        if self.stop_pending and now > self._stop_asked_at + ESTOP_CONFIRMED_WITHIN:
            text = "no controller has confirmed the stop; if the robot moves, cut its power"
            notices.append(Notice(Level.ERROR, text))
        if now < self._hung_at + HUNG_SHOWN:
            text = f"the tab in control was silent for {self.tab_timeout:g} s, so the robot halted"
            notices.append(Notice(Level.WARN, text))
        return notices

    def _send_last_word(self, now: float) -> None:
        self._outputs.send_velocity(CANCEL if now < self._cancel_until else STILL)

    def _dismiss(self, now: float) -> None:
        if self._owner is not None and any(self._velocity):
            self._halted_at[self._owner] = now
        self._owner, self._velocity, self._move_until = None, STILL, None
