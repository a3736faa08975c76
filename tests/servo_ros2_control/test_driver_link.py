"""The plugin's ROS-free C++, its real Python driver and the emulators, all in real time."""

import os
import signal
import sys

import pytest
from std_msgs.msg import String

from descriptions.loader import load_robot
from legged_core.stance import plan_stance
from servo_hardware.calibration_file import calibration_for
from support.plugin_console import PluginConsole, joint_words
from support.ros_client import LATCHED
from support.servo_emulator import Emulator
from support.waiting import is_running, wait_until

pytestmark = pytest.mark.live

STEP = 0.006  # rad, a little more than an AX servo resolves


@pytest.fixture
def chain():
    with Emulator("dynamixel", "--ids", "1-2") as emulator:
        yield emulator


def head(chain, *words):
    """A user's own two joints, with no Tarsus robot."""
    hardware = ["component=head", "bus=dynamixel", f"port={chain.port}", *words]
    return [*hardware, *joint_words("pan", id=1), *joint_words("tilt", id=2, direction=-1)]


def field(emulator, name):
    return [servo[name] for servo in emulator.servos().values()]


def wait_for_goals(emulator, goals):
    near = pytest.approx(goals, abs=STEP)
    wait_until(lambda: field(emulator, "goal") == near, f"the goals {goals}")


def start(console):
    console.do("configure")
    return console.do("activate")


def test_each_transition_does_its_job(console_program, chain):
    with PluginConsole(console_program, head(chain)) as console:
        console.do("configure")
        chain.do("turn 1 40")  # degrees, by hand, after the first positions have been read
        console.run_for(5)
        assert field(chain, "torque") == [False, False]

        assert console.do("activate")["positions"] == pytest.approx([0.7, 0], abs=STEP)
        wait_until(lambda: all(field(chain, "torque")), "torque")
        console.run_for(20)
        assert field(chain, "goal") == pytest.approx([0.7, 0], abs=STEP)

        console.do("move 0.5 0.2")
        wait_for_goals(chain, [0.5, -0.2])
        near = pytest.approx([0.5, 0.2], abs=2 * STEP)
        wait_until(lambda: console.ask()["positions"] == near, "the states to follow")

        console.do("move -2 0.2")
        console.run_for(5)
        console.do("deactivate")
        console.run_for(100)
        assert field(chain, "goal")[0] > 0.2  # it would have passed zero by now
        assert field(chain, "torque") == [True, True]

        console.do("activate")
        console.do("move 0.3 0.1")
        wait_for_goals(chain, [0.3, -0.1])
        assert max(field(chain, "largest_step")) < 0.07  # 3 rad/s for two cycles

        loop = console.do("cleanup")
        assert field(chain, "torque") == [False, False]
        assert console.drivers() == []
        assert loop["all_allocations"] > 0
        assert (loop["allocations"], loop["sleeps"]) == (0, 0)


def test_bad_targets_never_pass_and_health_reaches_the_walker(console_program, chain, ros):
    failed = ros.collect(String, "failed_joints", LATCHED)
    words = head(chain, f"namespace={ros.namespace}")
    with PluginConsole(console_program, words, limit=0.25) as console:
        start(console)
        ros.wait_for_report("active")
        for bad in "nan", "inf", "-inf":
            console.do(f"move 0.2 {bad}")
            console.run_for(10)
        ros.wait_for_report("the target of tilt is not finite")
        assert field(chain, "goal") == pytest.approx([0, 0], abs=STEP)

        console.do("move 1e300 -3")  # the driver's own limits are far wider here
        wait_for_goals(chain, [0.25, 0.25])
        ros.wait_for_report("past its limit")
        console.run_for(20)
        assert max(field(chain, "highest_goal")) < 0.25 + STEP

        chain.do("dead 2")
        ros.wait_for(lambda: failed and failed[-1].data == "tilt", "the failed joint")
        assert console.ask()["well"]


