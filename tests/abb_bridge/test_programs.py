import re
from pathlib import Path

import numpy as np
import pytest

from abb_bridge.programs.checking import check_files
from abb_bridge.programs.planning import plan_program
from abb_bridge.programs.program import Move
from abb_bridge.programs.rapid_reader import read_rapid
from abb_bridge.programs.rapid_writer import rapid_string, write_module
from abb_bridge.programs.yaml_reader import read_program
from motion_core.errors import InputError
from support.irc5 import irb120, opw_robot

ARM = irb120()
ROOT = Path(__file__).resolve().parents[2]
SAMPLE, EXAMPLE = ROOT / "tests/samples/arm_program_1.yaml", ROOT / "examples/seedling_tray.yaml"
TEXT = SAMPLE.read_text(encoding="utf-8")


@pytest.fixture
def changed(tmp_path):
    """The sample, with some text replaced."""

    def write(*replacements):
        text = TEXT
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "program.yaml").write_text(text, encoding="utf-8")
        return tmp_path / "program.yaml"

    return write


def moves_of(path):
    plan = plan_program(ARM, read_program(path), np.zeros(6))
    assert plan.findings == []
    return [planned for planned in plan.steps if isinstance(planned.step, Move)]


def tips(joints, length=0.1):
    poses = opw_robot().batch_forward(np.atleast_2d(joints))
    return poses.translation + poses.rotation.apply([0, 0, length])


def test_a_program_of_format_1_puts_the_tools_tip_on_each_cell_of_the_turned_tray():
    moves = moves_of(SAMPLE)
    # The work object's x is the base's y, and its y is the base's −x.
    cells = [(0.3 - y, 0.11 + x, 0.05) for x in (0, 0.021) for y in (0, 0.022)]
    assert tips([move.joints for move in moves[2:9:2]]) == pytest.approx(np.array(cells))
    assert tips(moves[1].joints)[0] == pytest.approx([0.3, 0.11, 0.08])
    assert 270 < np.degrees(moves[-1].joints[5]) < 360  # its confdata asks for that turn


def test_a_linear_move_is_straight_and_no_move_is_faster_than_asked():
    for move in moves_of(SAMPLE):
        times = np.linspace(0, move.trajectory.duration, 200)
        track = tips(move.trajectory.at(times))
        fastest = (np.linalg.norm(np.diff(track, axis=0), axis=1) / np.diff(times)).max()
        assert fastest <= move.step.speed * 1.02
        if move.step.is_linear:
            assert abs(track[:, :2] - track[0, :2]).max() < 1e-4 and fastest > 0.049


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("latin-1"),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.upper().encode(),
        TEXT.replace("move_joint: home", "Move_Joint: HOME").encode(),
        TEXT.replace("object: étagère", "object: e\u0301tage\u0300re").encode(),
    ],
    ids=["latin-1", "bom", "utf-16", "crlf", "capitals", "mixed", "accents"],
)
def test_a_program_reads_the_same_however_it_was_saved(tmp_path, content):
    (tmp_path / "program.yaml").write_bytes(content)
    program, clean = read_program(tmp_path / "program.yaml"), read_program(SAMPLE)
    assert write_module(ARM, program).lower() == write_module(ARM, clean).lower().replace(
        "\\e9", "\\c9" if program.name.isupper() else "\\e9"
    ).replace("\\e8", "\\c8" if program.name.isupper() else "\\e8")
    assert [step.place.line for step in program.steps] == [step.place.line for step in clean.steps]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("format: 1\n", "format: 2\n", "line 2: format is 2"),
        ("move_joint: drop", "move_joint: dorp", "line 29: move_joint has the unknown 'dorp'; did"),
        ("rows: 2", "rwos: 2", "line 18: unknown key 'rwos'; did you mean 'rows'"),
        ("rows: 2", "rows: 4000", "line 19: columns is 2; give a number from 1 to 1"),
        ("rows: 2", "rows: 2000", "past the limit of 5000 steps"),
        ("wait: 0.5", "wait: .nan", "line 28: wait is nan"),
        ("wait: 0.5", "{wait: 1, speed: 1}", "line 28: speed does not go with wait"),
        ("wait: 0.5", "{wait: 1, gripper: open}", "line 28: give each step one of"),
        ("wait: 0.5", "hello", "line 28 is 'hello'"),
        ("speed: 0.05", "speed: 50", "line 26: speed is 50; give a number from 0.001 to 2"),
        ("gripper: close", "gripper: squeeze", "line 27: gripper has the unknown 'squeeze'"),
        ("move_joint: drop", "move_joint: cell", "line 29: cell is missing"),
        (
            "move_joint: drop",
            "{move_joint: cell, cell: [3, 1]}",
            "line 29: cell is not on the tray",
        ),
        ("[0.707107, 0, 0, 0.707107]", "[0, 0, 0, 0]", "line 9: the quaternion of étagère has len"),
        ("  drop:", "  HOME:", "HOME is given twice"),
        ("do_grip", '"do;Stop"', "line 5: gripper_signal is no RAPID name"),
    ],
)
def test_a_slip_is_refused_with_its_line(changed, old, new, error):
    with pytest.raises(InputError, match=re.escape(error)):
        read_program(changed((old, new)))


