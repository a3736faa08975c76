"""Between ROS geometry messages and Tarsus's own types."""

from geometry_msgs import msg

from motion_core.errors import require_finite
from motion_core.rotations import Quaternion
from motion_core.transform import Transform


def quaternion_from_message(message: msg.Quaternion) -> Quaternion:
    return message.w, message.x, message.y, message.z


def message_from_quaternion(quaternion: Quaternion) -> msg.Quaternion:
    w, x, y, z = map(float, quaternion)
    return msg.Quaternion(w=w, x=x, y=y, z=z)


def transform_from_pose(pose: msg.Pose) -> Transform:
    """Refuses a position that is not finite, and a quaternion that is no rotation."""
    position = pose.position.x, pose.position.y, pose.position.z
    require_finite("the position", *position)
    return Transform.from_quaternion(position, quaternion_from_message(pose.orientation))


def pose_from_transform(transform: Transform) -> msg.Pose:
    x, y, z = transform.position.tolist()
    return msg.Pose(
        position=msg.Point(x=x, y=y, z=z),
        orientation=message_from_quaternion(transform.quaternion),
    )
