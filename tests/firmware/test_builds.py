"""The core under the sanitizers, and for a Cortex-M0+."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.fuzz_seeds import write_seeds
from tarsus.commands import firmware

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_sanitized(folder, sources, *arguments):
    run(
        *("gcc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-g", "-fno-sanitize-recover=all"),
        "-fsanitize=address,undefined,float-cast-overflow,float-divide-by-zero",
        *("-Ifirmware/include", "-Ifirmware/host", "-Ifirmware/node", f"-I{folder}"),
        *(*ROOT.glob("firmware/core/*.c"), "firmware/host/board.c", *sources),
        *("-lm", "-o", folder / "tests"),
    )
    # The core has no heap to leak, and the leak checker needs ptrace, which containers forbid.
    return run(folder / "tests", *arguments, env=os.environ | {"ASAN_OPTIONS": "detect_leaks=0"})


def test_the_c_tests_pass_under_the_sanitizers(tmp_path):
    sources = ["tests/firmware/core_tests.c", "tests/firmware/fuzz_link.c"]
    assert run_sanitized(tmp_path, sources, *write_seeds(tmp_path)) == "passed, with 8 sessions\n"


def test_the_node_powers_up_leg_by_leg_and_lets_go_only_when_sitting(tmp_path):
    firmware.run(argparse.Namespace(robot="mrowa", folder=tmp_path, calibration=None))
    sources = ["tests/firmware/body_tests.c", "firmware/node/body.c"]
    assert run_sanitized(tmp_path, sources) == "passed\n"


@pytest.mark.skipif(not shutil.which("arm-none-eabi-gcc"), reason="no gcc-arm-none-eabi")
def test_the_core_fits_a_small_microcontroller_and_needs_no_heap(tmp_path):
    told = run("make", "firmware", f"FIRMWARE_BUILD={tmp_path}")
    flash, ram = map(int, re.search(r"takes (\d+) of .* and (\d+) of", told).groups())
    stack = [
        int(line.split("\t")[1])
        for su in tmp_path.glob("*.su")
        for line in su.read_text().splitlines()
    ]
    assert flash <= 32 * 1024
    assert ram + sum(sorted(stack)[-6:]) <= 8 * 1024  # no chain of calls is longer
    linked = run("arm-none-eabi-nm", tmp_path / "footprint.elf")
    for needed in "leg_inverse", "curve_aim", "motor_duty", "dynamixel_sync_write", "drive_pulses":
        assert f"tarsus_{needed}\n" in linked
    assert not re.search("alloc|sbrk", linked)
    assert "v6S-M" in run("arm-none-eabi-readelf", "-A", tmp_path / "footprint.elf")


def test_the_emulator_says_that_it_needs_a_compiler():
    done = subprocess.run(
        [sys.executable, "-m", "tarsus", "emulate", "mcu"],
        env=os.environ | {"CC": "no-such-compiler"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    (line,) = done.stderr.splitlines()
    assert "install a C compiler" in line
