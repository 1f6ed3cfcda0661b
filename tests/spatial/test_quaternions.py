import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from robogui.errors import InputError
from robogui.spatial.quaternions import quaternion_from_rotation, rotation_from_quaternion


def test_agrees_with_scipy():
    turns = Rotation.random(500, random_state=2)
    expected = np.roll(turns.as_quat(canonical=True), 1, axis=1)
    assert_allclose(quaternion_from_rotation(turns.as_matrix()), expected, atol=1e-12)
    assert_allclose(rotation_from_quaternion(-3 * expected), turns.as_matrix(), atol=1e-12)


def test_no_turn_and_a_half_turn():
    assert_allclose(quaternion_from_rotation(np.eye(3)), [1, 0, 0, 0])
    assert_allclose(quaternion_from_rotation(np.diag([-1.0, 1, -1])), [0, 0, 1, 0], atol=1e-15)


def test_zeros_are_refused():
    with pytest.raises(InputError, match="four zeros"):
        rotation_from_quaternion([0, 0, 0, 0])
