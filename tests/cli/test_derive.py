import numpy as np
import pytest

import robogui
from tests.symbolic.running import run


def test_text_is_the_default(cli):
    code, out, _ = cli("derive", "puma560", "determinant")
    assert code == 0
    assert "det J = a2*s5*(a3*s3 + d4*c3)*(a2*c2 + a3*c23 - d4*s23)" in out
    assert "Agrees with the numerical model" in out


def test_python_is_a_module_that_needs_only_numpy(cli):
    code, out, _ = cli("derive", "ur5e", "ik", "--format", "python")
    assert code == 0
    assert [line for line in out.splitlines() if "import " in line] == ["import numpy as np"]
    pose = robogui.forward_kinematics(robogui.load_robot("ur5e"), [0.1, -1, 1, 0.5, 1, 2])
    assert len(run(out)["ik"](pose.tolist())) == 8


def test_options_and_a_file(cli, tmp_path):
    path = tmp_path / "arm.py"
    code, out, err = cli(
        "derive", "ur3-long", "dynamics", "--links", 2, "--point-masses", "-o", path
    )
    assert (code, out) == (0, "")
    assert "point mass" in err
    assert run(path.read_text())["dynamics"](*np.ones((3, 2))).shape == (2,)
    assert "T_4_1" in cli("derive", "ur5e", "links", "--between", 4, 1, "--numbers")[1]


def test_no_closed_form_exits_1(cli):
    code, out, err = cli("derive", "jaco2", "ik")
    assert (code, out) == (1, "")
    assert "no three neighbouring axes" in err


@pytest.mark.parametrize(
    "arguments",
    [("nothing",), ("fk", "--links", 2), ("jacobian", "--frame", 9), ("fk", "--format", "c")],
)
def test_bad_requests_exit_2(cli, arguments):
    code, out, err = cli("derive", "puma560", *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