@pytest.mark.parametrize(
    ("old", "new", "line", "finding"),
    [
        (
            "[0.3, -0.2, 0.1]",
            "[0.9, -0.2, 0.1]",
            12,
            "error: drop (with pincette) is out of reach by",
        ),
        (
            "[-1, 0, 3, 0]",
            "[1, 0, 0, 0]",
            12,
            "impossible confdata [1,0,0,0]; use one of [-1,0,-1,0]",
        ),
        ("0, 0.5, 0]", "0, 30, 0]", 11, "error: home is out of reach: joint_5 at 30 rad"),
        ("[0, 0, 1, 0], conf", "[0, 0, 0.99, 0], conf", 12, "warning: the quaternion of drop has"),
        ("move_joint: drop", "move_linear: drop", 29, "the straight line ends in another config"),
        (
            "[0.021, 0.022]",
            "[0.021, 0.9]",
            14,
            "error: cell[1,2] (with pincette in étagère) is out",
        ),
    ],
)
def test_check_names_each_faulty_target_with_its_line(changed, old, new, line, finding):
    findings = check_files(ARM, [changed((old, new))]).findings
    assert [one.place.line for one in findings if finding in str(one)] == [line]


def test_a_line_through_the_base_is_an_error_though_both_ends_are_in_reach(changed):
    path = changed(
        (
            "[0.3, -0.2, 0.1], quat: [0, 0, 1, 0], confdata: [-1, 0, 3, 0]",
            "[-0.3, -0.13, 0.05], quat: [0, 0, 1, 0]",
        ),
        ("move_joint: drop", "move_linear: drop"),
    )
    (finding,) = check_files(ARM, [path]).findings
    assert finding.place.line == 29 and "the straight line breaks off" in finding.text
    with pytest.raises(InputError, match="line 29"):
        write_module(ARM, read_program(path))


def test_the_export_is_rapid_in_millimetres_with_the_confdata_of_the_plan():
    module = write_module(ARM, read_program(SAMPLE))
    for line in [
        "PERS tooldata t_pincette:=[TRUE,[[0,0,100],[1,0,0,0]],[0.3,[0,0,40],[1,0,0,0],0,0,0]];",
        'w_etagere:=[FALSE,TRUE,"",[[300,100,0],[0.707106781,0,0,0.707106781]],[[0,0,0],[1,0,0,0]]];',
        "CONST jointtarget j_home:=[[0,0,0,0,28.6479,0],[9E+09,",
        # Joint 1 is at 25°, and joint 6 turns the tool back by that and on by a quarter: −65°.
        "CONST robtarget p_cell_2_2:=[[31,22,50],[0,0,1,0],[0,0,-1,0],[9E+09,",
        "CONST robtarget p_drop:=[[300,-200,100],[0,0,1,0],[-1,0,3,0],[9E+09,",
        "MoveL p_cell_2_2,v_50,fine,t_pincette\\WObj:=w_etagere;\n        SetDO do_grip,1;",
        "WaitTime 0.5;",
    ]:
        assert line in module


def test_the_example_is_sound_and_so_is_its_export(tmp_path):
    assert check_files(ARM, [EXAMPLE]).findings == []
    (tmp_path / "tray.mod").write_text(write_module(ARM, read_program(EXAMPLE)))
    verdict = check_files(ARM, [tmp_path / "tray.mod"])
    assert (verdict.targets, verdict.findings) == (25, [])


def test_names_with_quotes_and_newlines_stay_text(changed, tmp_path):
    wild = r'"x\"; MoveJ p,v1,fine,tool0;\r\nStop; ! \\ \u2028 ENDPROC"'
    path = changed(("Café tray", wild), ("drop", wild), ("pincette", wild), ("étagère", "proc"))
    module, clean = (write_module(ARM, read_program(one)) for one in (path, SAMPLE))
    assert module.isascii()

    def code(text):
        bare = re.sub(r"!.*", "", re.sub(r'"([^"\n]|"")*"', "", text))
        assert max(map(len, re.findall(r"\w+", bare))) <= 32
        return [line.split()[0] for line in bare.splitlines() if line.strip()]

    assert code(module) == code(clean)
    (tmp_path / "wild.mod").write_text(module)
    assert len(read_rapid([tmp_path / "wild.mod"]).uses) == 10
    assert rapid_string('a"b\\c\né☃') == r'"a""b\\c\0A\E9?"'


def test_names_that_rapid_would_confuse_stay_apart(changed):
    module = write_module(ARM, read_program(changed(("drop", '"CELL 1 1"'))))
    assert "MoveJ p_CELL_1_1_2," in module and "MoveL p_cell_1_1," in module


def test_a_tool_without_a_mass_is_not_exported(changed):
    with pytest.raises(InputError, match="add `mass`"):
        write_module(ARM, read_program(changed(("mass: 0.3, ", ""))))
