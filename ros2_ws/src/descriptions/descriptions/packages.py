"""Finding ROS packages and mesh files, with or without a ROS installation."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

MAX_FOLDERS = 2000  # that one search looks into
_LEVELS_UP = 4
_LEVELS_DOWN = 2


class Packages:
    """Looks near the robot's file first, so that a working copy outranks an installed one."""

    def __init__(self, robot_file: Path, search_first: Sequence[Path] = ()) -> None:
        self._home = robot_file.resolve().parent
        self._above = [self._home, *list(self._home.parents)[:-1][:_LEVELS_UP]]
        self._search_first = search_first
        self._folders: dict[str, Path | None] = {}

    def folder(self, package: str) -> Path | None:
        if package not in self._folders:
            found = (folder for folder in self._candidates(package) if _is_folder(folder))
            self._folders[package] = next(found, None)
        return self._folders[package]

    def file(self, address: str) -> Path | None:
        """The file that a `package://` or `file://` address, or a plain path, means."""
        scheme, _, rest = address.replace("\\", "/").rpartition("://")
        for spelling in dict.fromkeys([rest, unquote(rest)]):
            for path in self._places(scheme, spelling):
                if found := _existing(path):
                    return found
        return None

    def _places(self, scheme: str, path: str) -> Iterator[Path]:
        if scheme in ("package", "model"):
            package, _, inside = path.partition("/")
            if folder := self.folder(package):
                yield folder / inside
        else:
            yield self._home / path
        # Folders get renamed, and exports hold their author's paths, so try ever shorter tails.
        # A bare file name counts only beside the URDF: farther off it may be another robot's.
        parts = [part for part in path.split("/") if part not in ("", ".", "..")][-8:]
        for start in range(len(parts) - 1):
            yield from (folder.joinpath(*parts[start:]) for folder in self._above[:3])
        for folder in (self._home, self._home / "meshes", self._home.parent / "meshes"):
            yield folder.joinpath(*parts[-1:])

    def _candidates(self, package: str) -> Iterator[Path]:
        yield from (folder for folder in self._above if _declared_name(folder) == package)
        yield from (folder / package for folder in self._search_first)
        yield from (folder for folder in self._above if folder.name == package)
        yield from (folder / package for folder in self._above)
        yield from (Path(prefix, "share", package) for prefix in _listed_in("AMENT_PREFIX_PATH"))
        yield from (Path(root, package) for root in _listed_in("ROS_PACKAGE_PATH"))
        yield from (folder for folder in self._nearby if _declared_name(folder) == package)

    @cached_property
    def _nearby(self) -> list[Path]:
        roots = [*self._search_first, *self._above, *map(Path, _listed_in("ROS_PACKAGE_PATH"))]
        folders = (folder for root in roots for folder in _folders_in(root, _LEVELS_DOWN))
        return list(dict.fromkeys(islice(folders, MAX_FOLDERS)))


def is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, also False in a forbidden folder and for an overlong name."""
    return os.path.isfile(path)  # noqa: PTH113


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112


def _listed_in(variable: str) -> list[str]:
    return [entry for entry in os.environ.get(variable, "").split(os.pathsep) if entry]


def _folders_in(root: Path, levels: int) -> Iterator[Path]:
    yield root
    for entry in _entries(root) if levels else ():
        if not entry.name.startswith(".") and _is_folder(entry):
            yield from _folders_in(entry, levels - 1)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(islice(folder.iterdir(), MAX_FOLDERS))
    except OSError:
        return []


def _declared_name(folder: Path) -> str | None:
    manifest = folder / "package.xml"
    if not is_file(manifest) or not os.access(manifest, os.R_OK):
        return None
    with manifest.open(errors="replace") as file:
        name = re.search(r"<name>\s*(\S+?)\s*</name>", file.read(10_000))
    return name[1] if name else None


def _existing(path: Path) -> Path | None:
    """Exports from Windows often say body.STL for body.stl."""
    if is_file(path):
        return path.resolve()
    alike = (entry for entry in _entries(path.parent) if entry.name.lower() == path.name.lower())
    return next((entry.resolve() for entry in alike if is_file(entry)), None)
