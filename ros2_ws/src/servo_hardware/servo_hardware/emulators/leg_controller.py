"""The firmware's own C core, compiled for this computer, on a board that is only memory."""

import ctypes
import functools
import os
import shlex
import subprocess
import tempfile
from ctypes import POINTER, c_bool, c_char_p, c_float, c_size_t, c_uint8, c_uint32, c_void_p
from pathlib import Path

from motion_core.errors import TarsusError

MAX_JOINTS, BUFFER = 32, 256
PULSES, MOTORS, DYNAMIXEL = 1, 2, 3


class Output(ctypes.Structure):
    """This and `Pins` mirror firmware/host/board.h."""

    _fields_ = (
        *((name, c_float) for name in ("angle", "speed", "current", "duty", "pulse")),
        *((name, c_float) for name in ("load", "strength")),
        *((name, c_bool) for name in ("is_powered", "is_blocked")),
    )


class Pins(ctypes.Structure):
    _fields_ = (
        ("outputs", Output * MAX_JOINTS),
        ("switches", c_uint8),
        ("is_moved_outside", c_bool),
        ("sent_size", c_uint32),
        ("received_size", c_uint32),
        ("sent", c_uint8 * BUFFER),
        ("received", c_uint8 * BUFFER),
    )


class JointSettings(ctypes.Structure):
    """This and `Settings` mirror firmware/include/tarsus/settings.h."""

    _fields_ = (("output", c_uint8), ("offset", c_float), ("scale", c_float), ("_", c_float * 11))


class Settings(ctypes.Structure):
    _fields_ = (
        *((name, c_uint8) for name in ("drive", "joint_count", "protocol")),
        ("baud", c_uint32),
        ("joints", POINTER(JointSettings)),
    )


def firmware_folder() -> Path:
    """A wheel carries it inside this package. In a checkout it lies beside ros2_ws."""
    here = Path(__file__).resolve()
    roots = [here.parents[1], *(up.parent for up in here.parents if up.name == "ros2_ws")]
    for root in roots:
        if (root / "firmware" / "core" / "link.c").is_file():
            return root / "firmware"
    raise TarsusError(
        "this installation of Tarsus lacks the firmware's sources; install it with pip, or run it "
        "from a checkout"
    )


@functools.cache
def core() -> ctypes.CDLL:
    """Compiled anew by each process, in about a second, so that it is never out of date."""
    folder = firmware_folder()
    compiler = os.environ.get("CC", "").strip() or "cc"
    sources = [*sorted(folder.glob("core/*.c")), folder / "host" / "board.c"]
    with tempfile.TemporaryDirectory(prefix="tarsus-") as scratch:
        built = Path(scratch) / "core.so"
        flags = ["-std=c11", "-O1", "-shared", "-fPIC", f"-I{folder / 'include'}", "-o", str(built)]
        try:
            command = [*shlex.split(compiler), *flags, *map(str, sources), "-lm"]
            subprocess.run(command, check=True, capture_output=True, text=True, errors="replace")
            library = ctypes.CDLL(str(built))
        except (OSError, ValueError, subprocess.CalledProcessError) as error:
            lines = (getattr(error, "stderr", None) or str(error)).splitlines()
            cause = next((line for line in lines if "error" in line), lines[-1])[:200]
            raise TarsusError(
                f"the emulator is the firmware's own C, and `{compiler}` could not build it "
                f"({cause}); install a C compiler (`sudo apt install gcc libc6-dev`), or name one "
                "in CC"
            ) from None
    for name, result, arguments in (
        ("size", c_size_t, []),
        ("init", None, [c_void_p, c_uint8]),
        ("run", c_uint32, [c_void_p, c_uint32, c_uint32]),
        ("receive", c_size_t, [c_void_p, c_char_p, c_size_t, c_char_p]),
        ("settings", POINTER(Settings), [c_void_p]),
        ("goal", c_float, [c_void_p, ctypes.c_uint]),
    ):
        function = getattr(library, f"tarsus_host_{name}")
        function.restype, function.argtypes = result, arguments
    return library


class LegController:
    """`pins` and `settings` are views of the C's own memory."""

    def __init__(self, address: int) -> None:
        self.address = address
        self._core = core()
        self._memory = (ctypes.c_uint64 * (self._core.tarsus_host_size() // 8 + 1))()
        self._reply = ctypes.create_string_buffer(BUFFER)
        self.pins = Pins.from_buffer(self._memory)
        self.settings = self._core.tarsus_host_settings(self._memory).contents
        self.reset()

    def reset(self) -> None:
        self._core.tarsus_host_init(self._memory, self.address)

    def run(self, ticks: int) -> int:
        """Milliseconds. It ends early when it has sent to its Dynamixels, and tells how many."""
        return int(self._core.tarsus_host_run(self._memory, ticks, 1000))

    def receive(self, data: bytes) -> bytes:
        """Bytes from the link, and its reply to them."""
        size = self._core.tarsus_host_receive(self._memory, data, len(data), self._reply)
        return self._reply.raw[:size] if size else b""

    def goal(self, joint: int) -> float:
        """Where the joint's curve is now."""
        return float(self._core.tarsus_host_goal(self._memory, joint))
