"""The node `simulator`: a robot in physics, in real time, on the topics of real hardware."""

import time
from collections.abc import Iterable, Mapping

from visualization_msgs.msg import MarkerArray

from motion_core.errors import TarsusError
from motion_core.notice import Level, Notice
from mujoco_sim.real_time import RealTime
from mujoco_sim.ros.sensor_topics import SensorTopics
from mujoco_sim.ros.virtual_hardware import VirtualHardware
from mujoco_sim.ros.world_markers import world_markers
from mujoco_sim.simulation import Simulation
from mujoco_sim.worlds import USAGE, make_world
from node_core import qos
from node_core.odometry import OdometryPublisher
from node_core.run import run_node

SLIP_SHOWN = 5.0  # seconds for which lost time stays in the diagnostics


class SimulatorNode(VirtualHardware):
    """Deactivating it pauses the world. Cleaning up and configuring it starts afresh."""

    def __init__(self) -> None:
        super().__init__("simulator")
        declare = self.parameters.declare
        later = "It is read on configuration."
        declare("world", "flat", f"One of: {', '.join(USAGE)}. {later}", on_change=_check_world)
        declare("seed", 0, f"For the world and the sensors' noise. {later}", within=(0, 2**31))

    def configure(self) -> None:
        super().configure()
        self._simulation = Simulation(self.robot, self.parameters["world"], self.parameters["seed"])
        self._sensors = SensorTopics(self, self._simulation)
        self._ground_truth = OdometryPublisher(
            self, "ground_truth", "world", self.robot.tree.root, on_tf=False
        )
        # The odometry starts where the world's frame is, and RViz knows only the former.
        markers = world_markers(self._simulation.world, self.frame("odom"))
        self.publisher(MarkerArray, "world", qos.LATCHED).publish(markers)
        self._fault: Notice | None = None

    def activate(self) -> None:
        super().activate()
        self._real_time = RealTime(self._simulation, self.activated_at)

    def tick(self) -> None:
        if self._fault:
            return
        command = self.take_command()
        if self.is_silent:
            self._simulation.stop_wheels()
        try:
            if self._real_time.catch_up(time.monotonic(), command):
                self._publish()
        except TarsusError as error:
            self._fault = Notice(Level.ERROR, str(error))

    def notices(self) -> Iterable[Notice]:
        if self._fault:
            yield self._fault
        if time.monotonic() < self._real_time.slipped_at + SLIP_SHOWN:
            yield Notice(Level.WARN, "physics fell behind real time; close other programs")

    def values(self) -> Mapping[str, str]:
        return {
            "simulated seconds": f"{self._simulation.time:.1f}",
            "skipped seconds": f"{self._real_time.skipped:.1f}",
        }

    def _publish(self) -> None:
        stamp = self.advance_clock(self._real_time.elapsed)
        truth = self._simulation.truth()
        # The sensors go first, so that a controller woken by the joints finds them waiting.
        self._sensors.publish(stamp)
        self.publish_joints(
            stamp, truth.joint_positions, truth.joint_velocities, truth.joint_torques
        )
        forward, left, up = (truth.linear_velocity @ truth.world_from_body.rotation).tolist()
        self._ground_truth.publish(
            truth.position, truth.orientation, (forward, left, up), truth.angular_velocity, stamp
        )


def _check_world(text: str) -> None:
    make_world(text)


def main() -> None:
    run_node(SimulatorNode)


if __name__ == "__main__":
    main()
