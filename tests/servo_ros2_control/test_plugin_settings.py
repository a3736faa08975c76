"""The parameters of a `<ros2_control>` block."""

import pytest

from motion_core.errors import InputError
from servo_hardware.plugin_settings import PluginSettings
from support.plugin_console import joint_words

BUS = ["component=head", "bus=maestro", "port=/dev/board"]


def calibration(*words):
    driver, _ = PluginSettings(words).make_driver()
    return driver.bus.calibration


def test_wiring_stands_in_the_block_and_the_narrower_limit_counts():
    pan = joint_words("pan", -0.5, 2, channel=" 03\n", limits="[-1, 1]", pulse_range="[500, 2500]")
    read = calibration(*BUS, "addresses=[0x0C]", *pan)
    (joint,) = read.joints
    assert (joint.channel, joint.lower, joint.upper, joint.max_speed) == (3, -0.5, 1, 3)
    assert (joint.pulse_range, read.addresses) == ((500, 2500), (12,))


def test_a_calibration_file_is_put_in_the_blocks_order(tmp_path):
    path = tmp_path / "servos.yaml"
    path.write_text("format: 1\njoints: {tilt: {channel: 1}, pan: {channel: 0}, jaw: {channel: 2}}")
    read = calibration(*BUS, f"calibration={path}", *joint_words("pan"), *joint_words("tilt"))
    assert [(joint.name, joint.channel) for joint in read.joints] == [("pan", 0), ("tilt", 1)]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (
            [*BUS[:2], *joint_words("pan", channel=0)],
            'head: port is missing; add <param name="port"',
        ),
        ([*BUS, "bus=mastro", *joint_words("pan", channel=0)], "did you mean 'maestro'"),
        ([*BUS, "baudrate=9600", *joint_words("pan", channel=0)], "did you mean 'baud'"),
        ([*BUS, *joint_words("pan")], "pan: id is missing"),
        ([*BUS, *joint_words("pan", channel=0, offset="0,5")], "decimal comma"),
        ([*BUS, *joint_words("pan", channel=0, offset="nan")], "offset is nan"),
        ([*BUS, *joint_words("pan", channel=0), *joint_words("tilt", channel=0)], "both have"),
        ([*BUS, "robot=spider", *joint_words("pan")], "these joints in order: lf_coxa"),
        ([*BUS, "robot=spider", *joint_words("pan", channel=0)], "channel has no place"),
    ],
)
def test_a_mistake_is_named(words, complaint):
    with pytest.raises(InputError, match=complaint):
        calibration(*words)
