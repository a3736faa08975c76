import pytest

from web_viewer.pilot import CANCEL, STILL, Pilot

AHEAD, LEFT = (0.05, 0.0, 0.0), (0.0, 0.05, 0.0)


class Bench:
    """A pilot on a clock of its own. Each tab in `asks` answers at every tick."""

    def __init__(self):
        self.velocities, self.estops = [], []
        self.send_velocity, self.send_estop = self.velocities.append, self.estops.append
        self.pilot = Pilot(self, tab_timeout=1.0)
        self.now = 100.0
        self.asks = {}

    def run(self, seconds, status="walking"):
        """What went out on cmd_vel meanwhile."""
        self.velocities.clear()
        for _ in range(round(seconds / 0.05)):
            self.now += 0.05
            for tab, velocity in self.asks.items():
                self.pilot.hear(tab, self.now, self.now)
                self.pilot.drive(tab, velocity, self.now)
            self.pilot.tick(self.now, status)
        return list(self.velocities)

    def click(self, tab):
        self.asks[tab] = STILL
        self.run(0.05)
        self.pilot.begin_move(tab, self.now)


@pytest.fixture
def bench():
    return Bench()


def test_tabs_that_only_watch_publish_nothing_even_as_they_close(bench):
    bench.asks = {"a": STILL, "b": STILL}
    assert bench.run(2) == []
    bench.pilot.close("a", bench.now)
    assert bench.velocities == []
    assert bench.run(2) == []


def test_driving_ends_with_zeros_and_then_silence(bench):
    bench.asks = {"a": AHEAD, "watcher": STILL}
    assert bench.run(1) == [AHEAD] * 20
    bench.asks["a"] = STILL
    assert set(bench.run(0.5)) == {STILL}
    assert bench.run(2) == []


def test_closing_the_driving_tab_stops_and_closing_another_does_not(bench):
    bench.asks = {"a": AHEAD}
    bench.run(0.5)
    bench.pilot.close("watcher", bench.now)
    assert set(bench.run(0.5)) == {AHEAD}
    bench.asks = {}
    bench.pilot.close("a", bench.now)
    assert set(bench.run(0.5)) == {STILL}


def test_a_hung_tab_stops_and_its_late_requests_do_not_resume(bench):
    bench.asks = {"a": AHEAD}
    bench.run(0.5)
    bench.asks, last_seen = {}, bench.now
    assert bench.run(1.1)[-1] == STILL
    assert "silent for 1 s" in bench.pilot.notices(bench.now)[0].text
    # It wakes, and works through states from before the halt.
    for seen in last_seen, bench.now - 0.5:
        bench.pilot.hear("a", seen, bench.now)
        bench.pilot.drive("a", AHEAD, bench.now)
        assert AHEAD not in bench.run(0.05)


def test_a_second_tab_takes_over_and_the_first_is_told(bench):
    bench.asks = {"a": AHEAD}
    bench.run(0.5)
    seen_by_a, bench.asks = bench.now, {"b": LEFT}
    bench.run(0.05)
    assert bench.pilot.halted_at("a") == bench.now
    bench.pilot.hear("a", seen_by_a, bench.now)
    bench.pilot.drive("a", AHEAD, bench.now)
    assert set(bench.run(0.5)) == {LEFT}


@pytest.mark.parametrize("closes", [True, False], ids=["closed", "hung"])
def test_a_goal_is_cancelled_with_its_tab(bench, closes):
    bench.click("a")
    assert bench.run(10) == []
    bench.asks = {}
    if closes:
        bench.pilot.close("a", bench.now)
    sent = bench.run(2)
    assert (sent[0], sent[-1]) == (CANCEL, STILL)


def test_a_goal_that_has_ended_leaves_later_walks_of_other_clients_alone(bench):
    bench.click("a")
    bench.run(5)
    bench.run(1, "standing")
    bench.run(1)
    bench.pilot.close("a", bench.now)
    assert bench.run(2) == []


def test_a_click_just_after_a_halt_is_not_cancelled_by_it(bench):
    bench.pilot.halt(bench.now)
    bench.click("a")
    assert bench.run(1) == []


def test_halting_a_ball_gives_it_no_direction_to_roll_in(bench):
    bench.run(0.1, "shell")
    bench.pilot.halt(bench.now)
    assert {*bench.velocities, *bench.run(1, "shell")} == {STILL}


def test_the_stop_is_repeated_until_confirmed_and_the_user_is_warned_meanwhile(bench):
    bench.pilot.set_estop(True, bench.now)
    bench.asks = {"a": AHEAD}
    assert bench.run(1.5) == []
    assert len(bench.estops) > 4
    assert "cut its power" in bench.pilot.notices(bench.now)[0].text
    bench.asks = {}
    bench.estops.clear()
    bench.run(1, "stopped")
    bench.run(1, "standing")  # another client has released it
    assert bench.estops == bench.pilot.notices(bench.now) == []


def test_a_stop_from_elsewhere_ends_the_driving(bench):
    bench.asks = {"a": AHEAD}
    bench.run(0.5)
    assert bench.run(0.05, "stopped") == []
    assert bench.pilot.halted_at("a") == bench.now
