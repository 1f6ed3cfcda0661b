from dataclasses import replace

import numpy as np
import pytest

from robogui import load_robot
from robogui.kinematics.conditioning import SINGULAR, singularity_distance
from robogui.kinematics.singularity import nearest_singularity, singularity_kinds, singularity_title
from robogui.spatial.transforms import transform_from_xyz_rpy
from tests.arms import random_arm

THREE = ["shoulder", "elbow", "wrist"]


def puma560_factors(q):
    a2, a3, d4, q23 = 0.4318, 0.0203, 0.4318, q[1] + q[2]
    shoulder = a2 * np.cos(q[1]) + a3 * np.cos(q23) - d4 * np.sin(q23)
    return shoulder, a3 * np.sin(q[2]) + d4 * np.cos(q[2]), np.sin(q[4])


def ur5e_factors(q):
    shoulder = -0.425 * np.cos(q[1]) - 0.3922 * np.cos(q[1:3].sum()) + 0.0997 * np.sin(q[1:4].sum())
    return shoulder, np.sin(q[2]), np.sin(q[4])


@pytest.mark.parametrize("tilted", [False, True])
@pytest.mark.parametrize(
    ("robot_id", "factors"), [("puma560", puma560_factors), ("ur5e", ur5e_factors)]
)
def test_each_name_belongs_to_its_factor_of_the_determinant(rng, robot_id, factors, tilted):
    robot = load_robot(robot_id)
    if tilted:
        frame = transform_from_xyz_rpy((0.05, 0.1, 0.2), (1, 2, 3))
        robot = replace(robot, name="other", T_world_base=frame, T_flange_tool=frame)
    kinds = singularity_kinds(robot)
    assert [kind.name for kind in kinds] == THREE
    for i, kind in enumerate(kinds):
        assert (np.abs(factors(kind.q)) < 1e-7).tolist() == [i == k for k in range(3)]
        assert not robot.outside_limits(kind.q).any()
        assert nearest_singularity(robot, kind.q + rng.normal(0, 0.005, 6)).name == kind.name


@pytest.mark.parametrize(
    ("robot_id", "names"),
    [
        ("cartesian", []),
        ("planar2", ["elbow"]),
        ("planar3", ["elbow"]),
        ("cobra600", ["elbow"]),
        ("articulated", ["shoulder", "elbow"]),
        ("cylindrical", ["joint 3"]),
        ("spherical", ["shoulder", "joint 3"]),
        ("grinding-wrist", ["wrist"]),
        ("kr6r900", THREE),
        ("iiwa14", [*THREE, "joints 2 and 6"]),
    ],
)
def test_the_kinds_that_an_arm_has(robot_id, names):
    robot = load_robot(robot_id)
    kinds = singularity_kinds(robot)
    assert [kind.name for kind in kinds] == names
    assert all(singularity_distance(robot, kind.q) < SINGULAR for kind in kinds)


@pytest.mark.parametrize("near", [(-100, 65, 60, 0, 0, 0), (0, 90, -87.3, 0, 0, 0)])
def test_an_example_is_of_one_kind_only(near):
    robot = load_robot("puma560")
    for kind in singularity_kinds(robot, np.radians(near)):
        assert nearest_singularity(robot, kind.q).name == kind.name


def test_titles(rng):
    assert singularity_title(load_robot("ur5e"), np.zeros(6)) == "elbow and wrist singularity"
    assert singularity_title(load_robot("cartesian"), np.zeros(3)) == "singularity"
    general = random_arm(rng, "RRRRRR")
    assert (
        singularity_title(general, singularity_kinds(general)[0].q) == "singularity of joints 2–5"
    )


@pytest.mark.parametrize("name", ["panda", "iiwa14"])
def test_a_redundant_arms_singularities_keep_their_names_when_reached(name):
    robot = load_robot(name)
    kinds = singularity_kinds(robot)
    assert "wrist" in [kind.name for kind in kinds]
    assert all(nearest_singularity(robot, kind.q).name == kind.name for kind in kinds)
