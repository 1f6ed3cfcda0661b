import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui.errors import InputError
from robogui.spatial.axis_angle import axis_angle_from_rotation, rotation_from_axis_angle

CYCLE = np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]])


@pytest.mark.parametrize("length", [1e-200, 1, 1e200])
def test_a_third_of_a_turn_about_the_diagonal_cycles_the_axes(length):
    assert_allclose(rotation_from_axis_angle([length] * 3, 2 * np.pi / 3), CYCLE, atol=1e-15)
    axis, angle = axis_angle_from_rotation(CYCLE)
    assert_allclose([*axis, angle], [3**-0.5] * 3 + [2 * np.pi / 3])


def test_no_turn_has_the_z_axis_and_needs_no_axis():
    axis, angle = axis_angle_from_rotation(rotation_from_axis_angle([0, 0, 0], 0))
    assert [*axis, angle] == [0, 0, 1, 0]
    with pytest.raises(InputError, match="no direction"):
        rotation_from_axis_angle([0, 0, 0], 1)
