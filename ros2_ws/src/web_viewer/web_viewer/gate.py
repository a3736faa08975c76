"""Which HTTP requests may reach the viewer.

A browser lets any website open a websocket to this machine, and viser asks no questions. So
without these checks, any page that the user visits could drive the robot.
"""

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

# Nobody can register a name under these on the internet.
_PRIVATE_SUFFIXES = (".local", ".lan", ".home.arpa", ".internal", ".localhost")


def refusal(host: str, origin: str | None, other_names: Collection[str] = ()) -> str | None:
    """Why a request with these Host and Origin headers is refused, or None if it is not."""
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        name = ""
    # A website can point its own name at this machine, and Origin then equals Host.
    if not (_is_private(name) or name in map(str.lower, other_names)):
        return (
            "The viewer does not know this host name. Use its IP address, or add the name to "
            "the viewer's parameter `host_names`."
        )
    # Browsers send Origin with every websocket. Other programs need not.
    if origin is not None and origin.lower().partition("://")[2] != host.lower():
        return "Only the viewer's own page may connect to it."
    return None


def _is_private(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return bool(name) and ("." not in name or name.endswith(_PRIVATE_SUFFIXES))
    return True
