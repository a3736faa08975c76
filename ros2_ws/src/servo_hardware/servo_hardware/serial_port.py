"""A serial port that nobody else may use, and whose every failure is a `BusError` with a mend."""

import contextlib
import errno
import fcntl
import os
import select
import termios
from pathlib import Path

import serial

from servo_hardware.bus import BusError

BITS_PER_BYTE = 10  # 8N1
USB_SERIAL = Path("/sys/bus/usb-serial/devices")
STUCK_AFTER = 0.5  # seconds for which the port may refuse bytes


class SerialPort:
    """pyserial sets it up. Reads and writes go past it, since it would wait by a clock of its own.

    `latency_advice` tells how to speed up an FTDI adapter, if that could not be done here.
    """

    def __init__(self, path: str, baud: int) -> None:
        self.path, self.baud = path, baud
        try:
            self._serial = serial.Serial(path, baud, timeout=0, exclusive=True)
        except (OSError, termios.error, ValueError) as error:
            raise BusError(why_not_opened(path, error, "dialout")) from None
        self._descriptor = self._serial.fileno()
        self._device = Path(os.path.realpath(path))
        # pyserial's lock binds only those who ask for it. This one binds all but root. A
        # pseudo-terminal would keep it after this process had been killed.
        if self._device.parent != Path("/dev/pts"):
            with contextlib.suppress(OSError):
                fcntl.ioctl(self._descriptor, termios.TIOCEXCL)
        self.latency_advice = self._lower_latency()

    def __enter__(self) -> "SerialPort":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def set_baud(self, baud: int) -> None:
        try:
            if baud != self.baud:
                self._serial.baudrate = self.baud = baud
        except (OSError, termios.error, ValueError):
            raise BusError(f"{self.path} cannot run at {baud} baud; choose another rate") from None

    def write(self, data: bytes) -> None:
        try:
            while data:
                if not select.select([], [self._descriptor], [], STUCK_AFTER)[1]:
                    raise BusError(f"{self.path} takes no more bytes; plug it in again")
                with contextlib.suppress(BlockingIOError):
                    data = data[os.write(self._descriptor, data) :]
        except OSError:
            raise self._vanished() from None

    def read(self, seconds: float) -> bytes:
        """What has arrived, as soon as anything has, or nothing after `seconds`."""
        try:
            if not select.select([self._descriptor], [], [], max(seconds, 0.0))[0]:
                return b""
            data = os.read(self._descriptor, 4096)
        except BlockingIOError:
            return b""
        except OSError:
            raise self._vanished() from None
        if not data:  # readable and yet empty is how an unplugged adapter looks
            raise self._vanished()
        return data

    def close(self) -> None:
        if self._serial.is_open:
            with contextlib.suppress(OSError):
                fcntl.ioctl(self._descriptor, termios.TIOCNXCL)
            with contextlib.suppress(OSError):
                self._serial.close()

    def _vanished(self) -> BusError:
        return BusError(f"{self.path} has vanished; check its USB cable")

    def _lower_latency(self) -> str | None:
        """An FTDI chip holds received bytes back for 16 ms, unless it is told otherwise."""
        timer = USB_SERIAL / self._device.name / "latency_timer"
        with contextlib.suppress(OSError, ValueError):
            self._serial.set_low_latency_mode(True)  # needs no root, and sets the timer to 1
        with contextlib.suppress(OSError):
            if int(timer.read_text()) > 1:
                timer.write_text("1")
        with contextlib.suppress(OSError):
            if (latency := int(timer.read_text())) > 1:
                return (
                    f"{self.path} delays replies by {latency} ms, so positions are stale; "
                    f"run `echo 1 | sudo tee {timer}`"
                )
        return None


def why_not_opened(path: str, error: Exception, usual_group: str) -> str:
    """The cause and the mend, for a serial or an I2C device."""
    number = getattr(error, "errno", None)
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.ENOTDIR):
        patterns = ("i2c-*",) if usual_group == "i2c" else ("ttyUSB*", "ttyACM*")
        present = sorted(str(found) for name in patterns for found in Path("/dev").glob(name))
        others = f", or choose one of: {', '.join(present)}" if present else ", and check --port"
        return f"the port {path} does not exist; plug the adapter in{others}"
    if number in (errno.EACCES, errno.EPERM):
        group = usual_group
        with contextlib.suppress(OSError, KeyError):
            group = Path(path).group()
        return (
            f"no permission to open {path}; run `sudo usermod -aG "
            f"{usual_group if group == 'root' else group} $USER`, then log in again"
        )
    if number in (errno.EBUSY, errno.EAGAIN):
        return f"{path} is in use by another program; stop that one (`fuser -v {path}` names it)"
    kind = "an I2C bus" if usual_group == "i2c" else "a serial port that can run at this baud rate"
    return f"{path} is not {kind}; check --port"
