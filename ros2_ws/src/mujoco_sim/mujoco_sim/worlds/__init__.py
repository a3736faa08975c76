"""The worlds of `--world`. A new kind is one file here, and one line in `KINDS`."""

import math

import numpy as np

from motion_core.errors import InputError, UnknownChoiceError
from mujoco_sim.worlds import flat, room, rough, slope, steps, table
from mujoco_sim.worlds.world import Kind, World

KINDS: dict[str, Kind] = {
    "flat": flat.KIND,
    "room": room.KIND,
    "slope": slope.KIND,
    "rough": rough.KIND,
    "steps": steps.KIND,
    "table": table.KIND,
}
USAGE = [
    f"{name}[:{kind.setting.unit.upper()}]" if kind.setting else name
    for name, kind in KINDS.items()
]
MAX_SEED = 2**63 - 1


def make_world(text: str, seed: int = 0) -> World:
    """The world that `text` names, such as `rough:0.02`. The same seed gives the same world."""
    name, colon, number = text.partition(":")
    if name not in KINDS:
        raise UnknownChoiceError("world", text, USAGE)
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED}")
    value = _setting_value(name, number) if colon else None
    return KINDS[name].make(np.random.default_rng(seed), value)


def _setting_value(name: str, number: str) -> float:
    setting = KINDS[name].setting
    if setting is None:
        raise InputError(f"the world {name} takes no number; write just `{name}`")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not setting.low <= value <= setting.high:
        raise InputError(
            f"the world {name} takes {setting.unit} from {setting.low:g} to {setting.high:g}, "
            f"not {number[:40]!r}; write it as in `{name}:{setting.default:g}`"
        )
    return value
