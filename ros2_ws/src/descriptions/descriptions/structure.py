"""Joins links and joints into a tree, in an order that no name and no place in the file affects.

Sums over links and the order of commands follow from it, so a renamed or shuffled robot gives the
same numbers to the last bit.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace

from descriptions.guesses import listed
from descriptions.tree import Joint, Link, Mesh, Mimic, Shape, Tree
from descriptions.yaml_files import suggest
from motion_core.errors import InputError
from motion_core.transform import Transform

MAX_TREE_DEPTH = 100


def build_tree(links: Sequence[Link], joints: Sequence[Joint]) -> Tree:
    if not links:
        raise InputError("it has no <link>; give the robot's main file, not one that it includes")
    _refuse_duplicates("link", [link.name for link in links])
    _refuse_duplicates("joint", [joint.name for joint in joints])
    by_name = {link.name: _with_sorted_shapes(link) for link in links}
    root = _find_root(by_name, joints)
    named_joints = {joint.name: joint for joint in joints}
    below = defaultdict(list)
    for joint in joints:
        below[joint.parent].append(_with_direct_mimic(joint, named_joints))

    def branch(link: str, depth: int) -> list[Joint]:
        """The joints below a link, depth first, with siblings sorted by their geometry."""
        if depth > MAX_TREE_DEPTH:
            raise InputError(
                f"link {link!r} is more than {MAX_TREE_DEPTH} joints from the root, past the "
                "limit; merge the parts that do not move"
            )
        twigs = [[joint, *branch(joint.child, depth + 1)] for joint in below[link]]
        twigs.sort(key=lambda twig: [keys[joint.name] for joint in twig])
        return [joint for twig in twigs for joint in twig]

    keys = {joint.name: _geometry_key(joint, by_name[joint.child]) for joint in joints}
    ordered = branch(root, 0)
    names = [root, *(joint.child for joint in ordered)]
    return Tree(root, {name: by_name[name] for name in names}, {j.name: j for j in ordered})


def _refuse_duplicates(kind: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"duplicate name: {count} {kind}s are called {name!r}; rename one")


def _find_root(links: Mapping[str, Link], joints: Sequence[Joint]) -> str:
    above: dict[str, Joint] = {}
    for joint in joints:
        for role, link in (("parent", joint.parent), ("child", joint.child)):
            if link not in links:
                close = suggest(link, links)
                raise InputError(
                    f"joint {joint.name!r} has the {role} {link!r}, and that link is missing; "
                    f"add the <link>, or {close if close.endswith('?') else 'mend the name'}"
                )
        if joint.child in above:
            raise InputError(
                f"joints {above[joint.child].name!r} and {joint.name!r} close a loop at link "
                f"{joint.child!r}; a URDF is a tree, so remove one of them"
            )
        above[joint.child] = joint
    _refuse_cycles(above)
    roots = [name for name in links if name not in above]
    # A link that no joint mentions, with no mass and no shape, is a leftover that harms nothing.
    parents = {joint.parent for joint in joints}
    roots = [name for name in roots if name in parents or not is_empty(links[name])] or roots[:1]
    if len(roots) > 1:
        raise InputError(
            f"links {listed([repr(name) for name in roots])} have no parent, and only the root "
            "may have none; add the missing <joint>"
        )
    return roots[0]


def is_empty(link: Link) -> bool:
    return not (link.mass > 0 or link.visuals or link.collisions)


def _refuse_cycles(above: Mapping[str, Joint]) -> None:
    rooted: set[str] = set()
    for link in above:
        trail: dict[str, str] = {}
        while link in above and link not in rooted:
            if link in trail:
                loop = list(trail.values())[list(trail).index(link) :]
                raise InputError(
                    f"link {link!r} is its own ancestor, by a loop through {listed(loop)}; "
                    "a URDF is a tree, so remove one such joint"
                )
            trail[link] = f"joint {above[link].name!r}"
            link = above[link].parent
        rooted.update(trail)


def _with_direct_mimic(joint: Joint, joints: Mapping[str, Joint]) -> Joint:
    """A mimic of a mimic follows the joint that drives them both."""
    if joint.mimic is None:
        return joint
    mimic = joint.mimic
    for _ in joints:
        if mimic.joint not in joints or joints[mimic.joint].kind == "fixed":
            raise InputError(
                f"joint {joint.name!r} mimics {mimic.joint!r}, which is no moving joint; "
                "mend the name, or remove the <mimic>"
            )
        if (further := joints[mimic.joint].mimic) is None:
            return replace(joint, mimic=mimic)
        offset = mimic.multiplier * further.offset + mimic.offset
        mimic = Mimic(further.joint, mimic.multiplier * further.multiplier, offset)
    raise InputError(f"joint {joint.name!r} is in a loop of mimics; remove one <mimic>")


def _with_sorted_shapes(link: Link) -> Link:
    visuals, collisions = (
        tuple(sorted(shapes, key=_shape_key)) for shapes in (link.visuals, link.collisions)
    )
    return replace(link, visuals=visuals, collisions=collisions)


def _pose_key(pose: Transform) -> list[float]:
    """Front before rear, and then left before right."""
    return [*(-pose.position).tolist(), *pose.rotation.ravel().tolist()]


def _shape_key(shape: Shape) -> tuple[list[float], str]:
    geometry = shape.geometry
    size = geometry.scale if isinstance(geometry, Mesh) else astuple(geometry)
    return _pose_key(shape.link_from_shape), f"{type(geometry).__name__}{size}"


def _geometry_key(joint: Joint, child: Link) -> tuple[list[float], str, list[object]]:
    limits = joint.kind, joint.lower, joint.upper, joint.effort, joint.velocity, joint.mimic is None
    masses = child.mass, child.centre.tolist(), child.inertia.tolist()
    shapes: list[object] = [_shape_key(shape) for shape in child.collisions + child.visuals]
    return [*_pose_key(joint.parent_from_joint), *joint.axis], f"{limits}{masses}", shapes
