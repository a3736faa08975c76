"""How far a robot's nodes can be reached: on this machine alone, or on the local network.

ROS's own range LOCALHOST only keeps a node from looking for others. Its sockets still listen on
every interface, and it answers a node that names this machine as a static peer. So on Fast DDS,
`loopback.xml` takes its place, and binds each socket to 127.0.0.1.
"""

import os
from collections.abc import Mapping
from pathlib import Path

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
FAST_DDS = "rmw_fastrtps_cpp"
PROFILE = "FASTRTPS_DEFAULT_PROFILES_FILE"
LOOPBACK_PROFILE = Path(__file__).with_name("loopback.xml")

# Who sets one of these has set up a network of their own, which the profile would undo.
_OWN_SETUP = (PROFILE, "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")


def discovery_variables(lan: bool, environment: Mapping[str, str] = os.environ) -> dict[str, str]:
    """What to add to `environment` before a node starts in it."""
    chosen = _chosen_range(environment)
    if lan:
        return {} if chosen == "SYSTEM_DEFAULT" else {RANGE: "SUBNET"}
    if chosen not in (None, "LOCALHOST"):
        return {}
    middleware = environment.get("RMW_IMPLEMENTATION") or FAST_DDS
    if not middleware.startswith("rmw_fastrtps") or any(map(environment.get, _OWN_SETUP)):
        return {RANGE: "LOCALHOST"}
    # With any other range, ROS would add a transport on all interfaces to that of the profile.
    return {
        RANGE: "SYSTEM_DEFAULT",
        PROFILE: str(LOOPBACK_PROFILE),
        "RMW_IMPLEMENTATION": middleware,
    }


def _chosen_range(environment: Mapping[str, str]) -> str | None:
    """The user's own range. Sourcing a ROS 2 sets SUBNET, so there it is nobody's choice."""
    chosen = environment.get(RANGE) or None
    return None if chosen == "SUBNET" and environment.get("ROS_DISTRO") else chosen
