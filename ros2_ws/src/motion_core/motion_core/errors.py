"""The errors that users can mend. Anything else that is raised is a bug."""

import math
from collections.abc import Iterable


class TarsusError(Exception):
    """Its message names the thing, the cause and the mend, and is shown with no traceback."""


class InputError(TarsusError, ValueError):
    """A value or a file was refused, and nothing has changed."""


class UnknownChoiceError(InputError):
    """A name is not among the valid ones, which the message lists."""

    def __init__(self, kind: str, name: str, choices: Iterable[str]) -> None:
        super().__init__(f"unknown {kind} {name[:80]!r}; choose one of: {', '.join(choices)}")


def require_finite(what: str, *values: float) -> None:
    """Refuse NaN and infinity."""
    if not all(map(math.isfinite, values)):
        shown = ", ".join(f"{value:g}" for value in values)
        raise InputError(f"{what} ({shown}) is not finite; give ordinary numbers")
