"""The height map on its topic, and the service that saves it."""

from array import array

from sensor_msgs.msg import PointCloud2, PointField
from std_srvs.srv import Trigger

from legged_core.height_map import HeightMap
from legged_core.height_map_files import save_height_map
from motion_core.errors import TarsusError
from node_core import qos
from node_core.managed_node import ManagedNode

PERIOD = 0.5  # seconds
FIELDS = [
    PointField(name=name, offset=4 * index, datatype=PointField.FLOAT32, count=1)
    for index, name in enumerate("xyz")
]


class MapOutput:
    def __init__(self, node: ManagedNode, height_map: HeightMap) -> None:
        self._node, self._map = node, height_map
        self._publisher = node.publisher(PointCloud2, "height_map", qos.LATCHED)
        node.every(PERIOD, self._publish)
        node.serve(Trigger, "save_height_map", self._save)

    def _publish(self) -> None:
        points = self._map.points()
        cloud = PointCloud2(
            height=1,
            width=len(points),
            fields=FIELDS,
            point_step=12,
            row_step=12 * len(points),
            data=array("B", points.astype("<f4").tobytes()),
            is_dense=True,
        )
        cloud.header.frame_id = self._node.frame("odom")
        cloud.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(cloud)

    def _save(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        name = self._node.parameters["height_map_file"]
        try:
            path = save_height_map(self._map.points(), name)
        except TarsusError as error:
            response.message = str(error)
        except (OSError, RuntimeError):  # a folder that may not be entered, or an unknown ~user
            response.message = f"cannot get to {name[:200]!r}; choose another height_map_file"
        else:
            response.success, response.message = True, str(path)
        return response
