import numpy as np
from numpy.testing import assert_allclose

from robogui.spatial.rotations import rotation_about
from robogui.spatial.transforms import (
    invert,
    pose_error,
    transform,
    transform_from_xyz_rpy,
    transform_points,
    xyz_rpy_from_transform,
)


def test_inverse_and_round_trip_of_a_batch():
    xyz, rpy = np.random.default_rng(4).uniform(-1.5, 1.5, (2, 5, 7, 3))
    T = transform_from_xyz_rpy(xyz, rpy)
    assert_allclose(invert(T), np.linalg.inv(T), atol=1e-12)
    assert_allclose(xyz_rpy_from_transform(T), (xyz, rpy), atol=1e-12)


def test_a_point_is_turned_and_then_shifted():
    T = transform(rotation_about(2, np.radians(30)), (10, 5, 0))
    assert_allclose(transform_points(T, (3, 7, 0)), (9.098, 12.562, 0), atol=1e-3)


def test_pose_error_is_in_world_axes():
    tool = transform(rotation_about(0, 1.0), (1, 0, 0))
    goal = transform(rotation_about(2, 0.2) @ tool[:3, :3], (1, 2, 0))
    assert_allclose(pose_error(goal, tool), (0, 2, 0, 0, 0, 0.2), atol=1e-15)
