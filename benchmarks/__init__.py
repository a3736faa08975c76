"""Each `bench_*` module has `measure()`, which yields the rows of the table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    aim: str = ""
