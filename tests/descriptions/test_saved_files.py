"""Files as people save them, and the limits on what is read."""

import pytest

from descriptions.loader import load_robot
from descriptions.text_files import read_text, write_atomically
from descriptions.yaml_files import Section, read_yaml
from motion_core.errors import InputError
from support.plain_dog import dog, save, save_with_yaml

WAYS_TO_SAVE = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines first": lambda text: b"\n  \n" + text.encode(),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_a_urdf_and_its_yaml_read_alike_however_they_are_saved(tmp_path, way):
    folder = tmp_path / "my robot [v2]"
    save(folder, WAYS_TO_SAVE[way](dog()), "Hündchen 1.urdf")
    path = save(folder, WAYS_TO_SAVE[way]("format: 1\nurdf: Hündchen 1.urdf\n"), "my dog.yaml")
    assert load_robot(path).name == "Hündchen"
    assert load_robot(path).urdf == load_robot(save(tmp_path, dog())).urdf


def test_a_comment_may_come_before_the_declaration(tmp_path):
    assert len(load_robot(save(tmp_path, "<!-- exported -->\n" + dog())).legs) == 4


def test_a_declared_code_page_is_obeyed(tmp_path):
    text = dog().replace("utf-8", "windows-1251").replace("Hündchen", "Собака")
    assert load_robot(save(tmp_path, text.encode("cp1251"))).name == "Собака"


@pytest.mark.parametrize("entity", ['"boom"', 'SYSTEM "secret.txt"'])
def test_entities_are_never_expanded(tmp_path, entity):
    text = f'<!DOCTYPE robot [<!ENTITY a {entity}>]><robot name="r">&a;</robot>'
    with pytest.raises(InputError, match="never expanded"):
        load_robot(save(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (dog("<!--" + " " * 2_000_000 + "-->"), "limit of 2 MB"),
        (dog("".join(f'<link name="l{n}"/>' for n in range(1000))), "limit of 1000"),
        (dog("<a>" * 60 + "</a>" * 60), "50 deep"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("", "line 1"),
    ],
    ids=["bytes", "links", "depth", "binary", "empty"],
)
def test_input_past_a_limit_is_refused(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        load_robot(save(tmp_path, text))


def test_yaml_builds_no_objects(tmp_path):
    trace = tmp_path / "made"
    path = save_with_yaml(tmp_path, f"name: !!python/object/apply:os.mkdir [{trace}]")
    with pytest.raises(InputError, match=r"line 3: the tag .* is not read"):
        load_robot(path)
    assert not trace.exists()


def test_aliases_work_but_cannot_multiply_without_end(tmp_path):
    assert read_yaml(save(tmp_path, "a: &x {b: 1}\nc: {<<: *x, d: 2}"))["c"] == {"b": 1, "d": 2}
    rows = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(9)]
    with pytest.raises(InputError, match="past the limit"):
        read_yaml(save(tmp_path, "\n".join(["a0: &a0 1", *rows])))


def test_yaml_numbers_mean_what_they_look_like(tmp_path):
    data = read_yaml(save(tmp_path, "a: 010\nb: 1e-3\nc: 0x40\nd: 1:30\nno: '5'"))
    assert data == {"a": 10, "b": 0.001, "c": 64, "d": "1:30", "no": "5"}


@pytest.mark.parametrize(
    ("value", "complaint"),
    [("0,5", "write 0.5"), ("5 mm", "no unit"), (True, "plain number"), (9, "from 0 to 1")],
)
def test_a_bad_number_names_its_key_and_the_mend(value, complaint):
    with pytest.raises(InputError, match=f"file: height .*{complaint}"):
        Section({"height": value}, "file", ["height"]).number("height", low=0, high=1)


def test_a_write_that_fails_leaves_the_old_file(tmp_path):
    path = save(tmp_path, "old")
    with pytest.raises(UnicodeError):
        write_atomically(path, "new \ud800")
    assert (read_text(path, 10), list(tmp_path.iterdir())) == ("old", [path])