@pytest.mark.parametrize(
    ("number", "complaint"), [(signal.SIGKILL, "has ended"), (signal.SIGSTOP, "gone silent")]
)
def test_a_dead_or_stale_driver_is_an_error(console_program, chain, number, complaint):
    timeout = 3.0 if number == signal.SIGSTOP else 30.0
    with PluginConsole(console_program, head(chain), timeout=timeout) as console:
        start(console)
        wait_until(lambda: all(field(chain, "torque")), "torque")
        (driver,) = console.drivers()
        os.kill(driver, number)
        wait_until(lambda: not console.ask()["well"], "the error")
        loop = console.ask()
        assert complaint in loop["fault"]
        assert (loop["allocations"], loop["sleeps"]) == (0, 0)  # though the socket has filled up
        console.do("error")
        assert not is_running(driver)
        assert field(chain, "torque") == [True, True]


def test_after_a_pulled_cable_no_old_command_resumes(console_program, chain):
    with PluginConsole(console_program, head(chain)) as console:
        start(console)
        console.do("move 2.5 0")
        wait_until(lambda: field(chain, "goal")[0] > 0.1, "the move to begin")
        chain.do("unplug")
        wait_until(lambda: not console.ask()["well"], "the error")
        assert "check its USB cable" in console.ask()["fault"]
        console.do("error")
        chain.do("plug")
        held = field(chain, "goal")
        start(console)
        console.run_for(40)
        assert field(chain, "goal") == pytest.approx(held, abs=2 * STEP)


def test_a_dead_manager_leaves_no_driver_and_an_arm_keeps_holding(console_program, chain):
    with PluginConsole(console_program, head(chain)) as console:
        start(console)
        (driver,) = console.drivers()
        console.kill()
        wait_until(lambda: not is_running(driver), "the driver to end")
    assert field(chain, "torque") == [True, True]


def test_a_dead_manager_leaves_the_spider_sitting_and_limp(console_program):
    spider = load_robot("spider")
    stance, wiring = plan_stance(spider), calibration_for(spider).joints

    with Emulator("maestro", "--channels", 12) as board:

        def is_at(pose):
            pulses = [board.servos()[joint.channel]["position"] for joint in wiring]
            return pulses == pytest.approx(list(map(lambda j, q: j.pulse(q), wiring, pose)), abs=5)

        words = ["bus=maestro", f"port={board.port}", "robot=spider"]
        words += [word for name in spider.joint_names for word in joint_words(name)]
        with PluginConsole(console_program, words) as console:
            assert start(console)["positions"] == pytest.approx(stance.sitting, abs=0.03)
            console.do(f"move {' '.join(map(str, stance.standing))}")
            wait_until(lambda: is_at(stance.standing), "it to stand")
            (driver,) = console.drivers()
            console.kill()
            wait_until(lambda: not is_running(driver), "the driver to end")
        assert is_at(stance.sitting)
        assert not any(field(board, "torque"))


def test_a_missing_servo_fails_the_configuration_by_name(console_program, chain):
    chain.do("dead 2")
    with PluginConsole(console_program, head(chain)) as console:
        assert "servo 2 (tilt)" in console.ask("configure")["error"]
        assert console.drivers() == []
    assert field(chain, "torque") == [False, False]


@pytest.mark.parametrize(
    ("sent", "complaint"),
    [
        ("pack('=ii3d', 1, -1, float('nan'), 0, 0)", "not finite"),
        ("pack('=ii2d', 1, -1, 0, 0)", "does not match"),
        ("pack('=ii3d', 77, -1, 0, 0, 0)", "does not match"),
        ("pack('=ii', 3, -1) + b'x' * 5000", "xxx"),
        ("b'?'", "has ended"),
    ],
)
def test_a_driver_that_talks_nonsense_is_not_believed(console_program, sent, complaint):
    liar = (sys.executable, "-S", "-c", f"from struct import pack; import os; os.write(0, {sent})")
    with PluginConsole(console_program, joint_words("pan"), driver=liar) as console:
        assert complaint in console.ask("configure")["error"]


def test_a_driver_that_is_not_installed_is_named(console_program):
    with PluginConsole(console_program, joint_words("pan"), driver=["/no/driver"]) as console:
        assert "cannot start /no/driver" in console.ask("configure")["error"]
