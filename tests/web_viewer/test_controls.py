"""Clicks and targets, between the world that is drawn and the odom that is commanded."""

import math
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from motion_core.errors import InputError
from motion_core.transform import Transform
from web_viewer.controls import Controls
from web_viewer.pilot import Pilot
from web_viewer.requests import Request
from web_viewer.situation import Situation
from web_viewer.terrain import Terrain

DOWN = (0.0, 0.0, -1.0)


def controls_of(kind, **situation):
    commands = Mock()
    stage = SimpleNamespace(size=0.3, point_under_click=Terrain().hit)
    robot, pilot = SimpleNamespace(kind=kind), Pilot(commands, tab_timeout=1.0)
    controls = Controls(robot, Situation(**situation), stage, pilot, commands)
    controls.handle(Request("tab", "click_to_walk", (1.0,), seen=0.0), now=0.0)
    return lambda action, *values: controls.handle(Request("tab", action, values), 0.0), commands


def test_a_click_becomes_a_goal_in_odom_however_far_that_has_drifted():
    # The robot truly is at (1, 0), facing +y. It believes that it is at (5, 5), facing +x.
    truth = Transform.from_rpy((1, 0, 0.1), (0, 0, math.pi / 2))
    ask, commands = controls_of("legged", truth=truth, odometry=Transform.from_rpy((5, 5, 0.1)))
    ask("click", 0, 1, 2, *DOWN)  # a metre ahead of it, and a metre to its left
    (goal,) = commands.send_goal.call_args.args
    assert goal.position == pytest.approx([6, 6, 0])
    assert goal.rpy[2] == pytest.approx(math.pi / 4)


def test_clicks_that_are_too_far_or_switched_off_move_nothing():
    ask, commands = controls_of("legged", odometry=Transform())
    with pytest.raises(InputError, match="50 m away"):
        ask("click", 50, 0, 1, *DOWN)
    ask("click_to_walk", 0)
    ask("click", 1, 0, 1, *DOWN)
    assert commands.mock_calls == []


@pytest.mark.parametrize(("kind", "sent_while_dragging"), [("rover", 1), ("arm", 0)])
def test_the_rover_follows_a_drag_and_the_arm_waits_for_the_drop(kind, sent_while_dragging):
    ask, commands = controls_of(kind, tool=Transform())
    ask("drag", 0.3, 0, 0.4, 1, 0, 0, 0)
    assert commands.send_target.call_count == sent_while_dragging
    ask("drop", 0.35, 0, 0.4, 1, 0, 0, 0)
    assert commands.send_target.call_args.args[0].position == pytest.approx([0.35, 0, 0.4])


def test_a_robot_that_was_stopped_halfway_takes_a_mode_after_the_release():
    commands = Mock()
    pilot, situation = Pilot(commands, tab_timeout=1.0), Situation(status="stopped")
    controls = Controls(SimpleNamespace(kind="legged"), situation, None, pilot, commands)
    stand = Request("tab", "mode", text="stand", seen=0.0)
    with pytest.raises(InputError, match="Release"):
        controls.handle(stand, 0.0)
    controls.handle(Request("tab", "release"), 0.0)
    pilot.tick(0.1, "stopped")
    controls.handle(stand, 0.1)
    assert "stand" in str(commands.mock_calls[-1])
