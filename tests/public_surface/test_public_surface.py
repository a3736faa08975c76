"""What users may rely on. The text files beside this one may gain lines, and may never lose one.

`RECORD_SURFACE=1 pytest tests/public_surface` adds what is new.
"""

import argparse
import importlib
import inspect
import json
import os
from contextlib import ExitStack
from pathlib import Path

import pytest
from rcl_interfaces.srv import ListParameters
from std_msgs.msg import String

import tarsus
from support.processes import start_tarsus
from support.ros_client import LATCHED
from support.servo_emulator import Emulator
from tarsus.cli import COMMANDS, main

WALKER_METHODS = [
    *("step", "set_velocity", "walk_to", "go_to", "set_body_pose", "set_mode", "set_gait"),
    *("set_estop", "set_failed_legs", "notices"),
]
WALKER_ATTRIBUTES = [
    *("joint_names", "status", "gait", "gaits", "modes", "max_speed", "max_turn_rate", "is_idle"),
]


def missing(name, present):
    record = Path(__file__).with_name(f"{name}.txt")
    promised = set(record.read_text().splitlines()) if record.exists() else set()
    if os.environ.get("RECORD_SURFACE"):
        promised |= set(present)
        record.write_text("".join(f"{line}\n" for line in sorted(promised)))
    assert promised
    return promised - set(present)


def flags(parser, command):
    yield command
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                yield from flags(child, f"{command} {name}")
        elif action.dest != "help":
            for flag in action.option_strings or [action.dest.upper()]:
                yield f"{command} {flag}"
                yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def test_commands_and_flags():
    present = []
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"tarsus.commands.{name}").add_arguments(parser)
        present += flags(parser, name)
    assert not missing("flags", present)


def keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}") if isinstance(inner, list) else ()
    elif isinstance(value, list) and value:
        yield from keys(value[0], f"{path}[]")


def test_json_keys(capsys):
    present = []
    for name, words in {
        "run": "run spider --seconds 0.1",
        "run rover": "run rover --reach 0.3 0 0.3 --seconds 0.1",
        "check": "check spider",
        "plan": "plan --from 0 --to 1 --accel 1",
        "arm ik": "arm ik --position 0.3 0 0.4 --quat 0 0 1 0",
    }.items():
        assert main([*words.split(), "--json"]) == 0
        present += keys(json.loads(capsys.readouterr().out), name)
    assert not missing("json", present)


def test_python_names():
    walker = tarsus.load_walker("spider")
    calls = {"load_walker": tarsus.load_walker}
    calls |= {f"walker.{name}": getattr(walker, name) for name in WALKER_METHODS}
    present = [f"walker.{name}" for name in WALKER_ATTRIBUTES if hasattr(walker, name)]
    for name, call in calls.items():
        present += [
            name,
            *map(f"{name} {{}} {{}}".format, range(9), inspect.signature(call).parameters),
        ]
    assert not missing("python", present)


@pytest.mark.live
@pytest.mark.parametrize(
    ("robot", "nodes", "ready"),
    [
        ("spider", ["simulator", "walker", "viewer"], "standing"),
        ("shellbot_base", ["hardware"], "standing"),
        ("rover", ["arm"], "idle"),
        ("irb120", ["abb_bridge", "arm"], "idle"),
    ],
)
def test_topics_services_and_parameters(ros, robot, nodes, ready):
    status, space = ros.collect(String, "status", LATCHED), f"/{ros.namespace}"
    words = ["up", robot, "--namespace", ros.namespace] + ["--no-viewer"] * ("viewer" not in nodes)
    with ExitStack() as stack:
        if "hardware" in nodes:
            emulator = stack.enter_context(Emulator("dynamixel"))
            words += ["--hardware", "dynamixel", "--port", emulator.port]
        stack.enter_context(start_tarsus(*words))
        ros.wait_for(lambda: ready in [message.data for message in status], ready)
        parameters = [
            f"{node} parameter {name}"
            for node in nodes
            for name in ros.call(
                ListParameters, f"{node}/list_parameters", ListParameters.Request()
            ).result.names
        ]
        graph = {
            "publishes": ros.node.get_publisher_names_and_types_by_node,
            "subscribes": ros.node.get_subscriber_names_and_types_by_node,
            "serves": ros.node.get_service_names_and_types_by_node,
        }

        def lacking():
            names = [
                f"{node} {verb} {name.removeprefix(space + '/')} {types[0]}"
                for node in set(nodes) - {"viewer"}
                for verb, ask in graph.items()
                for name, types in ask(node, space)
                if not name.startswith((f"{space}/{node}/", "/rosout", "/parameter_events"))
            ]
            return missing(robot, names + parameters)

        try:
            ros.wait_for(lambda: not lacking(), "the ROS graph", timeout=20)
        finally:
            assert not lacking()
