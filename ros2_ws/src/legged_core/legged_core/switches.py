"""Decides which foot switches can be believed."""

from collections.abc import Sequence

from motion_core.notice import Level, Notice

BOUNCE = 0.025  # seconds
STALE_AFTER = 0.3  # seconds
STRIKES = 2  # steps in a row in which a switch must misbehave


class Switches:
    """`working` holds the legs whose switch is believed. It is empty until the first reading."""

    def __init__(self, names: Sequence[str]) -> None:
        self.working: set[int] = set()
        self.open_for = [0.0] * len(names)  # seconds; zero while closed
        self._names = names
        self._contacts: Sequence[bool] | None = None
        self._silence = 0.0
        self._strikes = [0] * len(names)
        self._stuck: dict[int, str] = {}

    @property
    def has_fault(self) -> bool:
        return bool(self._stuck) or self._is_stale

    def update(self, dt: float, contacts: Sequence[bool] | None) -> None:
        if contacts is not None and len(contacts) == len(self._names):
            if self._contacts is None or self._is_stale:
                self.working = set(range(len(contacts))) - self._stuck.keys()
            self._contacts, self._silence = contacts, 0.0
        else:
            self._silence += dt
        if self._contacts is None or self._is_stale:
            self.working = set()
            return
        self.open_for = [
            0.0 if closed else open_for + dt
            for closed, open_for in zip(self._contacts, self.open_for, strict=True)
        ]
        for leg, state in list(self._stuck.items()):
            if self.is_surely_open(leg) if state == "closed" else self._contacts[leg]:
                del self._stuck[leg]
                self.working.add(leg)

    def is_surely_open(self, leg: int) -> bool:
        return self.open_for[leg] >= BOUNCE

    def vouch_for(self, leg: int) -> None:
        """It opened in the air, and closed on the ground."""
        self._strikes[leg] = 0

    def suspect(self, leg: int, state: str) -> None:
        """It was "open" on the ground, or "closed" in the air."""
        self._strikes[leg] += 1
        if self._strikes[leg] >= STRIKES:
            self._stuck[leg] = state
            self.working.discard(leg)

    def notices(self) -> list[Notice]:
        faults = [
            f"the foot switch of {self._names[leg]} is stuck {state}"
            for leg, state in self._stuck.items()
        ]
        if self._is_stale:
            faults = ["the foot switches have gone silent"]
        mend = ", so the robot walks slowly and blind; check the wiring"
        return [Notice(Level.WARN, fault + mend) for fault in faults]

    @property
    def _is_stale(self) -> bool:
        return self._contacts is not None and self._silence > STALE_AFTER
