"""What can be checked of docker/ without a Docker engine."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

from tarsus.launch_arguments import ARGUMENTS, plan_launch

DOCKER = Path(__file__).resolve().parents[2] / "docker"
TOOLS = Path(sys.executable).parent
# With each variable at its default.
COMPOSE = re.sub(r"\$\{\w+:-(.*?)\}", r"\1", (DOCKER / "compose.yaml").read_text())
SERVICES = yaml.safe_load(COMPOSE)["services"]


def passes(*command):
    result = subprocess.run(command, capture_output=True, text=True)
    print(result.stdout, result.stderr)
    return result.returncode == 0


def test_hadolint_finds_nothing():
    assert passes(TOOLS / "hadolint", "--failure-threshold", "style", DOCKER / "Dockerfile")


def test_the_compose_file_fits_the_compose_schema():
    schema = "--builtin-schema=vendor.compose-spec"
    assert passes(TOOLS / "check-jsonschema", schema, DOCKER / "compose.yaml")


def test_the_image_does_not_run_as_root():
    dockerfile = (DOCKER / "Dockerfile").read_text()
    assert re.findall(r"^USER (.*)", dockerfile, re.MULTILINE) == ["$USER_ID"]
    assert "ARG USER_ID=1000" in dockerfile


def test_no_service_can_be_reached_from_another_machine():
    assert {"sim", "dev", "test", "robot"} <= SERVICES.keys()
    for service in SERVICES.values():
        assert service.get("network_mode") != "host"
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))


def test_plain_compose_up_moves_no_real_motor():
    assert [name for name, service in SERVICES.items() if "profiles" not in service] == ["sim"]


def test_each_service_gives_the_launch_file_arguments_that_it_takes():
    launched = {}
    for name, service in SERVICES.items():
        if "robot.launch.py" in service["command"]:
            given = dict(word.split(":=") for word in service["command"][4:])
            assert given.keys() <= ARGUMENTS.keys()
            launched[name] = plan_launch(given)
    (device,) = SERVICES["robot"]["devices"]
    assert launched["robot"].servos.parameters["ports"] == [device.split(":")[1]]
    assert [node.name for node in launched["sim"].nodes] == ["simulator", "walker", "viewer"]
    assert [node.name for node in launched["walker"].nodes] == ["walker", "viewer"]
