"""A TCP connection to one of the controller's ports, which never blocks and reopens by itself."""

import errno
import os
import select
import socket
from contextlib import suppress

from abb_bridge import simple_message as wire
from motion_core.errors import InputError

CONNECT_TIMEOUT = 2.0
RETRY_PERIOD = 0.5
PARTING_TIME = 0.5


class Link:
    """`losses` counts the connections that have ended, and `problem` says why there is none."""

    def __init__(self, role: str, host: str, port: int, byte_order: wire.ByteOrder) -> None:
        if not 1 <= port <= 65535:
            raise InputError(f"the {role} port must lie between 1 and 65535, not {port}")
        self.name = f"the {role} server at {host}:{port}"
        self.is_open = False
        self.losses = 0
        self.problem: str | None = None
        self._address = resolve(host), port
        self._byte_order = byte_order
        self._decoder = wire.Decoder(byte_order)
        self._socket: socket.socket | None = None
        self._due = 0.0  # when to try again, or when to give up trying

    def watch(self, poller: select.poll) -> None:
        if self._socket is not None:
            poller.register(self._socket, select.POLLIN if self.is_open else select.POLLOUT)

    def connect(self, now: float) -> bool:
        """Take the next step towards a connection. True when it has just opened."""
        if self.is_open or (self._socket is None and now < self._due):
            return False
        if self._socket is None:
            self._socket = socket.socket()
            self._socket.setblocking(False)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._due = now + CONNECT_TIMEOUT
        code = self._socket.connect_ex(self._address)
        if code in (errno.EINPROGRESS, errno.EALREADY) and now > self._due:
            code = errno.ETIMEDOUT
        if code in (0, errno.EISCONN):
            self.is_open, self._decoder = True, wire.Decoder(self._byte_order)
        elif code not in (errno.EINPROGRESS, errno.EALREADY):
            self.drop(f"cannot be reached ({os.strerror(code)})", now)
        return self.is_open

    def receive(self, now: float) -> list[wire.Message]:
        """What has arrived, if all of it is sound."""
        if self._socket is None or not self.is_open:
            return []
        try:
            if data := self._socket.recv(65536):
                return list(self._decoder.feed(data))
            self.drop("closed the connection", now)
        except BlockingIOError:
            pass
        except OSError as error:
            self.drop(f"was lost ({error.strerror})", now)
        except wire.ProtocolError as error:
            self.drop(f"sent garbage: {error}", now)
        return []

    def send(self, message: wire.Message, now: float) -> bool:
        """Whether the message is on its way."""
        if self._socket is None or not self.is_open:
            return False
        try:
            self._socket.sendall(wire.encode(message, self._byte_order))
        except OSError as error:
            self.drop(f"was lost ({error.strerror})", now)
        return self.is_open

    def drop(self, cause: str, now: float) -> None:
        self.problem = f"{self.name} {cause}"
        self.losses += self.is_open
        self.is_open, self._due = False, now + RETRY_PERIOD
        if self._socket is not None:
            self._socket.close()
            self._socket = None

    def finish(self) -> None:
        """Wait until the peer has read everything. A plain close may reset, and lose a STOP."""
        if self._socket is not None and self.is_open:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_WR)
                self._socket.settimeout(PARTING_TIME)
                for _ in range(4):  # a point's reply, a STOP's or two, and the end of the stream
                    if not self._socket.recv(65536):
                        break


def resolve(host: str) -> str:
    """The IPv4 address, which is the only kind that an IRC5 has."""
    if not host.strip():
        raise InputError("the controller has no default address; give its host")
    try:
        return socket.gethostbyname(host)
    except (OSError, UnicodeError, TypeError):
        raise InputError(f"the host {host[:80]!r} is unknown; give its IP address") from None
