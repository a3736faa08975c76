"""The page in headless Chromium.

Without a graphics card, a loaded machine can stall a tab for seconds. So these viewers wait
longer for their tabs than a user's does, and a test asks again where a user would.
"""

import io
import math
import time
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Pose, PoseStamped
from nav_msgs.msg import Odometry
from PIL import Image
from playwright.sync_api import expect
from std_msgs.msg import String

from motion_core.transform import Transform
from node_core.conversions import pose_from_transform
from support.processes import start_node, start_tarsus
from support.ros_client import LATCHED
from support.viewer import ADDRESS, StandInWalker, chromium, free_port

pytestmark = pytest.mark.live
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def open_page(browser, ros, robot, *, scene=True):
    node = "web_viewer.ros.viewer_node"
    with start_node(node, ros.namespace, robot=robot, port=free_port(), tab_timeout=30) as viewer:
        page, errors = browser.new_page(viewport={"width": 760, "height": 420}), []
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: errors.append(error))
        if not scene:
            page.route("**/scene/*", lambda route: route.fulfill(body="", content_type="text/html"))
        try:
            page.goto(viewer.wait_for_output(ADDRESS).group())
            yield page
        finally:
            page.close()
        assert errors == []


def keep_trying(ros, action, condition, what):
    due = 0.0

    def attempt():
        nonlocal due
        if not (result := condition()) and time.monotonic() > due:
            action()
            due = time.monotonic() + 2
        return result

    return ros.wait_for(attempt, what, timeout=120)


def pixels_where(page, test):
    """The (x, y) of each pixel of the scene whose red, green and blue pass the test."""
    box = page.locator("#scene").bounding_box()
    picture = Image.open(io.BytesIO(page.screenshot(clip=box))).convert("RGB")
    rows, columns = np.nonzero(test(*np.asarray(picture, dtype=int).transpose(2, 0, 1)))
    return list(zip((columns + box["x"]).tolist(), (rows + box["y"]).tolist(), strict=True))


def test_the_page_walks_a_robot_in_physics_and_closing_it_ends_a_walk_to_a_click(browser, ros):
    truth, goals = ros.collect(Odometry, "ground_truth", 1), ros.collect(PoseStamped, "goal_pose")
    statuses = ros.collect(String, "status", LATCHED)

    def status():
        return statuses and statuses[-1].data

    with start_tarsus("up", "mrowa", "--no-viewer", "--namespace", ros.namespace):
        with open_page(browser, ros, "mrowa") as page:
            expect(page.get_by_role("status")).to_have_text("standing")
            ros.wait_for(
                lambda: len(pixels_where(page, lambda r, g, b: r > b + 90)) > 300,
                "the orange robot in the picture",
                timeout=120,
            )
            keep_trying(
                ros,
                lambda: page.get_by_label("Forward", exact=True).fill("60"),
                lambda: truth and truth[-1].pose.pose.position.x > 0.05,
                "a walk of 5 cm",
            )
            page.get_by_role("button", name="STOP").click()
            ros.wait_for(lambda: status() == "stopped", "the stop")
            page.get_by_role("button", name="Release").click()
            ros.wait_for(lambda: status() == "standing", "the release")
            expect(page.get_by_label("Forward", exact=True)).to_have_value("0")

            keep_trying(
                ros,
                lambda: page.mouse.click(400, 120),  # far away, and to the right
                lambda: goals and status() == "walking",
                "the walk to the click",
            )
        ros.wait_for(lambda: status() == "standing", "the halt")
        goal, end = goals[-1].pose.position, truth[-1].pose.pose.position
        assert goal.x > 1
        assert math.hypot(goal.x - end.x, goal.y - end.y) > 0.5


def test_the_panel_on_a_phone(browser, ros):
    walker = StandInWalker(ros)
    with open_page(browser, ros, "shellbot_base", scene=False) as page:
        page.set_viewport_size({"width": 320, "height": 568})

        page.get_by_role("button", name="wave").click()
        page.get_by_role("button", name="shell").click()
        page.get_by_label("Height", exact=True).fill("-100")
        page.get_by_label("Lift", exact=True).fill("50")
        ros.wait_for(
            lambda: walker.gaits and walker.modes and walker.body_poses and walker.shell_poses
        )
        assert (walker.gaits[0].data, walker.modes[0].data) == ("wave", "shell")
        assert walker.body_poses[0].position.z == pytest.approx(-0.03)
        assert walker.shell_poses[0].position.z == pytest.approx(0.03)
        assert walker.velocities == []

        def moving_left():
            return walker.velocities and walker.velocity[1] > 0

        def press_a():
            page.keyboard.up("a")
            page.keyboard.down("a")

        keep_trying(ros, press_a, moving_left, "the held key")
        page.keyboard.up("a")
        ros.wait_for(lambda: walker.velocity == (0, 0, 0), "the key to be let go")

        markup = "<img src=x onerror=alert(1)> **bold**"
        report = DiagnosticStatus(level=b"\2", name=f"/{ros.namespace}/servos", message=markup)
        shown = page.locator("#reports").get_by_text(f"servos: {markup}")
        ros.repeat_until("/diagnostics", DiagnosticArray(status=[report]), shown.count)
        assert page.locator("#reports img, #alerts img").count() == 0

        page.get_by_text("Diagnostics").scroll_into_view_if_needed()
        stop, release = (page.get_by_role("button", name=name) for name in ("STOP", "Release"))
        expect(stop).to_be_in_viewport(ratio=1)
        page.keyboard.press("Escape")
        ros.wait_for(lambda: walker.estops, "the stop")
        for button in release, stop:
            expect(button).to_be_in_viewport(ratio=1)


def test_the_rovers_target_is_dragged_along_the_axes_of_odom(browser, ros):
    targets = ros.collect(Pose, "pose_command")
    odometry, truth = Odometry(), Odometry()
    odometry.pose.pose = pose_from_transform(Transform.from_rpy((3, 4, 0.05), (0, 0, 0.5)))
    truth.pose.pose = pose_from_transform(Transform.from_rpy((0, 0, 0.05)))
    tool = PoseStamped(pose=pose_from_transform(Transform.from_rpy((3.2, 4.1, 0.4))))
    for topic, message in {"odom": odometry, "ground_truth": truth, "tool_pose": tool}.items():
        publisher = ros.node.create_publisher(type(message), topic, 1)
        ros.node.create_timer(0.05, partial(publisher.publish, message))

    with open_page(browser, ros, "rover") as page:

        def drag_the_red_arrow():
            if red := pixels_where(page, lambda r, g, b: (r > 200) & (g < 90) & (b < 150)):
                x, y = max(red)
                page.mouse.move(x - 4, y)
                page.mouse.down()
                page.mouse.move(x + 50, y, steps=3)
                page.mouse.up()

        keep_trying(ros, drag_the_red_arrow, lambda: targets, "the target")
        ros.wait_for(lambda: targets[-1].position.x > 3.3, "the target to move on")
        assert (targets[-1].position.y, targets[-1].position.z) == pytest.approx(
            (4.1, 0.4), abs=1e-3
        )
