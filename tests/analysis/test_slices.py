import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import RoboguiError, forward_kinematics, inverse_kinematics, load_robot
from robogui.analysis.slices import empty_slice, fill_slice, workspace_slice
from robogui.kinematics.conditioning import conditioning, task_space
from robogui.spatial.transforms import transform
from tests.arms import arm


def test_a_two_link_arm_has_two_branches_in_its_ring():
    robot = arm([(0, 0, 0.6, 0), (0, 0, 0.4, 0)])
    plane = workspace_slice(robot, "z", 0, cells=30)
    r = np.linalg.norm(plane.points, axis=-1)
    assert plane.complete
    assert (plane.values == 2 * ((r > 0.2) & (r < 1))).all()
    assert not workspace_slice(robot, "z", 0.01, cells=30).values.any()

    sine = np.sqrt(np.maximum(1 - ((r**2 - 0.52) / 0.48) ** 2, 0))
    found = workspace_slice(robot, "z", 0, measure="manipulability", cells=30)
    assert_allclose(found.values * task_space(robot).length ** 2, 0.24 * sine, atol=1e-9)


@pytest.mark.parametrize("robot_id", ["puma560", "ur5e", "crx10ial", "cobra600"])
def test_cells_agree_with_solving_each_pose(robot_id):
    robot = load_robot(robot_id)
    T = forward_kinematics(robot, robot.home)
    counts, best = (
        workspace_slice(robot, "z", T[2, 3], T[:3, :3], measure, 7)
        for measure in ("branches", "manipulability")
    )
    assert counts.values.any()
    for cell in np.ndindex(7, 7):
        result = inverse_kinematics(robot, transform(T[:3, :3], counts.points[cell]))
        usable = [solution.q for solution in result.solutions if solution.within_limits]
        assert counts.values[cell] == len(usable)
        expected = max((conditioning(robot, q).manipulability for q in usable), default=0)
        assert best.values[cell] == pytest.approx(expected, rel=1e-6)


def test_a_wrist_adds_no_branches_to_a_position():
    rows = [
        (0, 0, 0, 90),
        (0, 0, 0.6, 0),
        (0, 0, 0, 90),
        (0, 0.4, 0, -90),
        (0, 0, 0, 90),
        (0, 0, 0, 0),
    ]
    plane = workspace_slice(arm(rows), "y", 0.1, cells=16)
    r = np.linalg.norm(plane.points, axis=-1)
    assert not plane.complete
    assert (plane.values == 4 * ((r > 0.2) & (r < 1))).all()


def test_a_spare_joint_is_used_for_the_best_manipulability(rng):
    robot = arm([(0, 0, 0.4, 0), (0, 0, 0.3, 0), (0, 0, 0.2, 0)])
    plane = workspace_slice(robot, "z", 0, measure="manipulability", cells=9)
    angles = np.cumsum(np.c_[np.zeros(200_000), rng.uniform(-np.pi, np.pi, (200_000, 2))], axis=1)
    arms = np.cumsum(([0.4, 0.3, 0.2] * np.exp(1j * angles))[:, ::-1], axis=1)
    areas = (arms * np.roll(arms, 1, axis=1).conj()).imag
    measure = np.linalg.norm(areas, axis=1) / task_space(robot).length ** 2
    for cell in [(4, 6), (4, 7), (2, 2)]:
        there = np.abs(np.abs(arms[:, -1]) - np.linalg.norm(plane.points[cell])) < 1e-3
        assert plane.values[cell] == pytest.approx(measure[there].max(), rel=0.02)


def test_a_redundant_arm_reaches_where_it_is():
    robot = load_robot("panda")
    T = forward_kinematics(robot, robot.home)
    plane = workspace_slice(robot, "z", T[2, 3], T[:3, :3], cells=12)
    assert plane.values[plane.cell_at(T[:3, 3])] >= 1
    assert plane.values[0, 0] == 0


def test_a_slice_fills_in_from_coarse_to_fine():
    robot = load_robot("planar2")
    shares, pictures = zip(
        *fill_slice(robot, empty_slice(robot, "z", 0, None, "branches", 64)), strict=True
    )
    assert list(shares) == sorted(shares)
    assert shares[-1] == 1
    early = next(picture for share, picture in zip(shares, pictures, strict=True) if share > 1 / 64)
    assert 0.7 < (early.values == pictures[-1].values).mean() < 1


@pytest.mark.parametrize(
    "bad",
    [
        {"axis": "w"},
        {"cells": 10**6},
        {"measure": "x"},
        {"rotation": np.eye(4)},
        {"offset": np.nan},
    ],
)
def test_bad_requests_are_refused(bad):
    with pytest.raises(RoboguiError, match=next(iter(bad))):
        workspace_slice(load_robot("puma560"), **bad)
