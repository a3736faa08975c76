"""What a controller says that its robot can do."""

import json
import math
from dataclasses import dataclass

from motion_core.errors import InputError

# How far the controls go. The walker keeps to what the legs can really reach.
SHIFT = 0.3  # of the body's height
TILT = math.radians(15)
SHELL_LIMITS = (0.06, 0.7)  # lift in metres, opening in radians


@dataclass(frozen=True)
class Abilities:
    """The content of `walker_info`. The defaults are for a controller that publishes none."""

    gait: str = ""
    gaits: tuple[str, ...] = ()
    modes: tuple[str, ...] = ()
    max_speed: float = 0.2
    max_turn_rate: float = 0.8
    body_height: float = 0.1

    @staticmethod
    def from_json(text: str) -> "Abilities":
        try:
            fields = {**vars(Abilities()), **json.loads(text)}
            sizes = [float(fields[key]) for key in ("max_speed", "max_turn_rate", "body_height")]
            gaits, modes = (tuple(map(str, fields[key])) for key in ("gaits", "modes"))
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            raise InputError("it is not the JSON object that a walker publishes") from error
        if not all(0 <= size < math.inf for size in sizes):
            raise InputError("its speeds and its height must be finite, and not negative")
        return Abilities(str(fields["gait"]), gaits, modes, *sizes)
