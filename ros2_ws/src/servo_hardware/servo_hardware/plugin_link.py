"""The driver's end of the link to the ros2_control plugin, which is its parent process.

Each packet starts with two int32, its kind and a joint's index or −1. Doubles follow, in the
machine's own byte order. `servo_ros2_control/src/driver_link.cpp` is the other end.

    from the plugin   START           turn torque on
                      HOLD            stop; the index is that of a target that was not finite
                      MOVE targets    the index is that of a target that was cut off at its limit
                      RELEASE         sit down, turn torque off and end
    to the plugin     LIMP states     position, velocity and effort of each joint, every cycle
                      RUNNING states  the same, while the joints follow their targets
                      FAULT text      the driver gives up
"""

import contextlib
import socket
import struct
from array import array
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum

from motion_core.notice import Level
from servo_hardware.driver import Driver, Phase

HEADER = struct.Struct("=ii")
NO_JOINT = -1
LONGEST_PACKET = 65536


class Order(IntEnum):
    START = 0
    HOLD = 1
    MOVE = 2
    RELEASE = 3


class Report(IntEnum):
    LIMP = 1
    RUNNING = 2
    FAULT = 3


def report_fault(plugin: socket.socket, text: str) -> None:
    _send(plugin, Report.FAULT, text.encode(errors="replace"))


class PluginLink:
    """Runs an open driver on the plugin's orders. `warn` is told of each target that was bad.

    The hardware node rides out a lost bus by falling silent, so that the walker starts afresh.
    Under controller_manager the joint states would flow on and the old command would resume,
    so here every break is a fault, which stops the controllers.
    """

    def __init__(
        self,
        plugin: socket.socket,
        driver: Driver,
        stall_torques: Sequence[float],
        warn: Callable[[str], None],
    ) -> None:
        self.is_over = False  # the plugin has hung up, or has been told of a fault
        self.is_released = False  # the plugin has asked for torque to go off
        self._plugin, self._driver = plugin, driver
        self._stall_torques, self._warn = stall_torques, warn
        self._is_starting = False

    def cycle(self) -> None:
        """Call this every `driver.period`, also while the robot sits down after `is_over`."""
        for packet in self._packets():
            self._obey(packet)
        self._driver.cycle()
        if self.is_over:
            return
        if self._driver.phase is Phase.RUNNING:
            self._is_starting = False
        if fault := self._fault():
            report_fault(self._plugin, fault)
            self._hang_up()
        elif (positions := self._driver.positions) is not None:
            self._report(positions)

    def _packets(self) -> Iterator[bytes]:
        while not self.is_over:
            try:
                packet = self._plugin.recv(LONGEST_PACKET, socket.MSG_DONTWAIT)
            except BlockingIOError:
                return
            except ConnectionResetError:  # it has died with reports unread
                continue
            if packet:
                yield packet
            else:
                self._hang_up()

    def _obey(self, packet: bytes) -> None:
        order, amended = HEADER.unpack_from(packet)
        driver = self._driver
        if order == Order.MOVE:
            driver.command(array("d", packet[HEADER.size :]))
        else:
            driver.hold()
        if order == Order.START:
            driver.start()
            self._is_starting = True
        elif order == Order.RELEASE:
            self.is_released = True
        if amended != NO_JOINT:
            name = driver.bus.calibration.joints[amended].name
            if order == Order.MOVE:
                self._warn(f"the target of {name} is past its limit, and is cut off there")
            else:
                self._warn(f"the target of {name} is not finite, so all joints hold")

    def _hang_up(self) -> None:
        self.is_over = True
        self._driver.hold()

    def _fault(self) -> str | None:
        driver = self._driver
        if self._is_starting and driver.phase is Phase.POWERING:
            return None
        if not self._is_starting and driver.positions is not None:
            return None
        if self._is_starting and driver.protection.reasons:
            return driver.protection.reasons[0]
        errors = (notice.text for notice in driver.notices() if notice.level is Level.ERROR)
        if error := next(errors, None):
            return error.removesuffix(". Tarsus keeps trying")
        return None if self._is_starting else "the servos have had to rest; activate them again"

    def _report(self, positions: Sequence[float]) -> None:
        states = array("d")
        joints = zip(positions, self._driver.beliefs, self._stall_torques, strict=True)
        for position, belief, stall_torque in joints:
            velocity, load = belief.velocity.value or 0.0, belief.load.value or 0.0
            states.extend((position, velocity, load * stall_torque))
        is_running = self._driver.phase is Phase.RUNNING
        _send(self._plugin, Report.RUNNING if is_running else Report.LIMP, states.tobytes())


def _send(plugin: socket.socket, report: Report, body: bytes) -> None:
    """A plugin that does not read misses nothing that counts, and a dead one is noticed later."""
    with contextlib.suppress(BlockingIOError, ConnectionError):
        plugin.send(HEADER.pack(report, NO_JOINT) + body, socket.MSG_DONTWAIT)
