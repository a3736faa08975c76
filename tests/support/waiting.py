"""Waiting, with a deadline, for what gives no signal of its own, and a look at other processes."""

import contextlib
import time
from pathlib import Path


def wait_until(condition, what, timeout=60.0):
    """Ask until `condition()` is truthy, and return it."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.03)
    return result


def parents():
    """Each running process's parent, by ID. A zombie does not run."""
    found = {}
    for path in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            state, parent = (path / "stat").read_text().rpartition(")")[2].split()[:2]
            if state != "Z":
                found[int(path.name)] = int(parent)
    return found


def children_of(pid):
    return [child for child, parent in parents().items() if parent == pid]


def is_running(pid):
    return pid in parents()
