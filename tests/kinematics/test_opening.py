import numpy as np
import pytest

from robogui.kinematics.conditioning import singularity_distance
from robogui.kinematics.forward import link_frames
from robogui.kinematics.opening import opening_pose
from tests.arms import arm, random_arm

# Stretched out and doubly singular at zero.
FLAT = [(0, 0.16, 0, 90), (0, 0, -0.42, 0), (0, 0, -0.39, 0)]
FLAT += [(0, 0.13, 0, 90), (0, 0.1, 0, -90), (0, 0.1, 0, 0)]


def test_a_singular_zero_gives_way_to_round_angles_above_the_floor():
    robot = arm(FLAT)
    q = opening_pose(robot)
    assert singularity_distance(robot, robot.zero) < 1e-9
    assert singularity_distance(robot, q) > 0.3
    assert link_frames(robot, q)[:, 2, 3].min() >= 0
    assert np.degrees(q) / 15 == pytest.approx(np.round(np.degrees(q) / 15))
    assert q[0] == q[5] == 0
    assert not robot.home.any()


def test_a_given_home_stays():
    assert not opening_pose(arm(FLAT, home=[0] * 6)).any()


def test_it_keeps_to_any_limits(rng):
    for _ in range(10):
        limits = np.sort(rng.uniform(-1, 1, (6, 2))) * rng.choice([0, 5, 170], (6, 1))
        robot = arm(FLAT, "RRPRRR", joints=[{"limits": pair} for pair in limits.tolist()])
        assert not robot.outside_limits(opening_pose(robot)).any()
        assert np.isfinite(opening_pose(random_arm(rng))).all()


def test_slides_with_no_limits_travel_in_proportion_and_open_half_out():
    robot = arm([(0, 0.3, 0, 0), (0, 0, 0, -90), (0, 0.1, 0, 0)], "RPP")
    assert robot.ranges[1:] == pytest.approx(np.array([[-0.4, 0.4]] * 2))
    assert opening_pose(robot) == pytest.approx([0, 0.2, 0.2])
