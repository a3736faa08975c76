"""The qualities of service that Tarsus uses."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# To publish a stream. Reliable, so that subscribers of either kind can connect.
STREAM = QoSProfile(depth=1)

# To follow a stream, where only the newest message counts. Publishers of either kind can connect.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)

# Requests that must each arrive, such as `estop` or `walk_to`.
EVENTS = QoSProfile(depth=100)

# A state that late subscribers get too, such as `status`.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
