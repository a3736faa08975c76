"""`tarsus up --only` and `--lan`, on a laptop and a robot's board that are network namespaces."""

import os
import time
from contextlib import ExitStack
from http.client import HTTPConnection

import pytest

from support.machines import RemoteClient, two_machines
from support.processes import start_tarsus
from support.servo_emulator import Emulator
from support.waiting import wait_until

pytestmark = pytest.mark.live

AX_18A_SPEED = 10.2  # rad/s, the fastest of Shellbot's servos
ANNOUNCEMENT_PERIOD = 3.0  # seconds after which a default DDS participant has called again
ITS_OWN_TOPICS = {"/odom", "/parameter_events", "/rosout", "/status", "/walk_to"}  # of a client


@pytest.fixture
def machines():
    with two_machines() as pair:
        yield pair


def up(*words):
    """As a user who has set no range of their own."""
    environment = {k: v for k, v in os.environ.items() if k != "ROS_AUTOMATIC_DISCOVERY_RANGE"}
    return start_tarsus("up", *words, env=environment)


def page_status(machine, address):
    with machine.entered():
        connection = HTTPConnection(address, 8080, timeout=30)
        connection.request("GET", "/")
    with connection.getresponse() as response:
        return response.status


def goals_from(emulator, moment):
    """The servos' goals in the first report after `moment`, by the machine's monotonic clock."""
    report = wait_until(lambda: (r := emulator.report())["time"] >= moment and r, "that moment")
    return [servo["goal"] for servo in report["servos"]]


def travel(emulator, seconds):
    before = goals_from(emulator, now := time.monotonic())
    return max(abs(a - b) for a, b in zip(before, goals_from(emulator, now + seconds), strict=True))


def test_the_robot_walks_over_the_cable_and_holds_when_it_is_cut(machines):
    laptop, board = machines
    with ExitStack() as running:
        with board.entered():
            servos = running.enter_context(Emulator("dynamixel", "--ids", "0-18"))
            bus = ["--hardware", "dynamixel", "--port", servos.port]
            hardware = running.enter_context(up("shellbot_base", *bus, "--only=hardware", "--lan"))
        with laptop.entered():
            walker = running.enter_context(up("shellbot_base", "--only=walker", "--lan"))
            user = running.enter_context(RemoteClient())

        def wait_for_status(status):
            wait_until(lambda: user.ask()["statuses"][-1:] == [status], status)

        def walk():
            wait_until(lambda: user.ask()["is_heard"], "the walker to listen")
            user.ask(metres=20)
            wait_for_status("walking")
            wait_until(lambda: travel(servos, 0.3) > 0.1, "the legs to swing")

        wait_for_status("standing")
        walk()

        board.run("ip link set cable down")
        cut_at = time.monotonic()
        held = goals_from(servos, cut_at + 0.5)
        wait_for_status("stopped")
        assert goals_from(servos, cut_at + 2.0) == held
        assert all(servo["torque"] for servo in servos.servos().values())

        stopped_at = user.ask()["x"]
        board.run("ip link set cable up")
        wait_for_status("standing")
        wait_until(lambda: travel(servos, 1.0) < 0.01, "it to stand still, with 20 m left to go")
        assert user.ask()["x"] == pytest.approx(stopped_at, abs=0.03)
        steps = [servo["largest_step"] for servo in servos.servos().values()]
        assert max(steps) < AX_18A_SPEED * 0.02  # the driver's longest cycle

        walk()
        assert (walker.interrupt(), hardware.interrupt()) == (0, 0)
        assert not any(servo["torque"] for servo in servos.servos().values())


def test_without_lan_the_other_machine_sees_and_reaches_nothing(machines):
    laptop, other = machines
    with ExitStack() as running:
        with laptop.entered():
            robot = running.enter_context(up("spider", "--hardware", "mock"))
        with other.entered():
            neighbour = running.enter_context(RemoteClient(ROS_STATIC_PEERS=laptop.address))
        robot.wait_for_output("open http://127.0.0.1:8080")
        robot.wait_for_output("status standing")

        sockets = [line.split()[4] for line in laptop.run("ss -tuanH").splitlines()]
        assert len(sockets) > 3
        assert all(address.startswith("127.0.0.1:") for address in sockets)
        assert page_status(laptop, "127.0.0.1") == 200
        with pytest.raises(ConnectionRefusedError):
            page_status(other, laptop.address)

        neighbour.ask()
        enough = time.monotonic() + ANNOUNCEMENT_PERIOD
        with laptop.entered():
            user = running.enter_context(RemoteClient())
        wait_until(lambda: "/joint_states" in user.ask()["topics"], "topics on the same machine")
        wait_until(lambda: time.monotonic() > enough, "the neighbour to have called again")
        seen = neighbour.ask()
        assert set(seen["topics"]) == ITS_OWN_TOPICS
        assert (seen["statuses"], seen["is_heard"]) == ([], False)

        # The same looks do find what is started with --lan.
        with laptop.entered():
            assert robot.interrupt() == 0
            viewer = running.enter_context(up("spider", "--only=viewer", "--lan"))
        viewer.wait_for_output("open http")
        assert page_status(other, laptop.address) == 200
        wait_until(lambda: "/diagnostics" in neighbour.ask()["topics"], "topics with --lan")
