import pytest

from tarsus.cli import main


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("", "COMMAND"),
        ("walk", "invalid choice"),
        ("up", "ROBOT"),
        ("up centipede", "mrowa"),
        ("up mrowa --hardware steam", "dynamixel"),
        ("up mrowa --world moon", "flat"),
        ("up mrowa --world slope:nan", "slope"),
        ("up mrowa --namespace 1st", "namespace"),
        ("up mrowa --port /dev/null", "--hardware"),
        ("up mrowa --hardware irc5", "irb120"),
        ("up mrowa --only viewer --no-viewer", "nothing to start"),
    ],
)
def test_bad_usage_exits_with_2_and_one_line(words, reason, capsys):
    assert main(words.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("tarsus: ")
    assert reason in line
