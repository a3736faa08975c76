"""Shows on stderr that a long run is getting on."""

import sys
import time

QUIET_START = 2.0  # a run that ends sooner shows nothing
TERMINAL_PERIOD = 0.2
LOG_PERIOD = 5.0


class Progress:
    """One line that is rewritten on a terminal, and a line now and then in a log."""

    def __init__(self, total: str) -> None:
        self._total = total
        self._on_terminal = sys.stderr.isatty()
        self._began = time.monotonic()
        self._due = self._began + QUIET_START
        self._showing = False

    def update(self, done: float) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        pace = done / (now - self._began)
        text = f"tarsus: simulated {done:.0f} of {self._total}, at {pace:.1f} times real time"
        if self._on_terminal:
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
        else:
            print(text, file=sys.stderr, flush=True)
        self._showing = self._on_terminal
        self._due = now + (TERMINAL_PERIOD if self._on_terminal else LOG_PERIOD)

    def clear(self) -> None:
        """Make room for another line."""
        if self._showing:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._showing = False
