"""The C header that tells the micro-ROS node its robot."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import replace

from descriptions.robot import Robot
from legged_core.stance import plan_stance
from motion_core.errors import InputError
from servo_hardware.calibration import Calibration
from servo_hardware.mcu.settings import Drive, JointSettings, settings_for

FORMAT = 1
MAX_JOINTS, MAX_SWITCHES = 32, 8
DEFAULT_MTU = 512
XRCE_HEADERS = 16  # bytes of the message's, the submessage's and the request's headers


def header_for(robot: Robot, calibration: Calibration) -> str:
    """One board has too few pins for a whole robot's bare motors, so `motors` is left out."""
    if len(calibration.joints) > MAX_JOINTS:
        raise InputError(
            f"{robot.name} has {len(calibration.joints)} joints, and the micro-ROS node drives "
            f"{MAX_JOINTS}; use --hardware mcu, with a controller for each leg"
        )
    switches = len(robot.legs) if robot.sensors.foot_switches else 0
    if switches > MAX_SWITCHES:
        raise InputError(f"the micro-ROS node reads {MAX_SWITCHES} foot switches, not {switches}")
    outputs = {index: joint.channel or 0 for index, joint in enumerate(calibration.joints)}
    settings = settings_for(robot, replace(calibration, motors=None), outputs)
    if settings.drive is Drive.PULSES:
        for joint in calibration.joints:
            if joint.board or (joint.channel or 0) >= MAX_JOINTS:
                raise InputError(
                    f"the micro-ROS node is one board with channels 0 to {MAX_JOINTS - 1}; "
                    f"give {joint.name} one of them, and no `board`"
                )
    names = robot.joint_names
    leg_of = {name: index for index, leg in enumerate(robot.legs) for name in leg.joints}
    rest = [
        min(max(angle, joint.lower), joint.upper)
        for angle, joint in zip(plan_stance(robot).sitting, settings.joints, strict=True)
    ]
    joints = "".join(f"  {_initialiser(joint)},\n" for joint in settings.joints)
    return f"""\
// Written by `tarsus firmware` from the robot's description. Change that, and write this again.
#include "tarsus/settings.h"

#define TARSUS_ROBOT_FORMAT {FORMAT}
#define TARSUS_ROBOT_NAME {_string(robot.name[:40])}
#define TARSUS_JOINT_COUNT {len(names)}
#define TARSUS_LEG_COUNT {len(robot.legs)}
#define TARSUS_SWITCH_COUNT {switches}
#define TARSUS_NEEDED_MTU {needed_mtu(names)}

static const char *const tarsus_joint_names[] = {_list(map(_string, names))};
static const uint8_t tarsus_leg_of[] = {_list(str(leg_of.get(n, len(robot.legs))) for n in names)};
static const float tarsus_rest[] = {_list(map(_float, rest))};

static const tarsus_joint_settings tarsus_wiring[] = {{
{joints}}};

static const tarsus_settings tarsus_robot = {{
  .drive = TARSUS_{settings.drive.name},
  .joint_count = TARSUS_JOINT_COUNT,
  .protocol = {settings.protocol},
  .baud = {settings.baud},
  .joints = tarsus_wiring,
}};
"""


def needed_mtu(names: Sequence[str]) -> int:
    """For a JointState with these names and their positions. CDR aligns a field to its size."""
    size = 8 + 8 + 4  # the stamp, an empty frame_id, and the number of names
    for name in names:
        size += 4 + _aligned(len(name.encode()) + 1, 4)
    size = _aligned(size + 4, 8) + 8 * len(names)
    return XRCE_HEADERS + size + 8 + 8  # the empty velocity and effort, with their padding


def _aligned(size: int, unit: int) -> int:
    return size + -size % unit


def _initialiser(joint: JointSettings) -> str:
    numbers = [(key, value) for key, value in joint._asdict().items() if key != "output" and value]
    return _list([f".output = {joint.output}", *(f".{k} = {_float(v)}" for k, v in numbers)])


def _list(items: Iterable[str]) -> str:
    return "{" + ", ".join(items) + "}"


def _float(value: float) -> str:
    (single,) = struct.unpack("f", struct.pack("f", value))
    return f"{single:#.9g}f"


def _string(text: str) -> str:
    """All but letters and digits is escaped, so that no name can end the string."""
    plain = (chr(b) if bytes([b]).isalnum() or b in b"_-" else f"\\{b:03o}" for b in text.encode())
    return '"' + "".join(plain) + '"'
