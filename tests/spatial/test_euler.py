import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from robogui.errors import InputError
from robogui.spatial.euler import SEQUENCES, euler_from_rotation, gimbal_lock, rotation_from_euler
from robogui.spatial.rotations import rotation_from_rpy, rpy_from_rotation


def test_there_are_24_sequences():
    assert len(set(SEQUENCES)) == 24


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_agrees_with_scipy_and_finds_a_second_solution(sequence):
    turns = Rotation.random(200, random_state=1)
    both = euler_from_rotation(turns.as_matrix(), sequence)
    assert_allclose(both[:, 0], turns.as_euler(sequence), atol=1e-9)
    assert_allclose(rotation_from_euler(both[:, 1], sequence), turns.as_matrix(), atol=1e-12)
    assert_allclose(np.abs(both[:, 0, 0] - both[:, 1, 0]), np.pi)


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("off", [0, 1e-12, 1e-8])
def test_round_angles_and_their_neighbours_come_back(sequence, off):
    angles = np.radians(list(itertools.product([-90, 0, 30, 90, 180], repeat=3))) + off
    R = rotation_from_euler(angles, sequence)
    both = euler_from_rotation(R, sequence)
    assert_allclose(rotation_from_euler(both, sequence), np.stack([R, R], 1), atol=1e-10)


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_in_gimbal_lock_only_the_sum_or_difference_counts(sequence):
    for middle in (0, np.pi) if sequence[0] == sequence[2] else (np.pi / 2, -np.pi / 2):
        R = rotation_from_euler([0.3, middle, 0.5], sequence)
        sign = gimbal_lock(R, sequence)
        assert sign
        assert_allclose(rotation_from_euler([0.3 + sign * 0.5, middle, 0], sequence), R, atol=1e-12)
        assert not gimbal_lock(rotation_from_euler([0.3, middle + 1e-3, 0.5], sequence), sequence)


def test_fixed_xyz_is_roll_pitch_yaw():
    R = rotation_from_rpy([[0.1, 0.2, 0.3], [0.4, np.pi / 2, 0.1]])
    assert_allclose(euler_from_rotation(R, "xyz")[:, 0], rpy_from_rotation(R), atol=1e-12)


@pytest.mark.parametrize("sequence", ["XXY", "xYz", "", "ZYZX"])
def test_a_wrong_sequence_is_named(sequence):
    with pytest.raises(InputError, match="not an Euler sequence"):
        rotation_from_euler([0, 0, 0], sequence)
