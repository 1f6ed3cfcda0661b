import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import RoboguiError, link_frames, load_robot
from robogui.dynamics import (
    coriolis_matrix,
    forward_dynamics,
    inverse_dynamics,
    kinetic_energy,
    mass_matrix,
    torque_parts,
)
from robogui.spatial.transforms import pose_error, transform
from tests.arms import arm, random_arm


@pytest.fixture(params=["standard", "modified"])
def cases(request, rng):
    robots = [random_arm(rng, convention=request.param) for _ in range(10)]
    return [(robot, *rng.normal(size=(3, robot.dof))) for robot in [*robots, load_robot("puma560")]]


def test_the_mass_matrix_is_symmetric_and_positive_definite(cases):
    for robot, q, qd, qdd in cases:
        M = mass_matrix(robot, q)
        assert_allclose(M, M.T)
        assert np.linalg.eigvalsh(M).min() > 0
        assert_allclose(M @ qdd, torque_parts(robot, q, qd, qdd).inertia, atol=1e-10)


def test_kinetic_energy_is_that_of_the_moving_bodies(cases, h=1e-6):
    for robot, q, qd, _ in cases[:-1]:
        bodies = [link.inertia for link in robot.links]
        centres = transform(xyz=[body.com for body in bodies])
        ahead, behind = link_frames(robot, [q + h * qd, q - h * qd])[:, 1:-1] @ centres
        energy = 0
        for body, T, twist in zip(bodies, ahead, pose_error(ahead, behind) / (2 * h), strict=True):
            spin = twist[3:] @ T[:3, :3]
            energy += (body.mass * twist[:3] @ twist[:3] + spin @ body.tensor @ spin) / 2
        assert kinetic_energy(robot, q, qd) == pytest.approx(energy, rel=1e-5)


def test_m_dot_minus_2c_is_skew(cases, h=1e-6):
    for robot, q, qd, qdd in cases:
        C = coriolis_matrix(robot, q, qd)
        N = (mass_matrix(robot, q + h * qd) - mass_matrix(robot, q - h * qd)) / (2 * h) - 2 * C
        assert_allclose(N, -N.T, atol=1e-6)
        assert_allclose(C @ qd, torque_parts(robot, q, qd, qdd).velocity, atol=1e-10)
        assert not coriolis_matrix(robot, q, 0 * qd).round(12).any()


def test_forward_dynamics_undoes_inverse_dynamics(cases):
    for robot, q, qd, qdd in cases:
        tau = inverse_dynamics(robot, q, qd, [qdd, -qdd])
        assert_allclose(forward_dynamics(robot, q, qd, tau), [qdd, -qdd], atol=1e-8)


def test_a_joint_that_moves_no_mass_is_named():
    robot = arm([(0, 0, 1, 0)] * 2, joints=[{"mass": 1}, {"name": "flap"}])
    with pytest.raises(RoboguiError, match=r"flap .* moves no mass"):
        forward_dynamics(robot, (0, 1), (0, 0), (0, 0))
