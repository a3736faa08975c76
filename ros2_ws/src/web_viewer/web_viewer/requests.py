"""What a tab asks of the viewer."""

import json
from dataclasses import dataclass

from motion_core.errors import InputError, UnknownChoiceError, require_finite

MAX_LENGTH = 1000  # characters in one request

# The actions of the page's panel, with the count of numbers that each takes.
VALUE_COUNTS = {
    "stop": 0,
    "release": 0,
    "halt": 0,
    "drive": 3,  # vx, vy, wz
    "mode": 0,
    "gait": 0,
    "body": 6,  # x, y, z, roll, pitch, yaw
    "shell": 2,  # lift, opening
    "reach": 3,  # x, y, z
    "click_to_walk": 1,
    "follow": 1,
    "clear_path": 0,
}


@dataclass(frozen=True)
class Request:
    """`seen` is the stamp of the newest state that the tab had, which tells the request's age.

    The scene adds the actions `click` (a ray's origin and direction), `drag` and `drop` (the
    target's position and quaternion). The server adds `close`. These have no stamp.
    """

    tab: str
    action: str
    values: tuple[float, ...] = ()
    text: str = ""
    seen: float | None = None


def parse_request(tab: str, message: str | bytes) -> Request:
    if len(message) > MAX_LENGTH:
        raise InputError(f"a request may have {MAX_LENGTH} characters, not {len(message)}")
    try:
        fields = json.loads(message)
        action, text = str(fields["action"]), str(fields.get("text", ""))
        values, seen = tuple(map(float, fields.get("values", ()))), float(fields.get("seen", 0))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise InputError(
            "a request must be a JSON object with an action; reload the page"
        ) from error
    if action not in VALUE_COUNTS:
        raise UnknownChoiceError("action", action, VALUE_COUNTS)
    if len(values) != VALUE_COUNTS[action]:
        raise InputError(f"{action} takes {VALUE_COUNTS[action]} numbers, not {len(values)}")
    if not text.isprintable():
        raise InputError(f"the name for {action} has characters that cannot be printed")
    require_finite(action, *values, seen)
    return Request(tab, action, values, text, seen)
