"""The walker node alone, with this test in the place of its hardware."""

import numpy as np
import pytest
import trimesh
from geometry_msgs.msg import Point, Pose, Twist, TwistStamped, Vector3
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rcl_interfaces.srv import DescribeParameters, ListParameters, SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float64MultiArray, String
from std_srvs.srv import Trigger

from support.processes import start_node
from support.ros_client import LATCHED
from tarsus import load_walker

pytestmark = pytest.mark.live
MODULE = "tarsus.ros.walker_node"


class Bench:
    """Servos that follow at once, and report in an order of their own."""

    def __init__(self, ros, names=None):
        self.ros, self.reports = ros, True
        walker = load_walker("mrowa")
        self.names = list(names or walker.joint_names)
        standing = dict(zip(walker.joint_names, walker.step(0.0), strict=True))
        self.start = [standing[name] for name in self.names]
        self.commands = ros.collect(Float64MultiArray, "position_controller/commands")
        self.status = ros.collect(String, "status", LATCHED)
        self._states = ros.node.create_publisher(JointState, "joint_states", 1)
        ros.node.create_timer(0.02, self._report)

    @property
    def angles(self):
        return list(self.commands[-1].data) if self.commands else self.start

    def _report(self):
        if self.reports:
            self._states.publish(JointState(name=self.names[::-1], position=self.angles[::-1]))

    def reach(self, status):
        self.ros.wait_for(lambda: self.status and self.status[-1].data == status, status)

    def stays_still(self):
        count = len(self.commands)
        self.ros.wait_for(lambda: len(self.commands) > count + 100)
        return np.ptp([each.data for each in self.commands[count + 20 :]], axis=0).max() < 1e-9

    def change(self, transition):
        request = ChangeState.Request(transition=Transition(id=transition))
        return self.ros.call(ChangeState, "walker/change_state", request).success

    def set(self, name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self.ros.call(SetParameters, "walker/set_parameters", request).results[0]


def test_every_transition_works_again_and_again(ros):
    bench = Bench(ros)
    with start_node(MODULE, ros.namespace, robot="mrowa", autostart=False) as node:
        assert not bench.change(Transition.TRANSITION_ACTIVATE)
        for _ in range(2):
            assert bench.change(Transition.TRANSITION_CONFIGURE)
            for _ in range(2):
                assert bench.change(Transition.TRANSITION_ACTIVATE)
                bench.reach("standing")
                assert bench.stays_still()
                ros.publish("walk_to", Pose(position=Point(x=5.0)))
                bench.reach("walking")
                assert bench.change(Transition.TRANSITION_DEACTIVATE)
                bench.reach("stopped")
            assert bench.change(Transition.TRANSITION_CLEANUP)
        assert bench.change(Transition.TRANSITION_UNCONFIGURED_SHUTDOWN)
        assert node.interrupt() == 0


def test_stale_joint_states_stop_it_and_no_old_command_resumes(ros):
    bench = Bench(ros, sorted(load_walker("mrowa").joint_names))
    with start_node(MODULE, ros.namespace, robot="mrowa", joints=bench.names, use_stamped_vel=True):
        bench.reach("standing")
        assert bench.angles == pytest.approx(bench.start)
        stamped = TwistStamped(twist=Twist(linear=Vector3(y=0.05)))
        ros.repeat_until("cmd_vel", stamped, lambda: bench.status[-1].data == "walking")
        bench.reach("standing")
        ros.publish("walk_to", Pose(position=Point(x=5.0)))
        bench.reach("walking")
        bench.reports = False
        bench.reach("stopped")
        ros.wait_for_report("joint_states")
        bench.reports = True
        bench.reach("standing")
        assert bench.stays_still()
        ros.publish("estop", Bool(data=True))  # so that it ends with no sitting down


def test_parameters_and_services(ros, tmp_path):
    bench = Bench(ros)
    with start_node(MODULE, ros.namespace, robot="mrowa", rate=100):
        bench.reach("standing")
        names = ros.call(ListParameters, "walker/list_parameters", ListParameters.Request())
        own = sorted(set(names.result.names) - {"use_sim_time", "start_type_description_service"})
        request = DescribeParameters.Request(names=own)
        for each in ros.call(DescribeParameters, "walker/describe_parameters", request).descriptors:
            assert each.description, each.name
        for name, value, reason in [
            ("gait", "gallop", "tripod, ripple"),
            ("rate", 0.0, "20"),
            ("step_height", float("nan"), "step_height"),
            ("body_height", 3, "between"),
            ("level_body", "yes", "bool"),
            ("failed_legs", "leg7", "leg6"),
            ("height_map_file", "map.txt", ".ply"),
            ("robot", "spider", "read-only"),
        ]:
            result = bench.set(name, value)
            assert not result.successful
            assert reason in result.reason

        info = ros.collect(String, "walker_info", LATCHED)
        assert bench.set("gait", "wave").successful
        ros.wait_for(lambda: info and '"gait": "wave"' in info[-1].data)

        for nowhere in "~no-such-user/map.ply", str(tmp_path / f"{'m' * 300}.ply"):
            assert bench.set("height_map_file", nowhere).successful
            assert not ros.call(Trigger, "save_height_map", Trigger.Request()).success

        assert bench.set("height_map_file", str(tmp_path / "map.ply")).successful
        saved = ros.call(Trigger, "save_height_map", Trigger.Request())
        assert trimesh.load(saved.message).vertices[:, 2] == pytest.approx([0] * 6, abs=1e-3)

        ros.node.create_publisher(String, "failed_joints", LATCHED).publish(
            String(data="leg3_femur")
        )
        ros.wait_for_report("leg3 failed, so the robot walks on")
        assert bench.set("failed_legs", "leg2").successful
        bench.reach("sitting")
