import numpy as np
import pytest

from robogui import (
    RoboguiError,
    forward_kinematics,
    inverse_kinematics,
    inverse_kinematics_batch,
    load_robot,
)
from robogui.ik import branch_label, reach_points
from robogui.spatial.transforms import transform
from tests.arms import random_q
from tests.ik.kinds import apart, gap, random_kind


@pytest.mark.parametrize(
    "name", ["puma560", "ur5e", "stanford", "cobra600", "planar3", "crx10ial", "meeting 1", "five"]
)
def test_a_batch_agrees_with_single_poses(rng, name):
    robot = random_kind(rng, name) if name in ("meeting 1", "five") else load_robot(name)
    poses = forward_kinematics(robot, [robot.zero, *random_q(rng, robot, 20)])
    poses[-1, :3, 3] += 1e200
    for T, rows in zip(poses, inverse_kinematics_batch(robot, poses), strict=True):
        present = ~np.isnan(rows).all(axis=1)
        result = inverse_kinematics(robot, T)
        assert present.sum() == len(result.solutions)
        for q in rows[present]:
            np.testing.assert_allclose(forward_kinematics(robot, q), T, atol=1e-9)
            assert gap(robot, result, q) < 1e-6 or any(s.free for s in result.solutions)


def test_a_column_is_one_branch_over_many_chunks(rng):
    robot = load_robot("puma560")
    Q = random_q(rng, robot, 9000)
    found = inverse_kinematics_batch(robot, forward_kinematics(robot, Q))
    assert found.shape == (9000, 8, 6)
    assert (np.nanmin(apart(robot, found, Q[:, None]), axis=1) < 1e-6).all()
    assert len({branch_label(robot, q) for q in found[::300, 3]}) == 1


def test_positions_no_poses_and_bad_shapes():
    robot = load_robot("articulated")
    found = inverse_kinematics_batch(robot, [[0.3, 0.2, 0.6], [5, 0, 0]])
    assert (~np.isnan(found[..., 0])).sum(axis=1).tolist() == [4, 0]
    assert inverse_kinematics_batch(robot, np.empty((0, 4, 4))).shape[::2] == (0, 3)
    with pytest.raises(RoboguiError, match="put a single one in a list"):
        inverse_kinematics_batch(robot, np.eye(4))


@pytest.mark.parametrize("name", ["planar2", "planar3"])
def test_a_planar_arm_reaches_its_annulus(name):
    robot = load_robot(name)
    x, y = np.meshgrid(*[np.linspace(-1.1, 1.1, 30)] * 2)
    reached = ~np.isnan(reach_points(robot, np.stack([x, y, 0 * x], axis=-1))[..., 0])
    inner, outer = {"planar2": (0.1, 0.9), "planar3": (0, 1)}[name]
    assert (reached == ((np.hypot(x, y) > inner) & (np.hypot(x, y) < outer))).all()


@pytest.mark.parametrize("name", ["puma560", "crx10ial", "panda"])
def test_points_that_the_arm_has_been_at_are_in_reach(rng, name):
    robot = load_robot(name)
    points = forward_kinematics(robot, random_q(rng, robot, 200))[:, :3, 3]
    q = reach_points(robot, points)
    found = ~np.isnan(q[:, 0])
    assert found.mean() > 0.97
    np.testing.assert_allclose(
        forward_kinematics(robot, q[found])[:, :3, 3], points[found], atol=1e-5
    )
    assert not robot.outside_limits(q).any()
    T = forward_kinematics(robot, robot.home)
    beside = T[:3, 3] + rng.uniform(-0.03, 0.03, (20, 3))
    q = reach_points(robot, beside, T[:3, :3])
    np.testing.assert_allclose(
        forward_kinematics(robot, q), transform(T[:3, :3], beside), atol=1e-5
    )
