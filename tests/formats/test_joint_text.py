import numpy as np
import pytest
from numpy.testing import assert_allclose

from robogui import load_robot
from robogui.errors import InputError
from robogui.formats.pasted.joint_text import read_joint_vectors
from robogui.formats.pasted.number_table import Doubt
from robogui.model.units import RADIAN, Units

PUMA = load_robot("puma600")
Q = np.radians([60, 30.5, -60, 90, 30, 0])


@pytest.mark.parametrize(
    "text",
    [
        "60 30.5 -60 90 30 0",
        "60,30.5,-60,90,30,0",
        "60; 30,5; −60; 90; 30; 0",
        "q = [60 30.5 -60 90 30 0]';",
        "q = [60; 30.5; -60; 90; 30; 0]",
        "[ 60.   30.5 -60.   90.\n  30.    0. ]",
        "(60°, 30.5°, −60°, 90°, 30°, 0°)",
        "[pi/3, 0.532325, -pi/3, pi/2, pi/6, 0]",
        "1.047198 0.532325 -1.047198 1.570796 0.523599 0 rad",
        "Joint angles in radians\n1.047198 0.532325 -1.047198 1.570796 0.523599 0",
        "θ1 = 60°, θ2 = 30.5°, θ3 = −60°, θ4 = 90°, θ5 = 30°, θ6 = 0°",
        "q6 = 0\nq5 = 30\nq4 = 90\nq3 = -60\nq2 = 30,5\nq1 = 60",
        "Solution 1: 60 30.5 -60 90 30 0",
        "| # | q₁ | q₂ | q₃ | q₄ | q₅ | q₆ |\n|-|-|-|-|-|-|-|\n"
        "| 7 | 60 | 30.5 | −60 | 90 | 30 | 0 |",
        r"$\theta_1$ & $\theta_2$ & $\theta_3$ & $\theta_4$ & $\theta_5$ & $\theta_6$ \\"
        "\n"
        r"$60^\circ$ & 30.5 & $-60$ & 90 & 30 & 0 \\",
        "Branch,J1 (°),J2 (°),J3 (°),J4 (°),J5 (°),J6 (°),Time (s)\n"
        '"left, up",60,30.5,-60,90,30,0,2',
    ],
)
def test_one_vector_however_it_was_copied(text):
    assert_allclose(read_joint_vectors(text, PUMA, Units()).q, [Q], atol=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "60 30.5 -60 90 30 0\n\n-60 -30.5 60 -90 -30 0",
        "1 60 30.5 -60 90 30 0\n2 -60 -30.5 60 -90 -30 0",
        "up 60 30.5 -60 90 30 0\ndown -60 -30.5 60 -90 -30 0",
        "q1 = [60 30.5 -60 90 30 0]\nq2 = [-60 -30.5 60 -90 -30 0]",
        str(np.degrees([Q, -Q]).T),
    ],
)
def test_several_vectors(text):
    assert_allclose(read_joint_vectors(text, PUMA, Units()).q, [Q, -Q], atol=1e-9)


@pytest.mark.parametrize(
    "text", ["np.deg2rad([60, 30.5, -60, 90, 30, 0])", "[60 30.5 -60 90 30 0]*pi/180"]
)
def test_a_list_that_is_converted_is_in_degrees(text):
    assert_allclose(read_joint_vectors(text, PUMA, Units(angle=RADIAN)).q, [Q])


def test_slides_take_lengths():
    read = read_joint_vectors(
        "θ1\td2 (mm)\td3 (cm)\n90\t200\t30", load_robot("cylindrical"), Units()
    )
    assert_allclose(read.q, [[np.pi / 2, 0.2, 0.3]])
    assert read.note == "angles taken as degrees"


def test_likely_radians_are_asked_about():
    with pytest.raises(Doubt, match="small for degrees"):
        read_joint_vectors(str(Q), PUMA, Units())
    assert_allclose(read_joint_vectors(str(Q), PUMA, Units(), ["rad"]).q, [Q], atol=1e-7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 3 4 5 6\n1 2 3 4 5", "line 2 has 5 values, and PUMA 600 has 6 joints"),
        ("1 2 3 4 5 6\n1 2 nan 4 5 6", "line 2, column 3"),
        ("q1,q2,q3\n1,2,3", "joints 1, 2, 3"),
        ("1 2 3 4 5 6 mm", "not a unit of angle"),
        ("[[1 2 3 4 5 6]\n ...\n [1 2 3 4 5 6]]", "left out"),
    ],
)
def test_mistakes_are_named(text, words):
    with pytest.raises(InputError, match=words):
        read_joint_vectors(text, PUMA, Units())
