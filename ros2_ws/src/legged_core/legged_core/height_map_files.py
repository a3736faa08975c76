"""Saves a height map as PLY or CSV: x, y and z in metres, in `odom`."""

import itertools
from pathlib import Path

from descriptions.text_files import write_atomically
from motion_core.errors import InputError
from motion_core.rotations import Array

FORMAT = 1
_PLY_HEADER = """ply
format ascii 1.0
comment Tarsus height map, format {format}, metres in odom
element vertex {count}
property float x
property float y
property float z
end_header
"""


def check_name(path: str) -> None:
    if Path(path).suffix.lower() not in (".ply", ".csv"):
        raise InputError(f"cannot tell the format of {path!r}; end its name with .ply or .csv")


def save_height_map(points: Array, path: str) -> Path:
    """Returns the file. An older map is never overwritten: the new name gets a number."""
    check_name(path)
    wanted = Path(path).expanduser().absolute()
    numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))
    free = next(each for each in itertools.chain([wanted], numbered) if not each.exists())
    if wanted.suffix.lower() == ".ply":
        header, gap = _PLY_HEADER.format(format=FORMAT, count=len(points)), " "
    else:
        header, gap = "x,y,z\n", ","
    rows = [f"{x:.4f}{gap}{y:.4f}{gap}{z:.4f}\n" for x, y, z in points.tolist()]
    write_atomically(free, header + "".join(rows))
    return free
