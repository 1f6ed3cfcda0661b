"""A chain as URDF describes it: each joint has an origin and an axis of any direction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from robogui.arrays import Array, frozen
from robogui.model.parts import Inertia, Link, Visual
from robogui.model.robot import Robot
from robogui.spatial.rotations import rotation_with_z
from robogui.spatial.transforms import IDENTITY, invert, transform


@dataclass(frozen=True, eq=False)
class JointFrame:
    """One moving axis. Its body and visuals are in its own frame, which moves with it."""

    link: str
    joint: int
    prismatic: bool
    T_parent_joint: Array  # at q = 0, in the frame of the axis before, or in the base frame
    axis: Array
    multiplier: float = 1.0  # 1 on the axis that stands for its joint
    follows: bool = False  # whether another axis stands for its joint
    inertia: Inertia | None = None
    visuals: tuple[Visual, ...] = ()


def links_from_frames(frames: Sequence[JointFrame], T_last_flange: Array) -> tuple[Link, ...]:
    """The links, each on its joint's frame but the last, which is on the flange."""
    links = []
    for frame in frames:
        T_joint_axis = transform(rotation_with_z(frame.axis))
        link = Link(
            frame.link,
            frame.joint,
            frame.prismatic,
            frozen(frame.T_parent_joint @ T_joint_axis),
            frozen(invert(T_joint_axis)),
            frame.multiplier,
            frame.inertia,
            frame.visuals,
        )
        links.append(link)
    last = _with_contents_moved(links[-1], invert(T_last_flange))
    return (*links[:-1], replace(last, T_axis_link=frozen(last.T_axis_link @ T_last_flange)))


def frames_from_links(robot: Robot) -> tuple[list[JointFrame], Array]:
    """The reverse of `links_from_frames`: the frames, and the flange in the last of them."""
    leaders = _leaders(robot)
    frames, T_joint_link = [], IDENTITY
    for i, link in enumerate(robot.links):
        on_axis = not link.T_axis_link[:3, 3].any()
        T_axis_joint = link.T_axis_link if on_axis else IDENTITY
        T_parent_joint = T_joint_link @ link.T_parent_axis @ T_axis_joint
        T_joint_link = IDENTITY if on_axis else link.T_axis_link
        moved = _with_contents_moved(link, T_joint_link)
        follows = i not in leaders
        sign = 1.0 if follows else link.multiplier
        frames.append(
            JointFrame(
                link.name,
                link.joint,
                link.prismatic,
                T_parent_joint,
                sign * T_axis_joint[2, :3],
                link.multiplier * sign,
                follows,
                moved.inertia,
                moved.visuals,
            )
        )
    return frames, T_joint_link


def _leaders(robot: Robot) -> list[int]:
    """For each joint, the link that stands for it, in the joints' order along the chain."""
    leaders = [-1]
    for j, joint in enumerate(robot.joints):
        alike = [
            i
            for i, link in enumerate(robot.links)
            if (link.joint, abs(link.multiplier), link.prismatic) == (j, 1, joint.prismatic)
        ]
        later = [i for i in alike if i > leaders[-1]] or alike
        leaders.append(next((i for i in later if robot.links[i].multiplier == 1), later[0]))
    return leaders[1:]


def _with_contents_moved(link: Link, T_new_old: Array) -> Link:
    if np.array_equal(T_new_old, IDENTITY):
        return link
    return replace(
        link,
        inertia=link.inertia.moved(T_new_old) if link.inertia else None,
        visuals=tuple(visual.moved(T_new_old) for visual in link.visuals),
    )
