"""The static margin from true contacts. It shares no code with the controllers that it judges."""

import math
from collections.abc import Iterable, Sequence

Point2 = tuple[float, float]


def static_margin(supports: Sequence[Point2], centre: Point2) -> float:
    """How far `centre` lies inside the convex hull of `supports`. It is negative outside."""
    x, y = centre
    points = sorted({(px - x, py - y) for px, py in supports})
    hull = _half_hull(points)[:-1] + _half_hull(reversed(points))[:-1]
    if not hull:
        return -math.hypot(*points[0])
    edges = list(zip(hull, hull[1:] + hull[:1], strict=True))
    inside = min((ax * by - ay * bx) / math.hypot(bx - ax, by - ay) for (ax, ay), (bx, by) in edges)
    return inside if inside > 0 else -min(_distance_from_origin(*edge) for edge in edges)


def _half_hull(points: Iterable[Point2]) -> list[Point2]:
    """Andrew's monotone chain, which keeps only the left turns."""
    chain: list[Point2] = []
    for x, y in points:
        while len(chain) > 1:
            (ax, ay), (bx, by) = chain[-2], chain[-1]
            if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                break
            chain.pop()
        chain.append((x, y))
    return chain


def _distance_from_origin(start: Point2, end: Point2) -> float:
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    share = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy), 0.0), 1.0)
    return math.hypot(x + share * dx, y + share * dy)
