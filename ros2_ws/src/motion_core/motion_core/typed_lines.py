"""Lines from standard input, for a loop that waits with `select`."""

import os
import signal
import sys


class TypedLines:
    """It reads `chunk` bytes at a time, and keeps the last `kept` bytes of an unfinished line.

    `descriptors` is what to wait for. It is empty once the input has ended.
    """

    def __init__(self, chunk: int, kept: int) -> None:
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)  # in the background, reading must not halt it
        self.descriptors = [sys.stdin.fileno()] if sys.stdin else []
        self._chunk, self._kept = chunk, kept
        self._unfinished = b""

    def take(self, ready: list[int]) -> list[bytes]:
        """The lines that are now complete, given what `select` found ready."""
        if not self.descriptors or self.descriptors[0] not in ready:
            return []
        try:
            text = os.read(self.descriptors[0], self._chunk)
        except OSError:
            text = b""
        if not text:
            self.descriptors, text = [], b"\n"
        *lines, self._unfinished = (self._unfinished[-self._kept :] + text).split(b"\n")
        return lines
