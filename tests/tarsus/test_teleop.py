import math
import os
import pty
import signal
import subprocess
import sys
import termios
from contextlib import suppress

import pytest
from geometry_msgs.msg import TwistStamped

from support.viewer import StandInWalker
from tarsus.cli import main
from tarsus.teleop.keyboard import Keyboard
from tarsus.teleop.terminal import END, Footer, KeyReader
from web_viewer.abilities import Abilities


class Desk:
    """A keyboard on a clock of its own, and what it has sent."""

    def __init__(self):
        self.velocities, self.estops, self.sent = [], [], {}
        self.send_velocity, self.send_estop = self.velocities.append, self.estops.append
        self.send_name = self.send_pose = self.sent.__setitem__
        self.keyboard = Keyboard(self)
        self.keyboard.status = "standing"
        self.keyboard.abilities = Abilities("wave", ("tripod", "wave"), ("shell",), 0.08, 0.4, 0.1)
        self.now = 0.0

    def type(self, keys, seconds=0.5):
        """The last velocity that went out meanwhile, or None."""
        self.velocities.clear()
        for key in keys:
            self.keyboard.press(key, self.now)
        for _ in range(round(seconds / 0.05)):
            self.now += 0.05
            self.keyboard.tick(self.now)
        return self.velocities[-1] if self.velocities else None


@pytest.fixture
def desk():
    return Desk()


@pytest.mark.parametrize(
    ("keys", "velocity"),
    [
        ("8", (0.02, 0, 0)),
        ("2", (-0.02, 0, 0)),
        ("4", (0, 0.02, 0)),
        ("6", (0, -0.02, 0)),
        ("7", (0, 0, 0.1)),
        ("9", (0, 0, -0.1)),
        ("8" * 30 + "7", (0.08, 0, 0.1)),
        ("885", (0, 0, 0)),
    ],
)
def test_the_keypad_drives_in_quarters_of_the_top_speed(desk, keys, velocity):
    assert desk.type(keys) == pytest.approx(velocity)


@pytest.mark.parametrize(
    ("key", "axis", "sign"),
    [("a", 0, -1), ("d", 0, 1), ("w", 1, 1), ("s", 1, -1), ("q", 2, 1), ("e", 2, -1)],
)
def test_letters_tilt_the_body_and_leave_cmd_vel_alone(desk, key, axis, sign):
    assert desk.type(key * 9) is None
    expected = [sign * math.radians(15) * (index == axis) for index in range(3)]
    assert desk.sent["body_pose"].rpy == pytest.approx(expected)
    desk.type("c")
    assert desk.sent["body_pose"].rpy == (0, 0, 0)


def test_a_mode_key_ends_the_walk_and_the_gaits_go_round(desk):
    desk.type("8")
    assert desk.type("0g") == (0, 0, 0)
    assert desk.sent == {"mode": "shell", "gait": "tripod"}
    desk.type("1")
    assert desk.sent["mode"] == "stand"


def test_nothing_resumes_after_an_emergency_stop(desk):
    desk.type("8")
    assert desk.type("x8") == (0, 0, 0)
    assert desk.type("r") is None
    assert desk.estops[0] is True and desk.estops[-1] is False


def test_a_robot_that_was_stopped_halfway_can_be_given_a_mode(desk):
    desk.type("x1")
    assert not desk.sent
    desk.keyboard.status = "stopped"
    desk.type("")
    assert desk.type("r81") is None
    assert desk.sent == {"mode": "stand"}


def test_a_forgotten_or_suspended_keyboard_stops_driving(desk):
    assert desk.type("8", seconds=59) == (0.02, 0, 0)
    assert desk.type("", seconds=2) == (0, 0, 0)
    desk.type("8")
    desk.now += 5
    assert desk.type("") == (0, 0, 0)


def test_keys_pressed_before_the_walker_is_there_are_not_kept(desk):
    desk.keyboard.status = "no controller"
    desk.type("888")
    desk.keyboard.status = "standing"
    assert desk.type("") is None


def test_escape_sequences_are_read_whole_even_when_they_arrive_in_parts():
    terminal, typing = os.pipe()
    reader, keys = KeyReader(terminal), []
    # F5 and Ctrl-Right have digits in them, which must not drive.
    for part in b"\x1b[AW\x1bOD\x1b[15~\x1b", b"[", b"B\x1b[1;", b"5C\xff":
        os.write(typing, part)
        keys += reader.read(1)
    os.close(typing)
    assert keys + reader.read(1) == ["8", "w", "4", "2", "ÿ", END]
    os.close(terminal)


def test_text_from_the_network_cannot_command_the_terminal(capsys):
    Footer().show(["a\x1b]0;title\x07\nb"])
    assert capsys.readouterr().out == "\r\x1b[Ka ]0;title  b\n"


def test_without_a_terminal_it_says_so(capsys):
    assert main(["teleop"]) == 2
    assert "no terminal" in capsys.readouterr().err


@pytest.mark.live
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=lambda number: number.name)
def test_however_it_ends_the_commands_cease_and_the_terminal_is_restored(ros, ending):
    walker = StandInWalker(ros, TwistStamped) if ending == signal.SIGKILL else StandInWalker(ros)
    keys, terminal = pty.openpty()
    os.set_blocking(keys, False)
    before, screen = termios.tcgetattr(terminal), bytearray()

    def shows(text):
        with suppress(BlockingIOError):
            screen.extend(os.read(keys, 65536))
        return text.encode() in screen

    command = [sys.executable, "-m", "tarsus", "teleop", "--namespace", ros.namespace]
    teleop = subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal)
    try:
        ros.wait_for(lambda: shows("standing, gait tripod"), "the status line")
        assert shows("EMERGENCY STOP")
        assert termios.tcgetattr(terminal) != before
        os.write(keys, b"\x1b[A\x1b[A")
        ros.wait_for(lambda: walker.velocity == (0.04, 0, 0), "half of the walker's top speed")
        teleop.send_signal(ending)
        ros.wait_for(lambda: termios.tcgetattr(terminal) == before, "the terminal's old settings")
        if ending == signal.SIGINT:
            assert teleop.wait(60) == 0
            ros.wait_for(lambda: walker.velocity == (0, 0, 0), "the stop")
    finally:
        teleop.kill()
        teleop.wait()
        os.close(keys)
        os.close(terminal)
