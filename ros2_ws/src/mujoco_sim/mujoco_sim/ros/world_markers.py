"""A world's shape as markers, for the viewer and for RViz."""

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from mujoco_sim.worlds.world import GROUND, Block, Colour, HeightField, World


def world_markers(world: World, frame: str) -> MarkerArray:
    """A cube for each block, and a triangle list for a height field. The floor is left out."""
    markers = [_cube(block) for block in world.blocks]
    if world.field:
        markers.append(_surface(world.field))
    for number, marker in enumerate(markers):
        marker.header.frame_id, marker.ns, marker.id = frame, "world", number
    return MarkerArray(markers=markers)


def _cube(block: Block) -> Marker:
    marker = _marker(Marker.CUBE, block.rgba)
    centre, scale = marker.pose.position, marker.scale
    centre.x, centre.y, centre.z = block.centre
    scale.x, scale.y, scale.z = block.size
    return marker


def _surface(field: HeightField) -> Marker:
    marker = _marker(Marker.TRIANGLE_LIST, GROUND)
    marker.scale.x = marker.scale.y = marker.scale.z = 1.0
    points = [Point(x=x, y=y, z=z) for x, y, z in field.vertices().tolist()]
    marker.points = [points[index] for index in field.triangles().ravel().tolist()]
    return marker


def _marker(kind: int, rgba: Colour) -> Marker:
    red, green, blue, alpha = rgba
    return Marker(type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=alpha))
