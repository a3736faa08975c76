"""A file that cannot be used gets one line that names the element and the mend."""

import pytest

from descriptions.loader import load_robot
from motion_core.errors import InputError
from support.plain_dog import INERTIAL, KNEE_LIMIT, dog, joint, save, save_with_yaml

CYCLE = '<link name="a"/><link name="b"/>' + joint("ab", "a", "b") + joint("ba", "b", "a")
BAD_URDFS = {
    "loop": (dog(joint("strut", "body", "fl_shin")), "'strut' close a loop .*; .* remove one"),
    "cycle": (dog(CYCLE), "loop through joint 'ab' and joint 'ba'"),
    "missing parent": (
        dog().replace('parent link="fl_hip"', 'parent link="fl_hipp"'),
        "joint 'fl_pitch' has the parent 'fl_hipp', .* did you mean 'fl_hip'",
    ),
    "loose link": (
        dog(f'<link name="lid">{INERTIAL.format(z=0, mass=1, i=1)}</link>'),
        "'lid' have no parent.*add the missing <joint>",
    ),
    "duplicate link": (dog('<link name="fl_hip"/>'), "2 links are called 'fl_hip'; rename"),
    "duplicate joint": (dog().replace('"fr_knee"', '"fl_knee"'), "joints are called 'fl_knee'"),
    "decimal comma": (
        dog().replace("0 0 -0.11", "0 0 -0,11"),
        "joint 'fl_knee' <origin> xyz=.* with a point",
    ),
    "millimetres": (
        dog().replace("0.15 0.05 0.0", "150 50 0"),
        "joint 'fl_roll' <origin> .* millimetres; .* divide lengths by 1000",
    ),
    "nan": (dog().replace("0 0 -0.11", "0 0 nan"), "'fl_knee' <origin> xyz is not finite"),
    "no axis": (dog().replace('axis xyz="0 1 0"', 'axis xyz="0 0 0"'), "'fl_pitch' has an <axis>"),
    "joint type": (dog().replace("revolute", "revolut"), "'fl_roll' .* did you mean 'revolute'"),
    "mimic": (dog().replace(KNEE_LIMIT, '<mimic joint="x"/>'), "'fl_knee' mimics 'x'"),
    "a box": ('<robot name="r"><link name="box"/></robot>', "not a legged robot: link 'box'"),
    "three legs": (
        dog().replace('"fl_knee" type="revolute"', '"fl_knee" type="fixed"'),
        "not a legged robot: .* 3 limbs .* make each leg's joints revolute",
    ),
    "sdf": ("<sdf/>", "not <robot>"),
}
BAD_SETTINGS = {
    "walkng: {}": "unknown key 'walkng'; did you mean 'walking'",
    "walking: {body_hieght: 0.1}": "walking: unknown key 'body_hieght'; did you mean 'body_height'",
    "walking:\n  step_height: 0,03": "step_height has a decimal comma; write 0.03",
    "walking: {body_height: 150}": "body_height is 150; give a number from",
    "limits: {fl_kne: {effort: 1}}": "did you mean 'fl_knee'",
    "limits: {fl_knee: {lower: 1}}": "fl_knee: lower must be below upper",
    "legs: {frontleft: {foot_radius: 0.01}}": "frontleft is no leg; did you mean 'front_left'",
    "legs: {a: {joints: [fl_roll, fl_pitch, fl_knee]}}": "legs lists 1",
    "held: {fl_knee: 0}": "unknown key 'fl_knee'",
    "sensors: {lidar: {link: bdy}}": "did you mean 'body'",
    "urdf: other.urdf": "line 3: 'urdf' is given twice",
    "up: z\nforward: -z": "forward is the same axis",
}


def refusal(path):
    with pytest.raises(InputError) as caught:
        load_robot(path)
    assert "\n" not in str(caught.value)
    assert str(caught.value).count(str(path)) == 1
    return caught


@pytest.mark.parametrize("fault", BAD_URDFS)
def test_a_bad_urdf(tmp_path, fault):
    text, complaint = BAD_URDFS[fault]
    refusal(save(tmp_path, text)).match(complaint)


@pytest.mark.parametrize("settings", BAD_SETTINGS)
def test_a_bad_yaml(tmp_path, settings):
    refusal(save_with_yaml(tmp_path, settings)).match(BAD_SETTINGS[settings])


def test_a_yaml_from_a_later_tarsus(tmp_path):
    refusal(save(tmp_path, "format: 2\nwings: 2", "dog.yaml")).match("format is 2.*update")


@pytest.mark.parametrize("name", ["spidr", "", "x" * 5000, "a\0b"], ids=range(4))
def test_an_unknown_robot_lists_the_known(name):
    with pytest.raises(InputError, match=r"unknown robot .*mrowa.*spider"):
        load_robot(name)
