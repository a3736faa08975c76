"""PCA9685 boards on I2C. They have no watchdog: if this process dies, the pulses go on."""

import errno
import fcntl
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from smbus2 import SMBus

from descriptions.robot import Robot
from servo_hardware.bus import BusError, Poll
from servo_hardware.buses.pulses import PulseBus, runs
from servo_hardware.calibration import Calibration
from servo_hardware.serial_port import why_not_opened

MODE1, MODE2, CHANNEL_0, ALL_OFF_HIGH, PRE_SCALE = 0x00, 0x01, 0x06, 0xFD, 0xFE
RESTART, AUTO_INCREMENT, SLEEP = 0x80, 0x20, 0x10
PUSH_PULL = 0x04
FULL_OFF = 0x1000  # in a channel's OFF count
TICKS, RATE = 4096, 50
BLOCK = 8  # channels in the 32 bytes of one SMBus transfer
WAKE_TIME = 0.005
BYTE_TIME = 9 / 100_000  # seconds, at the usual 100 kHz


def open_i2c(path: str) -> SMBus:
    """Opened by its path, and locked against another Tarsus."""
    device = SMBus()
    try:
        device.open(str(Path(path).absolute()))
        assert device.fd is not None
        fcntl.flock(device.fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        device.close()
        raise BusError(why_not_opened(path, error, "i2c")) from None
    return device


class Pca9685Bus(PulseBus):
    board_name = "PCA9685"
    channels = 16
    first_address = 0x40

    def __init__(
        self, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
    ) -> None:
        super().__init__(calibration, ports, robot)
        self._devices: dict[str, SMBus] = {}
        self._wired = [self.joints_on(board) for board in range(len(self.board_ports))]
        self._prescale = round(calibration.clock / (TICKS * RATE)) - 1
        self._tick = 1e6 * (self._prescale + 1) / calibration.clock  # µs
        self._turn = 0
        self.period = max(PulseBus.period, 2 * BYTE_TIME * 5 * len(self.places))

    def open(self) -> None:
        for board, path in enumerate(self.board_ports):
            if path not in self._devices:
                self._devices[path] = open_i2c(path)
            try:
                if self._wired[board] and not self._is_running(board):
                    self._start(board)
            except OSError:
                raise BusError(self._no_answer(board)) from None

    def close(self) -> None:
        for device in self._devices.values():
            device.close()
        self._devices.clear()

    def enable(self, goals: Mapping[int, float]) -> None:
        self.write(goals)

    def disable(self, joints: Sequence[int]) -> None:
        self._set_counts(dict.fromkeys(joints, FULL_OFF))

    def write(self, goals: Mapping[int, float]) -> None:
        counts = {}
        for joint, goal in goals.items():
            calibration = self.calibration.joints[joint]
            shortest, longest = (pulse / self._tick for pulse in calibration.pulse_range)
            count = round(calibration.pulse(goal) / self._tick)
            counts[joint] = count + (count < shortest) - (count > longest)  # round into the range
        self._set_counts(counts)

    def poll(self, joints: Sequence[int], seconds: float) -> Poll:
        """Read some channels back, and see whether one board has restarted."""
        poll = Poll(asked=list(joints[: max(1, int(seconds / (7 * BYTE_TIME)) - 2)]))
        self._turn = board = (self._turn + 1) % len(self._wired)
        try:
            if self._wired[board] and not self._is_running(board):
                raise BusError(
                    f"the PCA9685 at {self.addresses[board]:#04x} has restarted, as in a "
                    "brown-out; feed its logic apart from the servos"
                )
        except OSError as error:
            self._bear(error, board)
        for joint in poll.asked:
            board, channel = self.places[joint]
            try:
                on_low, on_high, off_low, off_high = self._device(board).read_i2c_block_data(
                    self.addresses[board], CHANNEL_0 + 4 * channel, 4
                )
            except OSError as error:
                self._bear(error, board)
                continue
            on, off = on_low | on_high << 8, off_low | off_high << 8
            ticks = 0 if (on | off) & FULL_OFF else (off - on) % TICKS
            poll.readings.append(self.reading(joint, ticks * self._tick))
        return poll

    def explain(self, silent: Sequence[int]) -> str:
        return self._no_answer(self.places[silent[0]][0])

    def _device(self, board: int) -> SMBus:
        return self._devices[self.board_ports[board]]

    def _is_running(self, board: int) -> bool:
        """As `_start` leaves it. Starting it again would drop a standing robot, so ask thrice."""
        device, address = self._device(board), self.addresses[board]
        return any(
            device.read_byte_data(address, MODE1) & (SLEEP | AUTO_INCREMENT) == AUTO_INCREMENT
            and device.read_byte_data(address, PRE_SCALE) == self._prescale
            for _ in range(3)
        )

    def _start(self, board: int) -> None:
        device, address = self._device(board), self.addresses[board]
        device.write_byte_data(address, ALL_OFF_HIGH, FULL_OFF >> 8)
        device.write_byte_data(address, MODE1, SLEEP)  # the prescaler takes a value only in sleep
        device.write_byte_data(address, PRE_SCALE, self._prescale)
        device.write_byte_data(address, MODE2, PUSH_PULL)
        device.write_byte_data(address, MODE1, AUTO_INCREMENT)
        time.sleep(WAKE_TIME)
        device.write_byte_data(address, MODE1, RESTART | AUTO_INCREMENT)

    def _set_counts(self, counts: Mapping[int, int]) -> None:
        for board, wired in enumerate(self._wired):
            chosen = {channel: counts[joint] for channel, joint in wired.items() if joint in counts}
            for run in runs(list(chosen), BLOCK):
                data = b"".join(b"\0\0" + chosen[channel].to_bytes(2, "little") for channel in run)
                try:
                    self._device(board).write_i2c_block_data(
                        self.addresses[board], CHANNEL_0 + 4 * run[0], list(data)
                    )
                except OSError as error:
                    self._bear(error, board)

    def _bear(self, error: OSError, board: int) -> None:
        """A transfer without an acknowledgement is one missed reply. A lost adapter is more."""
        if error.errno in (errno.ENODEV, errno.EBADF, errno.ESHUTDOWN):
            raise BusError(f"{self.board_ports[board]} has vanished; check its adapter") from None

    def _no_answer(self, board: int) -> str:
        return (
            f"no PCA9685 answers at {self.addresses[board]:#04x} on {self.board_ports[board]}; "
            "check its VCC, SDA and SCL, and its address with `i2cdetect`"
        )
