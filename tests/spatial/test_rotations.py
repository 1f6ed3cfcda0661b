import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from robogui.spatial.rotations import (
    rotation_about,
    rotation_from_rpy,
    rotation_from_vector,
    rotation_with_z,
    rpy_from_rotation,
    skew,
    vector_from_rotation,
    wrap,
)

TURNS = Rotation.random(500, random_state=3)


def test_wrap_keeps_plus_pi():
    assert_allclose(wrap([-np.pi, np.pi, 7, 0]), [np.pi, np.pi, 7 - 2 * np.pi, 0])


def test_quarter_turns_are_exact():
    assert rotation_about(2, np.pi / 2).tolist() == [[0, -1, 0], [1, 0, 0], [0, 0, 1]]


def test_roll_pitch_yaw_agrees_with_scipy():
    assert_allclose(rotation_from_rpy(TURNS.as_euler("xyz")), TURNS.as_matrix(), atol=1e-12)
    assert_allclose(rpy_from_rotation(TURNS.as_matrix()), TURNS.as_euler("xyz"), atol=1e-9)


@pytest.mark.parametrize("off", [0, 1e-13, 1e-9, 1e-5])
def test_roll_pitch_yaw_holds_near_gimbal_lock(off):
    R = rotation_from_rpy([0.7, np.pi / 2 - off, -2.1])
    assert_allclose(rotation_from_rpy(rpy_from_rotation(R)), R, atol=1e-11)


def test_rotation_vectors_agree_with_scipy():
    assert_allclose(rotation_from_vector(TURNS.as_rotvec()), TURNS.as_matrix(), atol=1e-12)
    assert_allclose(vector_from_rotation(TURNS.as_matrix()), TURNS.as_rotvec(), atol=1e-12)


@pytest.mark.parametrize("angle", [0, 1e-12, 1e-6, np.pi - 1e-6, np.pi - 1e-12])
def test_rotation_vectors_keep_their_digits_at_both_ends(angle):
    vector = np.array([2, -3, 6]) / 7 * angle
    assert_allclose(vector_from_rotation(rotation_from_vector(vector)), vector, rtol=1e-9)


def test_skew_is_the_cross_product():
    assert_allclose(skew([1, 2, 3]) @ [4, -5, 6], np.cross([1, 2, 3], [4, -5, 6]))


@pytest.mark.parametrize("direction", [(0, 0, 2), (0, 0, -2), (1, -2, 2), (1e-12, 0, -1)])
def test_rotation_with_z(direction):
    expected = direction / np.linalg.norm(direction)
    assert_allclose(rotation_with_z(direction)[:, 2], expected, atol=1e-14)
