"""Follows the recipes of docs/extending.md, with the code that the page shows."""

import json
import os
import re
import select
import sys
import time
import types
from pathlib import Path

import pytest
import serial

from descriptions import loader
from hexapod_control import gaits
from legged_core.gait import Gait
from legged_core.stance import plan_stance
from servo_hardware import bus
from servo_hardware.buses import BUSES
from servo_hardware.robot_driver import driver_for
from support.random_robots import RandomRobot
from tarsus.cli import main

PAGE = (Path(__file__).parents[2] / "docs/extending.md").read_text()
GAIT_CODE, BUS_CODE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


def walked(capsys, *words):
    capsys.readouterr()
    assert main(["run", *words, "--seconds", "4", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_new_gait(monkeypatch, capsys):
    names = {"Gait": Gait}
    exec(GAIT_CODE, names)
    monkeypatch.setattr(gaits, "SIX_LEGS", (*gaits.SIX_LEGS, names["STROLL"]))
    result = walked(capsys, "mrowa", "--gait", "stroll", "--vel", "0.04", "0", "0")
    assert result["x"] == pytest.approx(0.16, rel=0.1)
    assert result["min_margin_m"] > 0
    assert not result["fell"]


def test_a_new_bus(monkeypatch):
    module = types.ModuleType("text_bus")
    vars(module).update(serial=serial, ServoBus=bus.ServoBus, Poll=bus.Poll, Reading=bus.Reading)
    exec(BUS_CODE, vars(module))
    monkeypatch.setitem(sys.modules, "text_bus", module)
    monkeypatch.setitem(BUSES, "text", "text_bus:TextBus")
    robot = loader.load_robot("spider")
    board, port = os.openpty()
    os.set_blocking(board, False)
    driver = driver_for(robot, "text", [os.ttyname(port)], None)
    driver.open()
    driver.start()
    wanted, heard = plan_stance(robot).standing, b""
    deadline = time.monotonic() + 60
    while f"11 {wanted[11]:.3f}\n".encode() not in heard:
        assert time.monotonic() < deadline
        driver.command(wanted)
        driver.cycle()
        if select.select([board], [], [], driver.period)[0]:
            heard += os.read(board, 65536)
    driver.close()
    assert heard.startswith(f"0 {plan_stance(robot).sitting[0]:.3f}\n".encode())


def test_a_new_robot(monkeypatch, tmp_path, capsys):
    folder = tmp_path / "crab"
    folder.mkdir()
    (folder / "crab.urdf").write_text(RandomRobot(2, leg_count=6, layout="radial").urdf)
    monkeypatch.setattr(loader, "ROBOTS_FOLDER", tmp_path)
    monkeypatch.chdir(folder)
    assert main(["check", "crab.urdf", "--write", "robot.yaml"]) == 0
    monkeypatch.chdir(tmp_path.parent)
    assert walked(capsys, "crab", "--vel", "0.02", "0", "0")["x"] == pytest.approx(0.08, rel=0.2)
