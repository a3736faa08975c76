import contextlib
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abb_bridge.programs.checking import check_files
from abb_bridge.programs.rapid_reader import read_rapid
from motion_core.errors import InputError
from support.irc5 import irb120

NONE = "[9E+09,9E9,9E+09,9E+09,9E+09,9E+09]"
DOWN = "[0,0,1,0]"
MODULE = f"""MODULE Semis
  ! CONST robtarget old:=[[9000,0,0],{DOWN},[0,0,0,0],{NONE}]; déjà vu
  PERS tooldata pince:=[TRUE,[[0,0,100],[1,0,0,0]],[1,[0,0,1],[1,0,0,0],0,0,0]];
  TASK PERS wobjdata table:=[FALSE,TRUE,"",[[200,200,0],[1,0,0,0]],[[50,0,10],[1,0,0,0]]];
  CONST robtarget good:=[[10,-20,30],{DOWN},[0,0,0,0],{NONE}];
  CONST robtarget éloigné:=[[700,0,30],{DOWN},
      [0,0,0,0],{NONE}];
  LOCAL CONST robtarget twisted:=[[300,100,300],{DOWN},[2,0,0,0],{NONE}];
  CONST robtarget zero:=[[374,0,630],[0.707107,0,0.707107,0],[0,0,0,0],{NONE}];
  CONST robtarget typed:=[[364.302,0,593.9999],[0.498,0,0.802,0],[0,0,0,0],{NONE}];
  CONST robtarget row{{2}}:=[
      [[0,0,50],{DOWN},[0,0,0,0],{NONE}],
      [[0,900,50],{DOWN},[0,0,0,0],{NONE}]];
  CONST num lift:=40;
  VAR robtarget moving;
  PROC main()
    TPWrite "MoveL ""nothing"" ! ; CONST robtarget";
    MoveL \\Conc,Offs(good,0,0,lift),v100\\T:=2,z5,pince\\WObj:=table;
    MoveJ éloigné,v100,fine,pince\\WObj:=table;
    FOR i FROM 1 TO 2 DO
      MoveL row{{i}},v100,fine,pince,\\WObj:=table;
    ENDFOR
    moving:=Offs(good,1,2,3);
    MoveL moving,v100,fine,pince;
    MoveAbsJ [[0,0,80,0,0,0],{NONE}]\\NoEOffs,v100,fine,tool0;
  ENDPROC
ENDMODULE
"""
EXPECTED = [
    (6, "error", "éloigné (with pince in table) is out of reach by"),
    (8, "error", "twisted has the impossible confdata [2,0,0,0]; use one of [0,0,0,0]"),
    (9, "warning", "zero lies near the wrist singularity"),
    (10, "warning", "the quaternion of typed has length 0.94404; it is normalised"),
    (13, "error", "row{2} (with pince in table) is out of reach by"),
    (24, "warning", "this move is not checked, because moving is set while the program runs"),
    (25, "error", "the target is out of reach: joint_3"),
]


def check(content):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "Module.MOD"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return check_files(irb120(), [path]).findings


def target(position, quaternion=DOWN, confdata="[0,0,0,0]"):
    return f"CONST robtarget p:=[{position},{quaternion},{confdata},{NONE}];\n"


