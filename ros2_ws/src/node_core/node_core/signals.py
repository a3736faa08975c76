"""The signals that ask a process to end. It needs no ROS."""

import signal


def catch_end_signals(*others: signal.Signals) -> list[int]:
    """A list that gains each such signal, so that a loop can end when its robot is safe."""
    caught: list[int] = []
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP, *others:
        signal.signal(number, lambda received, frame: caught.append(received))
    return caught
