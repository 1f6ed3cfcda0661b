from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import RoboguiError, forward_kinematics, jacobian, load_robot
from robogui.kinematics.velocity import (
    force_ellipsoid,
    joint_rates,
    lost_direction,
    tool_twist,
    velocity_ellipsoid,
)
from robogui.spatial.transforms import transform
from tests.arms import random_arm, random_q


def test_cylindrical_twist():
    twist = tool_twist(load_robot("cylindrical"), (np.pi / 2, 0.2, 0.3), (0.1, 0.25, -0.05))
    assert_allclose(twist, (0.05, -0.03, 0.25, 0, 0, 0.1), atol=1e-12)


def test_spherical_rates():
    rates = joint_rates(load_robot("spherical"), (np.pi / 4, 0, 1), (0, 0.5, 0.1), part="linear")
    assert_allclose(rates.qd, (2**0.5 / 4, -0.1, 2**0.5 / 4))
    assert_allclose(rates.missed, 0, atol=1e-12)


@pytest.mark.parametrize("frame", ["world", "tool", 2])
def test_rates_undo_a_twist(rng, frame):
    robot = random_arm(rng, "RRPRRR")
    q, qd = random_q(rng, robot, 2, 5)
    assert_allclose(joint_rates(robot, q, tool_twist(robot, q, qd, frame), frame).qd, qd, atol=1e-8)


def test_a_stretched_arm_misses_the_radial_part():
    rates = joint_rates(load_robot("planar2"), (0, 0), (0.3, 0.2, 0.1), part="linear")
    assert_allclose(rates.achieved[:3], (0, 0.2, 0), atol=1e-12)
    assert_allclose(rates.missed, (0.3, 0, 0.1, 0, 0, 0), atol=1e-12)


def test_the_wall_drawing_can_be_followed_at_rank_five():
    robot = replace(load_robot("ur3-long"), T_flange_tool=transform(xyz=(0, 0, 0.045)))
    s = np.arange(1000)[:, None] / 1000
    corners = np.array(
        [(-0.4378, 0.98611), (-0.4378, 0.93611), (-0.3378, 0.93611), (-0.3378, 0.98611)]
    )
    lines = [np.broadcast_to(side / 4, (1000, 2)) for side in np.diff(corners, axis=0)]
    first, last = (
        0.05 * np.pi / 8 * np.hstack([-np.sin(angle), np.cos(angle)])
        for angle in (np.pi / 2 * (1 + s), np.pi / 2 * s)
    )
    q, fastest = np.radians([0, 0, 90, -90, 0, 0]), 0
    start = forward_kinematics(robot, q)[:3, 3]
    assert_allclose(start, (-0.2173, -0.3878, 1.03611))
    for vy, vz in np.vstack([first, *lines, last]):
        qd, _, missed = joint_rates(robot, q, (0, vy, vz, 0, 0, 0))
        q, fastest = q + 0.004 * qd, max(fastest, np.abs(qd).max())
        assert np.abs(missed).max() < 1e-12
    assert np.degrees(fastest) < 3.3
    assert_allclose(forward_kinematics(robot, q)[:3, 3], start, atol=1e-4)


def test_a_redundant_arm_takes_the_least_rates(rng):
    robot, twist = load_robot("panda"), rng.normal(size=6)
    expected = np.linalg.pinv(jacobian(robot, robot.home)) @ twist
    assert_allclose(joint_rates(robot, robot.home, twist).qd, expected, atol=1e-10)


def test_ellipsoids_are_images_of_the_unit_sphere(rng):
    robot = load_robot("puma560")
    J, qd = jacobian(robot, robot.home)[:3], rng.normal(size=3)
    directions, radii = velocity_ellipsoid(robot, robot.home)
    assert_allclose(directions * radii**2 @ directions.T, J @ J.T, atol=1e-12)
    directions, radii = force_ellipsoid(robot, robot.home)
    force = directions * radii @ qd / np.linalg.norm(qd)
    assert np.linalg.norm(J.T @ force) == pytest.approx(1)


def test_a_stretched_arm_bears_any_radial_force():
    directions, radii = force_ellipsoid(load_robot("planar2"), (0, 0))
    assert_allclose(np.abs(directions[:, 0]), (0, 1, 0), atol=1e-12)
    assert np.isinf(radii[1:]).all()


def test_the_lost_direction():
    # Not z, which a planar arm never had.
    lost = lost_direction(load_robot("planar2"), (0.5, 0))
    assert_allclose(lost, (np.cos(0.5), np.sin(0.5), 0, 0, 0, 0), atol=1e-12)
    assert_allclose(
        lost_direction(load_robot("grinding-wrist"), (0, 0, 0)), np.eye(6)[3], atol=1e-12
    )


def test_bad_requests_are_refused():
    robot = load_robot("planar2")
    with pytest.raises(RoboguiError, match="linear twist needs 3 values"):
        joint_rates(robot, (0, 1), np.zeros(6), part="linear")
    with pytest.raises(RoboguiError, match="part must be"):
        joint_rates(robot, (0, 1), np.zeros(6), part="all")
    with pytest.raises(RoboguiError, match="differ in their number of rows"):
        tool_twist(robot, np.zeros((3, 2)), np.zeros((4, 2)))
