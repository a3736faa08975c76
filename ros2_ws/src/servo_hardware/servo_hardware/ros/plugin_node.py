"""The child process of the ros2_control plugin, whose socket is its standard input.

Joints go through the socket. The node adds what controller_manager has no place for:
`battery`, `failed_joints`, diagnostics, and asking the walker to sit.
"""

import re
import signal
import socket
import sys

from motion_core.errors import TarsusError
from node_core.run import run_node
from servo_hardware.driver import Driver
from servo_hardware.plugin_link import PluginLink, report_fault
from servo_hardware.plugin_settings import PluginSettings
from servo_hardware.ros.driver_node import DriverNode
from servo_hardware.ros.health import Health


class PluginNode(DriverNode):
    def __init__(
        self, plugin: socket.socket, settings: PluginSettings, driver: Driver, can_sit: bool
    ) -> None:
        super().__init__(_ros_name(settings.component))
        self._driver, self._can_sit = driver, can_sit
        stall_torques = [joint.effort for joint in settings.joints]
        self._link = PluginLink(
            plugin, driver, stall_torques, lambda text: self.diagnostics.refuse("a command", text)
        )

    def configure(self) -> None:
        self._health = Health(self, self._driver)

    def activate(self) -> None:
        self._health.start()
        self.loop(self._driver.period, self._cycle)

    def wind_down(self) -> bool:
        """Unless it is asked for, torque goes off only under a robot that can sit down first."""
        if not (self._link.is_released or self._can_sit):
            return True
        return super().wind_down()

    def _cycle(self) -> None:
        was_over = self._link.is_over
        self._link.cycle()
        if self._link.is_over and not was_over:
            signal.raise_signal(signal.SIGTERM)


def _ros_name(text: str) -> str:
    return re.sub(r"\W|^(?=\d)", "_", text, flags=re.ASCII)


def main() -> None:
    with socket.socket(fileno=sys.stdin.fileno()) as plugin:
        try:
            settings = PluginSettings(sys.argv[1:])
            driver, can_sit = settings.make_driver()
            driver.open()
        except TarsusError as error:
            report_fault(plugin, str(error))
            sys.exit(2)
        namespace = "/".join(map(_ros_name, filter(None, settings.namespace.split("/"))))
        sys.argv[1:] = ["--ros-args", "-r", f"__ns:=/{namespace}", "-p", "autostart:=true"]
        try:
            run_node(lambda: PluginNode(plugin, settings, driver, can_sit))
        finally:
            driver.close()


if __name__ == "__main__":
    main()
