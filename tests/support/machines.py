"""Two network namespaces joined by a veth, which stand for two machines and their cable.

They have no name and no way out, and vanish with their last process.
"""

import contextlib
import ctypes
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.waiting import wait_until

CLONE_NEWNET = 0x40000000
_LIBC = ctypes.CDLL(None, use_errno=True)


def _present_namespace():
    return os.open("/proc/thread-self/ns/net", os.O_RDONLY)


def _enter(namespace):
    assert _LIBC.setns(namespace, CLONE_NEWNET) == 0, os.strerror(ctypes.get_errno())


class Machine:
    def __init__(self, address):
        self.address = address
        home = _present_namespace()
        try:
            if not shutil.which("ip") or _LIBC.unshare(CLONE_NEWNET) != 0:
                pytest.skip("network namespaces need root and iproute2")
            self.namespace = _present_namespace()
            _enter(home)
        finally:
            os.close(home)

    @contextlib.contextmanager
    def entered(self):
        """The processes and sockets that this thread makes meanwhile are on this machine."""
        home = _present_namespace()
        _enter(self.namespace)
        try:
            yield
        finally:
            _enter(home)
            os.close(home)

    def is_linked(self):
        return "state UP" in self.run("ip link show cable")

    def run(self, command):
        with self.entered():
            return subprocess.check_output(command.split(), text=True)


@contextlib.contextmanager
def two_machines():
    one, other = Machine("10.77.0.1"), Machine("10.77.0.2")
    try:
        far_side = f"/proc/{os.getpid()}/fd/{other.namespace}"
        one.run(f"ip link add cable type veth peer name cable netns {far_side}")
        for machine in one, other:
            machine.run(f"ip address add {machine.address}/24 dev cable")
            machine.run("ip link set lo up")
            machine.run("ip link set cable up")
        # The kernel takes up to a second for this, and DDS passes over a link that is not running.
        wait_until(lambda: one.is_linked() and other.is_linked(), "the cable's link")
        yield one, other
    finally:
        os.close(one.namespace)
        os.close(other.namespace)


class RemoteClient:
    """`remote_client.py`, with ROS's default discovery, on the machine that is entered."""

    def __init__(self, **variables):
        self._popen = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("remote_client.py")],
            env={**os.environ, "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", **variables},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(self, metres=""):
        """What it has seen. With `metres`, it first sends the robot that far ahead."""
        print(metres, file=self._popen.stdin, flush=True)
        return json.loads(self._popen.stdout.readline())

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._popen.communicate(timeout=60)
