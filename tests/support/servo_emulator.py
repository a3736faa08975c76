"""`tarsus emulate` in a process of its own, with its faults at hand."""

import json
import queue
import subprocess
import sys
import tempfile
import threading
from pathlib import Path


class Emulator:
    """`port` is a link, so a driver that reopens it can never reach another test's terminal."""

    def __init__(self, device, *flags):
        self._folder = tempfile.TemporaryDirectory()
        link = Path(self._folder.name) / "port"
        self.popen = subprocess.Popen(
            [sys.executable, "-m", "tarsus", "emulate", device, "--link", link, *map(str, flags)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self._lines = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()
        self.port = self._next(str(link))

    def do(self, command):
        """Such as "dead 14". Returns when it has been carried out."""
        print(command, file=self.popen.stdin, flush=True)
        self._next(f"done: {command}")

    def report(self):
        print("report", file=self.popen.stdin, flush=True)
        return json.loads(self._next("{"))

    def servos(self):
        """Each servo's state and counters, by its ID or channel."""
        return {servo.get("id", servo.get("channel")): servo for servo in self.report()["servos"]}

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.popen.terminate()
        self.popen.wait(30)
        self.popen.stdin.close()
        self._folder.cleanup()

    def _read(self):
        with self.popen.stdout as lines:
            for line in lines:
                self._lines.put(line.strip())
        self._lines.put("tarsus: the emulator has ended")

    def _next(self, start):
        while not (line := self._lines.get(timeout=60)).startswith(start):
            assert not line.startswith(("tarsus:", "Traceback")), line
        return line
