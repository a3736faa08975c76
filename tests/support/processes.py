"""Tarsus's commands and nodes in processes of their own."""

import os
import re
import signal
import subprocess
import sys
import threading

import yaml


class Process:
    """A process whose output is collected. Leaving the `with` block sends it Ctrl-C."""

    def __init__(self, *command, **options):
        self.popen = subprocess.Popen(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )
        self.output = ""
        self._ended = False
        self._changed = threading.Condition()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        for line in self.popen.stdout:
            with self._changed:
                self.output += line
                self._changed.notify_all()
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    def wait_for_output(self, pattern, timeout=60.0):
        with self._changed:
            self._changed.wait_for(lambda: self._ended or re.search(pattern, self.output), timeout)
        match = re.search(pattern, self.output)
        assert match, f"no {pattern!r} in:\n{self.output}"
        return match

    def wait(self, timeout=60.0):
        """The exit code, once all output has been read."""
        code = self.popen.wait(timeout)
        self._reader.join(timeout)
        return code

    def interrupt(self, timeout=60.0):
        self.popen.send_signal(signal.SIGINT)
        return self.wait(timeout)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        try:
            self.interrupt()
        finally:
            self.popen.kill()
            if "PYTEST_CURRENT_TEST" in os.environ:
                print(self.output)  # pytest shows it when the test fails


def start_tarsus(*words, **options):
    return Process(sys.executable, "-m", "tarsus", *words, **options)


def start_node(module, namespace, **parameters):
    """One node, active unless `autostart=False` is given."""
    arguments = ["--ros-args", "-r", f"__ns:=/{namespace}"]
    for name, value in {"autostart": True, **parameters}.items():
        text = yaml.safe_dump([value], default_flow_style=True, width=10**6).strip()[1:-1]
        arguments += ["-p", f"{name}:={text}"]
    return Process(sys.executable, "-m", module, *arguments)
