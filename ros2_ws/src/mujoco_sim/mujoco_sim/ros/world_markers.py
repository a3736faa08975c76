"""A world's shape as markers, for the viewer and for RViz."""

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from mujoco_sim.worlds.world import GROUND, Block, Colour, HeightField, World

FLOOR_SPAN = (-10.0, 10.0)
FLOOR_COLOUR = (0.85, 0.85, 0.85, 1.0)


def world_markers(world: World, frame: str) -> MarkerArray:
    """A cube for each block, and a triangle list for a height field.

    The first cube, alone in the namespace `floor`, stands for the endless floor.
    """
    floor = Block(FLOOR_SPAN, FLOOR_SPAN, (world.floor - 0.01, world.floor), FLOOR_COLOUR)
    markers = [_cube(block) for block in (floor, *world.blocks)]
    if world.field:
        markers.append(_surface(world.field))
    for number, marker in enumerate(markers):
        marker.header.frame_id, marker.id = frame, number
        marker.ns = "world" if number else "floor"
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
