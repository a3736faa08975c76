"""Single keys from the terminal, and a few lines that are redrawn in place."""

import os
import re
import select
import shutil
import subprocess
import sys
import termios
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

END = "\x04"  # Ctrl-D, which a closed terminal counts as too

# The keypad sends these while Num Lock is off, so the arrows are 8, 2, 6 and 4 anyway.
_KEYPAD = {"A": "8", "B": "2", "C": "6", "D": "4", "E": "5", "H": "7", "1~": "7", "5~": "9"}
_KEY = re.compile(r"\x1b[\[O]([\d;]*[@-~])|(\x1b(?:[\[O][\d;]*)?\Z)|\x1b[^\x1b]|(.)", re.DOTALL)

# No handler runs on SIGKILL, so a shell waits for this process to end, however it does. It leaves
# alone a terminal whose settings somebody has changed since, as the user's own shell may have.
_GUARDIAN = """
ours=$(stty -g <&2); echo; read -r _
[ "$(stty -g <&2)" = "$ours" ] && stty "$1" <&2
"""


@contextmanager
def single_keys(terminal: int) -> Iterator[None]:
    """Keys arrive at once and unseen. Ctrl-Z and Ctrl-S, which would freeze the keys, are off."""
    saved = termios.tcgetattr(terminal)
    saved_text = subprocess.check_output(["stty", "-g"], stdin=terminal, text=True).strip()
    mode = termios.tcgetattr(terminal)
    mode[0] &= ~termios.IXON
    mode[3] &= ~(termios.ECHO | termios.ICANON)
    mode[6][termios.VMIN], mode[6][termios.VTIME], mode[6][termios.VSUSP] = 1, 0, b"\0"
    termios.tcsetattr(terminal, termios.TCSAFLUSH, mode)
    try:
        with subprocess.Popen(
            ["sh", "-c", _GUARDIAN, "sh", saved_text],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=terminal,
            start_new_session=True,
        ) as guardian:
            if guardian.stdout:
                guardian.stdout.readline()
            yield
    finally:
        with suppress(termios.error):  # the terminal may be gone
            termios.tcsetattr(terminal, termios.TCSAFLUSH, saved)


class KeyReader:
    def __init__(self, terminal: int) -> None:
        self._terminal = terminal
        self._unfinished = ""

    def read(self, timeout: float) -> list[str]:
        """The keys that were pressed, in lower case. Unknown escape sequences are dropped whole."""
        if not select.select([self._terminal], [], [], timeout)[0]:
            if self._unfinished == "\x1b":  # it was the Esc key itself
                self._unfinished = ""
            return []
        try:
            typed = os.read(self._terminal, 1024).decode("latin-1")
        except OSError:
            typed = ""
        if not typed:
            return [END]
        keys, text, self._unfinished = [], self._unfinished + typed, ""
        for sequence, unfinished, plain in _KEY.findall(text):
            self._unfinished = unfinished
            if key := _KEYPAD.get(sequence, plain.lower()):
                keys.append(key)
        return keys


class Footer:
    """The cursor rests below the lines, which is where the prompt belongs after a kill."""

    def __init__(self) -> None:
        self._shown: list[str] = []

    def show(self, lines: Sequence[str]) -> None:
        width = shutil.get_terminal_size().columns - 1
        # Text from the network must not carry escape sequences to the terminal.
        lines = ["".join(c if c.isprintable() else " " for c in line[:width]) for line in lines]
        if lines != self._shown:
            back = f"\x1b[{len(self._shown)}A" if self._shown else ""
            with suppress(OSError):
                sys.stdout.write(back + "".join(f"\r\x1b[K{line}\n" for line in lines))
                sys.stdout.flush()
            self._shown = lines
