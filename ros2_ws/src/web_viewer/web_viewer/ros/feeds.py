"""The topics that the viewer shows."""

import math
from collections.abc import Callable, Collection
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from sensor_msgs.msg import JointState, LaserScan, PointCloud2
from std_msgs.msg import String, UInt8MultiArray
from visualization_msgs.msg import MarkerArray

from descriptions.robot import Robot
from motion_core.notice import Level, Notice
from node_core import qos
from node_core.conversions import transform_from_pose
from node_core.inbox import Inbox, NeverExecuted
from node_core.managed_node import ManagedNode
from web_viewer.abilities import Abilities
from web_viewer.reports import Reports
from web_viewer.ros import geometry
from web_viewer.situation import NO_CONTROLLER
from web_viewer.viewer import Viewer

STALE = 2.0  # seconds of silence after which a stream no longer counts
FOR_THE_PATH = ("ground_truth", "odom", "tool_pose")
REPORTS = QoSProfile(depth=50, reliability=ReliabilityPolicy.BEST_EFFORT)


class Feeds:
    """Fills the viewer's situation. Make it in `activate`."""

    def __init__(self, node: ManagedNode, robot: Robot, viewer: Viewer) -> None:
        self._node, self._robot, self._situation = node, robot, viewer.situation
        self.reports = Reports(node.get_namespace())
        self._diagnostics = node.inbox(DiagnosticArray, "/diagnostics", REPORTS)
        self._streams: dict[str, tuple[type, Callable[[Any], None]]] = {
            "ground_truth": (Odometry, self._on_truth),
            "odom": (Odometry, self._on_odometry),
            "tool_pose": (PoseStamped, self._on_tool),
            "joint_states": (JointState, self._on_joints),
            "foot_contacts": (UInt8MultiArray, self._on_contacts),
            "scan": (LaserScan, self._on_scan),
            "height_map": (PointCloud2, self._on_map),
        }
        self._polled = NeverExecuted()
        self._subscriptions: dict[str, Subscription] = {}
        self._heard_at: dict[str, float] = {}
        self._read_at = 0.0
        node.on_leaving(self._subscribe, ())
        node.listen(String, "status", self._on_status, qos.LATCHED)
        node.listen(String, "walker_info", self._on_info, qos.LATCHED)
        node.listen(
            MarkerArray,
            "world",
            lambda markers: viewer.stage.set_terrain(geometry.terrain_of_markers(markers)),
            qos.LATCHED,
        )

    def read(self, now: float, *, watched: bool) -> None:
        """With no tab open, only the streams of the path are followed: the others cost the most."""
        self._read_at = now
        self._subscribe(self._streams if watched else FOR_THE_PATH)
        for topic, subscription in self._subscriptions.items():
            if (message := Inbox(subscription).take()) is not None:
                self._heard_at[topic] = now
                self._node.attempt(topic, self._streams[topic][1], message)
        if self._is_stale("foot_contacts"):
            self._situation.contacts = None
        if self._is_stale("scan"):
            self._situation.scan = None
        if self._is_stale("ground_truth") and not self._is_stale("odom"):
            self._situation.truth = None
        for _ in range(REPORTS.depth):
            if (array := self._diagnostics.take()) is None:
                break
            for status in array.status:
                self.reports.add(status.name, ord(status.level), status.message, now)

    def check_controller(self) -> None:
        """`status` is latched, so its last word would outlive a controller that has died."""
        if not self._node.count_publishers(self._node.resolve_topic_name("status")):
            self._situation.status = NO_CONTROLLER

    def notices(self) -> list[Notice]:
        if self._situation.joints and self._is_stale("joint_states"):
            text = "joint_states have ceased, so the picture is old; check the hardware's node"
            return [Notice(Level.WARN, text)]
        return []

    def _is_stale(self, topic: str) -> bool:
        return topic in self._subscriptions and self._read_at > self._heard_at[topic] + STALE

    def _subscribe(self, topics: Collection[str]) -> None:
        for topic, (kind, _) in self._streams.items():
            if topic in topics and topic not in self._subscriptions:
                self._heard_at[topic] = self._read_at
                self._subscriptions[topic] = self._node.create_subscription(
                    kind, topic, lambda message: None, qos.NEWEST, callback_group=self._polled
                )
            elif topic in self._subscriptions and topic not in topics:
                self._node.destroy_subscription(self._subscriptions.pop(topic))

    def _on_status(self, message: String) -> None:
        self._situation.status = message.data[:40]

    def _on_info(self, message: String) -> None:
        self._situation.abilities = Abilities.from_json(message.data)

    def _on_truth(self, message: Odometry) -> None:
        self._situation.truth = transform_from_pose(message.pose.pose)

    def _on_odometry(self, message: Odometry) -> None:
        self._situation.odometry = transform_from_pose(message.pose.pose)

    def _on_tool(self, message: PoseStamped) -> None:
        self._situation.tool = transform_from_pose(message.pose)

    def _on_joints(self, message: JointState) -> None:
        for name, position in zip(message.name, message.position, strict=False):
            if name in self._robot.tree.joints and math.isfinite(position):
                self._situation.joints[name] = position

    def _on_contacts(self, message: UInt8MultiArray) -> None:
        self._situation.contacts = message.data

    def _on_scan(self, message: LaserScan) -> None:
        tree, lidar = self._robot.tree, self._robot.sensors.lidar
        frame = message.header.frame_id.rpartition("/")[2]
        link = frame if frame in tree.links else lidar.link if lidar else tree.root
        points = geometry.points_of_scan(message)
        for joint in reversed(tree.path_to(link)):
            points = joint.parent_from_child(joint.position_in(self._situation.joints)).apply(
                points
            )
        self._situation.scan = points

    def _on_map(self, message: PointCloud2) -> None:
        self._situation.height_map = geometry.points_of_cloud(message)
