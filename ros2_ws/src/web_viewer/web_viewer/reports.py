"""The current diagnostics of one robot's nodes."""

from motion_core.notice import Level, Notice

SHOWN_FOR = 3.0  # seconds; nodes report at least once a second
MAX_REPORTS = 40
MAX_LENGTH = 600


class Reports:
    def __init__(self, namespace: str) -> None:
        self._namespace = namespace.strip("/")
        self._latest: dict[str, tuple[Notice, float]] = {}

    def add(self, name: str, level: int, message: str, now: float) -> None:
        """`/diagnostics` is shared by a fleet, so the reports of other namespaces are dropped."""
        namespace, _, node = name.rpartition("/") if name.startswith("/") else ("", "", name)
        if namespace.strip("/") != self._namespace:
            return
        if node in self._latest or len(self.current(now)) < MAX_REPORTS:
            text = f"{node}: {message}"
            text = text if len(text) <= MAX_LENGTH else text[:MAX_LENGTH] + "…"
            self._latest[node] = Notice(Level(min(level, Level.ERROR)), text), now

    def current(self, now: float) -> list[Notice]:
        """The worst first."""
        self._latest = {node: e for node, e in self._latest.items() if now < e[1] + SHOWN_FOR}
        notices = [notice for notice, _ in self._latest.values()]
        return sorted(notices, key=lambda notice: (-notice.level, notice.text))
