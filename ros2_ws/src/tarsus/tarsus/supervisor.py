"""Runs a plan's nodes as processes, and ends them all, in order, on Ctrl-C or when one dies."""

import contextlib
import ctypes
import importlib.util
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from motion_core.errors import TarsusError
from node_core.signals import catch_end_signals
from tarsus.network import discovery_variables
from tarsus.plans.records import PlannedNode

PATIENCE = 45.0  # seconds that a node gets to end, which is longer than any takes to wind down
REFUSED = 2  # the exit code of a node that has said why it cannot start
_PR_SET_PDEATHSIG = 1


def supervise(nodes: Sequence[PlannedNode], namespace: str, lan: bool) -> int:
    """Returns the exit code: 0 after Ctrl-C, 2 if a node refused to start, 1 if one died."""
    environment = _environment(lan)
    signals = catch_end_signals()
    running: list[tuple[PlannedNode, subprocess.Popen[bytes]]] = []
    try:
        for node in nodes:
            running.append((node, _start(node, namespace, environment)))
        while not signals:
            for node, process in running:
                if (code := process.poll()) is not None:
                    return _report_death(node, code)
            time.sleep(0.05)
        _say("stopping the robot, and then its nodes")
        return 0
    finally:
        for node, process in reversed(running):
            _stop(node, process)


def _start(
    node: PlannedNode, namespace: str, environment: dict[str, str]
) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-m", node.module, "--ros-args", "--disable-external-lib-logs"]
    command += ["-r", f"__ns:=/{namespace.strip('/')}"]
    for name, value in {**node.parameters, "autostart": True}.items():
        command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]  # JSON is YAML
    # In a session of its own, the terminal's Ctrl-C does not reach it out of turn.
    return subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=_end_with_parent if sys.platform == "linux" else None,
    )


def _end_with_parent() -> None:
    """Even `kill -9` of this command leaves no node behind."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _stop(node: PlannedNode, process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(PATIENCE)
    except subprocess.TimeoutExpired:
        _say(f"{node.name} did not end within {PATIENCE:g} s, and is killed")
        process.kill()
        process.wait()


def _report_death(node: PlannedNode, code: int) -> int:
    if code == REFUSED:
        return REFUSED
    how = f"of {signal.Signals(-code).name}" if code < 0 else f"with exit code {code}"
    _say(f"{node.name} died {how}, so the other nodes stop too")
    return 1


def _say(text: str) -> None:
    """A closed terminal must not keep the robot from being shut down."""
    with contextlib.suppress(OSError):
        print(f"tarsus: {text}", file=sys.stderr, flush=True)


def _environment(lan: bool) -> dict[str, str]:
    rclpy = importlib.util.find_spec("rclpy")
    if rclpy is None or rclpy.origin is None:
        raise TarsusError(
            "rclpy is not installed, and its wheels exist for x86_64 Linux only; source a ROS 2 "
            "Jazzy or use Docker (`tarsus run` needs neither)"
        )
    environment = {
        "RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{name}] {message}",
        "RCUTILS_LOGGING_USE_STDOUT": "1",
        "RCUTILS_LOGGING_BUFFERED_STREAM": "0",
        "OPENBLAS_NUM_THREADS": "1",  # the matrices are tiny, and idle threads spin
        **os.environ,
        **discovery_variables(lan),
    }
    if sys.prefix != sys.base_prefix and not Path(rclpy.origin).is_relative_to(sys.prefix):
        # A sourced ROS 2 is in use. The wheels' libraries must not take the place of its own.
        folders = environment.get("LD_LIBRARY_PATH", "").split(os.pathsep)
        own = Path(sys.prefix).resolve()
        foreign = [each for each in folders if not Path(each).resolve().is_relative_to(own)]
        environment["LD_LIBRARY_PATH"] = os.pathsep.join(foreign)
    return environment