def tool0_positions(tmp_path, *texts):
    paths = [tmp_path / f"{index}.mod" for index in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    uses = read_rapid(paths).uses
    return {
        one.name: one.tool0_pose(tool).position * 1000 for one, tool in uses if hasattr(one, "pose")
    }


@pytest.mark.parametrize(
    "content",
    [
        MODULE.encode(),
        MODULE.encode("latin-1"),
        MODULE.encode("utf-8-sig"),
        MODULE.replace("\n", "\r\n").encode("cp1252"),
        MODULE.upper().encode(),
        MODULE.lower().encode("latin-1"),
        MODULE.replace("fine,pince", "FINE,Pince").encode(),
    ],
    ids=["utf-8", "latin-1", "bom", "crlf", "capitals", "small", "mixed"],
)
def test_each_faulty_target_is_named_with_its_line_however_the_file_was_saved(content):
    for finding, (line, severity, text) in zip(check(content), EXPECTED, strict=True):
        assert (finding.place.line, finding.severity) == (line, severity)
        assert finding.text.casefold().startswith(text.casefold())


def test_a_target_goes_through_user_frame_object_frame_and_tool(tmp_path):
    positions = tool0_positions(tmp_path, MODULE)
    assert positions["good"] == pytest.approx([260, 180, 140])
    assert positions["Offs(good,0,0,40)"] == pytest.approx([260, 180, 180])


def test_modules_share_their_data_unless_it_is_local_and_reltool_follows_the_tool(tmp_path):
    tool = "PERS tooldata t:=[TRUE,[[0,0,50],[1,0,0,0]],[1,[0,0,1],[1,0,0,0],0,0,0]];\n"
    main = (
        "LOCAL " + target("[300,0,200]") + "PROC main() MoveL RelTool(p,10,0,20),v1,z0,t; ENDPROC"
    )
    positions = tool0_positions(tmp_path, main, tool + target("[1,2,3]").replace("CONST", "VAR"))
    assert positions["RelTool(p,10,0,20)"] == pytest.approx([290, 0, 230])
    assert "t is not declared here" in check(main)[0].text


def test_with_a_stationary_tool_the_arm_holds_the_work_object(tmp_path):
    text = """PERS tooldata glue:=[FALSE,[[400,0,300],[1,0,0,0]],[1,[0,0,1],[1,0,0,0],0,0,0]];
    PERS wobjdata part:=[TRUE,TRUE,"",[[0,0,50],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
    PROC main() MoveL p,v1,fine,glue\\WObj:=part; ENDPROC"""
    positions = tool0_positions(tmp_path, target("[10,0,0]", "[1,0,0,0]") + text)
    assert positions["p"] == pytest.approx([390, 0, 250])


@pytest.mark.parametrize(
    ("text", "severities"),
    [
        (target("[300,0,300]", confdata="[-1,-1,-1,0]"), []),
        (target("[300,0,300]", confdata="[0,0,0,1]"), ["error"]),
        (target("[300,100,300]", confdata="[0,0,0,8]"), ["error"]),
        (target("[374,0,630]", "[0.707107,0,0.707107,0]", "[0,1,-2,0]"), ["warning"]),
        (target("[374,0,630]", "[0.707107,0,0.707107,0]", "[0,1,1,0]"), ["error"]),
        (target("[0,0,772]", "[1,0,0,0]", "[1,0,-2,1]"), ["warning"]),
    ],
)
def test_confdata_is_free_on_a_boundary_and_at_a_singularity_and_nowhere_else(text, severities):
    assert [finding.severity for finding in check(text)] == severities


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (target("[300,0,300]", "[0,0,0,0]"), "no rotation"),
        (target("[300,0]"), "2 values where a list of 3 belongs"),
        (target("[300,0,1E999]"), "too large"),
        (target("[300,0,1E300]"), "check its units"),
        (target("[300,0,300]")[:-3], "']' is missing before the end of the file"),
        (target("[" * 5000), "nested more than"),
    ],
    ids=["zero", "short", "infinite", "far", "cut", "deep"],
)
def test_a_broken_declaration_is_an_error_on_its_line(text, error):
    (finding,) = check("MODULE m\n" + text)
    assert (finding.place.line, finding.severity) == (2, "error") and error in finding.text


def test_a_file_without_rapid_or_past_the_limit_is_refused():
    with pytest.raises(InputError, match="no RAPID data"):
        check("Dear diary")
    with pytest.raises(InputError, match="larger than the limit"):
        check(MODULE * 2000)


@given(st.binary(max_size=300))
def test_arbitrary_bytes_give_findings_or_a_refusal(content):
    with contextlib.suppress(InputError):
        assert all(finding.place.line >= 1 for finding in check(content))


SCRAPS = [*'[](){},;:=\\"!-.*0', "1E308", "-0", "\n", "good", "row", "table", "Offs(", "PROC ", ""]


@given(st.lists(st.tuples(st.integers(0, len(MODULE)), st.integers(0, 9), st.sampled_from(SCRAPS))))
def test_a_damaged_module_gives_findings_or_a_refusal(edits):
    text = MODULE
    for place, length, scrap in edits:
        text = text[:place] + scrap + text[place + length :]
    with contextlib.suppress(InputError):
        assert all(1 <= finding.place.line <= text.count("\n") + 1 for finding in check(text))
