"""The emulated controller behind its two TCP ports."""

from __future__ import annotations

import random
import select
import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from abb_bridge import simple_message as wire
from abb_bridge.arm import Arm
from abb_bridge.emulator.controller import Controller
from abb_bridge.emulator.faults import Fault
from motion_core.errors import InputError
from motion_core.rotations import Array

HOST = "127.0.0.1"
STATE_PERIOD = 0.10
_GLANCE = 0.05  # seconds between looks at the faults while a socket is quiet


def free_ports() -> tuple[int, int]:
    """Two ports that nothing uses now."""
    with _listen(0) as first, _listen(0) as second:
        return first.getsockname()[1], second.getsockname()[1]


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"a port must lie between 0 and 65535, not {port}")
    try:
        return socket.create_server((HOST, port), backlog=1)
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(
            f"the emulator cannot listen on port {port}: {cause.partition(' (')[0]}; "
            "choose another port, or end what uses it"
        ) from None


class Irc5Emulator:
    """Serves from the start of its `with` block to the end. Port 0 means any free port.

    `message_time` is what the controller takes for each message on the motion port. `received`
    holds the latest of those messages, each with the `time.monotonic()` of its arrival.
    """

    def __init__(
        self,
        arm: Arm,
        motion_port: int = 0,
        state_port: int = 0,
        *,
        joints: Sequence[float] = (0.0,) * 6,
        byte_order: wire.ByteOrder = "little",
        message_time: float = 0.0,
        log: Callable[[str], None] = lambda line: None,
    ) -> None:
        if problem := arm.beyond_limits(joints):
            raise InputError(f"the emulator cannot start there: {problem}")
        self.motion_port, self.state_port = motion_port, state_port
        self.received: deque[tuple[float, wire.Message]] = deque(maxlen=5000)
        self._byte_order = byte_order
        self._message_time = message_time
        self._log = log
        self._controller = Controller(arm, np.array(joints, dtype=float), log, time.monotonic())
        self._lock = threading.Lock()
        self._ending = threading.Event()
        self._threads: list[threading.Thread] = []
        self._noise = random.Random(0)
        self._drops = 0  # counted, so that no connection outlives even the briefest drop

    def __enter__(self) -> Irc5Emulator:
        with ExitStack() as opened:
            motion = opened.enter_context(_listen(self.motion_port))
            state = opened.enter_context(_listen(self.state_port))
            opened.pop_all()
        self.motion_port, self.state_port = motion.getsockname()[1], state.getsockname()[1]
        for server in (motion, self._serve_motion), (state, self._serve_state):
            self._threads.append(threading.Thread(target=self._run, args=server, daemon=True))
            self._threads[-1].start()
        return self

    def __exit__(self, *error: object) -> None:
        self._ending.set()
        for thread in self._threads:
            thread.join()

    @property
    def joints(self) -> Array:
        with self._present() as controller:
            return controller.task.joints

    @property
    def in_motion(self) -> bool:
        with self._present() as controller:
            return controller.task.in_motion

    @property
    def faults(self) -> frozenset[Fault]:
        with self._present() as controller:
            return frozenset(controller.faults)

    def set_fault(self, fault: Fault, present: bool = True) -> None:
        with self._present() as controller:
            (controller.faults.add if present else controller.faults.discard)(fault)
            self._drops += present and fault is Fault.DROPPED_LINK

    @contextmanager
    def _present(self) -> Iterator[Controller]:
        with self._lock:
            self._controller.task.advance(time.monotonic())
            yield self._controller

    def _run(
        self, listener: socket.socket, serve: Callable[[socket.socket, Callable[[], bool]], None]
    ) -> None:
        """One client at a time. Another can connect meanwhile, but it is not heard."""
        port = listener.getsockname()[1]
        while not self._ending.is_set():
            drops = self._drops
            if Fault.DROPPED_LINK in self.faults:
                listener.close()
                self._ending.wait(_GLANCE)
            elif listener.fileno() < 0:
                listener = _listen(port)
            elif _is_readable(listener) and drops == self._drops:
                # As in RAPID, a lost client ends the serving and nothing else.
                with suppress(OSError), listener.accept()[0] as client:
                    client.settimeout(1.0)
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._log(f"Client connected to port {port}")
                    serve(client, self._while_linked(drops))
                self._log(f"Connection lost on port {port}")
                if port == self.motion_port:
                    listener.close()
        listener.close()

    def _while_linked(self, drops: int) -> Callable[[], bool]:
        return lambda: self._drops == drops and not self._ending.is_set()

    def _serve_motion(self, client: socket.socket, is_linked: Callable[[], bool]) -> None:
        with self._present() as controller:
            controller.restart_motion_server()
        decoder = wire.Decoder(self._byte_order)
        while is_linked():
            if not _is_readable(client) or not is_linked():
                continue
            if Fault.SILENT in self.faults:
                self._ending.wait(_GLANCE)
                continue
            if not (data := client.recv(4096)):
                return
            try:
                for message in decoder.feed(data):
                    with self._present() as controller:
                        self.received.append((time.monotonic(), message))
                        reply = controller.receive(message)
                    if self._message_time:
                        time.sleep(self._message_time)
                    self._send(client, [reply] if reply else [])
            except wire.ProtocolError as error:
                self._log(f"ROS Socket Recv Failed: {error}")
                return

    def _serve_state(self, client: socket.socket, is_linked: Callable[[], bool]) -> None:
        while is_linked():
            with self._present() as controller:
                messages = [] if Fault.SILENT in controller.faults else controller.state()
            self._send(client, messages)
            self._ending.wait(STATE_PERIOD)

    def _send(self, client: socket.socket, messages: Sequence[wire.Message]) -> None:
        for message in messages:
            frame = wire.encode(message, self._byte_order)
            garbled = Fault.GARBAGE in self.faults
            client.sendall(self._noise.randbytes(len(frame)) if garbled else frame)


def _is_readable(connection: socket.socket) -> bool:
    poller = select.poll()
    poller.register(connection, select.POLLIN)
    return bool(poller.poll(_GLANCE * 1000))
