"""Reading a URDF: the chain from its root to the tool link, with all else riding on it."""

import difflib
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from robogui.arrays import Array, frozen
from robogui.errors import FileError
from robogui.formats.files import read_text
from robogui.formats.urdf.tree import Tree, TreeJoint
from robogui.formats.urdf.visuals import Shapes
from robogui.formats.urdf.xacro_file import expand_xacro
from robogui.formats.urdf.xml_tree import Node, parse_xml
from robogui.model.joint_frames import JointFrame, links_from_frames
from robogui.model.parts import Drive, Inertia, Joint
from robogui.model.robot import MAX_JOINTS, Robot
from robogui.spatial.transforms import IDENTITY

FREE_TRAVEL = 1e6  # limits this wide stand for none
_FREE = (-math.inf, math.inf)
_NEWEST_VERSION = (1, 2)
_JOINT_PARTS = {
    "origin": ("xyz", "rpy", "quat_xyzw"),
    "axis": ("xyz",),
    "limit": ("lower", "upper", "effort", "velocity", "acceleration", "deceleration", "jerk"),
    "mimic": ("joint", "multiplier", "offset"),
    "dynamics": ("damping", "friction"),
}
_WORLD_LINKS = ("world", "map", "odom", "root", "base_footprint")

_Body = list[tuple[Node, Array]]  # links that move as one, each with its pose in the body


def load_urdf(path: Path, tip: str | None = None) -> Robot:
    """The arm in a URDF or xacro file, up to the link `tip` or the likeliest tool link."""
    tree = Tree(_read_robot(path))
    tips = tree.tips()
    tip = tip or tips[0]
    if tip not in tips:
        close = difflib.get_close_matches(tip, tips, n=1) or tips
        cause = "is fixed to the base" if tip in tree.links else "is not one of its links"
        raise FileError(path, f"the tip {tip!r} {cause}; did you mean {close[0]!r}?")
    chain = tree.chain(tip)
    if sum(joint.moves for joint in chain) > MAX_JOINTS:
        raise FileError(path, f"more than {MAX_JOINTS} joints lead to {tip!r}, which is the limit")
    T_world_base = IDENTITY
    while not chain[0].moves and chain[0].parent.lower() in _WORLD_LINKS:
        T_world_base = T_world_base @ chain.pop(0).T_parent_child

    notices = list(itertools.islice(_misspellings(chain), 3))
    joints, couplings = _coordinates(tree, [joint for joint in chain if joint.moves], notices)
    bodies = [_body(tree, link, couplings) for link in (tree.root, *(j.child for j in couplings))]
    T_base_world = np.linalg.inv(T_world_base)
    bodies[0] = [(link, T_base_world @ T) for link, T in bodies[0]]
    shapes = Shapes(path, tree.node)
    visuals = shapes.of_bodies(bodies)
    frames: list[JointFrame] = []
    T = IDENTITY
    for joint in chain:
        if not joint.moves:
            T = T @ joint.T_parent_child
            continue
        index, multiplier, offset = couplings[joint]
        own = len(frames) + 1
        frames.append(
            JointFrame(
                joint.child,
                index,
                joint.kind == "prismatic",
                T @ joint.placed(offset),
                joint.axis,
                multiplier,
                inertia=_inertia(bodies[own]),
                visuals=visuals[own],
            )
        )
        T = IDENTITY
    held = [j.name for j in tree.joints.values() if j.kind != "fixed" and j not in couplings]
    if held:
        notices.append(f"Not part of the arm up to {tip}, and held still: {_some(held)}.")
    return Robot(
        name=tree.node.attributes.get("name", "").strip() or path.stem,
        joints=joints,
        links=links_from_frames(frames, T),
        T_world_base=frozen(T_world_base),
        base_visuals=visuals[0],
        tip=tip,
        tips=tuple(tips),
        urdf=str(path.resolve()),
        notices=(*shapes.notices(), *notices),
    )


def with_meshes_of(robot: Robot, path: Path) -> Robot:
    """`robot` with the shapes of the URDF that it was made from, or with a notice of why not."""
    try:
        source = load_urdf(path, robot.tip)
        if len(source.links) != len(robot.links):
            raise FileError(path, "its joints are no longer those of this arm")
    except FileError as error:
        notice = f"The arm is drawn without its meshes. {error}"
        return replace(robot, urdf=str(path.absolute()), notices=(notice,))
    return replace(robot.with_shapes_of(source), notices=source.notices)


def _read_robot(path: Path) -> Node:
    text = read_text(path)
    root = parse_xml(text, str(path))
    if root.tag != "robot":
        raise FileError(path, f"this is not a URDF: it starts with <{root.tag}>, not <robot>")
    version = re.fullmatch(r"(\d{1,4})\.(\d{1,4})", root.attributes.get("version", ""))
    if version and (int(version[1]), int(version[2])) > _NEWEST_VERSION:
        root.fail(f"URDF version {version[0]} needs a newer robogui; this one reads up to 1.2")
    macros = "<xacro:" in text and any(_uses_xacro(child) for child in root.children)
    if macros or (path.suffix.lower() == ".xacro" and "$" in text):
        root = parse_xml(expand_xacro(path), str(path), lines=False)
        if not root.find("link"):
            raise FileError(path, "it only defines macros; open the xacro file that calls them")
    return root


def _uses_xacro(node: Node) -> bool:
    return node.tag.startswith("xacro:") or any(map(_uses_xacro, node.children))


