"""Checks a YAML program, or RAPID modules, without moving anything."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.programs.planning import plan_program
from abb_bridge.programs.program import Finding, Move
from abb_bridge.programs.rapid_reader import read_rapid
from abb_bridge.programs.targets import reach
from abb_bridge.programs.yaml_reader import read_program
from motion_core.errors import InputError

RAPID_SUFFIXES = (".mod", ".modx", ".sys", ".sysx", ".prg")


@dataclass(frozen=True)
class Verdict:
    targets: int  # that were checked
    findings: list[Finding]

    def count(self, severity: str) -> int:
        return sum(finding.severity == severity for finding in self.findings)


def is_rapid(path: Path) -> bool:
    return path.suffix.lower() in RAPID_SUFFIXES


def check_files(arm: Arm, paths: Sequence[Path]) -> Verdict:
    if all(map(is_rapid, paths)):
        taught = read_rapid(paths)
        findings = [reach(arm, target, tool, np.zeros(6))[1] for target, tool in taught.uses]
        return Verdict(len(taught.uses), sorted({*taught.findings, *filter(None, findings)}))
    if len(paths) > 1:
        raise InputError(f"give one YAML program, or RAPID files ({', '.join(RAPID_SUFFIXES)})")
    program = read_program(paths[0])
    targets = sum(isinstance(step, Move) for step in program.steps) + len(program.spare_targets)
    return Verdict(targets, plan_program(arm, program).findings)
