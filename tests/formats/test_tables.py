"""One arm, as people paste and save it."""

from pathlib import Path

import numpy as np
import pytest

from robogui import RoboguiError, forward_kinematics, load_robot
from robogui.formats.spreadsheet import write_workbook
from tests.arms import arm, random_q

# The arm as (θ, d, a, α), in metres and degrees.
ROWS = [(0, 0.3, 0.1, 90), (90, 0, 0.5, 0), (0, -0.05, 0, -90)]
ARM = arm(ROWS)

_SAMPLES = Path(__file__).with_name("one_arm.txt").read_text("utf-8").split("=== ")[1:]
SAME_ARM = dict(sample.split("\n", 1) for sample in _SAMPLES)


@pytest.fixture
def load(tmp_path):
    def load_text(text, encoding="utf-8", name="arm.txt"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return load_robot(tmp_path / name)

    return load_text


def assert_same(robot, other, rng):
    assert robot.pattern == other.pattern
    q = random_q(rng, other, 4)
    assert forward_kinematics(robot, q) == pytest.approx(forward_kinematics(other, q), abs=1e-12)


@pytest.mark.parametrize("kind", SAME_ARM)
def test_each_layout_gives_the_arm(load, rng, kind):
    assert_same(load(SAME_ARM[kind]), ARM, rng)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(load, rng, encoding):
    text = "Größe\r\ntheta [°];d;a;alpha [°]\r\n0;0,3;0,1;90°\r\n90;0;0,5;0\r\n0;-0,05;0;-90\r\n"
    assert_same(load(text, encoding, "ARM.CSV"), ARM, rng)


@pytest.mark.parametrize("encoding", ["cp1253", "gbk", "cp932"])
def test_greek_headings_in_a_legacy_code_page(load, rng, encoding):
    assert_same(load(SAME_ARM["offset column"], encoding), ARM, rng)


def test_workbook(tmp_path, rng):
    rows = [["My arm"], [], ["", "θ", "d (m)", "a (m)", "α"], *(["", *row] for row in ROWS)]
    rows.append(["Total", 90, 0.25, 0.6, 0])
    write_workbook(tmp_path / "arm.xlsx", rows)
    assert_same(load_robot(tmp_path / "arm.xlsx"), ARM, rng)


@pytest.mark.parametrize(
    "text",
    [
        "θ d a α\nθ1 0.2 0 0\n0 d2* 0 -90\n90 d3*+0.1 0 0",
        "θ d a α\nθ1 0.2 0 0\n0 d2 0 -90\n90 0.1+d3 0 0",
        "θ d a α\n0 0.2 0 0\n0 q2 0 -90\n90 q3+0.1 0 0",
        "Joint θ d a α\nR 0 0.2 0 0\nP 0 0 0 -90\nP 90 0.1 0 0",
        "θ,d,a,α,σ\n0,0.2,0,0,0\n0,0,0,-90,1\n90,0.1,0,0,1",
        "type,θ,d,a,α\nrevolute,0,0.2,0,0\nPrismatic,0,s,0,-90\nprismatic,90,0.1,0,0",
        "L1 = Link([0 0.2 0 0 0]);\nL2 = Link([0 0 0 -pi/2 1]);\n"
        "L3 = Prismatic('theta', pi/2, 'offset', 0.1);",
    ],
)
def test_joint_types(load, rng, text):
    assert_same(load(text), arm([(0, 0.2, 0, 0), (0, 0, 0, -90), (90, 0.1, 0, 0)], "RPP"), rng)


def test_a_toolbox_call_is_a_joint_however_few_its_arguments(load):
    assert load("links = [RevoluteDH(a=1), RevoluteDH(), PrismaticDH()]").pattern == "RRP"


def test_a_subtracted_variable_reverses_the_joint(load, rng):
    reverse = [{"direction": -1}] * 2
    expected = arm([(90, 0, 1, 0), (-30, 0, 1, 0)], joints=reverse)
    assert_same(load("θ,d,a,α\n90° - q1,0,1,0\n-(q2 + 30),0,1,0"), expected, rng)


@pytest.mark.parametrize("cell", ["-170 to 170", "±170°", "[-170; 170]", "-170…+170", "-170 ~ 170"])
def test_ranges(load, cell):
    robot = load(f"θ\td\ta\tα [rad]\tRange (deg)\nq1\t0\t1\t0\t{cell}\nq2\t0\t1\t0\t-")
    assert np.degrees(robot.limits).round(9).tolist() == [[-170, 170], [-np.inf, np.inf]]


def test_masses_as_a_maker_lists_them(load):
    robot = load(
        "Kinematics\ttheta [rad]\ta [m]\td [m]\talpha [rad]\tDynamics\tMass [kg]\t"
        "Center of Mass [m]\nJoint 1\t0\t0\t0.16\tπ/2\tLink 1\t3.7\t[0, -0.02, 0.002]\n"
        "Joint 2\t0\t-0.4\t0\t0\tLink 2\t8\t[0.2, 0, 0.1]"
    )
    assert [link.inertia.mass for link in robot.links] == [3.7, 8]
    assert robot.links[0].inertia.com.tolist() == [0, -0.02, 0.002]


def test_assumptions_are_said_and_parameters_kept(load):
    assert load(SAME_ARM["bare"]).notices == (
        "No length unit is given: taken as metres.",
        "No angle unit is given: taken as degrees.",
        "No convention is given: taken as standard DH.",
    )
    assert load(SAME_ARM["named lengths"]).dh.parameters == {"d1": 0.3, "a1": 0.1, "a2": 0.3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0.3 0.1 90\n90 0 0.5 0", "a header is needed, such as: theta"),
        ("θ d a α\nθ1 L1 0 0\nθ2 0 L2 0", "L1, L2 have no value"),
        ("θ,d,a,α\n0,0.3,0,1.5708\n0,0,0.4,0", "1.5708 has no unit: is it in radians"),
        ("θ,d,a,α\n0,430,0,90\n0,0,20,0", "430 has no unit: is it in mm"),
        ("θ,d,a,α\n0,1,0,90\n0,NaN,1,0", "line 3: row 2, d: NaN is not a finite"),
        ("θ,d,a,α\n0,1,0,90\n0,1,0\n0,1,0,0", "line 3: row 2 has 3 cells"),
        ("θ,d,a,α\n0,1,0,90\n0,0,3,1,0\n0,1,0,0", "line 3: row 2 has 5 cells"),
        ("θ,d,a,α\n0,1,0,90\nx,y?,z?,0\n0,1,0,0", "line 3"),
        ("θ,d,a,α\n0,9**9**9,0,90", "power"),
        ("θ,d,a,α\n0,__import__('os'),0,90", "row 1, d"),
        ("θ,d,a,α\n2*q1,1,0,90", "only be added or subtracted"),
        ("θ,d,a,α\nq1,q1,0,90", "both theta and d"),
        ("θ,d,a,α\n0,30°,0,90", "not a length"),
        ("θ,d [ft],a,α\n0,1,0,90", "use m, cm, mm or in"),
        ("θ,d,a,α,min,max\n0,1,0,90,50,-50", "line 2: row 1, limits: the limits are reversed"),
        ("θ;d [mm];a [mm];α\n0;1.250;0,5;90", "1.250.*thousands"),
        ('θ,d [mm],a [mm],α\n0,"1,250",0.5,90', "1,250.*thousands"),
        ("θ,d,a,α\nq1,1,0,90\n0,1,0,0\nq2,1,0,0", "row 2 has no joint variable"),
        ("θ d a α\nθ 1 0 1 90°\nθ 2 0 1 0\nθ 3 0 1 0", "counts the rows"),
        ("θ;d [mm];a [mm];α\n0;1.250;300;90", "1.250.*thousands"),
        ("θ,d,a,α\n0,1,0,(90)", "is .90. negative"),
        ("θ,d,a,α\n0,,0,90", "row 1, d: there is no value"),
        ("θ,d,a,α\n0,1,0,90\n#REF!,1,0,90", "shows the error #REF!"),
        ("i;θ;d;a;α\n1;q1;1;0;\n2;q2;1;0;\n3;q3;1;0;", "counts the rows"),
        ("α,d,θ,r\n0,0,q1,0.3\n90,0.4,q2,0", "books differ"),
        ("θ,d,a,α\n" + "0,1,0,90\n" * 70, "at most 64"),
        ("Dear reader,\nthere is no table.", "no DH table was found"),
        ("", "no DH table was found"),
    ],
)
def test_what_cannot_be_told_is_an_error(load, text, message):
    with pytest.raises(RoboguiError, match=message):
        load(text)


@pytest.mark.parametrize(
    "name",
    [
        "plain.csv",
        "spong-order.txt",
        "excel-german.csv",
        "report.tsv",
        "craig.md",
        "latex.tex",
        "matlab.m",
    ],
)
def test_reference_tables(reference, name):
    T = forward_kinematics(load_robot(reference / "tables" / name), np.radians(range(10, 70, 10)))
    assert T[:3, 3] == pytest.approx([0.152299, -0.013146, 1.105336], abs=1e-6)
