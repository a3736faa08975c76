import pytest

from descriptions.loader import load_robot
from motion_core.errors import InputError
from support.plain_dog import dog, save

NAMESPACE = 'xmlns:xacro="http://www.ros.org/wiki/xacro"'
PARTS = f'<robot {NAMESPACE}><xacro:property name="thigh" value="${{$(arg mm) / 1000}}"/></robot>'


def xacro_dog(include):
    head = f'<robot name="dog" {NAMESPACE}><xacro:arg name="mm" default="130"/>'
    text = dog().replace('<robot name="Hündchen">', f'{head}<xacro:include filename="{include}"/>')
    return text.replace("0 0 -0.11", "0 0 ${-thigh}")


def thigh_of(path):
    return -load_robot(path).tree.joints["fl_knee"].parent_from_joint.position[2]


@pytest.mark.parametrize("folder", ["src/dog_parts", "src/vendor/parts-main", "src/dog"])
def test_find_looks_in_nearby_folders(tmp_path, folder):
    workspace = tmp_path / "my [new] workspace"
    save(workspace / folder, PARTS.encode("utf-16"), "urdf/parts.xacro")
    if "vendor" in folder:
        save(workspace / folder, "<package><name>dog_parts</name></package>", "package.xml")
    text = xacro_dog("$(find dog_parts)/urdf/parts.xacro")
    assert thigh_of(save(workspace, text, "src/dog/urdf/dog.xacro")) == 0.13


def test_find_looks_in_the_ament_index(tmp_path, monkeypatch):
    save(tmp_path, PARTS, "install/share/dog_parts/parts.xacro")
    path = save(tmp_path, xacro_dog("$(find dog_parts)/parts.xacro"), "a/b/c/d/e/f/dog.xacro")
    with pytest.raises(InputError, match=r"\$\(find dog_parts\) finds no such package"):
        load_robot(path)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "install"))
    assert thigh_of(path) == 0.13


def test_the_yaml_sets_arguments(tmp_path):
    save(tmp_path, PARTS, "parts.xacro")
    save(tmp_path, xacro_dog("parts.xacro"), "dog.xacro")
    settings = "format: 1\nurdf: dog.xacro\nxacro_args: {mm: 140}"
    assert thigh_of(save(tmp_path, settings, "dog.yaml")) == 0.14


@pytest.mark.parametrize(
    ("parts", "complaint"),
    [
        ('<xacro:include filename="parts.xacro"/>', "16 deep"),
        ('<xacro:include filename="gone.xacro"/>', r"gone\.xacro, which is not there"),
        ('<xacro:macro name="m"><xacro:m/><xacro:m/></xacro:macro><xacro:m/>', "calls itself"),
        ('<link name="$(arg colour)"/>', "argument 'colour' has no value"),
        ('<link name="${lenght}"/>', r"parts\.xacro: name 'lenght' is not defined"),
    ],
    ids=["depth", "missing file", "recursion", "argument", "property"],
)
def test_a_fault_gets_one_line(tmp_path, capsys, parts, complaint):
    save(tmp_path, f"<robot {NAMESPACE}>{parts}</robot>", "parts.xacro")
    with pytest.raises(InputError, match=complaint) as caught:
        load_robot(save(tmp_path, xacro_dog("parts.xacro"), "dog.xacro"))
    assert "\n" not in str(caught.value)
    assert capsys.readouterr().err == ""


def test_an_included_file_expands_no_entities(tmp_path):
    save(tmp_path, '<!DOCTYPE robot [<!ENTITY a "b">]><robot>&a;</robot>', "parts.xacro")
    with pytest.raises(InputError, match="never expanded"):
        load_robot(save(tmp_path, xacro_dog("parts.xacro"), "dog.xacro"))
