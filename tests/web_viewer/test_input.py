"""What comes in from browsers and from topics."""

import json
import math
import socket
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sensor_msgs.msg import LaserScan, PointCloud2, PointField

from motion_core.errors import InputError
from web_viewer import ports
from web_viewer.abilities import Abilities
from web_viewer.gate import refusal
from web_viewer.reports import Reports
from web_viewer.requests import parse_request
from web_viewer.ros.geometry import points_of_cloud, points_of_scan


@pytest.mark.parametrize(
    "host", ["127.0.0.1:8080", "localhost:9000", "[::1]:8080", "192.0.2.7:8080", "Pi.local", "pi"]
)
def test_the_viewers_own_page_and_plain_programs_are_let_in(host):
    assert refusal(host, f"http://{host}") is None
    assert refusal(host, None) is None


@pytest.mark.parametrize(
    "origin",
    ["https://site.example", "http://127.0.0.1:3000", "null", "", "http://127.0.0.1:8080.example"],
)
def test_other_websites_are_refused(origin):
    assert "own page" in refusal("127.0.0.1:8080", origin)


@pytest.mark.parametrize("host", ["site.example:8080", "localhost.example", "", "[bad"])
def test_a_public_name_that_points_here_is_refused(host):
    assert "host_names" in refusal(host, f"http://{host}")


def test_a_public_name_of_the_users_own_is_let_in():
    assert refusal("lab.example:8080", "http://lab.example:8080", ["Lab.example"]) is None


def test_the_default_port_gives_way_and_a_chosen_one_does_not(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        taken = other.getsockname()[1]
        monkeypatch.setattr(ports, "DEFAULT_PORT", taken)
        with ports.listen("127.0.0.1", None) as listener:
            assert listener.getsockname()[1] > taken
        with pytest.raises(InputError, match=f"port {taken} is in use.*--viewer-port"):
            ports.listen("127.0.0.1", taken)


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        ('{"action": "drive", "values": [NaN, 0, 0]}', "not finite"),
        ('{"action": "drive", "values": [1e999, 0, 0]}', "not finite"),
        ('{"action": "drive", "values": [null, 0, 0]}', "JSON object"),
        ('{"action": "drive", "values": [0]}', "takes 3 numbers"),
        ('{"action": "fly"}', "unknown action 'fly'"),
        ('{"action": "mode", "text": "\\ud800"}', "cannot be printed"),
        ("[" * 999, "JSON object"),
        (" " * 5000, "1000 characters"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_request_is_refused_with_its_reason(message, reason):
    with pytest.raises(InputError, match=reason):
        parse_request("tab", message)


JSON = st.recursive(
    st.none() | st.floats() | st.integers() | st.sampled_from(["drive", "stop", ""]),
    lambda inner: st.lists(inner, max_size=3),
)
KEYS = st.sampled_from(["action", "values", "text", "seen", "gaits", "modes", "max_speed"])


@given(JSON | st.dictionaries(KEYS, JSON))
def test_any_json_gives_finite_numbers_or_a_refusal(value):
    for numbers in (
        lambda text: parse_request("tab", text).values,
        lambda text: [Abilities.from_json(text).max_speed],
    ):
        try:
            assert all(map(math.isfinite, numbers(json.dumps(value))))
        except InputError as error:
            assert "\n" not in str(error)


def test_reports_are_the_robots_own_current_ones_with_the_worst_first():
    reports = Reports("/one")
    reports.add("/one/simulator", 0, "active", now=0)
    reports.add("/one/walker", 3, "stale", now=2)
    reports.add("/two/walker", 2, "another robot", now=2)
    reports.add("/one/nested/walker", 2, "a third", now=2)
    assert [r.text for r in reports.current(2)] == ["walker: stale", "simulator: active"]
    assert [r.text for r in reports.current(4)] == ["walker: stale"]


def test_a_scan_keeps_only_its_echoes():
    ranges = [1.0, 2.0, math.inf, math.nan, 0.0]
    scan = LaserScan(angle_increment=math.pi / 2, range_min=0.1, range_max=8.0, ranges=ranges)
    assert points_of_scan(scan) == pytest.approx(np.array([(1, 0, 0), (0, 2, 0)]), abs=1e-6)


def test_a_cloud_is_read_by_its_own_layout_and_a_short_one_is_refused():
    fields = [
        PointField(name=name, offset=4 + 4 * index, datatype=PointField.FLOAT32, count=1)
        for index, name in enumerate("zyx")
    ]
    data = struct.pack("<8f", 9, 3, 2, 1, 9, math.nan, 0, 0)
    cloud = PointCloud2(height=1, width=2, fields=fields, point_step=16, data=data)
    assert points_of_cloud(cloud).tolist() == [[1, 2, 3]]
    cloud.width = 3
    with pytest.raises(InputError, match="x, y and z"):
        points_of_cloud(cloud)
