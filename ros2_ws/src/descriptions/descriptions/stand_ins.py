"""Primitives in place of missing meshes, and a ball at each foot that alone meets the ground."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from descriptions.bodies import Body, rigid_bodies
from descriptions.guesses import Guesses
from descriptions.robot import Leg
from descriptions.shapes import MissingMesh, length_of, outline, rod
from descriptions.tree import Box, Link, Shape, Sphere, Tree
from motion_core.rotations import Array
from motion_core.transform import Transform

_TRUNK_COLOUR = (0.25, 0.45, 0.7, 1.0)
_ROD_COLOUR = (0.75, 0.77, 0.8, 1.0)
_DARK = (0.15, 0.15, 0.17, 1.0)
_ROD_RADIUS = 0.035  # of a leg's length


def with_stand_ins(tree: Tree, legs: Sequence[Leg], size: float, guesses: Guesses) -> Tree:
    """`size` is a leg's length, or a like measure of a robot that has none."""
    links = {name: _without_missing(link, guesses) for name, link in tree.links.items()}
    unseen = not any(link.visuals for link in tree.links.values())
    if unseen and not any(link.collisions for link in tree.links.values()):
        guesses.add("No link has a shape, so primitives stand in.")
    for body in rigid_bodies(tree).values():
        leg = next((leg for leg in legs if leg.foot_link in body.body_from_link), None)
        before = [tree.links[name] for name in body.body_from_link]
        after = [links[name] for name in body.body_from_link]
        shapes = _stand_in(body, before, leg, size)
        seen = any(link.visuals for link in after)
        solid = any(link.collisions for link in after)
        bare = not seen and (unseen or any(link.visuals for link in before))
        head = links[body.link]
        if bare or any(
            _lost(old.visuals) and not new.visuals for old, new in zip(before, after, strict=True)
        ):
            head = replace(head, visuals=head.visuals + shapes)
        needs_belly = body.joint is None and bool(legs) and not solid
        if needs_belly or any(_lost(link.collisions) for link in before):
            # A foot's ball is added below, and the trunk's rods are only for show.
            solids = [s for s in shapes if not isinstance(s.geometry, Sphere)]
            head = replace(
                head, collisions=(*head.collisions, *solids[: None if body.joint else 1])
            )
        links[body.link] = head
        if leg and not _has_ball_foot(body, before, leg):
            links.update(_with_ball_foot(body, links, leg))
    return replace(tree, links=links)


def _lost(shapes: Sequence[Shape]) -> list[Shape]:
    return [shape for shape in shapes if isinstance(shape.geometry, MissingMesh)]


def _without_missing(link: Link, guesses: Guesses) -> Link:
    """A link that is left with nothing to show shows its collision shapes."""
    for shape in link.visuals + link.collisions:
        if isinstance(shape.geometry, MissingMesh):
            guesses.add(
                "Meshes are missing or unreadable, so primitives stand in: {}. To see them, put "
                "their package's folder beside the URDF.",
                shape.geometry.path.name,
            )
    visuals, collisions = (
        tuple(shape for shape in shapes if not isinstance(shape.geometry, MissingMesh))
        for shapes in (link.visuals, link.collisions)
    )
    if link.visuals and not visuals:
        visuals = tuple(replace(shape, rgba=_ROD_COLOUR) for shape in collisions)
    return replace(link, visuals=visuals, collisions=collisions)


def _stand_in(body: Body, links: Sequence[Link], leg: Leg | None, size: float) -> tuple[Shape, ...]:
    """A box for the trunk. For any other body, a motor at its joint and rods to what it carries."""
    radius = _ROD_RADIUS * size
    ends = [body.place_of(joint) for joint in body.carries]
    if body.joint is None:
        corners = np.array(ends or [np.zeros(3)])
        middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
        middle[2] = np.median(corners[:, 2])
        length, width = np.maximum(0.9 * np.ptp(corners, axis=0)[:2], 6 * radius).tolist()
        box = Shape(Transform(position=middle), Box((length, width, 5 * radius)), _TRUNK_COLOUR)
        return (box, *_rods(middle, ends, radius, _TRUNK_COLOUR))
    if leg:
        centre = _foot_in(body, leg)
        ball = Shape(Transform(position=centre), Sphere(leg.foot_radius), _DARK)
        limbs = (ball, *_rods(np.zeros(3), [centre], 0.6 * leg.foot_radius, _ROD_COLOUR))
    else:
        limbs = _rods(np.zeros(3), ends or [2 * links[0].centre], radius, _ROD_COLOUR)
    half = 1.5 * radius * body.joint.axis
    return (replace(rod(-half, half, 1.5 * radius), rgba=_DARK), *limbs)


def _rods(
    start: Array, ends: Sequence[Array], radius: float, colour: tuple[float, float, float, float]
) -> tuple[Shape, ...]:
    far = [end for end in ends if length_of(end - start) > radius]
    return tuple(replace(rod(start, end, radius), rgba=colour) for end in far)


def _foot_in(body: Body, leg: Leg) -> Array:
    return body.body_from_link[leg.foot_link].apply(leg.foot_in_link)


def _has_ball_foot(body: Body, links: Sequence[Link], leg: Leg) -> bool:
    """If so, its author has thought about contact, and the shapes around it stay as they are."""
    return any(
        shape.geometry == Sphere(leg.foot_radius)
        and np.allclose(
            body.body_from_link[link.name].apply(shape.link_from_shape.position),
            _foot_in(body, leg),
            atol=1e-4,
        )
        for link in links
        for shape in link.collisions
    )


def _with_ball_foot(body: Body, links: dict[str, Link], leg: Leg) -> dict[str, Link]:
    """The gait places a ball, so a shape that would touch down first gives way to a thin rod."""
    centre = _foot_in(body, leg)
    outwards = centre / max(length_of(centre), 1e-9)

    def stays_clear(name: str, shape: Shape) -> bool:
        """With the shin leaning by up to 45°."""
        offsets = body.body_from_link[name].apply(outline(shape)) - centre
        along = offsets @ outwards
        aside = np.linalg.norm(offsets - np.outer(along, outwards), axis=1)
        return bool(((along + aside) * np.sqrt(0.5) < 0.9 * leg.foot_radius).all())

    changed = {}
    lost_shin = False
    for name in body.body_from_link:
        kept = tuple(shape for shape in links[name].collisions if stays_clear(name, shape))
        lost_shin |= len(kept) < len(links[name].collisions)
        changed[name] = replace(links[name], collisions=kept)
    if lost_shin:
        shin = _rods(np.zeros(3), [centre], 0.6 * leg.foot_radius, _ROD_COLOUR)
        changed[body.link] = replace(
            changed[body.link], collisions=changed[body.link].collisions + shin
        )
    foot = changed[leg.foot_link]
    ball = Shape(Transform.from_rpy(leg.foot_in_link), Sphere(leg.foot_radius))
    changed[foot.name] = replace(foot, collisions=(*foot.collisions, ball))
    return changed
