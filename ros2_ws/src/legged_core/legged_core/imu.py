"""Decides whether the IMU can be believed."""

from math import cos, hypot

from motion_core.notice import Level, Notice
from motion_core.rotations import Quaternion

STALE_AFTER = 0.3  # seconds
FASTEST_TURN = 12.0  # rad/s; a body on legs does not turn faster
NOISE = 0.05  # radians
FROZEN_AFTER = 0.1  # radians
TRUSTED_AFTER = 1.0  # seconds of sane readings after a fault


class ImuWatch:
    """`orientation` is the newest believable one, or None. A robot whose IMU has never spoken
    simply has none, and that is no fault."""

    def __init__(self) -> None:
        self.orientation: Quaternion | None = None
        self.fault: str | None = None
        self._latest: Quaternion | None = None
        self._raw: Quaternion | None = None
        self._unanswered = 0.0  # how far the body was made to turn since the reading last changed
        self._silence = 0.0
        self._doubt = 0.0  # seconds until it is believed again

    def update(self, dt: float, reading: Quaternion | None) -> None:
        self._silence += dt
        if reading is None:
            if self._silence > STALE_AFTER and self._latest is not None:
                self._fail("has gone silent")
                self._latest = None
            return
        w, x, y, z = reading
        norm = hypot(w, x, y, z)
        if not 0.9 < norm < 1.1:
            self._fail("gives orientations that are no rotations")
            return
        if reading != self._raw:
            self._raw, self._unanswered = reading, 0.0
        elif self._unanswered > FROZEN_AFTER:
            self._fail("repeats one reading while the body turns")
            return
        before, elapsed = self._latest, self._silence
        self._latest, self._silence = (w / norm, x / norm, y / norm, z / norm), 0.0
        if before is not None:
            alike = abs(w * before[0] + x * before[1] + y * before[2] + z * before[3]) / norm
            if alike < cos(min(FASTEST_TURN * max(elapsed, 0.02) + NOISE, 3.0) / 2):
                self._fail("jumps faster than the body can turn")
                return
        self._doubt -= elapsed if before else 0.0
        if self._doubt <= 0:
            self.orientation, self.fault = self._latest, None

    def expect_turn(self, angle: float) -> None:
        self._unanswered += angle

    def notices(self) -> list[Notice]:
        if self.fault is None:
            return []
        text = f"the IMU {self.fault}, so the robot walks slowly and blind; check it and its cable"
        return [Notice(Level.WARN, text)]

    def _fail(self, fault: str) -> None:
        self.orientation, self.fault, self._doubt = None, self.fault or fault, TRUSTED_AFTER