def _misspellings(chain: list[TreeJoint]) -> Iterator[str]:
    """URDF passes over what it does not know, so a slip of the pen moves a joint unnoticed."""
    for joint in chain:
        for node in joint.node.children[:16]:
            known = _JOINT_PARTS.get(node.tag)
            for word in list(node.attributes)[:16] if known else [node.tag]:
                choices = known or _JOINT_PARTS
                if word not in (*choices, "parent", "child") and ":" not in word:
                    for close in difflib.get_close_matches(word[:40].lower(), choices, 1, 0.66):
                        yield f"Joint {joint.name}: {word[:40]} is ignored; did you mean {close}?"
            if known and joint.node.find(node.tag) is not node:
                yield f"Joint {joint.name}: a second <{node.tag}> is ignored."


def _coordinates(
    tree: Tree, moving: list[TreeJoint], notices: list[str]
) -> tuple[tuple[Joint, ...], dict[TreeJoint, tuple[int, float, float]]]:
    """The arm's joints and, for each moving axis, its joint's index, multiplier and offset."""
    # An axis that mimics a joint off the chain stands for that joint itself.
    stand_ins: dict[TreeJoint, TreeJoint] = {}
    for joint in moving:
        leader, multiplier, _ = tree.leader(joint)
        if leader in moving or multiplier:
            stand_ins.setdefault(leader, leader if leader in moving else joint)
    own = [j for j in moving if stand_ins.get(tree.leader(j)[0], j) is j]
    couplings = {}
    for joint in moving:
        leader, multiplier, offset = tree.leader(joint)
        if joint in own:
            couplings[joint] = (own.index(joint), 1.0, 0.0)
        else:
            _, scale, shift = tree.leader(stand_ins[leader])
            ratio = multiplier / scale
            couplings[joint] = (own.index(stand_ins[leader]), ratio, offset - ratio * shift)
    joints = tuple(_joint(joint, tree.node) for joint in own)
    if free := [j.name for j in own if j.kind != "continuous" and _written_limits(j) is None]:
        notices.append(f"The file gives no limits for {_some(free)}: taken as free.")
    return joints, couplings


def _written_limits(joint: TreeJoint) -> tuple[float, float] | None:
    """None where there are none, or where both are zero as exporters leave them."""
    limit = joint.node.find("limit")
    if not limit or joint.kind == "continuous" or not joint.moves:
        return None
    low, high = (limit.number(name, "0", math.inf) for name in ("lower", "upper"))
    if low > high:
        limit.fail(f"the limits are reversed: lower is {low:g} and upper is {high:g}")
    if min(-low, high) >= FREE_TRAVEL:
        return _FREE
    low, high = (min(max(value, -FREE_TRAVEL), FREE_TRAVEL) for value in (low, high))
    return (low, high) if low or high else None


def _joint(joint: TreeJoint, robot: Node) -> Joint:
    limit = joint.node.find("limit")

    def rating(name: str) -> float | None:
        """Zero, a negative value and a huge one are all used for "not known"."""
        value = limit.number(name, "0", math.inf) if limit else 0.0
        return value if 0 < value < 1e9 else None

    return Joint(
        joint.name,
        joint.kind == "prismatic",
        _written_limits(joint) or _FREE,
        rating("velocity"),
        rating("drake:acceleration") or rating("acceleration"),
        rating("effort"),
        _drive(joint, robot),
    )


def _drive(joint: TreeJoint, robot: Node) -> Drive:
    """URDF's friction is on the joint's side of the gear; the gear and rotor are Drake's tags."""
    ratio, rotor = 1.0, 0.0
    for transmission in robot.all("transmission"):
        if [n.attributes.get("name") for n in transmission.all("joint")] == [joint.name]:
            for actuator in transmission.all("actuator")[:1]:
                if gear := actuator.find("drake:gear_ratio"):
                    ratio = gear.number("value")
                if inertia := actuator.find("drake:rotor_inertia"):
                    rotor = _not_negative(inertia, "value")
    ratio = ratio if abs(ratio) > 1e-6 else 1.0
    dynamics = joint.node.find("dynamics")
    damping, friction = (_not_negative(dynamics, name) for name in ("damping", "friction"))
    coulomb = friction / abs(ratio)
    return Drive(rotor, ratio, damping / ratio**2, (coulomb, 0.0 - coulomb))


def _not_negative(node: Node | None, name: str) -> float:
    if node and node.number(name, "0") < 0:
        node.fail(f"{name} must not be negative")
    return node.number(name, "0") if node else 0.0


def _body(tree: Tree, link: str, moving: Iterable[TreeJoint]) -> _Body:
    """`link` and all that rides on it. Side joints are at zero, or as near as their limits let."""
    poses = [(link, IDENTITY)]
    for name, T in poses:
        for joint in tree.below[name]:
            if joint not in moving:
                leader, multiplier, offset = tree.leader(joint)
                value = multiplier * float(np.clip(0, *(_written_limits(leader) or _FREE))) + offset
                poses.append((joint.child, T @ joint.placed(value)))
    return [(tree.links[name], T) for name, T in poses]


def _inertia(body: _Body) -> Inertia | None:
    total = None
    for link, T_body_link in body:
        if inertial := link.find("inertial"):
            moments = inertial.find("inertia")
            xx, yy, zz, xy, xz, yz = (
                moments.number(f"i{axes}", "0") if moments else 0.0
                for axes in ("xx", "yy", "zz", "xy", "xz", "yz")
            )
            tensor = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
            mass = _not_negative(inertial.child("mass"), "value")
            part = Inertia(mass, np.zeros(3), tensor).moved(T_body_link @ inertial.origin())
            total = total + part if total else part
    return total


def _some(names: list[str]) -> str:
    more = f" and {len(names) - 4} more" if len(names) > 4 else ""
    return ", ".join(names[:4]) + more
