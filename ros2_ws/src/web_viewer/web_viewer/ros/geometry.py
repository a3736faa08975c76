"""From scans, clouds and markers to arrays. A message that makes no sense is refused."""

from typing import Any

import numpy as np
from sensor_msgs.msg import LaserScan, PointCloud2, PointField
from visualization_msgs.msg import Marker, MarkerArray

from motion_core.errors import InputError
from motion_core.rotations import Array
from node_core.conversions import transform_from_pose
from web_viewer.terrain import UNIT_CUBE, Surface, Terrain

_FLOATS = {PointField.FLOAT32: "f4", PointField.FLOAT64: "f8"}


def points_of_scan(scan: LaserScan) -> Array:
    """The echoes, in the scanner's frame."""
    ranges = np.asarray(scan.ranges, dtype=float)
    with np.errstate(invalid="ignore"):
        angles = scan.angle_min + scan.angle_increment * np.arange(len(ranges))
        points = np.column_stack([ranges * np.cos(angles), ranges * np.sin(angles), 0 * ranges])
    return _finite(points[(ranges >= scan.range_min) & (ranges <= scan.range_max)])


def points_of_cloud(cloud: PointCloud2) -> Array:
    fields = {field.name: field for field in cloud.fields}
    order = ">" if cloud.is_bigendian else "<"
    try:
        layout: Any = {
            "names": list("xyz"),
            "formats": [order + _FLOATS[fields[axis].datatype] for axis in "xyz"],
            "offsets": [fields[axis].offset for axis in "xyz"],
            "itemsize": cloud.point_step,
        }
        records: Any = np.frombuffer(cloud.data, layout, cloud.width * cloud.height)
    except (KeyError, ValueError, OverflowError) as error:
        raise InputError("the cloud needs the float fields x, y and z for each point") from error
    return _finite(np.column_stack([records[axis] for axis in "xyz"]).astype(float))


def terrain_of_markers(markers: MarkerArray) -> Terrain:
    """Boxes and triangle lists. The top of the one in the namespace `floor` is the floor."""
    floor, surfaces = 0.0, []
    for marker in markers.markers:
        if marker.action != Marker.ADD or marker.type not in (Marker.CUBE, Marker.TRIANGLE_LIST):
            continue
        triangles = UNIT_CUBE
        if marker.type == Marker.TRIANGLE_LIST:
            corners = np.array([(point.x, point.y, point.z) for point in marker.points])
            triangles = corners[: len(corners) // 3 * 3].reshape(-1, 3, 3)
        scale, colour = marker.scale, marker.color
        triangles = triangles * (scale.x, scale.y, scale.z)
        if not np.isfinite(triangles).all():
            raise InputError(f"marker {marker.id} has a size or a point that is not finite")
        triangles = transform_from_pose(marker.pose).apply(triangles)
        if len(triangles) and marker.ns == "floor":
            floor = float(triangles[..., 2].max())
        elif len(triangles):
            surfaces.append(Surface(triangles, (colour.r, colour.g, colour.b)))
    return Terrain(floor, tuple(surfaces))


def _finite(points: Array) -> Array:
    return points[np.isfinite(points).all(axis=1)]
