"""What a controller or a driver has to tell its user. Nodes put notices on /diagnostics."""

from dataclasses import dataclass
from enum import IntEnum


class Level(IntEnum):
    """The levels of diagnostic_msgs/DiagnosticStatus."""

    OK = 0
    WARN = 1
    ERROR = 2


@dataclass(frozen=True)
class Notice:
    level: Level
    text: str
