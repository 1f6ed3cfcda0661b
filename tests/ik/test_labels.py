import itertools
from dataclasses import replace

import numpy as np
import pytest

from robogui import forward_kinematics, inverse_kinematics, jacobian, link_frames, load_robot
from robogui.ik import Kind, branch_label, describe
from robogui.spatial.transforms import transform_from_xyz_rpy
from tests.arms import arm, random_q
from tests.ik.kinds import random_kind


def results(rng, robot, count):
    for T in forward_kinematics(robot, random_q(rng, robot, count)):
        yield inverse_kinematics(robot, T if robot.dof > 3 else T[:3, 3])


@pytest.mark.parametrize("roll", [0, np.pi])
@pytest.mark.parametrize(("name", "wrist"), [("puma560", 4), ("puma600", 4), ("articulated", 3)])
def test_elbow_up_means_that_the_elbow_is_up(rng, name, wrist, roll):
    robot = replace(
        load_robot(name), T_world_base=transform_from_xyz_rpy((1, 2, 3), (roll, 0, 0.4))
    )
    for result in results(rng, robot, 20):
        for s in result.solutions:
            frames = link_frames(robot, s.q)
            shoulder, elbow, hand = frames[[1, 2, wrist], :3, 3]
            across = np.cross(frames[1, :3, 2], hand - shoulder)
            assert s.elbow == (
                "elbow up" if across @ (elbow - shoulder) * across[2] > 0 else "elbow down"
            )


@pytest.mark.parametrize("name", ["puma560", "puma260", "ur5e", "stanford"])
def test_right_means_that_the_arm_is_on_the_right(rng, name):
    robot = load_robot(name)
    for result in results(rng, robot, 20):
        for s in result.solutions:
            frames = link_frames(robot, s.q)
            wrist, axis = frames[5, :3, 3], frames[1, :3, 2]
            to_the_left = np.cross([0, 0, 1], wrist) @ axis * (wrist @ axis)
            assert s.shoulder == ("left" if to_the_left > 0 else "right")
            assert s.wrist == ("no flip" if np.sin(s.q[4]) > 0 else "flip")


def test_a_planar_elbow_is_left_or_right_of_the_line_to_the_hand():
    robot = load_robot("planar2")
    assert branch_label(robot, [0.5, -1]).text == "elbow left"
    assert branch_label(robot, [3, 1]).text == "elbow right"
    assert branch_label(robot, [3, 0]).text == "elbow in line"


@pytest.mark.parametrize("kind", ["puma", "ur", "stanford", "kr6r900", "irb140", "puma560_craig"])
def test_a_label_changes_only_at_a_singularity(rng, kind):
    robot = random_kind(rng, kind) if kind in ("puma", "ur", "stanford") else load_robot(kind)
    for result in results(rng, robot, 10):
        assert all(s.label == branch_label(robot, s.q).text for s in result.solutions)
    path = np.linspace(*rng.uniform(-3, 3, (2, 6)) * [[1], [3]], 500)
    labels = [branch_label(robot, q) for q in path]
    changed = np.array([a != b for a, b in itertools.pairwise(labels)])
    crossed = np.diff(np.sign(np.linalg.det(jacobian(robot, path)))) != 0
    assert crossed.any()
    assert (changed != crossed).sum() <= 1  # two singularities may fall within one step
    assert not (crossed & ~changed).any()


def test_a_calibrated_arm_is_named_like_the_ideal_one(rng):
    ideal = load_robot("ur5e")
    bend = transform_from_xyz_rpy(*rng.normal(0, 1e-4, (2, 3)))
    links = tuple(replace(link, T_axis_link=link.T_axis_link @ bend) for link in ideal.links)
    robot = replace(ideal, links=links, dh=None)
    assert describe(robot).kind == Kind.GENERAL_6R
    assert all(branch_label(robot, q) == branch_label(ideal, q) for q in random_q(rng, ideal, 30))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("puma560", "a spherical wrist"),
        ("ur5e", "axes 2, 3 and 4 parallel"),
        ("crx10ial", "no three axes that meet"),
        ("cobra600", "SCARA"),
        ("planar3", "planar"),
        ("panda", "1 joint to spare"),
    ],
)
def test_the_description_of_an_arm(name, words):
    assert words in describe(load_robot(name)).arm


@pytest.mark.parametrize(
    "rows",
    [
        # A PUMA and a UR, each held by its hand: the special axes come first, or third to fifth.
        [
            (0, 0.1, 0, 90),
            (0, 0, 0, -90),
            (0, 0.4, 0.05, 90),
            (0, 0.15, 0.4, 0),
            (0, 0, 0, 90),
            (0, 0.3, 0, 0),
        ],
        [
            (0, 0.1, 0, 90),
            (0, 0.1, 0, -90),
            (0, 0.13, 0.4, 0),
            (0, 0, 0.45, 0),
            (0, 0, 0, 90),
            (0, 0.2, 0, 0),
        ],
    ],
)
def test_special_axes_elsewhere_in_the_chain_need_no_numbers(rng, rows):
    robot = arm(rows)
    labels = {s.label for result in results(rng, robot, 20) for s in result.solutions}
    assert len(labels) == 8
    assert not any("(" in label for label in labels)
