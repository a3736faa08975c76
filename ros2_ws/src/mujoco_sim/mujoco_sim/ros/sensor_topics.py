"""The simulated sensors, on the topics that their real drivers would use."""

import math
from array import array

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import TransformStamped
from sensor_msgs.msg import Imu, LaserScan
from std_msgs.msg import UInt8MultiArray

from descriptions.robot import Lidar
from mujoco_sim import sensors
from mujoco_sim.simulation import Simulation
from node_core import qos
from node_core.conversions import pose_from_transform
from node_core.managed_node import ManagedNode
from node_core.odometry import TFMessage


class SensorTopics:
    """Make it in `configure`. Only the sensors that the robot has get a topic."""

    def __init__(self, node: ManagedNode, simulation: Simulation) -> None:
        self._simulation = simulation
        robot = simulation.robot
        if robot.sensors.imu:
            self._imu_topic = node.publisher(Imu, "imu/data")
            self._imu = _blank_imu(node.frame(robot.tree.root))
        if robot.sensors.foot_switches:
            self._contacts_topic = node.publisher(UInt8MultiArray, "foot_contacts")
            self._contacts = UInt8MultiArray()
        self._scan_due = math.inf
        if lidar := robot.sensors.lidar:
            self._scan_topic = node.publisher(LaserScan, "scan")
            self._scan = _blank_scan(lidar, node.frame(lidar.link))
            self._scan_due = 0.0
            self._publish_mounting(node, lidar.link)

    def publish(self, stamp: Time) -> None:
        simulation = self._simulation
        readings, acceleration = simulation.readings(), simulation.acceleration()
        if readings.orientation and readings.angular_velocity and acceleration:
            imu = self._imu
            imu.header.stamp = stamp
            turn, spin, push = imu.orientation, imu.angular_velocity, imu.linear_acceleration
            turn.w, turn.x, turn.y, turn.z = readings.orientation
            spin.x, spin.y, spin.z = readings.angular_velocity
            push.x, push.y, push.z = acceleration
            self._imu_topic.publish(imu)
        if readings.contacts is not None:
            self._contacts.data = array("B", readings.contacts)
            self._contacts_topic.publish(self._contacts)
        if simulation.time >= self._scan_due and (scan := simulation.scan()):
            self._scan_due = max(self._scan_due + self._scan.scan_time, simulation.time)
            self._scan.header.stamp = stamp
            self._scan.ranges = array("f", scan.ranges.tolist())
            self._scan_topic.publish(self._scan)

    def _publish_mounting(self, node: ManagedNode, link: str) -> None:
        """The fixed joints down to a link, as robot_state_publisher would publish them."""
        if TFMessage is None or not node.parameters["publish_description"]:
            return
        transforms = []
        for joint in self._simulation.robot.tree.path_to(link):
            if joint.kind == "fixed":
                pose = pose_from_transform(joint.parent_from_joint)
                stamped = TransformStamped(child_frame_id=node.frame(joint.child))
                stamped.header.frame_id = node.frame(joint.parent)
                shift, point = stamped.transform.translation, pose.position
                shift.x, shift.y, shift.z = point.x, point.y, point.z
                stamped.transform.rotation = pose.orientation
                transforms.append(stamped)
        topic = node.publisher(TFMessage, "/tf_static", qos.LATCHED)
        topic.publish(TFMessage(transforms=transforms))


def _blank_imu(frame: str) -> Imu:
    def covariance(noise: float, bias: float) -> list[float]:
        return ((noise**2 + bias**2 / 3) * np.eye(3)).ravel().tolist()

    message = Imu(
        orientation_covariance=covariance(sensors.ATTITUDE_NOISE, sensors.ATTITUDE_BIAS),
        angular_velocity_covariance=covariance(sensors.GYRO_NOISE, sensors.GYRO_BIAS),
        linear_acceleration_covariance=covariance(
            sensors.ACCELEROMETER_NOISE, sensors.ACCELEROMETER_BIAS
        ),
    )
    message.header.frame_id = frame
    return message


def _blank_scan(lidar: Lidar, frame: str) -> LaserScan:
    """All beams of a scan are taken at one instant, so `time_increment` stays zero."""
    increment = math.tau / lidar.beams
    message = LaserScan(
        angle_min=-math.pi,
        angle_max=math.pi - increment,
        angle_increment=increment,
        scan_time=1 / lidar.rate,
        range_min=float(lidar.min_range),
        range_max=float(lidar.max_range),
    )
    message.header.frame_id = frame
    return message
