"""The geometric Jacobian."""

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array
from robogui.errors import InputError
from robogui.kinematics.forward import axis_frames
from robogui.model.robot import Robot


def pose_and_jacobian(robot: Robot, q: ArrayLike) -> tuple[Array, Array]:
    """The tool's pose and its Jacobian in the world frame, from one pass along the chain."""
    frames = axis_frames(robot, q)
    z, origins = frames[..., :-1, :3, 2], frames[..., :-1, :3, 3]
    slides = np.array([[link.prismatic] for link in robot.links])
    linear = np.where(slides, z, np.cross(z, frames[..., -1:, :3, 3] - origins))
    columns = np.concatenate([linear, np.where(slides, 0.0, z)], axis=-1)
    return frames[..., -1, :, :], columns.mT @ robot.coupling


def jacobian(robot: Robot, q: ArrayLike, frame: str = "world") -> Array:
    """(..., 6, dof) at the tool point, linear rows first, in "world" or "tool" axes."""
    if frame not in ("world", "tool"):
        raise InputError(f'frame must be "world" or "tool", not {frame!r}')
    T, J = pose_and_jacobian(robot, q)
    if frame == "tool":
        R = T[..., :3, :3].mT
        return np.concatenate([R @ J[..., :3, :], R @ J[..., 3:, :]], axis=-2)
    return J
