"""The robot's sensor topics, as Readings."""

import math
import time
from collections.abc import Sequence

from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import UInt8MultiArray

from legged_core.readings import Readings
from node_core.conversions import quaternion_from_message
from node_core.managed_node import ManagedNode


class SensorInputs:
    """Make it in `activate`. `angles` are the newest whole and finite joint positions."""

    def __init__(self, node: ManagedNode, joint_names: Sequence[str]) -> None:
        self.angles: list[float] | None = None
        self.complaint = "none has arrived"  # why the newest joint states were of no use
        self._joint_names = joint_names
        self._joint_states = node.inbox(JointState, "joint_states")
        self._imu = node.inbox(Imu, "imu/data")
        self._contacts = node.inbox(UInt8MultiArray, "foot_contacts")
        self._arrived_at = -math.inf

    @property
    def age(self) -> float:
        """Of `angles`, in seconds."""
        return time.monotonic() - self._arrived_at

    def take_contacts(self) -> Readings:
        """Decoding a message costs as much as a step, so the others wait until they are needed."""
        contacts = self._contacts.take()
        return Readings(contacts=[bool(closed) for closed in contacts.data] if contacts else None)

    def take(self) -> Readings:
        readings = self.take_contacts()
        if states := self._joint_states.take():
            readings.joint_positions = self._positions(states)
        # By convention, a covariance that starts with −1 marks an IMU with no orientation.
        if (imu := self._imu.take()) and imu.orientation_covariance[0] != -1:
            rate = imu.angular_velocity
            readings.orientation = quaternion_from_message(imu.orientation)
            readings.angular_velocity = rate.x, rate.y, rate.z
        return readings

    def _positions(self, states: JointState) -> list[float] | None:
        by_name = dict(zip(states.name, states.position, strict=False))
        angles = [by_name.get(name, math.nan) for name in self._joint_names]
        if not math.isfinite(sum(angles)):
            bad = max(
                self._joint_names, key=lambda name: not abs(by_name.get(name, math.nan)) < 1e9
            )
            self.complaint = f"they give no finite position for {bad}"
            return None
        self.angles, self._arrived_at, self.complaint = angles, time.monotonic(), "they have ceased"
        return angles
