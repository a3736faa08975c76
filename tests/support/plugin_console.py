"""The plugin's DriverLink, in tests/servo_ros2_control/link_console.cpp, with its real driver."""

import json
import subprocess
import sys

from support.waiting import children_of, wait_until

DRIVER = (sys.executable, "-m", "servo_hardware.ros.plugin_node")


def joint_words(name, lower=-9, upper=9, **parameters):
    """As the plugin writes a <joint>."""
    limits = {"urdf_lower": lower, "urdf_upper": upper, "urdf_velocity": 3, "urdf_effort": 1.5}
    return [f"{key}={value}" for key, value in {"joint": name, **parameters, **limits}.items()]


class PluginConsole:
    """`limit` is the plugin's own. Leaving the block fails if a sanitizer has found anything."""

    def __init__(self, program, words, limit=9.0, timeout=30.0, driver=DRIVER):
        joints = sum(word.startswith("joint=") for word in words)
        command = [program, timeout, joints, -limit, limit, *driver, *words]
        self.popen = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self._is_killed = False

    def ask(self, line="report"):
        print(line, file=self.popen.stdin, flush=True)
        return json.loads(self.popen.stdout.readline())

    def do(self, line):
        answer = self.ask(line)
        assert not answer["error"]
        return answer

    def run_for(self, cycles):
        goal = self.ask()["cycles"] + cycles
        wait_until(lambda: self.ask()["cycles"] >= goal, "the loop to run")

    def drivers(self):
        return children_of(self.popen.pid)

    def kill(self):
        self._is_killed = True
        self.popen.kill()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.popen.communicate(timeout=60)
        assert self._is_killed or self.popen.returncode == 0
