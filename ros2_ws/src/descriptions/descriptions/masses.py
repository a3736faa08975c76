"""Sane masses and inertias, where a URDF gives none or impossible ones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from descriptions.bodies import Body, rigid_bodies
from descriptions.guesses import Guesses
from descriptions.shapes import length_of, outline
from descriptions.tree import Link, Mesh, Tree
from motion_core.rotations import Array

# Legged robots from 0.5 to 50 kg weigh within a few times this, times their leg's length cubed.
_MASS_PER_CUBIC_SIZE = 100.0
_TRUNK_SHARE = 0.6
_TOKEN_SHARE = 1e-5  # a body lighter than this part of the robot has only a token mass


def mend_masses(tree: Tree, size: float, total: float | None, guesses: Guesses) -> Tree:
    """`size` is a leg's length. `total` is the robot's mass, if the user has weighed it."""
    links = dict(tree.links)
    for name, link in links.items():
        if not 0 <= link.mass < 1e9:
            guesses.add("An impossible mass is taken as none: {}.", name)
            links[name] = replace(link, mass=0.0)
    typical = _MASS_PER_CUBIC_SIZE * size**3
    given = sum(link.mass for link in links.values())
    if given > 150 * typical and given > 200 and total is None:
        guesses.add(
            f"A mass of {given:.0f} kg is impossible at this size, so it is taken as grams."
        )
        links = _scaled(links, 1e-3)
    if 0 < given < typical / 300:
        guesses.add(f"A mass of {given:.2g} kg is impossible at this size, so it is taken as none.")
        links = _scaled(links, 0.0)
    bodies = list(rigid_bodies(tree).values())
    weightless = {name for name, link in links.items() if link.mass == 0}
    links = _with_missing_masses(bodies, links, typical, Guesses() if total else guesses)
    for body in bodies:
        extent = _extent(body, links)
        for name in body.body_from_link:
            report = Guesses() if name in weightless else guesses  # its mass is reported already
            links[name] = _with_sane_inertia(links[name], body, extent, size, report)
    if total:
        links = _scaled(links, total / sum(link.mass for link in links.values()))
    return replace(tree, links=links)


def _scaled(links: dict[str, Link], factor: float) -> dict[str, Link]:
    return {
        name: replace(link, mass=link.mass * factor, inertia=link.inertia * factor)
        for name, link in links.items()
    }


def _with_missing_masses(
    bodies: Sequence[Body], links: dict[str, Link], typical: float, guesses: Guesses
) -> dict[str, Link]:
    masses = [sum(links[name].mass for name in body.body_from_link) for body in bodies]
    least = _TOKEN_SHARE * max(sum(masses), typical)
    trunk, *limbs = masses
    known = [mass for mass in limbs if mass > least]
    if known:
        limb_mass = min(float(np.median(known)), sum(masses) / len(bodies))
    else:
        whole = trunk / _TRUNK_SHARE if trunk > least else typical
        limb_mass = (1 - _TRUNK_SHARE) * whole / max(len(limbs), 1)
    trunk_mass = limb_mass * len(limbs) * _TRUNK_SHARE / (1 - _TRUNK_SHARE) or typical
    links = dict(links)
    for body, mass in zip(bodies, masses, strict=True):
        if mass <= least:
            mass = float(f"{trunk_mass if body.joint is None else limb_mass:.2g}")
            guesses.add(f"No mass, so {mass:g} kg is assumed: {{}}.", body.link)
            points = _extent(body, links)
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            links[body.link] = replace(
                links[body.link], mass=mass, centre=middle, inertia=np.zeros((3, 3))
            )
    return links


def _extent(body: Body, links: dict[str, Link]) -> Array:
    """Points of the body in its own frame: its joints, its links' origins and its primitives."""
    points = [body.place_of(joint) for joint in body.carries]
    for name, pose in body.body_from_link.items():
        points.append(pose.position)
        shapes = links[name].collisions + links[name].visuals
        points += [pose.apply(outline(s)) for s in shapes if not isinstance(s.geometry, Mesh)]
    return np.vstack(points)


def _with_sane_inertia(
    link: Link, body: Body, extent: Array, size: float, guesses: Guesses
) -> Link:
    if link.mass == 0:
        return replace(link, inertia=np.zeros((3, 3)))
    points = body.body_from_link[link.name].inverse().apply(extent)
    sides = np.maximum(np.ptp(points, axis=0), 0.1 * size)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    if length_of(link.centre - middle) > length_of(sides) + 1.5 * size:
        guesses.add("The centre of mass lies far outside, so it is moved inside: {}.", link.name)
        link = replace(link, centre=middle)
    small, medium, large = np.linalg.eigvalsh(link.inertia)
    gyration = np.sqrt(max(large, 0) / link.mass)
    possible = small > 0 and small + medium >= large * (1 - 1e-9)
    if possible and 1e-4 * size < gyration < max(length_of(sides), 0.7 * size):
        return link
    guesses.add("The inertia is missing or impossible, so a solid box's is assumed: {}.", link.name)
    squares = sides**2
    return replace(link, inertia=np.diag(link.mass * (squares.sum() - squares) / 12))
