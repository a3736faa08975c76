"""One port for the page, the websocket of its panel, and viser, whose scene the page frames.

The server runs in viser's thread. What tabs ask for waits in a queue until the node takes it.
"""

import contextlib
import io
import json
import logging
import secrets
import socket
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextvars import ContextVar
from http import HTTPStatus
from pathlib import Path
from typing import Any
from unittest import mock

import viser
from websockets.asyncio import server as websockets
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Request as HttpRequest
from websockets.http11 import Response

from motion_core.errors import InputError, TarsusError
from web_viewer.gate import refusal
from web_viewer.requests import Request, parse_request

PAGE = Path(__file__).parent / "page"
MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
# No other site may frame the page and steer the user's clicks, and the page talks to no other.
POLICY = "frame-ancestors 'self'; connect-src 'self' data: blob:"

# /scene/TAB, or /scene/TAB/shadows. viser's async callbacks run in their connection's context.
_scene_path: ContextVar[str] = ContextVar("scene_path", default="")


def _scene_tab() -> str:
    return _scene_path.get().removeprefix("/scene/").partition("/")[0]


class PageServer:
    def __init__(self, listener: socket.socket, host_names: Collection[str] = ()) -> None:
        self._listener = listener
        self._host_names = host_names
        self._files = {
            f"/{path.name}": path for path in PAGE.iterdir() if path.suffix in MEDIA_TYPES
        }
        self._files["/"] = PAGE / "index.html"
        self._panels: dict[str, websockets.ServerConnection] = {}
        self._scenes: dict[int, str] = {}  # the tab of each of viser's clients
        self._requests: deque[Request] = deque()
        self._serve = websockets.serve
        # viser takes no hooks, so they go in where it starts its server. Nor can it be told to
        # leave out its banner.
        with (
            mock.patch.object(websockets, "serve", side_effect=self._serve_guarded) as serve,
            contextlib.redirect_stdout(io.StringIO()),
        ):
            self.viser = viser.ViserServer(host="127.0.0.1", port=0, verbose=False)
        if not serve.called:
            self.close()
            raise TarsusError(f"viser {viser.__version__} cannot be guarded; install viser 1.1")
        # viser would open a public tunnel for any client that asks, with or without the button.
        self.viser.request_share_url = lambda verbose=True: None  # type: ignore[method-assign]
        self.viser.gui.configure_theme(show_logo=False, show_share_button=False)
        self.viser.on_client_connect(self._on_scene_opened)
        self.viser.on_client_disconnect(self._on_scene_closed)

    def close(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            self.viser.stop()

    def take_requests(self) -> Iterator[Request]:
        for _ in range(len(self._requests)):
            yield self._requests.popleft()

    def request_from_scene(self, action: str, values: Iterable[float]) -> None:
        """For viser's async callbacks."""
        self._requests.append(Request(_scene_tab(), action, tuple(map(float, values))))

    @property
    def scene_wants_shadows(self) -> bool:
        """For viser's async callbacks."""
        return _scene_path.get().endswith("/shadows")

    @property
    def tabs(self) -> list[str]:
        return list(self._panels)

    def has_scene(self, tab: str) -> bool:
        return tab in list(self._scenes.values())

    def send(self, tab: str, state: Mapping[str, Any]) -> None:
        """Send without waiting, so that a hung tab holds up nothing."""
        if panel := self._panels.get(tab):
            loop = self.viser.get_event_loop()
            loop.call_soon_threadsafe(websockets.broadcast, [panel], json.dumps(state))

    async def _on_scene_opened(self, client: viser.ClientHandle) -> None:
        self._scenes[client.client_id] = _scene_tab()

    async def _on_scene_closed(self, client: viser.ClientHandle) -> None:
        self._scenes.pop(client.client_id, None)

    def _serve_guarded(
        self, serve_scene: Callable, host: str, port: int, process_request: Callable, **options: Any
    ) -> websockets.serve:
        async def handle(connection: websockets.ServerConnection) -> None:
            path = connection.request.path if connection.request else ""
            if path == "/controls":
                await self._serve_panel(connection)
            else:
                _scene_path.set(path)
                await serve_scene(connection)

        def answer(connection: websockets.ServerConnection, request: HttpRequest) -> Any:
            response = self._answer(connection, request, process_request)
            if response:
                response.headers["Content-Security-Policy"] = POLICY
                response.headers["Cache-Control"] = "no-cache"
            return response

        # Browsers open spare connections and drop them, and websockets logs each as an error.
        logger = logging.getLogger("web_viewer.http")
        logger.addFilter(lambda record: record.msg != "opening handshake failed")
        options.update(sock=self._listener, logger=logger, close_timeout=0.5, open_timeout=5)
        return self._serve(handle, process_request=answer, **options)

    def _answer(
        self, connection: websockets.ServerConnection, request: HttpRequest, ask_viser: Callable
    ) -> Response | None:
        """The response to an HTTP request, or None to let a websocket open."""
        headers = request.headers
        host, origin = (",".join(headers.get_all(name)) for name in ("Host", "Origin"))
        if reason := refusal(host, origin if "Origin" in headers else None, self._host_names):
            return connection.respond(HTTPStatus.FORBIDDEN, reason + "\n")
        if "Upgrade" in headers:
            return None
        # A query could point viser's page at another server, whose scripts it would run.
        if request.path.startswith("/scene/") and "?" not in request.path:
            response: Response = ask_viser(connection, HttpRequest("/", headers))
            return response
        if path := self._files.get(request.path.partition("?")[0]):
            response = connection.respond(HTTPStatus.OK, path.read_text(encoding="utf-8"))
            del response.headers["Content-Type"]
            response.headers["Content-Type"] = f"{MEDIA_TYPES[path.suffix]}; charset=utf-8"
            return response
        return connection.respond(HTTPStatus.NOT_FOUND, "The viewer has no such page.\n")

    async def _serve_panel(self, connection: websockets.ServerConnection) -> None:
        tab = secrets.token_hex(8)
        self._panels[tab] = connection
        try:
            async for message in connection:
                try:
                    self._requests.append(parse_request(tab, message))
                except InputError as error:
                    self._requests.append(Request(tab, "unreadable", text=str(error)))
        except ConnectionClosed:
            pass
        finally:
            del self._panels[tab]
            self._requests.append(Request(tab, "close"))
