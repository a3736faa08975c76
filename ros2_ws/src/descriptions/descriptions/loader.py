"""`load_robot`: from a built-in name, a URDF, a xacro or a robot YAML to a `Robot`."""

import math
import os
from pathlib import Path
from typing import Any

from descriptions import settings as read
from descriptions.anatomy import Anatomy, find_anatomy
from descriptions.guesses import Guesses
from descriptions.limbs import Postures
from descriptions.limits import GRAVITY, mend_ranges, mend_ratings
from descriptions.masses import mend_masses
from descriptions.packages import Packages, is_file
from descriptions.robot import Robot
from descriptions.shapes import length_of
from descriptions.stand_ins import with_stand_ins
from descriptions.tree import Tree
from descriptions.urdf import read_urdf
from descriptions.urdf_writer import write_urdf
from descriptions.xacro_files import expand_xacro, uses_xacro
from descriptions.xml_files import read_xml
from descriptions.yaml_files import Section, read_yaml
from motion_core.errors import InputError

ROBOTS_FOLDER = Path(__file__).parent / "robots"

_KINDS = ("legged", "arm", "rover")
_PLACEHOLDER_RATING = 5  # times the torque that is ample


def built_in_robots() -> list[str]:
    return sorted(path.parent.name for path in ROBOTS_FOLDER.glob("*/robot.yaml"))


def load_robot(name_or_path: str | os.PathLike[str]) -> Robot:
    """Raises InputError, with one line that names the element and the mend."""
    source = _locate(os.fspath(name_or_path))
    if is_robot_yaml(source):
        data = read_yaml(source)
        if "format" in data:  # a later format's keys are not misspellings
            Section(data, str(source), None).require_format(read.FORMAT)
        settings = Section(data, str(source), read.KEYS)
        settings.require_format(read.FORMAT)
        urdf_path = source.parent / as_path(settings.text("urdf"))
    else:
        settings = Section({}, str(source), read.KEYS)
        urdf_path = source

    folders = settings.texts("package_paths") if "package_paths" in settings else ()
    packages = Packages(urdf_path, [source.parent / as_path(folder) for folder in folders])
    guesses = Guesses()
    document = read_xml(urdf_path)
    if uses_xacro(document):
        given = settings.section("xacro_args", None)
        arguments = {key: _as_argument(given.raw(key)) for key in given}
        expand_xacro(document, urdf_path, arguments, packages, guesses)
    try:
        tree = read_urdf(document, packages, guesses)
        name = document.documentElement and document.documentElement.getAttribute("name").strip()
        return _assemble(name or source.stem, source, tree, settings, guesses)
    except InputError as error:
        if str(error).startswith(settings.where):
            raise
        raise InputError(f"{urdf_path}: {error}") from None


def _locate(text: str) -> Path:
    if text in built_in_robots():
        return ROBOTS_FOLDER / text / "robot.yaml"
    path = as_path(text).absolute()
    if text and is_file(path / "robot.yaml"):
        return path / "robot.yaml"
    if not text or not os.path.lexists(path):
        raise InputError(
            f"unknown robot {text[:200]!r}: there is no such file; give the path of a URDF, xacro "
            f"or robot YAML, or one of: {', '.join(built_in_robots())}"
        )
    return path


def is_robot_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def as_path(text: str) -> Path:
    """A path as users write it, with ~ or with the backslashes of Windows."""
    path = Path(text.replace("\\", "/").replace("\0", "?"))
    return path.expanduser() if path.parts[:1] == ("~",) else path


def _as_argument(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _assemble(name: str, source: Path, tree: Tree, settings: Section, guesses: Guesses) -> Robot:
    name = settings.text("name", name)
    kind: Any = settings.text("kind", "legged", _KINDS)
    tree = mend_ranges(read.with_limits(tree, settings), guesses)
    anatomy = find_anatomy(tree, settings, guesses) if kind == "legged" else _legless(tree)
    legs, size = anatomy.legs, anatomy.leg_length
    tree = with_stand_ins(anatomy.tree, legs, size, guesses)
    mass = settings.number("mass", low=0.001, high=5000) if "mass" in settings else None
    tree = mend_masses(tree, size, mass, guesses)
    # Half of the legs carry the robot, each at the full length of its leg.
    ample_torque = GRAVITY * tree.mass * size / max(len(legs) / 2, 1)
    tree = mend_ratings(tree, ample_torque, guesses)

    joint_names = read.read_joint_names(settings, tree, legs)
    held = read.read_held(settings, tree, legs)
    gains = read.read_gains(
        settings, tree, _PLACEHOLDER_RATING * ample_torque if legs else math.inf
    )
    if legs:
        unpowered = {joint: held[joint] for joint in held if joint not in joint_names}
        tree = read.with_frozen_joints(tree, unpowered)
    return Robot(
        name=name,
        kind=kind,
        source=source,
        urdf=write_urdf(name, tree),
        tree=tree,
        joint_names=joint_names,
        gains={joint: gains[joint] for joint in joint_names},
        held={joint: held[joint] for joint in joint_names if joint in held},
        legs=legs,
        walking=read.read_walking(settings, legs),
        sensors=read.read_sensors(settings, tree),
        guesses=guesses.sentences(),
        sections={key: settings.raw(key) for key in read.PASSED_ON if key in settings},
    )


def _legless(tree: Tree) -> Anatomy:
    reach = max(length_of(pose.position) for pose in Postures(tree).rest.values())
    return Anatomy(tree, (), max(reach, 0.01))
