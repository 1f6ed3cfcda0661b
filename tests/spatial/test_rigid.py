import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from robogui.errors import InputError
from robogui.spatial.rigid import make_rigid
from robogui.spatial.transforms import transform


def test_any_pose_rounded_to_two_places_is_accepted():
    T = transform(Rotation.random(5000, random_state=5).as_matrix(), (1, 2, 3))
    rigid = make_rigid(T.round(2)[:, :3])
    assert_allclose(rigid, T, atol=0.01)
    R = rigid[:, :3, :3]
    assert_allclose(R @ R.mT - np.eye(3), 0, atol=1e-12)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.diag([1, 1, -1, 1]), "mirrored"),
        (np.eye(4) + 0.1 * np.eye(4, k=1), "sheared"),
        (np.diag([1e300, 1, 1, 1]), "sheared or scaled"),
        (transform(xyz=(1, 2, 3)).T, "transposed"),
        (np.eye(3), "4×4"),
        (np.full((4, 4), np.nan), "finite"),
    ],
)
def test_what_is_more_than_rounded_is_refused(matrix, words):
    with pytest.raises(InputError, match=words):
        make_rigid(matrix)
