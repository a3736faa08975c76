"""Static stability: where the centre of mass lies in the polygon of the supporting feet."""

from collections.abc import Iterable, Sequence
from math import hypot, inf

Point2 = tuple[float, float]
Edge = tuple[float, float, float]  # (nx, ny, d): a point lies nx·x + ny·y − d inside the edge


def support_polygon(feet: Iterable[Point2]) -> list[Point2]:
    """The convex hull, counter-clockwise, by Andrew's monotone chain."""
    points = sorted(set(feet))

    def chain(row: Iterable[Point2]) -> list[Point2]:
        hull: list[Point2] = []
        for x, y in row:
            while len(hull) > 1:
                (ax, ay), (bx, by) = hull[-2:]
                if (bx - ax) * (y - ay) - (by - ay) * (x - ax) > 0:
                    break
                hull.pop()
            hull.append((x, y))
        return hull[:-1]

    return chain(points) + chain(reversed(points)) or points


def edges_of(feet: Iterable[Point2]) -> list[Edge]:
    corners = support_polygon(feet)
    edges = []
    for (ax, ay), (bx, by) in zip(corners, corners[1:] + corners[:1], strict=True):
        if length := hypot(bx - ax, by - ay):
            nx, ny = (ay - by) / length, (bx - ax) / length
            edges.append((nx, ny, nx * ax + ny * ay))
    return edges


def margin_in(edges: Sequence[Edge], x: float, y: float) -> float:
    """The distance inside the nearest edge. It is negative outside."""
    return min([nx * x + ny * y - d for nx, ny, d in edges], default=-inf)


def nearest_inside(edges: Sequence[Edge], x: float, y: float) -> Point2:
    """A point near (x, y) that is inside every edge, by projecting on the worst one in turn."""
    for _ in range(12):
        depth, nx, ny = min([(nx * x + ny * y - d, nx, ny) for nx, ny, d in edges])
        if depth > -1e-5:
            break
        x, y = x - depth * nx, y - depth * ny
    return x, y
