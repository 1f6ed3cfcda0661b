from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import RoboguiError, forward_kinematics, jacobian, link_frames, load_robot
from robogui.kinematics.jacobian import in_world, pose_and_jacobian
from robogui.spatial.transforms import pose_error
from tests.arms import random_arm, random_q


def by_differences(robot, q, h=1e-6):
    ahead, behind = (forward_kinematics(robot, q + d * np.eye(robot.dof)) for d in (h, -h))
    return pose_error(ahead, behind).T / (2 * h)


@pytest.mark.parametrize("convention", ["standard", "modified"])
def test_against_finite_differences(rng, convention):
    for _ in range(20):
        robot = random_arm(rng, convention=convention)
        q = random_q(rng, robot)
        T, J = pose_and_jacobian(robot, q)
        assert_allclose(J, by_differences(robot, q), atol=1e-7)
        assert_allclose(J, jacobian(robot, [q, q])[1], atol=1e-14)
        assert_allclose(T, forward_kinematics(robot, q))


def test_coupled_links_share_a_column(rng):
    free = random_arm(rng, "RRPR")
    follower = replace(free.links[3], joint=1, multiplier=-0.5)
    robot = replace(free, joints=free.joints[:3], links=(*free.links[:3], follower))
    q = random_q(rng, robot)
    assert_allclose(jacobian(robot, q), by_differences(robot, q), atol=1e-7)


def test_rows_in_any_frame(rng):
    robot = random_arm(rng, "RPRR")
    q = random_q(rng, robot, 3)
    frames, J = link_frames(robot, q), jacobian(robot, q)
    for i, frame in enumerate([0, 1, 2, 3, 4, "tool"]):
        R = frames[:, i, :3, :3].mT
        local = jacobian(robot, q, frame)
        assert_allclose(local, np.hstack([R @ J[:, :3], R @ J[:, 3:]]), atol=1e-12)
        assert_allclose(in_world(robot, q[0], local[0, :, 0], frame), J[0, :, 0], atol=1e-12)


@pytest.mark.parametrize("frame", ["base", 7, -1, 1.5, None])
def test_an_unknown_frame_is_refused(frame):
    with pytest.raises(RoboguiError, match="link number from 0 to 6"):
        jacobian(load_robot("puma560"), np.zeros(6), frame)
