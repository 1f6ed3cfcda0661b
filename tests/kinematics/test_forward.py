import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import RoboguiError, forward_kinematics, link_frames, load_robot
from robogui.spatial.transforms import transform_from_xyz_rpy
from tests.arms import arm, random_arm, random_q


def position(robot_id, q):
    return forward_kinematics(load_robot(robot_id), q)[:3, 3]


def test_puma260_at_zero():
    expected = transform_from_xyz_rpy(0.0254 * np.array([8, 6.5, 23.5]))
    assert_allclose(forward_kinematics(load_robot("puma260"), np.zeros(6)), expected, atol=1e-12)


def test_puma600_reaches_the_rounded_target():
    T = forward_kinematics(
        load_robot("puma600"), np.radians([60.011, 30.006, -60, 90.02, 29.994, -0.013])
    )
    expected = [
        [0.8750, -0.4330, 0.2165, -0.0378],
        [-0.2165, -0.7500, -0.6250, 0.1762],
        [0.4330, 0.5000, -0.7500, 0.4596],
    ]
    assert_allclose(T[:3], expected, atol=5e-5)


@pytest.mark.parametrize(
    ("joint", "angle", "expected"),
    [
        (0, 0, (-0.1723, 0, 1.42391)),
        (0, 180, (0.1723, 0, 1.42391)),
        (1, 90, (-0.1723, -1.24061, 0.1833)),
        (2, 90, (-0.1723, -0.5033, 0.92061)),
        (3, 90, (-0.1723, -0.1155, 1.30841)),
        (4, 180, (-0.0187, 0, 1.42391)),
    ],
)
def test_ur3_long(joint, angle, expected):
    assert_allclose(position("ur3-long", np.radians(angle) * np.eye(6)[joint]), expected, atol=1e-9)


def test_small_arms(rng):
    q1, q2, q3 = q = rng.uniform(0.1, 1, 3)
    c, s = np.cos, np.sin
    assert_allclose(position("cartesian", q), (-q3, q2, q1))
    d1 = load_robot("spherical").dh.parameters["d1"]
    assert_allclose(
        position("spherical", q), (c(q1) * c(q2) * q3, s(q1) * c(q2) * q3, d1 - s(q2) * q3)
    )
    last = forward_kinematics(load_robot("articulated"), q)[:3, 0]
    assert_allclose(last, (c(q1) * c(q2 + q3), s(q1) * c(q2 + q3), s(q2 + q3)))
    for pr, expected in [
        ((0, -np.pi / 2), (0.4, 0, -0.3)),
        ((-0.6, np.pi / 2), (0.4, 0, -0.3)),
        ((0, 0), (0.7, 0, 0)),
    ]:
        assert_allclose(position("pr", pr), expected, atol=1e-12)


def test_grinding_wrist_draws_a_circle():
    q = np.radians([[angle, -45, 0] for angle in (-90, 0, 90, 180)])
    points = forward_kinematics(load_robot("grinding-wrist"), q)[:, :3, 3]
    assert_allclose(np.hypot(*points.T[:2]), 0.03536, atol=5e-6)
    assert_allclose(points[:, 2], 0.57678, atol=5e-6)


@pytest.mark.parametrize("convention", ["standard", "modified"])
def test_link_frames_are_products_of_dh_matrices(rng, convention):
    robot = random_arm(rng, "RPRRP", convention)
    q = random_q(rng, robot)
    frames = [robot.T_world_base]
    for row, (theta, d, a, alpha), value in zip(robot.dh.rows, robot.dh.values, q, strict=True):
        turn, slide = row.direction * value * np.array([not row.prismatic, row.prismatic])
        Z = transform_from_xyz_rpy((0, 0, d + slide), (0, 0, theta + turn))
        X = transform_from_xyz_rpy((a, 0, 0), (alpha, 0, 0))
        frames.append(frames[-1] @ (Z @ X if convention == "standard" else X @ Z))
    assert_allclose(link_frames(robot, q), [*frames, frames[-1] @ robot.T_flange_tool], atol=1e-12)


@pytest.mark.parametrize("shape", [(0,), (1,), (3, 700)])
def test_batches_match_single_calls(rng, shape):
    robot = random_arm(rng)
    q = random_q(rng, robot, *shape)
    T = forward_kinematics(robot, q)
    assert T.shape == (*shape, 4, 4)
    for index in list(np.ndindex(shape))[::-211]:
        assert_allclose(T[index], link_frames(robot, q[index])[-1], atol=1e-12)


@pytest.mark.parametrize(
    ("q", "words"), [([0], "needs 2 values"), ([0, np.nan], "finite"), ("ab", "real numbers")]
)
def test_bad_joint_values_are_refused(q, words):
    with pytest.raises(RoboguiError, match=words):
        forward_kinematics(arm([(0, 0, 1, 0)] * 2), q)
