"""Runs the benchmarks, or those that the arguments name, and prints one Markdown table."""

import importlib
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> int:
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    sys.path.append(str(ROOT / "tests"))  # for the ROS client and the processes of tests/support
    known = sorted(path.stem.removeprefix("bench_") for path in ROOT.glob("benchmarks/bench_*.py"))
    names = sys.argv[1:] or known
    if unknown := set(names) - set(known):
        print(
            f"no benchmark {', '.join(unknown)}; choose from: {', '.join(known)}", file=sys.stderr
        )
        return 2
    print("| Benchmark | What | Measured | Aim |\n|---|---|---|---|", flush=True)
    for name in names:
        for row in importlib.import_module(f"benchmarks.bench_{name}").measure():
            print(f"| {name} | {row.what} | {row.measured} | {row.aim} |", flush=True)
    return 0


sys.exit(main())
