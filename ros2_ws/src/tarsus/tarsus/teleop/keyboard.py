"""What each key does. A terminal never tells when a key is let go, so a speed holds."""

import math
from collections.abc import Iterable
from typing import Protocol

from motion_core.transform import Transform
from web_viewer.abilities import SHELL_LIMITS, SHIFT, TILT, Abilities
from web_viewer.pilot import Outputs, Pilot
from web_viewer.situation import NO_CONTROLLER

HELP = """\
  Walk                          Body            Mode
  7 8 9   8 2  ahead, back      w s  pitch      1    stand (hexapod)
  4 5 6   4 6  left, right      a d  roll       3    sit
    2     7 9  turn             q e  yaw        0    shell
  The arrows are 8 2 4 6.       + -  height     g    next gait
  5 or Space halts.             c    centre     u j  lift the upper shells
                                                i k  open them
  A press changes a speed by a quarter of the top speed, and it holds.
  x  EMERGENCY STOP      r  release it      Ctrl-C  halt and quit
"""

NOTCHES = 4  # presses from zero to a limit
IDLE_LIMIT = 60.0  # seconds without a key; an SSH link can die without closing the terminal
FROZEN = 2.0  # seconds between ticks that show that this process was suspended
DRIVER = "keyboard"

# The keys that turn each dial up and down by a notch.
VELOCITY = {"vx": "82", "vy": "46", "wz": "79"}
BODY = {"height": "+-", "roll": "da", "pitch": "ws", "yaw": "qe"}
SHELL = {"lift": "uj", "opening": "ik"}
NUDGES = {
    key: (dial, step)
    for dial, keys in (VELOCITY | BODY | SHELL).items()
    for key, step in zip(keys, (1, -1), strict=True)
}
MODES = {"1": "stand", "3": "sit", "0": "shell"}


class Link(Outputs, Protocol):
    def send_name(self, topic: str, name: str) -> None: ...
    def send_pose(self, topic: str, pose: Transform) -> None: ...


class Keyboard:
    """Set `status` and `abilities` from the robot's topics. All times are monotonic."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._pilot = Pilot(link, tab_timeout=math.inf)
        self._notches = dict.fromkeys(VELOCITY | BODY | SHELL, 0)
        self._pressed_at = self._ticked_at = math.inf
        self.status = NO_CONTROLLER
        self.abilities = Abilities()
        self.remark = ""

    def press(self, key: str, now: float) -> None:
        self._pressed_at, self.remark = now, ""
        if key in ("x", "r"):
            self._zero(VELOCITY)
            self._pilot.set_estop(key == "x", now)
        elif key in ("5", " "):
            self._zero(VELOCITY)
            self._pilot.halt(now)
        elif self._pilot.stop_pending or (self._is_stopped and key not in MODES):
            # A robot that was stopped halfway between two modes waits for one after the release.
            self.remark = "stopped: press r to release, and if it stays so, a mode's key"
        elif self.status == NO_CONTROLLER:
            pass
        elif key in NUDGES:
            self._nudge(*NUDGES[key])
        elif key in MODES:
            self._zero(VELOCITY)
            self._pilot.let_go(now)
            self._link.send_name("mode", MODES[key])
        elif key == "c":
            self._zero(BODY)
            self._send_body()
        elif key == "g" and (gaits := self.abilities.gaits):
            index = gaits.index(self.abilities.gait) if self.abilities.gait in gaits else -1
            self._link.send_name("gait", gaits[(index + 1) % len(gaits)])

    def tick(self, now: float) -> None:
        """Call it about 20 times a second. It publishes only while the user drives."""
        if any(self._velocity) and now > self._pressed_at + IDLE_LIMIT:
            self._zero(VELOCITY)
            self.remark = f"no key for {IDLE_LIMIT:g} s, so the robot halted"
        if self._is_stopped or self.status == NO_CONTROLLER or now > self._ticked_at + FROZEN:
            self._zero(VELOCITY)
        self._ticked_at = now
        self._pilot.hear(DRIVER, now, now)
        self._pilot.drive(DRIVER, self._velocity, now)
        self._pilot.tick(now, self.status)
        for notice in self._pilot.notices(now):
            self.remark = notice.text

    def quit(self, now: float) -> None:
        self._pilot.let_go(now)

    def lines(self) -> list[str]:
        vx, vy, wz = self._velocity
        height, *angles = self._body
        roll, pitch, yaw = map(math.degrees, angles)
        return [
            f"  {self.status}" + (f", gait {self.abilities.gait}" if self.abilities.gait else ""),
            f"  ahead {vx:+.3f} m/s   left {vy:+.3f} m/s   turn {wz:+.2f} rad/s",
            f"  height {height * 1e3:+.0f} mm   roll {roll:+.0f}°   pitch {pitch:+.0f}°   "
            f"yaw {yaw:+.0f}°",
        ]

    @property
    def _is_stopped(self) -> bool:
        return self._pilot.stop_pending or self.status == "stopped"

    @property
    def _velocity(self) -> tuple[float, float, float]:
        speed, turn_rate = self.abilities.max_speed, self.abilities.max_turn_rate
        vx, vy, wz = self._values(VELOCITY, (speed, speed, turn_rate))
        return vx, vy, wz

    @property
    def _body(self) -> list[float]:
        return self._values(BODY, (SHIFT * self.abilities.body_height, TILT, TILT, TILT))

    def _values(self, dials: Iterable[str], limits: Iterable[float]) -> list[float]:
        pairs = zip(dials, limits, strict=True)
        return [limit * self._notches[dial] / NOTCHES for dial, limit in pairs]

    def _zero(self, dials: Iterable[str]) -> None:
        self._notches.update(dict.fromkeys(dials, 0))

    def _nudge(self, dial: str, step: int) -> None:
        if dial in SHELL and "shell" not in self.abilities.modes:
            self.remark = "this robot has no upper shells"
            return
        lowest = 0 if dial in SHELL else -NOTCHES
        self._notches[dial] = min(NOTCHES, max(lowest, self._notches[dial] + step))
        if dial in BODY:
            self._send_body()
        elif dial in SHELL:
            lift, opening = self._values(SHELL, SHELL_LIMITS)
            self._link.send_pose("shell_pose", Transform.from_rpy((0, 0, lift), (0, opening, 0)))

    def _send_body(self) -> None:
        height, *rpy = self._body
        self._link.send_pose("body_pose", Transform.from_rpy((0, 0, height), rpy))
