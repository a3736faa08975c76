"""`tarsus arm`: kinematics and programs for the ABB IRB 120."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.configuration import confdata_of, near_singularity
from abb_bridge.inverse import solve, why_unreachable
from abb_bridge.programs.checking import check_files, is_rapid
from abb_bridge.programs.planning import plan_program
from abb_bridge.programs.program import Finding, Place, Program, typed_pose
from abb_bridge.programs.rapid_writer import write_module
from abb_bridge.programs.yaml_reader import read_program
from descriptions.loader import load_robot
from descriptions.text_files import write_atomically
from motion_core.errors import InputError, require_finite
from motion_core.rotations import Array
from tarsus.commands import arm_run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="fk|ik|check|run|export")

    def add(name: str, action: Callable[..., int], summary: str) -> argparse.ArgumentParser:
        subparser = actions.add_parser(name, help=summary, description=summary)
        subparser.add_argument("--robot", default="irb120", help="a built-in arm, or a description")
        subparser.set_defaults(action=action)
        return subparser

    fk = add("fk", _fk, "the pose of tool0 for six joint angles")
    fk.add_argument("angles", type=float, nargs="*", metavar="Q", help="six angles, in radians")
    fk.add_argument("--joints", type=float, nargs=6, metavar="Q", help="the same, as an option")
    ik = add("ik", _ik, "every solution for a pose of tool0, each with its confdata")
    for name, letters, unit in ("position", "XYZ", "in metres"), ("quat", "WXYZ", "scalar first"):
        ik.add_argument(
            f"--{name}",
            type=float,
            nargs=len(letters),
            metavar=(*letters,),
            required=True,
            help=unit,
        )
    ik.add_argument(
        "--near", type=float, nargs=6, default=[0.0] * 6, metavar="Q", help="list the nearest first"
    )
    for subparser in fk, ik:
        subparser.add_argument("--degrees", action="store_true", help="joint angles in degrees")
    check = add("check", _check, "find unreachable targets, bad confdata and singularities")
    check.add_argument(
        "files", type=Path, nargs="+", metavar="FILE", help="a YAML program, or RAPID modules"
    )
    for subparser in fk, ik, check:
        subparser.add_argument("--json", action="store_true", help="print one JSON object")
    run_parser = add("run", _run, "run a YAML program")
    export = add("export", _export, "write a YAML program as a RAPID module")
    for subparser in run_parser, export:
        subparser.add_argument("program", type=Path, metavar="PROGRAM")
    export.add_argument("-o", "--output", type=Path, metavar="FILE", help="instead of printing it")
    arm_run.add_arguments(run_parser)


def run(arguments: argparse.Namespace) -> int:
    """1 means that the answer is no: no solution, a faulty target, a program that was cut short."""
    return int(arguments.action(Arm.of(load_robot(arguments.robot)), arguments))


def _fk(arm: Arm, arguments: argparse.Namespace) -> int:
    given = [*arguments.angles, *(arguments.joints or [])]
    if len(given) != 6:
        raise InputError(f"fk takes six joint angles, not {len(given)}")
    joints = _radians(given, arguments)
    if problem := arm.beyond_limits(joints):
        raise InputError(problem + ("" if arguments.degrees else "; for degrees, add --degrees"))
    pose, confdata = arm.forward(joints), confdata_of(arm, joints)
    if arguments.json:
        answer = {
            "position": pose.position.tolist(),
            "quat": pose.quaternion,
            "confdata": confdata,
            "jacobian": arm.jacobian(joints).tolist(),
        }
        print(json.dumps(answer))
        return 0
    print(f"position {_row(pose.position, 6)} m\nquat     {_row(pose.quaternion, 6)} (w x y z)")
    print(f"confdata  {confdata}")
    if singularity := near_singularity(arm, joints):
        print(f"This is near {singularity}.")
    return 0


def _ik(arm: Arm, arguments: argparse.Namespace) -> int:
    require_finite("the pose", *arguments.position, *arguments.quat)
    warnings: list[Finding] = []
    pose = typed_pose("the pose", Place(Path(), 0), arguments.position, arguments.quat, warnings)
    for warning in warnings:
        print(f"tarsus: warning: {warning.text}", file=sys.stderr)
    solutions = solve(arm, pose, _radians(arguments.near, arguments)).listed()
    scale, decimals = (math.degrees(1), 3) if arguments.degrees else (1.0, 5)
    if arguments.json:
        listed = [{"joints": (q * scale).tolist(), "confdata": conf} for q, conf in solutions]
        print(json.dumps({"solutions": listed}))
    elif solutions:
        print("".join(f"{name:>10}" for name in arm.joint_names), " confdata")
        for joints, confdata in solutions:
            singularity = near_singularity(arm, joints)
            remark = f"  near {singularity}" if singularity else ""
            print(f"{_row(joints * scale, decimals)}  {confdata}{remark}")
    if not solutions:
        print(f"tarsus: the pose is {why_unreachable(arm, pose)}", file=sys.stderr)
    return 0 if solutions else 1


def _check(arm: Arm, arguments: argparse.Namespace) -> int:
    verdict = check_files(arm, arguments.files)
    errors, warnings = verdict.count("error"), verdict.count("warning")
    if arguments.json:
        findings = [
            {
                "file": str(finding.place.path),
                "line": finding.place.line,
                "severity": finding.severity,
                "text": finding.text,
            }
            for finding in verdict.findings
        ]
        print(json.dumps({"targets": verdict.targets, "findings": findings}))
    else:
        summary = f"targets checked: {verdict.targets}, errors: {errors}, warnings: {warnings}"
        print(*verdict.findings, summary, sep="\n")
    return 1 if errors else 0


def _export(arm: Arm, arguments: argparse.Namespace) -> int:
    output: Path | None = arguments.output
    if output and output.resolve() == arguments.program.resolve():
        raise InputError(f"{output} is the program itself; choose another file, such as tray.mod")
    module = write_module(arm, _sound_program(arm, arguments.program))
    if output:
        write_atomically(output, module)
        print(f"Saved as {output}. Try it in RobotStudio or in manual mode first.", file=sys.stderr)
    else:
        print(module, end="")
    return 0


def _run(arm: Arm, arguments: argparse.Namespace) -> int:
    return arm_run.run(arm, _sound_program(arm, arguments.program), arguments)


def _sound_program(arm: Arm, path: Path) -> Program:
    """Errors are raised, and warnings are printed."""
    if is_rapid(path):
        raise InputError(
            f"{path} is RAPID, which only `tarsus arm check` reads; give a YAML program"
        )
    program = read_program(path)
    plan = plan_program(arm, program)
    plan.require_sound()
    for warning in plan.findings:
        print(warning, file=sys.stderr)
    return program


def _radians(angles: list[float], arguments: argparse.Namespace) -> Array:
    require_finite("the joint angles", *angles)
    return np.radians(angles) if arguments.degrees else np.array(angles)


def _row(values: Iterable[float], decimals: int) -> str:
    return "".join(f"{value:z10.{decimals}f}" for value in values)
