"""The bus cycle with 19 emulated AX servos at 1 Mbaud, beside a plain loop on ROBOTIS's SDK.

The emulator runs in its own process on a pty. A reply takes 1 ms and its wire time. Rates are
counted at the servos, and each is that of the servo that fared worst.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import dynamixel_sdk as sdk

from benchmarks import Row
from motion_core.notice import Level
from servo_hardware.buses import make_bus
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.driver import Driver
from support.servo_emulator import Emulator

IDS, DEAD = range(19), 14
SECONDS = 5.0


@dataclass(frozen=True)
class Rates:
    goals: float
    reads: float
    cpu: float


def measure() -> Iterator[Row]:
    (healthy, faulty), false_alarms = _driver()
    plain, plain_faulty = _plain_sdk()
    yield Row("goals reach every servo", f"{healthy.goals:.1f} Hz", "100 Hz")
    yield Row("every position is refreshed", f"{healthy.reads:.1f} Hz", "at least 10 Hz")
    yield Row(
        "one servo dead, 5 % of replies corrupt: goals reach the others",
        f"{faulty.goals:.1f} Hz, positions {faulty.reads:.1f} Hz, {false_alarms} false alarms",
        "at least 90 Hz, no false alarm",
    )
    for case, ours, theirs in ("healthy", healthy, plain), ("faulty", faulty, plain_faulty):
        yield Row(
            f"goals of a plain SDK loop, {case}",
            f"{theirs.goals:.1f} Hz; Tarsus is {ours.goals / theirs.goals:.1f} times as fast",
        )
    yield Row("share of a core", f"{healthy.cpu:.0%}; the plain loop takes {plain.cpu:.0%}")


def _driver() -> tuple[list[Rates], int]:
    joints = tuple(JointCalibration(f"joint{servo}", id=servo) for servo in IDS)
    alarms: set[str] = set()
    with Emulator("dynamixel", "--ids", "0-18") as emulator:
        driver = Driver(make_bus("dynamixel", Calibration(joints), [emulator.port]))
        driver.open()
        driver.start()
        due = time.monotonic()

        def cycle() -> None:
            nonlocal due
            due = max(due + driver.period, time.monotonic() - driver.period)
            time.sleep(max(due - time.monotonic(), 0.0))
            driver.command([0.3 * math.sin(3 * due)] * len(IDS))
            driver.cycle()
            alarms.update(n.text for n in driver.notices() if n.level > Level.OK)

        while driver.positions is None:
            cycle()
        rates = _healthy_and_faulty(emulator, cycle)
        driver.close()
    return rates, sum(not text.startswith(f"servo {DEAD} ") for text in alarms)


def _plain_sdk() -> list[Rates]:
    with Emulator("dynamixel", "--ids", "0-18") as emulator:
        port, packets = sdk.PortHandler(emulator.port), sdk.PacketHandler(1.0)
        port.openPort()

        def cycle() -> None:
            goal = round(512 + 60 * math.sin(3 * time.monotonic()))
            for servo in IDS:
                packets.write2ByteTxRx(port, servo, 30, goal)
                packets.readTxRx(port, servo, 36, 2)

        rates = _healthy_and_faulty(emulator, cycle)
        port.closePort()
    return rates


def _healthy_and_faulty(emulator: Emulator, cycle: Callable[[], None]) -> list[Rates]:
    healthy = _count(emulator, cycle, list(IDS))
    emulator.do(f"dead {DEAD}")
    emulator.do("corrupt 0.05")
    return [healthy, _count(emulator, cycle, [servo for servo in IDS if servo != DEAD])]


def _count(emulator: Emulator, cycle: Callable[[], None], servos: list[int]) -> Rates:
    before, cpu = emulator.report(), time.process_time()
    while time.monotonic() < before["time"] + SECONDS:
        cycle()
    cpu, after = time.process_time() - cpu, emulator.report()
    seconds = after["time"] - before["time"]
    goals, reads = (
        min(after["servos"][servo][key] - before["servos"][servo][key] for servo in servos)
        for key in ("goals", "reads")
    )
    return Rates(goals / seconds, reads / seconds, cpu / seconds)
