"""The commands and examples that the README and the docs show."""

import argparse
import importlib
import re
import shlex
import sys
from pathlib import Path

import pytest
from nav_msgs.msg import Odometry

from support.processes import Process, start_tarsus
from support.ros_client import RosClient
from tarsus.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language=r"\w*"):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page)).replace("\\\n", " ").splitlines()
    found = [re.match(r"(?:\$ )?(?:\.venv/bin/)?tarsus (\w[^|>&]*)", line) for line in lines]
    return [shlex.split(match[1], comments=True) for match in found if match]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_that_a_page_shows_is_accepted_and_every_link_leads_somewhere(page):
    for name, *words in commands(page):
        parser = argparse.ArgumentParser(prog=f"tarsus {name}")
        importlib.import_module(f"tarsus.commands.{name}").add_arguments(parser)
        parser.parse_args(words)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_runs_of_the_readme_and_of_the_walking_pages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = ROOT / "README.md", ROOT / "docs/walking.md", ROOT / "docs/terrain.md"
    runs = [words for page in pages for words in commands(page) if words[0] in ("run", "check")]
    runs = [words for words in runs if not words[1].endswith(".urdf")]
    assert len(runs) > 4
    for words in runs:
        assert main(words + ["--seconds", "1"] * (words[0] == "run")) == 0


def test_the_python_of_the_readme():
    (code,) = blocks(ROOT / "README.md", "python")
    names = {}
    exec(code, names)
    assert len(names["angles"]) == 12


@pytest.mark.live
def test_the_square_example_comes_back_to_its_start():
    with RosClient("") as ros, start_tarsus("up", "mrowa", "--no-viewer"):
        truth = ros.collect(Odometry, "ground_truth", 1)
        with Process(sys.executable, ROOT / "examples/walk_a_square.py") as example:
            ros.wait_for(lambda: example.popen.poll() is not None, "the square", timeout=200)
            assert example.wait() == 0
    places = [message.pose.pose.position for message in truth]
    assert max(min(place.x, place.y) for place in places) == pytest.approx(0.3, abs=0.03)
    assert (places[-1].x, places[-1].y) == pytest.approx((0, 0), abs=0.03)
