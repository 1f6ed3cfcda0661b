"""A URDF's links and joints as a checked tree, and the choice of its tool link."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from robogui.arrays import Array
from robogui.formats.urdf.xml_tree import Node
from robogui.spatial.rotations import rotation_from_vector
from robogui.spatial.transforms import transform

MAX_LINKS = 2000

_MOVING = ("revolute", "continuous", "prismatic")
_TYPES = (*_MOVING, "fixed", "floating", "planar")
# Words in the name of a tool link, the surest first.
_TOOL_WORDS = (
    *("tcp", "tool0", "end_?effector|eef?", "tool", "gripper_frame", "hand", "flange"),
    *("grasp\\w*", "tip"),
)
_FINGER = re.compile("finger|jaw|knuckle|claw|thumb", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class TreeJoint:
    name: str
    kind: str
    parent: str
    child: str
    T_parent_child: Array  # at zero
    axis: Array
    node: Node

    @property
    def moves(self) -> bool:
        return self.kind in _MOVING

    def placed(self, value: float) -> Array:
        """T_parent_child with the joint at `value`."""
        if not (self.moves and value):
            return self.T_parent_child
        if self.kind == "prismatic":
            return self.T_parent_child @ transform(xyz=value * self.axis)
        return self.T_parent_child @ transform(rotation_from_vector(value * self.axis))


class Tree:
    def __init__(self, robot: Node) -> None:
        self.node = robot
        self.links = _by_name(robot.all("link"))
        self.joints = {name: self._joint(n) for name, n in _by_name(robot.all("joint")).items()}
        self.above: dict[str, TreeJoint] = {}
        self.below: defaultdict[str, list[TreeJoint]] = defaultdict(list)
        for joint in self.joints.values():
            if (first := self.above.setdefault(joint.child, joint)) is not joint:
                joint.node.fail(
                    f"link {joint.child!r} already hangs on joint {first.name!r}, so the two "
                    "close a cycle; a URDF must be a tree"
                )
            self.below[joint.parent].append(joint)
        roots = [name for name in self.links if name not in self.above]
        reached = {name for root in roots for name in self.subtree(root)}
        if cyclic := [j for j in self.joints.values() if j.child not in reached]:
            cyclic[0].node.fail("it is in a cycle of links, or hangs on one; a URDF must be a tree")
        roots = [root for root in roots if self.below[root]]
        if len(roots) > 1:
            self.links[roots[1]].fail(f"no joint connects it to {roots[0]!r}; a URDF has one root")
        if not any(joint.moves for joint in self.joints.values()):
            robot.fail("it has no revolute, continuous or prismatic joint, so it is not an arm")
        self.root = roots[0]
        self._leaders = {name: self._leader(joint) for name, joint in self.joints.items()}

    def subtree(self, link: str, rigid: bool = False) -> list[str]:
        """`link` and those below it, parents first; with `rigid`, only those fixed to it."""
        names = [link]
        for name in names:
            names += [joint.child for joint in self.below[name] if not (rigid and joint.moves)]
        return names

    def chain(self, tip: str) -> list[TreeJoint]:
        """The joints from the root to `tip`."""
        joints = []
        while tip in self.above:
            joints.append(self.above[tip])
            tip = joints[-1].parent
        return joints[::-1]

    def leader(self, joint: TreeJoint) -> tuple[TreeJoint, float, float]:
        """The joint that `joint` follows, or itself, with the multiplier and the offset."""
        return self._leaders[joint.name]

    def tips(self) -> list[str]:
        """The links that some joint moves, with the likeliest tool link first."""
        ahead: dict[str, int] = {}  # the most moving joints from each link to a leaf
        named: dict[str, bool] = {}  # whether a tool link is at or below it
        order = self.subtree(self.root)
        for name in reversed(order):
            ahead[name] = max((ahead[j.child] + j.moves for j in self.below[name]), default=0)
            named[name] = _rank(name) < 5 or any(named[j.child] for j in self.below[name])
        link, depth = self.root, 0
        while True:
            body = self.subtree(link, rigid=True)
            onward = [joint for name in body for joint in self.below[name] if joint.moves]
            onward.sort(key=lambda joint: (not named[joint.child], -ahead[joint.child]))
            if not onward or (depth and self._is_hand(body, onward, depth, ahead, named)):
                break
            link, depth = onward[0].child, depth + 1
        steps = {link: 0}
        for name in body[1:]:
            steps[name] = steps[self.above[name].parent] + 1
        body.sort(key=lambda name: (_rank(name), -steps[name]))
        still = {*self.subtree(self.root, rigid=True), *body}
        return [*body, *(name for name in reversed(order) if name not in still)]

    def _is_hand(
        self,
        body: list[str],
        onward: list[TreeJoint],
        depth: int,
        ahead: dict[str, int],
        named: dict[str, bool],
    ) -> bool:
        """Whether the joints beyond a rigid body are a gripper's and not the arm's."""
        if all(_FINGER.search(joint.child) for joint in onward):
            return True
        if named[onward[0].child] or ahead[onward[0].child] >= min(depth, 4):
            return False
        fingers = [joint for joint in onward if self.leader(joint)[0] in onward]
        return len(fingers) > 1 or (depth >= 3 and min(map(_rank, body)) < 5)

    def _joint(self, node: Node) -> TreeJoint:
        kind = node.text("type").lower()
        if kind not in _TYPES:
            node.fail(f"type {kind[:40]!r} is not one of {', '.join(_TYPES)}")
        ends = [node.child(end) for end in ("parent", "child")]
        for end in ends:
            if end.text("link") not in self.links:
                end.fail(f"there is no link named {end.text('link')[:80]!r}")
        axis = np.array([1.0, 0.0, 0.0])
        if kind in _MOVING and (element := node.find("axis")):
            axis = element.numbers("xyz", 3, "1 0 0")
            if np.linalg.norm(axis) < 1e-9:
                element.fail("a moving joint's axis must not be zero")
        parent, child = (end.text("link") for end in ends)
        axis = axis / np.linalg.norm(axis)
        return TreeJoint(node.text("name"), kind, parent, child, node.origin(), axis, node)

    def _leader(self, joint: TreeJoint) -> tuple[TreeJoint, float, float]:
        multiplier, offset = 1.0, 0.0
        for _ in range(64):
            if not (joint.moves and (mimic := joint.node.find("mimic"))):
                return joint, multiplier, offset
            if mimic.text("joint") not in self.joints:
                mimic.fail(f"there is no joint named {mimic.text('joint')[:80]!r}")
            offset += multiplier * mimic.number("offset", "0")
            multiplier *= mimic.number("multiplier", "1")
            if max(abs(multiplier), abs(offset)) > 1e6:
                mimic.fail("the multiplier or the offset is too large; the limit is 1e6")
            joint = self.joints[mimic.text("joint")]
        return joint.node.fail("it is in a cycle of joints that mimic each other")


def _by_name(nodes: list[Node]) -> dict[str, Node]:
    if len(nodes) > MAX_LINKS:
        nodes[MAX_LINKS].fail(f"a URDF may have {MAX_LINKS} of these, not {len(nodes)}")
    named: dict[str, Node] = {}
    for node in nodes:
        if named.setdefault(node.text("name"), node) is not node:
            node.fail(f"another {node.tag} has this name")
    return named


def _rank(link: str) -> int:
    patterns = (rf"(?<![a-z])(?:{word})(?![a-z])" for word in _TOOL_WORDS)
    ranks = (i for i, pattern in enumerate(patterns) if re.search(pattern, link.lower()))
    return len(_TOOL_WORDS) if _FINGER.search(link) else next(ranks, len(_TOOL_WORDS))
