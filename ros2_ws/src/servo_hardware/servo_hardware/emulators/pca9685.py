"""Emulated PCA9685 chips, at their registers, behind the methods of `smbus2.SMBus`."""

import errno
import os
from collections.abc import Mapping, Sequence

MODE1, MODE2, CHANNEL_0, ALL_CHANNELS, PRE_SCALE = 0x00, 0x01, 0x06, 0xFA, 0xFE
RESTART, AUTO_INCREMENT, SLEEP = 0x80, 0x20, 0x10
FULL = 0x1000
BYTE_TIME = 9 / 100_000  # seconds at 100 kHz


class Chip:
    def __init__(self, clock: float = 25e6) -> None:
        self.clock = clock
        self.restart()

    def restart(self) -> None:
        """As at power-on: asleep, with every channel fully off."""
        self.registers = bytearray(256)
        self.registers[MODE1], self.registers[MODE2], self.registers[PRE_SCALE] = 0x11, 0x04, 0x1E
        self.registers[CHANNEL_0 + 3 : CHANNEL_0 + 64 : 4] = b"\x10" * 16

    @property
    def rate(self) -> float:
        return self.clock / (4096 * (self.registers[PRE_SCALE] + 1))

    def pulse(self, channel: int) -> float:
        """In µs, and 0 where there is none."""
        start = CHANNEL_0 + 4 * channel
        on, off = (int.from_bytes(self.registers[i : i + 2], "little") for i in (start, start + 2))
        if self.registers[MODE1] & SLEEP or off & FULL:
            return 0.0
        ticks = 4096 if on & FULL else (off - on) % 4096
        return ticks * 1e6 / (4096 * self.rate)

    def write(self, register: int, data: Sequence[int]) -> None:
        for byte in data:
            if register == MODE1:
                self.registers[MODE1] = byte & ~RESTART  # writing that bit clears it
            elif register == PRE_SCALE:
                if self.registers[MODE1] & SLEEP:
                    self.registers[PRE_SCALE] = max(byte, 3)
            elif register >= ALL_CHANNELS:
                first = CHANNEL_0 + register - ALL_CHANNELS
                self.registers[first : first + 64 : 4] = bytes([byte]) * 16
            else:
                self.registers[register] = byte
            register = self._next(register)

    def read(self, register: int, count: int) -> list[int]:
        data = []
        for _ in range(count):
            data.append(self.registers[register])
            register = self._next(register)
        return data

    def _next(self, register: int) -> int:
        if not self.registers[MODE1] & AUTO_INCREMENT:
            return register
        return 0 if register in (CHANNEL_0 + 63, PRE_SCALE) else register + 1


class I2cLine:
    """An address with no chip gets no acknowledgement. `busy_for` adds up the wire time."""

    def __init__(self, chips: Mapping[int, Chip]) -> None:
        self.chips = dict(chips)
        self.is_unplugged = False
        self.busy_for = 0.0
        self.written: list[tuple[int, bytes]] = []  # the latest transfers, with their address

    def write_byte_data(self, address: int, register: int, value: int) -> None:
        self.write_i2c_block_data(address, register, [value])

    def read_byte_data(self, address: int, register: int) -> int:
        return self.read_i2c_block_data(address, register, 1)[0]

    def write_i2c_block_data(self, address: int, register: int, data: Sequence[int]) -> None:
        self._chip(address, 2, len(data)).write(register, data)
        self.written = [*self.written[-99:], (address, bytes([register, *data]))]

    def read_i2c_block_data(self, address: int, register: int, count: int) -> list[int]:
        return self._chip(address, 3, count).read(register, count)

    def close(self) -> None:
        pass

    def _chip(self, address: int, overhead: int, count: int) -> Chip:
        if count > 32:
            raise ValueError("an SMBus block holds at most 32 bytes")
        if self.is_unplugged or address not in self.chips:
            number = errno.ENODEV if self.is_unplugged else errno.EREMOTEIO
            raise OSError(number, os.strerror(number))
        self.busy_for += (overhead + count) * BYTE_TIME
        return self.chips[address]
