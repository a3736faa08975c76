"""What the node `hardware` and the ros2_control plugin's child share."""

from collections.abc import Iterable, Mapping

from motion_core.notice import Notice
from node_core.managed_node import ManagedNode
from servo_hardware.driver import Driver
from servo_hardware.ros.health import Health


class DriverNode(ManagedNode):
    """A subclass has set `_driver` and `_health` by the end of its `configure`."""

    _driver: Driver
    _health: Health

    def wind_down(self) -> bool:
        self._driver.park()
        return self._driver.is_parked

    def notices(self) -> Iterable[Notice]:
        return self._driver.notices()

    def values(self) -> Mapping[str, str]:
        return self._health.values()
