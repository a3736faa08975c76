"""Mrowa on rough ground at 0.04 m/s, feeling and blind, and both hexapods on five legs."""

from collections.abc import Iterator

from benchmarks import Row
from support import terrain

SEEDS = 20
ROUGHER = [0.04, 0.06, 0.08, 0.10, 0.12, 0.16]


def measure() -> Iterator[Row]:
    for name, options in ("feeling", {}), ("blind", terrain.BLIND):
        for what, measured, aim in _ground(options):
            yield Row(f"{what}, {name}", measured, "" if options else aim)
    for speed in 0.04, 0.08, 0.14:
        starts = [(angle, step / 12) for angle in (0, 20, 55) for step in range(12)]
        runs = [terrain.on_the_rim(angle, speed, share).measures for angle, share in starts]
        tilt = max(run.max_tilt_deg for run in runs if not run.fell)
        measured = f"{sum(run.fell for run in runs)} falls, else tilt {tilt:.0f}°"
        yield Row(f"a table's edge at {speed} m/s, from {len(starts)} starts", measured)
    for robot in "mrowa", "shellbot_base", "shellbot":
        runs = [terrain.on_five_legs(robot, f"leg{number}") for number in range(1, 7)]
        arrived = sum(run.x > 1 and not run.fell for run in runs)
        measured = f"{arrived} of 6, in at most {max(run.seconds for run in runs):.0f} s"
        yield Row(f"{robot}: 1 m with each leg failed", measured, "6 of 6 in 60 s")


def _ground(options: dict) -> Iterator[tuple[str, str, str]]:
    tilt = max(terrain.on_slope(way, **options).max_tilt_deg for way in [(1, 0), (-1, 0), (0, 1)])
    yield "up, down and across `slope:10`", f"tilt {tilt:.1f}°", "2°"

    runs = [terrain.cross("rough:0.02", 2.0, 90.0, seed, **options) for seed in range(SEEDS)]
    tilt = max(trial.measures.max_tilt_deg for trial, _ in runs)
    arrived = sum(arrived for _, arrived in runs)
    yield "2 m of `rough:0.02` in 90 s", f"{arrived} of {SEEDS}, tilt {tilt:.1f}°", "20 of 20"
    error = max(terrain.map_error(trial) for trial, _ in runs)
    yield "the height map there, worst seed", f"{error * 1e3:.1f} mm RMS", "8 mm"

    runs = [terrain.cross("steps:0.03", 2.3, 120.0, seed, **options) for seed in range(5)]
    clean = sum(arrived and not trial.measures.body_touched for trial, arrived in runs)
    tilt = max(trial.measures.max_tilt_deg for trial, _ in runs)
    yield "`steps:0.03` with no fall or touch", f"{clean} of 5, tilt {tilt:.1f}°", "all"

    falls = sum(terrain.at_edge(angle, **options).measures.fell for angle in (-40, 0, 15, 30, 60))
    yield "a table's edge from five angles", f"{falls} falls", "0"

    def fails(roughness: float) -> bool:
        world = f"rough:{roughness}"
        return not all(terrain.cross(world, 2.0, 90.0, seed, **options)[1] for seed in range(3))

    first = next((f"{each} m" for each in ROUGHER if fails(each)), f"over {ROUGHER[-1]} m")
    yield "the least roughness at which one of 3 seeds fails", first, ""
