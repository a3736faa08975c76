"""Inputs for tests/firmware/fuzz_link.c to start from: a short session for each kind of drive."""

import sys
from pathlib import Path

from servo_hardware.mcu import frames
from servo_hardware.mcu.frames import Arrival, Frame, Kind
from support.leg_bench import first_controller

SERVO_REPLIES = b"".join(bytes([0xFF, 0xFF, n, 4, 0, 0, 2, ~(n + 6) & 0xFF]) for n in (1, 2, 3))


def write_seeds(folder):
    drives = {
        "motors": first_controller("mrowa"),
        "pulses": first_controller("mrowa", motors=None),
        "ax": first_controller("shellbot_base"),
        "x": first_controller("shellbot_base", protocol=2),
    }
    for name, controller in drives.items():
        session = [
            *controller.setup,
            *[Frame(0, 0, SERVO_REPLIES)] * 18,
            frames.enable(0, 7, [0.0, 0.5, -1.0]),
            frames.joint_targets(0, 7, [0.3, 0.2, -1.2], 0.02, Arrival.PASS),
            frames.foot_target(0, [0.12, 0.2, -0.1], 0.3, Arrival.STOP),
            Frame(0, 180),  # twenty ticks of silence
            Frame(0, Kind.ASK),
            frames.relax(0, 7),
        ]
        pieces = [bytes([frame.kind, len(frame.payload)]) + frame.payload for frame in session]
        (folder / name).write_bytes(b"".join(pieces))
        (folder / f"{name}-wire").write_bytes(b"".join(frame.encode() for frame in session))
    return sorted(folder.iterdir())


if __name__ == "__main__":
    write_seeds(Path(sys.argv[1]))
