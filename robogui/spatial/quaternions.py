"""Unit quaternions, scalar first: (w, x, y, z) = (cos θ/2, axis · sin θ/2)."""

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array
from robogui.errors import InputError
from robogui.spatial.axis_angle import axis_angle_from_rotation
from robogui.spatial.rotations import skew


def rotation_from_quaternion(quaternion: ArrayLike) -> Array:
    """(..., 4) to (..., 3, 3). The quaternion is scaled to length 1 first."""
    quaternion = np.asarray(quaternion, dtype=float)
    length = np.hypot.reduce(quaternion, axis=-1, keepdims=True)
    if (length == 0).any():
        raise InputError("a quaternion of four zeros is not a rotation; w = 1 means no turn")
    unit = quaternion / length
    S = skew(unit[..., 1:])
    return np.eye(3) + 2 * (unit[..., :1, None] * S + S @ S)


def quaternion_from_rotation(R: Array) -> Array:
    """The one with w ≥ 0; its negative is the same rotation."""
    axis, angle = axis_angle_from_rotation(R)
    half = angle[..., None] / 2
    return np.concatenate([np.cos(half), axis * np.sin(half)], axis=-1)
