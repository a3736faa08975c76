"""Links that fixed joints hold together, seen as the rigid bodies that they are."""

from dataclasses import dataclass, field

from descriptions.tree import Joint, Tree
from motion_core.rotations import Array
from motion_core.transform import Transform


@dataclass(eq=False)
class Body:
    """Its frame is that of `link`, which is the root or the child of the moving `joint`."""

    link: str
    joint: Joint | None
    body_from_link: dict[str, Transform] = field(default_factory=dict)
    carries: list[Joint] = field(default_factory=list)  # the moving joints that it holds

    def place_of(self, joint: Joint) -> Array:
        return self.body_from_link[joint.parent].apply(joint.parent_from_joint.position)


def rigid_bodies(tree: Tree) -> dict[str, Body]:
    """By the name of the link that gives each its frame, the root's first."""
    bodies = {tree.root: Body(tree.root, None, {tree.root: Transform()})}
    body_of = dict(bodies)
    for joint in tree.joints.values():
        body = body_of[joint.parent]
        if joint.kind == "fixed":
            pose = body.body_from_link[joint.parent] @ joint.parent_from_joint
            body.body_from_link[joint.child] = pose
        else:
            body.carries.append(joint)
            body = bodies[joint.child] = Body(joint.child, joint, {joint.child: Transform()})
        body_of[joint.child] = body
    return bodies
