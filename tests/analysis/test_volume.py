import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import load_robot
from robogui.analysis.volume import reachable_volume
from tests.arms import arm


def test_an_elbow_arm_fills_a_shell():
    volume = reachable_volume(arm([(0, 0, 0, 90), (0, 0, 0.7, 0), (0, 0, 0.3, 0)]))
    assert volume.size == pytest.approx(4 / 3 * np.pi * (1 - 0.4**3), rel=0.01)
    radii = np.linalg.norm(volume.vertices, axis=1)
    assert np.minimum(np.abs(radii - 1), np.abs(radii - 0.4)).max() < 0.005
    # The faces turn outward, so they enclose the same volume.
    corners = volume.vertices[volume.faces]
    enclosed = np.linalg.det(np.vstack([corners[:, :3], corners[:, [0, 2, 3]]])).sum() / 6
    assert enclosed == pytest.approx(volume.size, rel=0.01)


def test_limits_cut_a_cylindrical_arms_volume():
    limits = [{"limits": [0, 90]}, {"limits": [0, 0.1]}, {"limits": [0.3, 0.8]}]
    volume = reachable_volume(
        arm([(0, 0, 0, 0), (0, 0, 0, -90), (0, 0, 0, 0)], "RPP", joints=limits)
    )
    assert volume.size == pytest.approx(np.pi / 4 * (0.8**2 - 0.3**2) * 0.1, rel=0.01)
    assert_allclose(volume.bounds, [(-0.8, 0, 0), (0, 0.8, 0.1)], atol=1e-3)


@pytest.mark.parametrize("robot_id", ["planar2", "grinding-wrist"])
def test_some_arms_sweep_only_a_surface(robot_id):
    volume = reachable_volume(load_robot(robot_id))
    assert (volume.dimensions, volume.size) == (2, 0)
    assert len(volume.points) > 500
