"""The viewer's node between a stand-in walker and tabs that are plain websockets."""

import http.client
import math
import socket

import pytest
from geometry_msgs.msg import Pose, PoseStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav_msgs.msg import Odometry
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from support.processes import start_node
from support.ros_client import LATCHED, RosClient
from support.viewer import ADDRESS, StandInWalker, Tab, free_port

pytestmark = pytest.mark.live
NODE = "web_viewer.ros.viewer_node"


@pytest.fixture(scope="module")
def ros():
    with RosClient() as client:
        yield client


@pytest.fixture(scope="module")
def walker(ros):
    return StandInWalker(ros)


@pytest.fixture(scope="module")
def address(ros, walker):
    with start_node(NODE, ros.namespace, robot="mrowa", port=free_port()) as viewer:
        yield viewer.wait_for_output(ADDRESS).group()
        assert viewer.interrupt() == 0
        assert "Traceback" not in viewer.output


@pytest.fixture
def tab(ros, address):
    with Tab(address) as tab:
        ros.wait_for(lambda: tab.state.get("gaits") and tab.state["status"] == "standing")
        yield tab


def drive(ros, tab, walker, velocity, expected=None):
    """Asks again, as a user would, if a loaded machine has made the tab look hung."""
    walker.velocities.clear()

    def arrived():
        tab.velocity = velocity
        return walker.velocity == pytest.approx(expected or velocity)

    ros.wait_for(arrived, "the velocity")


def test_a_tab_drives_within_the_robots_speed_and_closing_it_stops(ros, walker, tab):
    drive(ros, tab, walker, [1e9, -0.02, 0.1], expected=[0.08, -0.02, 0.1])
    tab.socket.close()
    ros.wait_for(lambda: walker.velocity == (0, 0, 0), "the stop")


def test_a_hung_tab_stops_the_robot_and_is_told_why(ros, walker, tab):
    drive(ros, tab, walker, [0.05, 0, 0])
    tab.hung = True
    ros.wait_for(lambda: walker.velocity == (0, 0, 0), "the stop")
    tab.send("mode", text="sit")
    ros.wait_for_report("too late")
    assert walker.modes == []
    tab.hung = False
    ros.wait_for(lambda: "was silent" in str(tab.state["reports"]), "the reason")
    assert walker.velocity == (0, 0, 0)


def test_while_stopped_nothing_but_the_release_goes_out(ros, walker, tab):
    tab.send("stop")
    ros.wait_for(lambda: tab.state["status"] == "stopped")
    tab.send("body", values=[0, 0, 0.01, 0, 0, 0])
    ros.wait_for_report("press Release first")
    assert walker.body_poses == []
    tab.send("release")
    ros.wait_for(lambda: not tab.state["stopped"])
    assert walker.estops[0] is True and walker.estops[-1] is False


def test_bad_input_from_either_side_is_reported_and_the_viewer_lives_on(ros, walker, tab):
    tab.socket.send(b"\xff\x00")
    ros.wait_for_report("JSON object")
    tab.send("reach", values=[0, 0, 0])
    ros.wait_for_report("no control called reach")
    lost = Odometry()
    lost.pose.pose.position.x = math.nan
    ros.repeat_until("odom", lost, lambda: any("odom refused" in r for r in ros.reports()))
    drive(ros, tab, walker, [0, 0, 0.2])


def test_it_subscribes_to_no_command_that_a_client_might_wait_to_send(ros, tab):
    topics = ros.node.get_subscriber_names_and_types_by_node("viewer", f"/{ros.namespace}")
    names = {topic.rpartition("/")[2] for topic, _ in topics}
    assert "status" in names
    assert not names & {"cmd_vel", "estop", "goal_pose", "walk_to", "mode", "pose_command"}


@pytest.mark.parametrize("path", ["/controls", "/scene/any", "/"])
def test_another_website_gets_no_websocket(address, path):
    with pytest.raises(InvalidStatus, match="403"):
        connect(address.replace("http", "ws") + path, origin="https://site.example", proxy=None)


def test_http_serves_the_page_and_nothing_else(address):
    def get(path, **headers):
        connection = http.client.HTTPConnection(address.removeprefix("http://"))
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as response:
            return response

    assert "frame-ancestors 'self'" in get("/").headers["Content-Security-Policy"]
    assert get("/", Host="site.example").status == 403
    assert get("/../server.py").status == 404
    assert get("/scene/any?websocket=ws://site.example").status == 404


def test_it_listens_on_loopback_alone(address):
    # The port would be taken on this other address too, were the viewer on all interfaces.
    socket.create_server(("127.0.0.2", int(address.rpartition(":")[2]))).close()


def test_deactivating_stops_the_robot_and_every_transition_works_again(ros, walker, address, tab):
    def change(*transitions):
        for name in transitions:
            request = ChangeState.Request(transition=Transition(label=name))
            assert ros.call(ChangeState, "viewer/change_state", request).success

    drive(ros, tab, walker, [0.05, 0, 0])
    change("deactivate")
    ros.wait_for(lambda: walker.velocity == (0, 0, 0), "the stop")
    change("cleanup", "configure", "activate")
    with Tab(address) as new_tab:
        ros.wait_for(lambda: new_tab.state.get("gaits"))
        drive(ros, new_tab, walker, [0, 0.03, 0])


def test_a_chosen_port_in_use_is_one_clear_line():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with start_node(NODE, "taken", robot="mrowa", port=port) as viewer:
            assert viewer.wait() == 2
    (line,) = viewer.output.splitlines()
    assert f"port {port} is in use" in line


def test_an_arms_move_ends_with_its_tab_unless_another_client_has_replaced_it():
    with (
        RosClient() as ros,
        start_node(NODE, ros.namespace, robot="irb120", port=free_port()) as viewer,
    ):
        targets, paths = (
            ros.collect(Pose, "pose_command"),
            ros.collect(JointTrajectory, "joint_path_command"),
        )
        ros.node.create_publisher(String, "status", LATCHED).publish(String(data="moving"))
        address = viewer.wait_for_output(ADDRESS).group()
        tool = PoseStamped()
        tool.pose.orientation.w, tool.pose.orientation.y = 0.0, 1.0

        def reach(tab, x):
            ros.repeat_until("tool_pose", tool, lambda: tab.state.get("tool"))
            ros.wait_for(lambda: tab.state["status"] == "moving")
            tab.send("reach", values=[x, 0.1, 0.4])
            ros.wait_for(lambda: targets and targets[-1].position.x == x, "the target")
            ros.wait_for(lambda: tab.state["moving"])

        with Tab(address) as tab:
            reach(tab, 0.3)
            assert targets[-1].orientation.y == pytest.approx(1)  # the tool keeps its attitude
            ros.repeat_until("pose_command", Pose(), lambda: not tab.state["moving"])
        with Tab(address) as tab:
            reach(tab, 0.35)
            assert paths == []
        ros.wait_for(lambda: paths, "the stop")
        assert paths[0].points == []
