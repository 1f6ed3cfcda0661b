"""Where the axes, the links and the tool are."""

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array
from robogui.model.robot import Robot


def axis_frames(robot: Robot, q: ArrayLike) -> Array:
    """(..., links + 1, 4, 4) in the world: each axis's frame once moved, then the tool's.

    An axis frame is fixed to its link, and its z is the joint's axis.
    """
    v = robot.joint_values(q) @ robot.coupling.T
    slides = np.array([link.prismatic for link in robot.links])
    angle = np.where(slides, 0.0, v)
    Z = np.zeros((*v.shape[:-1], len(slides) + 1, 4, 4))
    Z[...] = np.eye(4)
    Z[..., :-1, 0, 0] = Z[..., :-1, 1, 1] = np.cos(angle)
    Z[..., :-1, 1, 0] = np.sin(angle)
    Z[..., :-1, 0, 1] = -Z[..., :-1, 1, 0]
    Z[..., :-1, 2, 3] = np.where(slides, v, 0.0)
    frames = robot.fixed @ Z
    for i in range(1, len(slides) + 1):
        frames[..., i, :, :] = frames[..., i - 1, :, :] @ frames[..., i, :, :]
    return frames


def link_frames(robot: Robot, q: ArrayLike) -> Array:
    """(..., links + 2, 4, 4) in the world: the base (frame 0), each link, then the tool."""
    axes = axis_frames(robot, q)
    frames = np.empty((*axes.shape[:-3], len(robot.links) + 2, 4, 4))
    frames[..., 0, :, :] = robot.T_world_base
    frames[..., 1:, :, :] = axes @ [*(link.T_axis_link for link in robot.links), np.eye(4)]
    return frames


def forward_kinematics(robot: Robot, q: ArrayLike) -> Array:
    """(..., dof) to (..., 4, 4): the tool in the world."""
    return axis_frames(robot, q)[..., -1, :, :]
