"""The socket that the viewer listens on."""

import errno
import socket

from motion_core.errors import InputError

DEFAULT_PORT = 8080
PORTS_TRIED = 100


def listen(host: str, port: int | None) -> socket.socket:
    """Listen on `port`, or with None on the first free one from 8080."""
    last = DEFAULT_PORT + PORTS_TRIED - 1
    for candidate in [port] if port else range(DEFAULT_PORT, last + 1):
        try:
            return socket.create_server((host, candidate))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                cause = errno.errorcode.get(error.errno or 0, "an error")
                cause = "it needs root" if cause == "EACCES" else cause
                raise InputError(
                    f"the viewer cannot listen on port {candidate} ({cause}); "
                    "choose another with --viewer-port"
                ) from error
    taken = f"port {port} is" if port else f"ports {DEFAULT_PORT} to {last} are"
    raise InputError(
        f"the viewer's {taken} in use; stop the program there, or choose another with --viewer-port"
    )
