"""The arithmetic of the Frames view, against course problems."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import load_robot
from robogui.analysis.composition import Amount, Move, frame_after
from robogui.analysis.mobility import PRESETS, Mechanism, arm_mechanism, mobility
from robogui.analysis.named_frames import Relation, locate, plain_inverse_origin, worst_loop
from robogui.errors import InputError, NoAnswerError
from robogui.model.units import DEGREE, METRE, MILLIMETRE, RADIAN
from robogui.spatial.rigid import make_rigid
from robogui.spatial.rotations import rotation_about
from robogui.spatial.transforms import invert, transform, transform_from_xyz_rpy


@pytest.mark.parametrize("fixed", [True, False])
def test_fixed_axes_multiply_on_the_left_and_moving_ones_on_the_right(fixed):
    moves = [Move(True, axis, fixed, Amount.parse(n, DEGREE)) for axis, n in ((2, "θ"), (0, "φ"))]
    Rz, Rx = rotation_about(2, 0.4), rotation_about(0, 1.1)
    values = {"θ": 0.4, "φ": 1.1}
    assert_allclose(frame_after(moves, values)[:3, :3], Rx @ Rz if fixed else Rz @ Rx)
    assert_allclose(frame_after(moves, values, 0.5)[:3, :3], rotation_about(2, 0.2))


@pytest.mark.parametrize(
    ("text", "unit", "shown", "value"),
    [
        ("30", DEGREE, "30°", np.pi / 6),
        ("-pi/2", DEGREE, "-pi/2 rad", -np.pi / 2),
        ("q1 + pi/2", DEGREE, "q1 + pi/2 rad", 2 + np.pi / 2),
        ("q1/2 + 90", DEGREE, "q1/2 + 90°", 1 + np.pi / 2),
        ("90 - q1", DEGREE, "90 - q1", np.pi / 2 - 2),
        ("45°", RADIAN, "45°", np.pi / 4),
        ("2,5", MILLIMETRE, "2,5 mm", 0.0025),
        ("2*m + 50 mm", METRE, "2*m + 50 mm", 6.05),
    ],
)
def test_amounts(text, unit, shown, value):
    amount = Amount.parse(text, unit)
    assert amount.text == shown
    assert amount.si({"q1": 2, "m": 3}) == pytest.approx(value)
    assert Amount.parse(shown, unit) == amount


@pytest.mark.parametrize(
    "text", ["", "a*b", "1/a", "a^2", "9**9**9", "__import__('os')", "3 mm", "1e99"]
)
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(InputError):
        Amount.parse(text, DEGREE)


def test_the_inverse_of_a_rounded_transform():
    given = np.array(
        [[0.25, 0.43, 0.86, 5], [0.87, -0.5, 0, -4], [0.43, 0.75, -0.5, 3], [0, 0, 0, 1]]
    )
    assert_allclose(invert(make_rigid(given))[:3, 3], [0.922, -6.413, -2.831], atol=5e-4)
    assert_allclose(plain_inverse_origin(given), [0.904, -6.427, -2.863], atol=5e-4)


def test_any_frame_in_any_other(rng):
    T_U_A, T_B_A, T_C_U = transform_from_xyz_rpy(*rng.normal(size=(2, 3, 3)))
    given = [Relation("A", "U", T_U_A), Relation("A", "B", T_B_A), Relation("U", "C", T_C_U)]
    T_B_C = T_B_A @ np.linalg.inv(T_U_A) @ np.linalg.inv(T_C_U)
    route = locate(given, "C", "B")
    assert_allclose(route.T, T_B_C, atol=1e-12)
    assert [inverted for _, inverted in route.factors] == [False, True, True]
    assert worst_loop([*given, Relation("C", "B", T_B_C)]) is None
    off = Relation("C", "B", T_B_C @ transform(rotation_about(0, 0.2), (0, 0.1, 0)))
    assert worst_loop([*given, off]) == (off, pytest.approx(0.1), pytest.approx(0.2))
    with pytest.raises(NoAnswerError, match="nothing ties X to B"):
        locate([*given, Relation("X", "Y", T_U_A)], "X", "B")


def test_grueblers_count():
    stewart = mobility(PRESETS["Stewart platform"])
    assert (stewart.links, stewart.joints, stewart.joint_freedoms) == (14, 18, 36)
    assert [mobility(preset).freedoms for preset in PRESETS.values()] == [6, 1, 1, 0, 12]
    assert mobility(arm_mechanism(load_robot("panda"))).freedoms == 7
    assert "Overconstrained" in mobility(Mechanism(4, {"revolute": 4})).verdict
    assert "loose" in mobility(Mechanism(4, {"revolute": 1})).verdict
