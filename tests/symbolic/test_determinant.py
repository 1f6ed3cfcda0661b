import numpy as np
import pytest

import robogui
from robogui import load_robot
from robogui.symbolic.derivation import Request
from robogui.symbolic.derive import derive
from robogui.symbolic.zeros import nearest_zero
from tests.arms import arm, random_arm, random_q
from tests.symbolic.running import exported, texts


def singularities(robot):
    steps = derive(robot, Request("determinant")).steps
    return {", ".join(f.text for f in step.formulas): step for step in steps if step.singular}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("puma560", "a2*s5*(a3*s3 + d4*c3)*(a2*c2 + a3*c23 - d4*s23)"),
        ("ur5e", "a2*a3*s3*s5*(a2*c2 + a3*c23 + d5*s234)"),
        ("cylindrical", "q3"),
        ("spherical", "-q3^2*c2"),
        ("articulated", "-a2*a3*s3*(a2*c2 + a3*c23)"),
        ("planar2", "l1*l2*s2"),
    ],
)
def test_worked_determinants(name, expected):
    steps = derive(load_robot(name), Request("determinant")).steps
    assert steps[2].formulas[0].text.split(" = ")[1] == expected


@pytest.mark.parametrize(
    "name", ["puma560", "puma560_craig", "puma600", "ur5e", "irb140", "kr6r900"]
)
def test_factors_are_named_and_can_be_reached(name):
    robot = load_robot(name)
    steps = singularities(robot).values()
    moving = {"Wrist singularity": {4}, "Elbow singularity": {2}, "Shoulder singularity": {1, 2, 3}}
    assert sorted(step.title for step in steps) == sorted(moving)
    for step in steps:
        q = nearest_zero(robot, step.singular, robot.home, robot.limits)
        assert set(np.flatnonzero(np.abs(q - robot.home) > 1e-9)) <= moving[step.title]
        assert not robot.outside_limits(q).any()
        assert np.linalg.svd(robogui.jacobian(robot, q), compute_uv=False)[-1] < 1e-9


def test_a_singularity_beyond_the_limits_is_not_gone_to():
    robot = arm([(0, 0, 1, 0)] * 2, joints=[{}, {"limits": [20, 150]}])
    (step,) = singularities(robot).values()
    assert nearest_zero(robot, step.singular, robot.home, robot.limits) is None


def test_rank_conditions_of_the_seven_joint_arm_with_no_offsets():
    # The four singularities of a spherical-revolute-spherical arm.
    expected = {"s4 = 0", "s2 = 0, c3 = 0", "s2 = 0, s6 = 0", "c5 = 0, s6 = 0"}
    found = singularities(load_robot("iiwa14"))
    assert {frozenset(x.split(", ")) for x in found} == {frozenset(x.split(", ")) for x in expected}


def test_a_gantry_has_no_singularity():
    derivation = derive(load_robot("cartesian"), Request("determinant"))
    assert derivation.steps[-1].title == "No singularity"
    assert texts(derivation)["det Jv"].strip() in ("1", "-1")


@pytest.mark.parametrize(
    "which", ["stanford", "jaco2", "kr6r900", "RRR", "RPR", "RRRRRR", "RRPRRR"]
)
def test_the_exported_determinant(which, rng):
    robot = random_arm(rng, which) if which.isupper() else load_robot(which)
    determinant = exported(robot, "determinant")
    for q in random_q(rng, robot, 3):
        expected = np.linalg.det(robogui.jacobian(robot, q)[: robot.dof])
        assert determinant(q) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("which", ["panda", "RRRRRRR"])
def test_a_redundant_arm_exports_its_manipulability(which, rng):
    robot = random_arm(rng, which) if which.isupper() else load_robot(which)
    q = random_q(rng, robot)
    expected = np.prod(np.linalg.svd(robogui.jacobian(robot, q), compute_uv=False))
    assert exported(robot, "determinant")(q) == pytest.approx(expected, rel=1e-6)
